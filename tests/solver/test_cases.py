"""The worked cases, under every semantics and strategy, through the library."""

import re

import clingo
import pytest
from clingo import ast

import clingo_pref

from ..programs import cases
from ..running import STRATEGIES, models, registered, solved, step, unpruned

every_case = pytest.mark.parametrize("case", cases(), ids=lambda case: case["id"])


@every_case
def test_solve(case):
    for semantics, expected in case["answers"].items():
        for strategy in STRATEGIES:
            assert solved(case["program"], semantics, strategy=strategy) == expected
            assert solved(case["program"], semantics, strategy=strategy, shortcuts=False) == expected
            with unpruned():
                assert solved(case["program"], semantics, strategy=strategy) == expected


@every_case
def test_theory(case, tmp_path):
    path = tmp_path / "case.lp"
    path.write_text(case["program"])

    def rewrite(control, theory):
        with ast.ProgramBuilder(control) as builder:
            ast.parse_string(case["program"], lambda statement: theory.rewrite_ast(statement, builder.add))

    ways = [
        lambda control, theory: theory.add(control, case["program"]),
        lambda control, theory: theory.load(control, path),
        rewrite,
    ]
    for semantics, expected in case["answers"].items():
        for way, strategy in zip(ways, STRATEGIES, strict=False):
            control, theory = registered(semantics, strategy=strategy)
            way(control, theory)
            assert step(control, theory, ("base", [])) == expected


@every_case
def test_attach(case):
    for semantics, expected in case["answers"].items():
        control = clingo_pref.attach(clingo.Control(["0", "--warn=none"]), semantics=semantics)
        control.add(case["program"])
        control.ground([("base", [])])
        assert models(control) == expected


def as_nomore(program):
    names = sorted(set(re.findall(r"&rule\((\w+)\)", program)))
    rules = program.replace("&rule(", "name(").replace("&prefer(", "preferred(")
    return rules + "".join(f"name({name}). " for name in names)


def without_format(answers):
    return sorted(
        [atom for atom in answer if not atom.startswith(("name(", "preferred("))] for answer in answers
    )


@pytest.mark.parametrize("case", cases("thesis"), ids=lambda case: case["id"])
def test_nomore_format(case):
    program = as_nomore(case["program"])
    for semantics, expected in case["answers"].items():
        found = solved(program, semantics)
        assert without_format(found) == expected
        assert all("name(r1)" in answer or "name(r2)" in answer for answer in found)
        # Line by line, the priorities come after the rules that they speak of.
        control, theory = registered(semantics)
        for line in program.splitlines():
            theory.add(control, line)
        assert without_format(step(control, theory, ("base", []))) == expected
    assert without_format(solved(program, syntax="native")) == case["answers"]["none"]
