"""examples/minimal_theory.py against the oracle."""

import random
import runpy

import clingo
import pytest

from .. import oracle
from ..programs import ROOT, SCALE, telling_programs, text
from ..running import printed, python
from ..trace.test_random import branching_program, program_with_variables

PATH = ROOT / "examples" / "minimal_theory.py"
Application = runpy.run_path(str(PATH))["MinimalApplication"]


@pytest.fixture
def answers(tmp_path):
    found = []

    class Listening(clingo.Control):
        def solve(self):
            super().solve(on_model=lambda model: found.append(sorted(map(str, model.symbols(shown=True)))))

    def answers(source):
        found.clear()
        (tmp_path / "program.lp").write_text(source)
        Application().main(Listening(["0", "--eq=0", "--warn=none"]), [str(tmp_path / "program.lp")])
        return sorted(found)

    return answers


def test_normal_programs(answers):
    for make in {}, {"make": branching_program}:
        for rules, expected in telling_programs(1, 30 * SCALE, **make):
            assert answers(text(rules)) == expected["D"], text(rules)


def test_programs_with_variables(answers):
    rng = random.Random(2)
    for _ in range(15 * SCALE):
        source, rules = program_with_variables(rng)
        assert answers(source) == oracle.preferred(rules, "D"), source


def test_pools_intervals_and_constants(answers):
    assert answers("p(1..2;4). q(X) :- &rule(X), p(X), X > 2. #show q/1.") == [["q(4)"]]
    assert answers("#const a=b. b. a :- &rule(lo). c :- &rule(hi), a. &prefer(hi,lo).") == []


@pytest.mark.parametrize(
    "statement",
    [
        "{a}.",
        "a; b.",
        "not a.",
        "a :- not not b.",
        "a :- 1 {b}.",
        "a :- b : c.",
        "a :- p(1..2).",
        "#external a.",
        "a :- &rule(r), &rule(s).",
        "a :- not b. b :- not a. &prefer(r,s) :- a.",
    ],
)
def test_what_it_does_not_take_is_refused(answers, statement):
    with pytest.raises(RuntimeError, match=r"not a plain normal rule|does not follow from facts"):
        answers(statement)


def test_the_command():
    done = python(PATH, ROOT / "examples" / "trace" / "penguin.lp", "0")
    assert (done.returncode, printed(done)) == (30, [["bird", "penguin", "walks"]])
