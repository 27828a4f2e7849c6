"""Uniform equivalence, against the oracle under every set of facts."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from clingo_pref.tools.equiv import equiv

from ..oracle import SEMANTICS, Rule, preferred, subsets
from ..programs import SCALE, text
from . import pairs


def differ(pair, facts, semantics):
    """The answers that only the first program has, and those that only the second has."""
    first, second = (preferred(program + [Rule((atom,)) for atom in facts], semantics) for program in pair)
    return {"first": [x for x in first if x not in second], "second": [x for x in second if x not in first]}


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_random_pairs(semantics):
    rng = random.Random(f"uniform {semantics}")
    seen = Counter()
    for _ in range(20 * SCALE):
        shared = [pairs.classical_rule(rng) for _ in range(rng.choice((0, 0, 1, 2)))]
        pair = [program + shared for program in pairs.random_pair(rng)]
        # A rule that waits for a fact, in one program or, with a change, in both.
        waiting = replace(rule := pairs.random_rule(rng), pos=("d", *rule.pos))
        pair = (
            [pair[0] + [waiting], rng.choice(pair) + pairs.near_miss(rng, [waiting])]
            if rng.random() < 0.5
            else pair
        )
        verdict = equiv(*map(text, pair), notion="uniform", semantics=semantics)
        every = subsets([*pairs.atoms_of(*pair), "-b"])
        assert verdict.equivalent != any(any(differ(pair, x, semantics).values()) for x in every), list(
            map(text, pair)
        )
        seen[verdict.witness and "facts"] += 1
        if not verdict:
            facts, answer = verdict.witness.replace(".", "").split(), sorted(map(str, verdict.answer))
            assert answer in differ(pair, facts, semantics)[verdict.only_in]
            assert bool(facts) != any(differ(pair, [], semantics).values())
            assert not any(
                answer in differ(pair, set(facts) - {x}, semantics)[verdict.only_in] for x in facts
            )
    assert set(seen) == {None, "", "facts"}


@pytest.mark.parametrize(
    ("first", "second", "witness"),
    [
        ("", "", None),
        ("a; b.", "a :- not b. b :- not a.", None),
        ("a :- not b. a :- b.", "a :- not c. a :- c.", None),
        ("a :- 2 {b; c}.", "a :- b, c.", None),
        ("a :- b.", "a :- b, not c.", "b.\nc.\n"),
        ("added(0) :- b.", "", "b.\n"),
        ("a :- b. #show. #show t : a.", "#show.", "b.\n#show a/0.\n#show b/0.\n"),
        ("#const n=1. p(n) :- q(n).", "p(1) :- q(1).", None),
        ("a :- name(r), not b. b :- name(s), not a. name(r;s). preferred(r,s).", "a :- not b.", None),
    ],
)
def test_witnesses(first, second, witness):
    verdict = equiv(first, second, notion="uniform")
    assert (verdict.equivalent, verdict.witness) == (witness is None, witness)


def test_the_sets_of_facts_are_not_tried_one_by_one():
    chain = "".join(f"p({i + 1}) :- p({i}), not q({i})." for i in range(30))
    assert equiv(chain, chain + "p(2) :- p(0), not q(0), not q(1).", notion="uniform")
