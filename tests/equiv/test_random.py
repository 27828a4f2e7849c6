"""The verdicts on random pairs, against the definitions by brute force."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from clingo_pref.tools.equiv import equiv

from ..oracle import Rule, prefer, preferred
from ..programs import SCALE, text
from . import pairs

SEMANTICS = ("D", "W", "B")


def assert_witness_separates(verdict, pair, semantics):
    added = pairs.parse_witness(verdict.witness)
    answer = sorted(map(str, verdict.answer))
    has = [answer in preferred(program + added, semantics) for program in pair]
    assert has == [verdict.only_in == "first", verdict.only_in == "second"], (*map(text, pair), verdict)


def assert_nothing_separates(rng, pair, semantics, make=pairs.random_rule):
    for added in pairs.plain_extensions(rng, pairs.atoms_of(*pair), 8, make):
        first, second = (preferred(program + added, semantics) for program in pair)
        assert first == second, (*map(text, pair), text(added))


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_n_strong_has_a_witness_or_nothing_separates(semantics):
    rng = random.Random(f"n-strong {semantics}")
    verdicts = Counter()
    for _ in range(40 * SCALE):
        pair = pairs.random_pair(rng)
        verdict = equiv(*map(text, pair), notion="n-strong", semantics=semantics)
        verdicts[verdict.equivalent] += 1
        if verdict:
            assert_nothing_separates(rng, pair, semantics)
        else:
            assert_witness_separates(verdict, pair, semantics)
    assert min(verdicts[True], verdicts[False]) > 4


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_strong_fails_exactly_if_an_admissible_extension_separates(semantics):
    rng = random.Random(f"ranked {semantics}")
    conditions = Counter()
    for _ in range(20 * SCALE):
        pair = pairs.random_pair(rng)
        verdict = equiv(*map(text, pair), notion="strong", semantics=semantics)
        conditions.update([each.condition for each in verdict.differences] or ["none"])
        rules = [pairs.split(program)[0] for program in pair]
        if verdict:
            telling = list(pairs.telling_ranked_extensions(pair))
            extensions = [
                *pairs.random_ranked_extensions(rng, pair, 12),
                *rng.sample(telling, min(6, len(telling))),
            ]
            assert not any(pairs.separates(pair, *each, semantics) for each in extensions), list(
                map(text, pair)
            )
        elif verdict.witness is not None:
            assert_witness_separates(verdict, pair, semantics)
        elif all(len(set(map(pairs.content, each))) == len(each) for each in rules):
            # In the thesis a program is a set, so its definition is silent on repeated rules.
            extensions = pairs.telling_ranked_extensions(pair)
            assert any(pairs.separates(pair, *each, semantics) for each in extensions), list(map(text, pair))
    assert set(conditions) == {"none", "here-and-there", "priorities", "contributing-rules"}


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_strong_implies_n_strong_implies_ordinary(semantics):
    rng = random.Random(f"chain {semantics}")
    seen = set()
    for _ in range(20 * SCALE):
        pair = pairs.random_pair(rng)
        notions = ("strong", "n-strong", "ordinary")
        verdicts = [
            equiv(*map(text, pair), notion=notion, semantics=semantics).equivalent for notion in notions
        ]
        assert verdicts == sorted(verdicts), list(map(text, pair))
        assert verdicts[2] == (preferred(pair[0], semantics) == preferred(pair[1], semantics))
        seen.add(sum(verdicts))
    assert seen == {0, 1, 2, 3}


def test_n_strong_under_d_does_not_need_the_same_here_and_there_models():
    """Theorem 5.2.3 says that it does."""
    guard = Rule(("y",), neg=("b",), name="s")
    pair = [Rule(("b",), ("a",), name="r"), guard, prefer("s", "r")], [Rule(("b",), ("a",), ("b",)), guard]
    assert equiv(*map(text, pair), notion="n-strong")
    assert_nothing_separates(random.Random(0), pair, "D")
    assert preferred([*pair[0], Rule(("a",))], "none") != preferred([*pair[1], Rule(("a",))], "none")


def test_without_priorities_both_strong_notions_are_the_classical_one():
    rng = random.Random("classical")
    verdicts = Counter()
    for _ in range(25 * SCALE):
        first = [pairs.classical_rule(rng) for _ in range(rng.randint(2, 4))]
        pair = [first, pairs.near_miss(rng, first, pairs.classical_rule)]
        verdict = equiv(*map(text, pair), notion="n-strong", semantics=rng.choice(SEMANTICS))
        verdicts[verdict.equivalent] += 1
        if verdict:
            assert_nothing_separates(rng, pair, "none", pairs.classical_rule)
        else:
            assert_witness_separates(verdict, pair, "none")
        assert equiv(*map(text, pair), notion="strong").equivalent == verdict.equivalent
        named = (
            text([replace(rule, name=f"r{index}") for index, rule in enumerate(first)]) + "&prefer(r0,r1)."
        )
        assert equiv(named, text(pair[1]), semantics="none").equivalent == verdict.equivalent
    assert min(verdicts[True], verdicts[False]) > 4
