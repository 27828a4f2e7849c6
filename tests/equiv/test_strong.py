"""The strong notions beyond the thesis: groups, repeated rules, both syntaxes, and what is refused."""

import pytest

from clingo_pref.api import solve
from clingo_pref.errors import PreferenceError
from clingo_pref.tools.equiv import equiv, simplify

NATIVE = "a :- &rule(r), not b. b :- &rule(s), not a. &prefer(r,s)."
NOMORE = "a :- name(x), not b. b :- name(y), not a. name(x;y). preferred(x,y)."


@pytest.mark.parametrize(
    ("first", "second", "strong", "n_strong"),
    [
        (NATIVE, "b :- not a, not a, &rule(2). &prefer(1,gap;gap,2). a :- not b, &rule(1).", True, True),
        (NATIVE, NOMORE, True, True),
        (NOMORE, NOMORE.replace("x", "z"), True, True),
        (NOMORE, NOMORE.replace("preferred(x,y).", ""), False, False),
        (NATIVE, NATIVE + "b :- &rule(s), not a.", True, True),
        (NATIVE, NATIVE + "b :- not a.", False, False),
        (NATIVE + "c :- &rule(s).", NATIVE + "c :- &rule(t). &prefer(r,t).", True, True),
        (NATIVE + ":- .", ":- .", True, True),
        ("a :- &rule(r). -a. b :- &rule(s). &prefer(r,s).", ":- .", True, True),
        ("c :- a, -a.", "", True, True),
        ("a. b.", "a. b :- a.", True, True),
        ("a :- &rule(r). b.", "a. b :- a.", False, True),
        ("{a}.", "a :- not not a.", True, True),
        ("{a} :- &rule(r).", "a; not a.", True, True),
        ("a; b.", "a :- not b. b :- not a.", False, False),
        ("a; b. :- a, b.", "a :- not b. b :- not a. :- a, b.", True, True),
        ("1 {a;b} 1.", "a; b. :- a, b.", True, True),
        ("{a;b} != 1.", "{a;b}. :- a, not b.", False, False),
        ("#const n=2. p(1..n) :- n > 1. q :- n < 1.", "p(1;2).", True, True),
    ],
)
def test_verdicts(first, second, strong, n_strong):
    assert equiv(first, second, notion="strong").equivalent == strong
    assert equiv(first, second, notion="n-strong").equivalent == n_strong


def test_a_rule_is_quoted_in_its_own_syntax():
    (difference,) = equiv(
        NOMORE.replace("name(y), not a", "not a, name(y)"), NATIVE.partition("&prefer")[0]
    ).differences
    assert difference.rules == ("a :- name(x), not b.", "b :- not a, name(y).")


def test_constants_come_from_the_arguments():
    assert equiv("#const n=1. p(n).", "p(2).", arguments=["-c", "n=2"])
    with pytest.raises(PreferenceError, match=r"(?i)name=term"):
        equiv("a.", "a.", arguments=["-c", "n=("])


def test_the_verdict_says_what_it_leaves_out():
    assert equiv(NATIVE, NATIVE).notes == ()
    for other, note in (("&prefer(s,later).", "no rule is named later"), ("#show a/0.", "#show")):
        (said,) = equiv(NATIVE, NATIVE + other).notes
        assert note in said


@pytest.mark.parametrize("rule", ["{c}.", "c; d.", "c :- 1 {a; b}."])
def test_with_priorities_the_strong_notions_take_only_normal_rules(rule):
    with pytest.raises(PreferenceError, match="choice rules, disjunction or aggregates"):
        equiv(NATIVE + rule, NATIVE)
    assert equiv(NATIVE + rule, NATIVE + rule, semantics="none")
    assert equiv(NATIVE + rule, NATIVE + rule, notion="uniform")


@pytest.mark.parametrize("notion", ["ordinary", "uniform", "n-strong", "strong"])
def test_a_constant_in_either_program_chooses_the_semantics(notion):
    assert equiv(NATIVE, "#const pref_semantics=w." + NATIVE, notion=notion).semantics == "W"
    pair = "#const pref_semantics=b." + NATIVE, "#const pref_semantics=w." + NATIVE
    with pytest.raises(PreferenceError, match="set pref_semantics to B and W"):
        equiv(*pair, notion=notion)
    assert equiv(*pair, notion=notion, semantics="D").semantics == "D"


def test_none_ignores_a_cycle():
    assert equiv(NATIVE + "&prefer(s,r).", NATIVE, semantics="none")
    assert "&prefer" not in simplify(NATIVE + "&prefer(s,r).", semantics="none").program


def test_none_ignores_derived_priorities_too():
    assert equiv("{a} :- &rule(r). &prefer(r,X) :- p(X).", "{a}.", semantics="none")


def test_a_witness_shows_the_atoms_that_the_programs_hide():
    first, second = "a :- b. #show.", "#show."
    verdict = equiv(first, second, notion="n-strong")
    answers = [[answer.symbols for answer in solve(each + verdict.witness)] for each in (first, second)]
    assert [list(verdict.answer) in each for each in answers] == [False, True]


@pytest.mark.parametrize("notion", ["strong", "n-strong", "uniform"])
@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("a.\np(X) :- q(X).", r"<block>:2:1-14: error: .*do not take variables(.|\n)*change the grounding"),
        ("a :- not p(_).", "do not take variables"),
        ("1 #sum{1:a} 2.", "do not take aggregates in heads"),
        ("a :- 1 {b; 1 < 2}.", "comparisons that are counted"),
        ("a :- #count{X:p(X)} > 1.", "do not take variables"),
        ("a :- b : c.", "do not take conditional literals"),
        ("#external a.", "do not take externals"),
        ("#minimize {1:a}.", "do not take optimization statements"),
        ("#program later. a.", "program parts"),
        ("#include <incmode>.", "incmode"),
        ("p(@f()).", "calls to scripts"),
        ("p(1..2); q.", "in a disjunction"),
        ("p(1/0).", "operation undefined"),
        (NATIVE + "&prefer(s,t) :- a.", "do not take derived priorities"),
        (NATIVE + "&prefer(s,r).", "cycle"),
        ("a :- &rule(r), &rule(s).", "two names"),
        (NOMORE + "c :- not name(x).", r"cannot compare name\(x\)"),
        (NOMORE + "c :- name(z).", r"cannot compare name\(z\)"),
        ("a :- ", "syntax error"),
    ],
)
def test_refusals(program, message, notion):
    with pytest.raises(PreferenceError, match=message):
        equiv("a.", program, notion=notion)
