"""Verdicts, sequences, cycles, weaker semantics and removals against the oracle."""

import json
import random
import re

import pytest

from clingo_pref.tools.explain import explain
from clingo_pref.tools.explain.explanation import explanation_json, explanation_lines

from .. import oracle
from ..programs import SCALE, cases, normal_program, rich_program, telling_programs, text
from .checks import check_cycle, check_removal, check_steps, is_error


def quiet(code, message):
    pass


def check(rules, *, normal):
    if is_error(rules):
        return
    candidates = {tuple(oracle.shown(x)): x for x in oracle.answer_sets(rules)}
    for position, semantics in enumerate("DWB"):
        explanation = explain(text(rules), semantics=semantics, limit=0, logger=quiet)
        found = [tuple(sorted(map(str, answer.atoms))) for answer in explanation.answers]
        verdicts = [answer.preferred for answer in explanation.answers]
        assert sorted(found) == sorted(candidates)
        assert verdicts == sorted(verdicts, reverse=True)
        for atoms, answer in zip(found, explanation.answers, strict=True):
            x = candidates[atoms]
            assert answer.preferred == (oracle.sequence(rules, x, semantics) is not None)
            if answer.preferred:
                check_steps(rules, x, semantics, answer.steps)
                continue
            weaker = [each for each in "DWB"[position + 1 :] if oracle.sequence(rules, x, each) is not None]
            assert list(answer.accepted_by) == weaker
            assert answer.cycle_is_shortest and answer.remove_is_smallest
            check_cycle(rules, x, semantics, answer.cycle, normal=normal)
            check_removal(rules, x, semantics, answer.remove)
        output = "\n".join([*explanation_lines(explanation), json.dumps(explanation_json(explanation))])
        assert not re.search(r"#(?!sum)", output)


def tangle(rng):
    """Many named defaults under many priorities, so that cycles are long and removals overlap."""
    atoms = "abcdef"
    rules = [
        oracle.Rule(
            (head,),
            tuple(rng.sample(others, rng.choice((0, 0, 1)))),
            tuple(rng.sample(others, rng.choice((0, 1, 1, 2)))),
            None if rng.random() < 0.15 else f"r{index}",
        )
        for index, head in enumerate(atoms + "".join(rng.sample(atoms, 2)))
        if (others := [atom for atom in atoms if atom != head])
    ]
    names = [rule.name for rule in rules if rule.name]
    rng.shuffle(names)
    pairs = [(a, b) for index, a in enumerate(names) for b in names[index + 1 :]]
    return rules + [oracle.prefer(*pair) for pair in rng.sample(pairs, min(len(pairs), rng.randint(3, 8)))]


@pytest.mark.parametrize(("make", "normal"), [(normal_program, True), (rich_program, False)])
def test_programs_on_which_priorities_matter(make, normal):
    for rules, _ in telling_programs(5, 24 * SCALE, make):
        try:
            check(rules, normal=normal)
        except Exception:
            print(text(rules))
            raise


def test_tangled_programs():
    rng = random.Random(5)
    for _ in range(30 * SCALE):
        rules = tangle(rng)
        try:
            check(rules, normal=True)
        except Exception:
            print(text(rules))
            raise


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["id"])
def test_worked_cases(case):
    for semantics, expected in case["answers"].items():
        answers = explain(case["program"], semantics=semantics, limit=0, logger=quiet).answers
        assert len(answers) == len(case["answers"]["none"])
        found = [sorted(map(str, answer.atoms)) for answer in answers if answer.preferred]
        assert sorted(found) == sorted(map(sorted, expected))
