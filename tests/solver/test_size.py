"""Nothing recurses on the size of the input."""

import pytest

from clingo_pref import PreferenceError

from ..programs import SCALE
from ..running import solved

SIZE = 5000 if SCALE == 1 else 100_000

CHAINS = {
    "priorities": "a :- &rule(0), not b. b :- &rule(n), not a. &prefer(I,I+1) :- I=0..n-1.",
    "derived priorities": "{x}. :- not x. a :- &rule(0), not b. b :- &rule(n), not a. &prefer(I,I+1) :- I=0..n-1, x.",
    "rules": "a :- &rule(top), not c(n). c(0) :- &rule(low), not a. c(I+1) :- c(I), I<n. b :- c(n). &prefer(top,low).",
    "components": """
        p(I) :- &rule(hi(I)), I=1..n, not r(I). q(I) :- &rule(lo(I)), I=1..n, not p(I).
        r(I) :- q(I). r(I) :- s(I). s(I) :- r(I). r(I) :- r(I-1), I<=n.
        &prefer(hi(I),lo(I)) :- I=1..n. a :- p(n). b :- q(n).""",
}


@pytest.mark.parametrize("strategy", ["auto", "propagate"])
@pytest.mark.parametrize("chain", CHAINS)
def test_long_chains(chain, strategy):
    assert solved(CHAINS[chain] + "#show a/0. #show b/0.", "D", "-c", f"n={SIZE}", strategy=strategy) == [
        ["a"]
    ]


def test_a_long_cycle_gets_a_short_message():
    with pytest.raises(PreferenceError, match=f"and {SIZE - 20} more") as caught:
        solved("a :- &rule(X), X=1..n. &prefer(I,I\\n+1) :- I=1..n.", "D", "-c", f"n={SIZE}")
    assert len(str(caught.value).splitlines()) < 25


def test_nesting_up_to_the_limit_and_past_it():
    def program(depth):
        name = "f(" * depth + "X" + ")" * depth
        return f"a :- &rule({name}), X=1, not b. b :- &rule(low), not a. &prefer({name},low) :- X=1."

    assert solved(program(999)) == [["a"]]
    with pytest.raises(
        PreferenceError, match=r"<block>:1:\d+-\d+: error: terms are nested more than 1000 deep"
    ):
        solved(program(200_000))


def test_operators_up_to_the_limit_and_past_it():
    assert solved(f"a({'1+' * 4999}1) :- &rule(r).") == [["a(5000)"]]
    with pytest.raises(PreferenceError, match=r"<block>:1:10004-10005: error: a term is nested too deep"):
        solved(f"a({'1+' * 200_000}1) :- &rule(r).")
