"""Each construct of clingo's language, in named and in unnamed rules."""

import pytest

import clingo_pref
from clingo_pref import PreferenceError

from ..running import STRATEGIES, solved, unpruned

DUEL = "a :- &rule(top), not b. b :- &rule(low), not a. &prefer(top,low). "

# A program, and its answers under D, W and B. Atoms are separated by spaces, answers by `|`.
EXAMPLES = {
    "named fact": ("a :- &rule(r). b :- &rule(s). &prefer(r,s).", "a b"),
    "named constraint waits": (":- &rule(top), not b. b :- &rule(low). &prefer(top,low).", None),
    "named constraint passes": (":- &rule(low), not b. b :- &rule(top). &prefer(top,low).", "b"),
    "pool in the name": ("a :- &rule(x;y), not b. b :- &rule(z), not a. &prefer(y,z).", "a"),
    "pool in a priority": (
        DUEL + "c :- &rule(mid), not d. d :- &rule(end), not c. &prefer(low,mid;mid,end).",
        "a c",
    ),
    "interval in the name": ("a :- &rule(1..2), not b. b :- &rule(3), not a. &prefer(2,3).", "a"),
    "interval in a priority": ("p(X) :- &rule(X), X=1..3, not p(Y) : Y=1..3, Y!=X. &prefer(3,1..2).", "p(3)"),
    "interval in the head": ("p(1..2) :- &rule(top), not b. b :- &rule(low). p(1). &prefer(top,low).", None),
    "interval in the head, all facts": (
        "p(1..2) :- &rule(top), not b. b :- &rule(low). p(1;2). &prefer(top,low). #show b/0.",
        (None, "b", "b"),
    ),
    "interval in the body": (
        "q(1). q(2) :- &rule(low). a :- &rule(top), q(1..2). &prefer(top,low). #show a/0.",
        (None, "a", "a"),
    ),
    "each instance of an anonymous variable": (
        "q(1). q(2) :- &rule(low). a :- &rule(top), q(_). &prefer(top,low). #show a/0.",
        (None, "a", "a"),
    ),
    "a variable that is not in the name": (
        "d(1..2). q(2) :- &rule(low). a :- &rule(top), d(X), not q(X). &prefer(top,low). #show a/0.",
        (None, "a", "a"),
    ),
    "any term as a name": (
        'a :- &rule(("x y",-f(1))), not b. b :- &rule(#sup), not a. &prefer(("x y",-f(1)),#sup).',
        "a",
    ),
    "constant as a name": (
        "#const best=top. a :- &rule(best), not b. b :- &rule(low), not a. &prefer(top,low).",
        "a",
    ),
    "classical negation": ("-a :- &rule(top), not a. a :- &rule(low), not -a. &prefer(top,low).", "-a"),
    "negated head": ("{a}. not a :- &rule(r). b :- &rule(s). &prefer(r,s).", "b"),
    "double negation is read in the answer": (
        "a :- &rule(top), not not b. b :- &rule(low). &prefer(top,low).",
        "a b",
    ),
    "assignment": (
        "q(1) :- &rule(low). n(N) :- &rule(top), N = #count{X : q(X)}. &prefer(top,low).",
        None,
    ),
    "assignment in time": (
        "q(1) :- &rule(top). n(N) :- &rule(low), N = #count{X : q(X)}. &prefer(top,low).",
        "n(1) q(1)",
    ),
    "bounds that no sum meets": ("a :- &rule(top), #sum{2:b} = 1. b :- &rule(low). &prefer(top,low).", None),
    "bounds with nothing between": (
        "k(2). a :- &rule(top), k(K), K {b;c} 0. {c}. :- not c. b :- &rule(low). &prefer(top,low). #show b/0.",
        "b",
    ),
    "min": ("a :- &rule(top), #min{1:b} > 1. b :- &rule(low), not a. &prefer(top,low).", "a"),
    "max": ("a :- &rule(top), #max{1:b} < 1. b :- &rule(low), not a. &prefer(top,low).", "a"),
    "not equal": (
        "{c}. a :- &rule(top), #count{1:b;2:c} != 1. b :- &rule(low), not a. &prefer(top,low).",
        "a",
    ),
    "head aggregate": (
        "1 {p(1..2)} 1 :- &rule(low), not a. a :- &rule(top), not p(_). &prefer(top,low).",
        "a",
    ),
    "head sum": (
        "#sum{2,X : p(X) : X=1..2} = 4 :- &rule(low), not a. a :- &rule(top), not p(1). &prefer(top,low).",
        "a",
    ),
    "conditional choice": (
        "{c}. {b : c} :- &rule(low), not a. a :- &rule(top), not b. &prefer(top,low).",
        "a|a c",
    ),
    "named disjunction": (
        "b ; c :- &rule(low), not a. a :- &rule(top), not b, not c. &prefer(top,low).",
        "a",
    ),
    "conditional disjunction": (
        "{c}. b : c ; d :- &rule(low), not a. a :- &rule(top), not b, not d. &prefer(top,low).",
        "a|a c",
    ),
    "unnamed conditional disjunction": (
        "{c}. :- not c. b : c ; d :- e. e :- &rule(low). a :- &rule(top), not b. &prefer(top,low).",
        ("a c d e", "a c d e", "a c d e|b c e"),
    ),
    "head cycle": (
        "a ; b. a :- b. b :- a. y :- &rule(top), not a. z :- &rule(low). &prefer(top,low).",
        "a b z",
    ),
    "true external": (
        "#external b. [true] a :- &rule(top), not b. c :- &rule(low). &prefer(top,low).",
        "b c",
    ),
    "free external": (
        "#external e. [free] a :- &rule(top), not b. b :- e. b :- &rule(low), not a. &prefer(top,low).",
        "a|b e",
    ),
    "defined external": ("#external b. [true] " + DUEL, "a"),
    "an external whose rule clasp drops": (
        "#external e. [true] {c}. e :- c, y. :- c, y. x :- &rule(r), e. y :- &rule(s), x. &prefer(r,s).",
        "e x y",
    ),
    "shown terms": (DUEL + "#show. #show won(a) : a. #show won(b) : b.", "won(a)"),
    "heuristic": (DUEL + "#heuristic b. [9,true]", "a"),
    "edge": (DUEL + "{c}. #edge (1,2) : a. #edge (2,1) : c.", "a"),
    "other parts stay out": (DUEL + "#program later. b.", "a"),
    "named weak constraint": (":~ &rule(top), not b. [1] b :- &rule(low). &prefer(top,low).", None),
    "recursive lower bound": (
        "p :- &rule(low), not a. q :- 1 {p;r}. r :- q. a :- &rule(top), not r. &prefer(top,low).",
        ("a", "a", "a|p q r"),
    ),
    "recursive condition with no head cycle": (
        "{s}. c :- &rule(low), not a. c :- a, s, t. {t}. "
        "a :- &rule(top), q : c. &prefer(top,low). #show a/0. #show c/0.",
        "a|a|a",
    ),
    "a doubtful loop that no priority can reach": (
        DUEL + "p :- #count{1:p;2:q} != 1. p :- q. q :- p.",
        "a p q",
    ),
    "a priority through a name with no rule": (
        "{x}. a :- &rule(top), not b. b :- &rule(low), not a. &prefer(top,mid) :- x. &prefer(mid,low).",
        "a|a x|b",
    ),
    "a derived priority of a name over itself": ("{x}. a :- &rule(r). &prefer(r,r) :- x.", "a"),
    "a priority stated twice": (DUEL + "&prefer(top,low) :- b.", "a"),
    "functions": (
        "#script (python)\nfrom clingo import Function\ndef best(): return Function('top')\n#end.\n"
        "a :- &rule(@best()), not b. b :- &rule(low), not a. &prefer(@best(),low).",
        "a",
    ),
    "name/1 is the user's in the native syntax": (
        DUEL + "name(x). preferred(low,top). c :- name(x). #show a/0. #show c/0.",
        "a c",
    ),
    "nomore with an anonymous name": (
        "name(r;s). a :- name(_), not b. b :- name(t), not a. name(t). preferred(r,t). #show a/0. #show b/0.",
        "a",
    ),
    "nomore with a chosen priority": (
        "name(r;s). a :- name(r), not b. b :- name(s), not a. {preferred(r,s)}. #show a/0. #show b/0.",
        "a|a|b",
    ),
}


def parse(answers):
    return [] if answers is None else sorted(sorted(answer.split()) for answer in answers.split("|"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_construct(name):
    program, expected = EXAMPLES[name]
    for semantics, answers in zip(
        "DWB", expected if isinstance(expected, tuple) else [expected] * 3, strict=True
    ):
        for strategy in STRATEGIES:
            assert solved(program, semantics, strategy=strategy) == parse(answers), semantics
            with unpruned():
                assert solved(program, semantics, strategy=strategy) == parse(answers), semantics


@pytest.mark.parametrize(
    "recursion", ["p :- #count{1:p;2:q} != 1; x.", "p :- #sum{1:p;-1:q} >= 0; x.", "p :- p : q; x."]
)
def test_a_doubtful_loop_that_bears_on_a_priority_is_refused(recursion):
    program = f"x :- &rule(low).\n{recursion}\np :- q. q :- p. a :- &rule(top), not p. &prefer(top,low)."
    with pytest.raises(PreferenceError, match=r"<block>:2:6-\d+: error: a recursive aggregate or condition"):
        solved(program)
    assert solved(program, "none") == [["p", "q", "x"]]


def test_optimisation_ranges_over_preferred_answers():
    program = DUEL + "{c}. :~ a. [5] :~ not c. [1]"
    for strategy in ("bb", "usc"):
        found = clingo_pref.solve(program, arguments=["--opt-mode=optN", f"--opt-strategy={strategy}"])
        assert [(str(answer), answer.cost) for answer in found if answer.optimality_proven] == [("a c", [5])]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_consequences_and_projection(strategy):
    program = DUEL + "{c;d}."
    with unpruned():
        for mode, expected in ("brave", "a c d"), ("cautious", "a"):
            *_, last = clingo_pref.solve(program, strategy=strategy, arguments=[f"--enum-mode={mode}"])
            assert str(last) == expected
        assert len(solved(program + "#project b/0. #project c/0.", "D", "--project", strategy=strategy)) == 2


def test_constants_from_the_command_line():
    program = (
        "#const best=x. a :- &rule(x), not b. b :- &rule(y), not a. &prefer(best,(x;y)) :- #false. "
        "&prefer(best,N) :- N=(x;y), N!=best."
    )
    assert solved(program) == [["a"]]
    assert solved(program, "D", "-c", "best=y") == [["b"]]
