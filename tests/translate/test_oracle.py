"""Both forms against the worked cases and the oracle, and the facts against meta.lp."""

import random
from contextlib import nullcontext

import pytest

from clingo_pref import PreferenceError

from ..oracle import SEMANTICS, all_answers
from ..programs import ROOT, SCALE, cases, normal_program, rich_program, telling_programs, text
from ..running import unpruned
from .support import FORMS, answers, has_answers, translated


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["id"])
def test_worked_case(case):
    for semantics, expected in case["answers"].items():
        for form in FORMS:
            found = answers(translated(case["program"], form, semantics))
            assert found == sorted(map(sorted, expected)), (semantics, form)


@pytest.mark.parametrize("pruning", [nullcontext, unpruned])
@pytest.mark.parametrize("make", [normal_program, rich_program])
def test_random_programs(make, pruning):
    for rules, expected in telling_programs(pruning.__name__, 15 * SCALE, make):
        program = text(rules)
        if has_fixed_cycle(program):
            continue
        for semantics in SEMANTICS:
            for form in FORMS:
                with pruning():
                    plain = translated(program, form, semantics)
                assert answers(plain) == expected[semantics], (program, semantics, form)


def has_fixed_cycle(program):
    try:
        translated(program, "aspif")
    except PreferenceError as problem:
        assert "form a cycle" in str(problem)
        return True
    return False


def test_facts_give_meta_the_same_answers():
    meta = (ROOT / "encodings" / "meta.lp").read_text()
    rng = random.Random(4)
    for _ in range(15 * SCALE):
        rules = normal_program(rng)
        facts = translated(text(rules), "facts")
        for semantics, expected in all_answers(rules).items():
            constant = f"--const=semantics={semantics.lower()}"
            assert has_answers(meta + facts, expected, constant, read=held), (text(rules), semantics)


def held(model):
    return sorted(str(symbol.arguments[0]) for symbol in model.symbols(shown=True))
