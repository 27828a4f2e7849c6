"""Multi-shot solving, and the other ways to drive a Control."""

import gc
import weakref
from contextlib import nullcontext
from functools import partial

import clingo
import pytest
from clingo import Function, Number, ast
from clingodl import ClingoDLTheory

import clingo_pref
from clingo_pref import PreferenceError, PreferenceTheory
from clingo_pref.program.shortcuts import NONE

from ..running import STRATEGIES, models, registered, solved, step, taking, unpruned

DUEL = "a :- &rule(top), not b. b :- &rule(low), not a. &prefer(top,low). "
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)


@pytest.fixture(
    params=[nullcontext, unpruned, partial(taking, NONE)], ids=["all", "unpruned", "none"], autouse=True
)
def route(request):
    with request.param():
        yield


@every_strategy
def test_flipping_externals(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(control, "#external flip. a :- &rule(r), not b. b :- &rule(s), not a. #show a/0. #show b/0.")
    theory.add(control, "&prefer(r,s) :- not flip. &prefer(s,r) :- flip.")
    assert step(control, theory, ("base", [])) == [["a"]]
    for value, expected in (True, [["b"]]), (False, [["a"]]), (None, [["a"], ["b"]]), (True, [["b"]]):
        control.assign_external(Function("flip"), value)
        assert models(control) == expected
    control.release_external(Function("flip"))
    assert models(control) == [["a"]]


@every_strategy
def test_parts_with_parameters(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(
        control,
        "#program s(t). p(t) :- &rule(yes(t)), not q(t). q(t) :- &rule(no), not p(t). &prefer(yes(t),no).",
    )
    for number in (1, 2, 3):
        assert step(control, theory, ("s", [Number(number)])) == [
            [f"p({each + 1})" for each in range(number)]
        ]


@every_strategy
def test_what_the_solver_has_fixed_is_still_no_fact(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(control, "b :- &rule(low). #program more. c :- b. a :- &rule(top), not c. &prefer(top,low).")
    assert step(control, theory, ("base", [])) == [["b"]]
    control.cleanup()
    assert step(control, theory, ("more", [])) == []


def test_a_cleanup_behind_our_back_stops_the_run():
    control, theory = registered()
    theory.add(control, "b :- &rule(low). #program more. a :- &rule(top), not b. &prefer(top,low).")
    step(control, theory, ("base", []))
    clingo.Control.cleanup(control)
    with pytest.raises(PreferenceError, match="enable_cleanup"):
        step(control, theory, ("more", []))


@every_strategy
def test_an_external_that_a_later_step_defines(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(
        control,
        "#external b. [true] a :- &rule(top), not b. #program more. b :- &rule(low), not c. {c}. &prefer(top,low).",
    )
    assert step(control, theory, ("base", [])) == [["b"]]
    assert step(control, theory, ("more", [])) == [["a", "c"]]


@every_strategy
def test_an_atom_gains_a_rule_after_prepare(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(control, DUEL + "#program more. {c}. b :- c.")
    control.ground([("base", [])])
    theory.prepare(control)
    assert step(control, theory, ("more", [])) == [["a"], ["b", "c"]]


@every_strategy
def test_a_forgotten_prepare_loses_no_priority(strategy):
    control, theory = registered(strategy=strategy)
    theory.add(control, DUEL)
    control.ground([("base", [])])
    assert models(control) == [["a"]]


def test_a_later_step_may_state_a_priority_again():
    control, theory = registered()
    theory.add(
        control,
        "a :- &rule(r), not b. b :- &rule(s), not a. #program p(t). {x(t)}. &prefer(r,s) :- x(t). #show b/0.",
    )
    assert step(control, theory, ("base", []), ("p", [Number(1)])).count(["b"]) == 1
    assert step(control, theory, ("p", [Number(2)])).count(["b"]) == 1


def test_a_later_step_that_would_undo_a_deduction_stops():
    control, theory = registered()
    theory.add(
        control, "{x}. a :- &rule(r). c :- &rule(s), x. &prefer(r,s) :- c.\n#program more.\n&prefer(r,s)."
    )
    assert step(control, theory, ("base", [])) == [["a"]]
    with pytest.raises(
        PreferenceError, match=r"<block>:3:1-14: error: the priority of r over s gets a new way"
    ):
        step(control, theory, ("more", []))


def test_a_later_step_that_closes_a_cycle():
    control, theory = registered()
    theory.add(control, DUEL + "#program more. &prefer(low,top).")
    assert step(control, theory, ("base", [])) == [["a"]]
    with pytest.raises(PreferenceError, match="form a cycle"):
        step(control, theory, ("more", []))


@every_strategy
def test_assumptions_and_asynchronous_solving(strategy):
    control, theory = registered("D", "-t2", strategy=strategy)
    theory.add(control, DUEL + "{c}. b :- c.")
    assert step(control, theory, ("base", [])) == [["a"], ["b", "c"]]
    assert models(control, assumptions=[(Function("b"), True), (Function("c"), False)]) == []
    assert models(control, assumptions=[(Function("b"), True)], async_=True) == [["b", "c"]]
    assert models(control) == [["a"], ["b", "c"]]


def test_two_loops_interleave_and_one_left_early_frees_its_solver():
    gc.collect()
    program = "{x(1..3)}. a :- &rule(r), not b. b :- &rule(s), not a. &prefer(%s). #show a/0. #show b/0."
    first, second = clingo_pref.solve(program % "r,s", arguments=["-t2"]), clingo_pref.solve(program % "s,r")
    assert [(str(next(first)), str(next(second))) for _ in range(3)] == [("a", "b")] * 3
    control = weakref.ref(first._run.control)
    del first
    assert control() is None
    assert len(list(second)) == 5


def test_answers_come_lazily():
    assert len(next(clingo_pref.solve(DUEL + "{x(1..200)}. #show a/0.")).symbols) == 1


INCREMENTAL = """
#include <incmode>.
#program step(t).
go(t) :- &rule(go(t)), not stay(t). stay(t) :- &rule(stay(t)), not go(t). &prefer(go(t),stay(t)).
#program check(t).
:- query(t), t < 3.
#show go/1. #show stay/1.
"""


@every_strategy
def test_incremental_mode(strategy):
    assert solved(INCREMENTAL, strategy=strategy) == [["go(1)", "go(2)", "go(3)"]]
    assert solved(INCREMENTAL, "D", "-c", "imax=2") == []


def test_a_script_with_main():
    script = """#script (python)
def main(control):
    control.ground([("base", [])])
    control.solve()
    control.add("more", [], "c :- &rule(x), not d. d :- &rule(y), not c. &prefer(y,x).")
    control.ground([("more", [])])
    control.solve()
#end.
"""
    assert solved(script + DUEL) == [["a"], ["a", "d"]]
    assert solved(DUEL) == [["a"]]


@every_strategy
@pytest.mark.parametrize("ours_first", [True, False])
def test_beside_clingo_dl(strategy, ours_first):
    control, theory = registered(strategy=strategy)
    differences = ClingoDLTheory()
    differences.register(control)
    outer, inner = (theory, differences) if ours_first else (differences, theory)
    program = """
        {rush}. &diff{0 - x} <= -5. &diff{x - 0} <= 3 :- rush, early.
        early :- &rule(top), not late. late :- &rule(low), not early. late :- rush. &prefer(top,low).
        far :- &rule(look), &diff{0 - x} <= -2. &prefer(look,top).
        &diff{x - 0} <= 9 :- &rule(cap), early. &prefer(low,cap).
    """
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(
            program, lambda each: outer.rewrite_ast(each, lambda next: inner.rewrite_ast(next, builder.add))
        )
    control.ground([("base", [])])
    differences.prepare(control)
    theory.prepare(control)
    assert models(control) == [["early", "far"], ["far", "late", "rush"]]


def test_misuse_of_the_theory():
    control, theory = registered()
    with pytest.raises(PreferenceError, match="already has a Control"):
        theory.register(clingo.Control())
    with pytest.raises(PreferenceError, match="already has a PreferenceTheory"):
        PreferenceTheory().register(control)
    with pytest.raises(PreferenceError, match=r"call register\(control\) first"):
        PreferenceTheory().add(control, "a.")
    control.add("a :- name(r). name(r). preferred(r,s).")
    with pytest.raises(PreferenceError, match="did not pass through the theory"):
        step(control, theory, ("base", []))


def test_no_helper_atom_shows():
    control, theory = registered()
    theory.add(control, DUEL)
    step(control, theory, ("base", []))
    assert sorted(str(atom.symbol) for atom in control.symbolic_atoms) == ["a", "b"]
    with control.solve(yield_=True) as handle:
        assert [
            str(symbol) for symbol in next(iter(handle)).symbols(atoms=True, terms=True, theory=True)
        ] == ["a"]


FAULTY = {
    """{b; a} :- &rule(r0), c, not #sum{1: c} <= 0. c :- &rule(r1), not b. c :- &rule(r3), b. a :- &rule(r4).
    b :- &rule(r2), c, not c, 3 = #sum{2: a; 1: c}. c :- &rule(r5), b. {c; b; a} :- &rule(r6), not a.""": [
        "ac"
    ],
    """c; b :- &rule(r0), not d. b; d :- &rule(r1), 1 <= #sum{1: e} <= 1. d :- &rule(r2), b, not b.
    e :- &rule(r3). a :- &rule(r2), not b. {b} :- &rule(r5), not c.""": ["ade", "be"],
    """d; c :- not b. c; b :- &rule(r1), d. {c; a} :- &rule(r2), not d, not 2 <= #sum{1,0: b; 1,1: d} <= 2.
    {c} :- &rule(r3). c; a :- &rule(r4), b, 4 <= #sum{2,0: not b; 2,1: a}. d :- b, not c.
    c :- &rule(r6), not a, 1 <= #sum{1: not d} <= 1.""": ["ac", "c"],
    # With the preprocessing off, it repeats this one's model.
    """c :- &rule(r0), a, not b, 3 = #sum{2: b; 1: a}. b :- &rule(r1). {b} :- &rule(r2), c.
    a; c :- not not a, 2 <= #sum{2: b; 1: c} <= 3. c :- &rule(r0), 1 <= #sum{1,0: a; 1,1: b}.
    b :- &rule(r5), not c. c :- &rule(r0), not a, 1 <= #sum{1,0: b; 1,1: a}.""": ["bc"],
}


@pytest.mark.parametrize("program", FAULTY, ids=range(len(FAULTY)))
def test_markers_do_not_wake_a_fault_of_clasp(program):
    """Left alone, clasp 3.4.2 gets each of these wrong."""
    for semantics in "D", "none":
        assert solved(program, semantics) == list(map(list, FAULTY[program]))


@every_strategy
def test_an_atom_that_clasp_never_hears_of(strategy):
    program = """
        a; c :- &rule(r0). c; a :- &rule(r1), b, #sum{2: b} <= 0. {c} :- &rule(r2). {c} :- &rule(r5).
        b :- c, not a. a :- b, not b.
        &prefer(r0,r2). &prefer(r1,r0). &prefer(r2,r5). &prefer(r1,r2). &prefer(r5,r1) :- c, not c."""
    assert solved(program, strategy=strategy) == [["a"]]
