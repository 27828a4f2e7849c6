"""The worked examples of "Graphs and colorings for answer set programming" and of Konczak's thesis, step for step."""

import pytest

from clingo_pref.paper import operators as ordered
from clingo_pref.paper.coloring import EMPTY, Undefined, blocked, maximal, supported, unblocked, unsupported
from clingo_pref.paper.height_function import layers
from clingo_pref.paper.operators import U, closure
from clingo_pref.tools.trace import trace
from clingo_pref.tools.trace.unordered import C, D, N, P, T, V

from ..programs import ROOT
from .support import Example, answers, replay

PI_1 = Example("p. b :- p. f :- b, not g. g :- p, not f. b :- m. x :- f, g, not x.")
LOOP_BELOW = "a. b :- not a. c :- b. b :- c."
PI_2 = Example(LOOP_BELOW)
PI_12 = Example("p :- not q. q :- r, not p. r :- q.")
PI_41 = Example("p. b :- p. f :- b, not g. g :- p, not f.", ("r4", "r3"))
PI_48 = Example("a :- c. b :- not c. c :- not b.", ("r1", "r2"), ("r2", "r3"))


def sequences(example, sequence):
    return [replay(answer.steps) for answer in trace(example.text, sequence=sequence, limit=0).answers]


def test_article_equation_9():
    c = PI_1.coloring("1 2", "6")
    found = [status(PI_1.graph, c) for status in (supported, unsupported, blocked, unblocked)]
    assert found == [PI_1.rules(each) for each in ("1 2 3 4", "5", "", "1 2 5 6")]


def test_article_rounds_of_p():
    graph, coloring = PI_1.graph, PI_1.coloring
    assert P(graph, EMPTY) == coloring("1", "5")
    assert P(graph, coloring("1", "5")) == coloring("1 2", "5")
    assert P(graph, coloring("1 2", "5")) == coloring("1 2", "5") == closure(graph, EMPTY, P)


def test_article_u():
    assert U(PI_1.graph, EMPTY) == PI_1.coloring("", "5")
    loop = Example("p :- q. q :- p.")
    assert closure(loop.graph, EMPTY, P) == EMPTY
    assert U(loop.graph, EMPTY) == loop.coloring("", "1 2")
    fact = Example("a.")
    assert U(fact.graph, fact.coloring("", "1")) == fact.coloring("", "1")


@pytest.mark.parametrize(
    ("operator", "text", "plus", "minus"),
    [
        (P, "a :- not a.", "1", ""),
        (P, "a.", "", "1"),
        (U, LOOP_BELOW, "4", "2"),
        (U, LOOP_BELOW, "1 3 4", "2"),
    ],
)
def test_article_undefined_operators(operator, text, plus, minus):
    example = Example(text)
    with pytest.raises(Undefined):
        operator(example.graph, example.coloring(plus, minus))


def test_article_figure_7():
    start, end = ("(PU)*", "1 2", "5", ""), ("(PU)*", "1 2 4", "3 5 6", "")
    assert sequences(PI_1, "II+")[1] == [start, ("C+", "1 2 4", "5", ""), end]
    assert sequences(PI_1, "II")[1] == [start, ("C-", "1 2", "3 5", ""), end]
    assert sequences(PI_1, "II")[0][-1] == ("(PU)*", "1 2 3", "4 5 6", "")


def test_article_order_of_p_and_u_in_iii():
    assert sequences(PI_2, "III+") == [[("C+", "1", "", ""), ("P*", "1", "2", ""), ("U", "1", "2 3 4", "")]]
    assert closure(PI_2.graph, U(PI_2.graph, PI_2.coloring("1")), P) == PI_2.coloring("1", "2")


def test_article_sequence_v():
    end = ("1 2 4", "3 5 6", "")
    assert sequences(PI_1, "V+")[1] == [
        ("P*", "1 2", "5", ""),
        ("D+", "1 2 4", "5", ""),
        ("P*", *end),
        ("N", *end),
        ("P", *end),
    ]
    assert sequences(PI_2, "V") == [[("P*", "1", "2", ""), ("N", "1", "2 3 4", ""), ("P", "1", "2 3 4", "")]]


def test_article_d_needs_support_and_c_does_not():
    c = PI_2.coloring("1", "2")
    assert C(PI_2.graph, c, PI_2.rule(3), "-") == PI_2.coloring("1", "2 3")
    assert N(PI_2.graph, c) == PI_2.coloring("1", "2 3 4")
    for operator, rule in ((D, 3), (C, 1)):
        with pytest.raises(Undefined):
            operator(PI_2.graph, c, PI_2.rule(rule), "-")


def test_article_program_12():
    # The article leaves r2 and r3 to N, but r1 blocks r2, so P* colors both.
    assert sequences(PI_12, "V")[0][:3] == [("P*", "", "", ""), ("D+", "1", "", ""), ("P*", "1", "2 3", "")]
    assert T(PI_12.graph, EMPTY) == closure(PI_12.graph, EMPTY, T) == PI_12.coloring("1")
    assert V(PI_12.graph, EMPTY) == PI_12.coloring("", "2 3")
    assert P(PI_12.graph, PI_12.coloring("", "2 3")) == PI_12.coloring("1", "2 3")
    assert sequences(PI_12, "VI") == [[("(PV)*", "1", "2 3", "")]]
    assert sequences(PI_2, "VI") == [[("(PV)*", "1", "2 3 4", "")]]


def test_v_takes_support_for_granted():
    c = PI_2.coloring("4", "2")
    assert V(PI_2.graph, c) == c


def test_corollary_5_37_fails_for_d_minus():
    example = Example("a :- not b. b :- a, not a.")
    assert closure(example.graph, EMPTY, P, V) == EMPTY
    assert supported(example.graph, EMPTY) == example.rules("1")
    assert sequences(example, "VI-") == [
        [("(PV)*", "", "", ""), ("C-", "", "2", ""), ("(PV)*", "1", "2", "")]
    ]


def test_thesis_equation_4_6():
    c = PI_41.coloring("1 2", "3")
    found = [status(PI_41.graph, c) for status in (supported, unsupported, blocked, unblocked)]
    assert found == [PI_41.rules(each) for each in ("1 2 3 4", "", "", "1 2 4")]
    assert maximal(PI_41.graph, c.colored()) == PI_41.rules("1 2 4")


def test_thesis_figure_4_2():
    assert sequences(PI_41, "guide") == [
        [("(PU)*", "1 2", "", ""), ("D+", "1 2 4", "", ""), ("(PU)*", "1 2 4", "3", "")]
    ]
    for rule, color in ((4, "~"), (4, "-"), (3, "+")):
        with pytest.raises(Undefined):
            ordered.D(PI_41.graph, PI_41.coloring("1 2"), PI_41.rule(rule), color)


def test_thesis_figure_4_3():
    assert sequences(PI_48, "guide") == [
        [
            ("(PU)*", "", "", ""),
            ("D~", "", "", "1"),
            ("(PU)*", "", "", "1"),
            ("D+", "2", "", "1"),
            ("(PU)*", "2", "1 3", ""),
        ]
    ]


def test_thesis_height_functions():
    rejected, accepted = (
        step for step in trace(PI_41.text, sequence="check").search if step.operator == "H*"
    )
    assert rejected.failure == "no height for r4, which needs to be blocked by r3 first"
    assert accepted.heights == (("r1",), ("r2", "r4"), ("r3",))
    assert layers(PI_41.graph, PI_41.coloring("1 2 3", "4")) == [PI_41.rules("1"), PI_41.rules("2")]


def test_a_higher_rule_holds_up_propagation():
    example = Example("a. b :- not a.", ("r2", "r1"))
    assert ordered.P(example.graph, EMPTY) == EMPTY
    assert answers(example.text) == []


def test_a_rule_can_be_blocked_before_it_is_supported():
    # Theorem 4.1.15 misses this answer set with the P of Definition 4.1.6.
    assert answers(Example("a. b :- c, not a. c.", ("r2", "r3")).text) == [["a", "c"]]


@pytest.mark.parametrize(
    ("family", "n", "for_one", "for_all"),
    [
        ("indset", 5, 2, 2),
        ("indset", 10, 5, 5),
        ("indset", 15, 7, 7),
        ("indset", 25, 12, 12),
        ("indset", 40, 20, 20),
        ("art", 10, 5, 5),
        ("art", 30, 15, 15),
        ("art", 100, 50, 50),
        ("art2", 10, 5, 31),
        ("art2", 20, 10, 1023),
    ],
)
def test_guide_makes_the_choices_of_the_thesis_tables(family, n, for_one, for_all):
    """The column D< of Table 4.1 (one preferred answer set) and of Table 4.2 (all of them)."""
    program = {"files": [ROOT / "benchmarks" / "families" / f"{family}.lp"], "arguments": ["-c", f"n={n}"]}
    assert [trace(**program, limit=limit).choices for limit in (1, 0)] == [for_one, for_all]
