"""`--no-shortcuts`: the propagator does the whole job."""

import json

import clingo
import pytest

from benchmarks.programs import family, rule_base

from ..programs import ROOT, cases
from ..running import command, printed, solved

SHIPPING = ROOT / "examples" / "shipping.lp", ROOT / "examples" / "orders.lp"


def figures(*arguments, **options):
    output = json.loads(command(*arguments, "0", "--stats", "--outf=2", **options).stdout)
    return output["Stats"]["Preferences"] if "Stats" in output else output["Statistics"]["Preferences"]


@pytest.mark.parametrize("strategy", ["auto", "check", "propagate", "guide"])
def test_nothing_is_settled_before_the_search(strategy):
    found = figures(*SHIPPING, "--no-shortcuts", f"--strategy={strategy}")
    assert found["Defaults decided"] == found["Settled by clauses"] == found["Components as rules"] == 0
    assert found["Nodes left"] == found["Nodes"] > 0
    assert found["Calls"] > 0


def test_by_default_the_same_program_needs_no_search():
    found = figures(*SHIPPING)
    assert (found["Defaults decided"], found["Calls"]) == (found["Defaults"], 0)


def test_it_grounds_once(monkeypatch):
    calls, ground = [], clingo.Control.ground
    monkeypatch.setattr(
        clingo.Control, "ground", lambda self, parts, *more: calls.extend(parts) or ground(self, parts, *more)
    )
    assert solved(files=SHIPPING, shortcuts=False)
    assert calls == [("base", ())]


@pytest.mark.parametrize("case", cases("defaults"), ids=lambda case: case["id"])
def test_worked_cases_with_defaults(case):
    for semantics, expected in case["answers"].items():
        assert solved(case["program"], semantics, shortcuts=False) == expected


@pytest.mark.parametrize(
    "program",
    [
        *(family(name, 6) for name in ("art", "collad", "cyc", "ham2", "indset", "kercomp", "steps")),
        *(
            rule_base(name, 20, "with defaults")
            for name in ("tax", "layers", "bookings", "access", "folders", "statutes")
        ),
    ],
    ids=lambda program: str(len(program)),
)
def test_the_benchmarks_have_the_same_answers(program):
    assert solved(program, shortcuts=False) == solved(program) != []


def test_a_loop_that_only_clingos_semantics_explains_is_left_to_it():
    text = "p :- #count { 1:p; 2:q } != 1. p :- q. q :- p. a :- &rule(top), p, not b. b :- &rule(low), not a."
    assert solved(text + "&prefer(top,low).", shortcuts=False) == [["a", "p", "q"]]


def test_with_heights_and_with_no_priority():
    assert "Height 2" in command("--no-shortcuts", "--heights", ROOT / "examples" / "penguin.lp").stdout
    assert printed(command("--no-shortcuts", "0", stdin="{a}.")) == [[], ["a"]]
