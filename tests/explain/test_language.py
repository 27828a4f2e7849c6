"""Constructs that the oracle does not know: the tools must agree with the solver, and show no helper."""

import json
import random
import re

from clingo_pref import PreferenceError, solve
from clingo_pref.tools.explain import explain
from clingo_pref.tools.explain.explanation import explanation_json, explanation_lines
from clingo_pref.tools.graph import graph

from ..programs import SCALE

ATOMS = ("a", "b", "c", "p(1)", "p(2)")
HEADS = (
    *["{0}"] * 8,
    "{0}; {1}",
    "{{{0}; {1}}}",
    "1 {{{0}; {1}: {2}}} 1",
    "{0}: {1}; {2}",
    "p(1..2)",
    "not {0}",
)
LITERALS = (
    *["{0}", "not {0}", "not {0}"] * 3,
    *("not not {0}", "p(_)", "not p(_)", "{0}: {1}", "not {0}: {1}", "not p(X): X = 1..2", "p(1..2)", "e"),
    *(
        "{{{0}; {1}}} != 1",
        "#sum{{1: {0}; -1: {1}}} >= 0",
        "#max{{1: {0}; 2: {1}}} = 1",
        "2 {{{0}; {1}; {2}}}",
    ),
)


def program(rng):
    def fill(patterns):
        return rng.choice(patterns).format(*rng.sample(ATOMS, 3))

    lines = ["#external e. [true]"]
    for index in range(6):
        name = [f"&rule(r{rng.choice((index, index, 0))})"] * (rng.random() < 0.8)
        body = name + [fill(LITERALS) for _ in range(rng.choice((0, 1, 1, 2)))]
        lines.append(f"{fill(HEADS)} :- {'; '.join(body)}.")
    order = rng.sample(range(6), 6)
    for _ in range(5):
        higher, lower = sorted(rng.sample(range(6), 2))
        body = fill(LITERALS) if rng.random() < 0.25 else ""
        lines.append(f"&prefer(r{order[higher]},r{order[lower]}) :- {body}.")
    return "\n".join(lines)


def check(text, semantics):
    options = {"semantics": semantics, "logger": lambda code, message: None}
    try:
        expected = sorted(answer.symbols for answer in solve(text, **options))
        # It keeps rules that solving lets the grounder turn into facts, and so can meet more recursion.
        explanation = explain(text, limit=0, **options)
    except PreferenceError as problem:
        assert "recursive aggregate" in str(problem)
        return
    assert sorted(list(each.atoms) for each in explanation.answers if each.preferred) == expected, text
    assert all(each.preferred or (each.cycle and each.remove) for each in explanation.answers), text
    output = [*explanation_lines(explanation), json.dumps(explanation_json(explanation))]
    if explanation.answers:
        drawn = graph(text, answer=len(explanation.answers), **options)
        assert drawn.preferred == explanation.answers[-1].preferred, text
        output += [rule.text for rule in drawn.rules]
    assert not re.search(r"#(?!sum|max)", "\n".join(output)), text


def test_conditions_intervals_and_odd_aggregates():
    rng = random.Random(7)
    for number in range(60 * SCALE):
        check(program(rng), "DWB"[number % 3])
