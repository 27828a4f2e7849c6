"""A flag or argument wins over a `pref_*` constant, in every tool. And every tool's result can travel."""

import io
import json
import pickle
import sys

import clingo
import pytest

import clingo_pref
from clingo_pref import cli

from ..running import PLUGIN, models, python, solved

DUEL = "a :- &rule(hi), not b. b :- &rule(lo), not a. &prefer(hi,lo). "
ONLY_W = "a :- &rule(r1). b :- &rule(r2), a. b. &prefer(r2,r1). "
ONLY_W_FOR_PLP = "a :- name(r1). b :- name(r2), a. b :- true. r1 < r2. "


def attached(text, semantics=None, arguments=()):
    control = clingo_pref.attach(clingo.Control(arguments), semantics)
    control.add(text)
    control.ground()
    return models(control)


HAS_AN_ANSWER = {
    "solve": lambda text, **given: list(clingo_pref.solve(text, **given)),
    "attach": attached,
    "explain": lambda text, **given: clingo_pref.explain(text, **given).answers[0].preferred,
    "why": lambda text, **given: clingo_pref.why(text, atom="a", **given).verdict == "always",
    "translate": lambda text, **given: solved(clingo_pref.translate(text, output="text", **given)),
    "equiv": lambda text, **given: clingo_pref.equiv(text, text + ":- a.", notion="ordinary", **given).answer,
}


@pytest.mark.parametrize("way", HAS_AN_ANSWER)
@pytest.mark.parametrize(
    ("constant", "arguments"), [("#const pref_semantics=w.", []), ("", ["-c", "pref_semantics=w"])]
)
def test_an_argument_wins_over_a_constant(way, constant, arguments):
    has_an_answer = HAS_AN_ANSWER[way]
    assert not has_an_answer(ONLY_W)
    assert has_an_answer(ONLY_W + constant, arguments=arguments)
    assert not has_an_answer(ONLY_W + constant, arguments=arguments, semantics="D")


@pytest.fixture
def tool(capfd, monkeypatch):
    def run(text, *arguments):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        cli.main([*map(str, arguments)])
        return capfd.readouterr()

    return run


def test_the_plugins_constant_reaches_the_tools(tool):
    given = PLUGIN, "-", "-c", "pref_semantics=b"
    assert json.loads(tool(ONLY_W, "explain", "--json", *given)[0])["answers"][0]["preferred"]
    for flags, expected in ([], "B-preferred"), (["--semantics=D"], "D-preferred"):
        out, err = tool(ONLY_W, "translate", "--text", *given, *flags)
        assert (expected in out, err) == (True, "")


@pytest.mark.parametrize(
    "arguments",
    ["explain", "why --atom a", "check", "graph", "trace", "translate", "translate --facts", "simplify"],
)
def test_each_tool_reads_plp_and_warns_without_the_flag(tool, arguments):
    out, err = tool(ONLY_W_FOR_PLP, *arguments.split(), "--syntax=plp", "--semantics=D")
    assert (bool(out), "warning" in err) == (True, False)
    assert tool(ONLY_W_FOR_PLP, *arguments.split(), "-c", "pref_syntax=plp")[0] == out
    unflagged = tool(ONLY_W_FOR_PLP, *arguments.split())[1]
    assert unflagged.count("--syntax=plp") == 1 or "error:" in unflagged


def test_a_script_that_overrides_the_flag_is_reported():
    script = """#script (python)
import clingo_pref
def main(c): clingo_pref.attach(c, 'W'); c.ground(); c.solve()
#end."""
    said = []
    assert (
        len(list(clingo_pref.solve(script + ONLY_W, semantics="D", logger=lambda _, text: said.append(text))))
        == 1
    )
    assert said == ["warning: the program sets the semantics to W, in place of D\n"]


RESULTS = f"""
import clingo_pref as pref
text = {DUEL + "p(f(1))."!r}
results = [
    *pref.solve(text), pref.explain(text), pref.why(text, atom="b"), pref.check(text), pref.graph(text),
    pref.trace(text), pref.three_valued_model(text), pref.equiv(text, "b.", notion="ordinary"), pref.simplify(text),
]
"""


def test_results_come_from_another_process_and_can_be_hashed():
    here = {}
    exec(RESULTS, here)
    there = python("-c", RESULTS + "import pickle; print(pickle.dumps(results).hex())").stdout
    # An address in place of a symbol would crash the process that reads it, so look before loading.
    assert b"_rep" not in bytes.fromhex(there)
    assert set(pickle.loads(bytes.fromhex(there))) == set(here["results"])
