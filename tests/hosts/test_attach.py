"""An attached control behaves as clingo's own, also beside clorm, clingo-dl and clingcon."""

import clingo
import clorm
import clorm.clingo
import pytest
from clingo import Function, MessageCode, Number, ast

from clingo_pref import PreferenceError, attach

from ..running import PLUGIN, command, models, printed, python

DUEL = "a :- &rule(hi), not b. b :- &rule(lo), not a. &prefer(hi,lo). "
NOMORE = DUEL.replace("&rule", "name").replace("&prefer", "preferred") + "name(hi;lo). #show a/0. #show b/0."
MISSPELT = DUEL + "&prefer(hi,low)."


def grounded(control, text=DUEL):
    control.add(text)
    control.ground()
    return control


@pytest.mark.parametrize("make", [lambda control: control, attach], ids=["clingo", "attached"])
def test_files_are_read_as_by_clingo(make, tmp_path):
    file = tmp_path / "x.lp"
    file.write_text("x(t).")
    control = make(clingo.Control())
    control.add("step", ["t"], f'#include "{file}". a(t).')
    control.ground([("step", [Number(1)])])
    for text in "b.", "c.":
        file.write_text(f"#program {text[0]}. {text}")
        control.load(str(file))
        control.ground([(text[0], [])])
    assert models(control) == [["a(1)", "b", "c", "x(1)"]]


@pytest.mark.parametrize("text", [DUEL, NOMORE])
def test_a_builder(text):
    control = attach(clingo.Control(["0", "--warn=none"]))
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(text, builder.add)
    control.ground()
    assert models(control) == [["a"]]


def test_a_subclass_keeps_its_methods():
    class Counting(clingo.Control):
        calls = 0

        def ground(self, *args, **kwargs):
            self.calls += 1
            super().ground(*args, **kwargs)

        def answers(self):
            return models(self)

    control = grounded(attach(Counting(["0"])))
    assert (control.answers(), control.calls, isinstance(control, Counting)) == ([["a"]], 1, True)


def test_a_subclass_that_goes_past_us_is_refused():
    class Direct(clingo.Control):
        def ground(self):
            clingo.Control.ground(self)

    with pytest.raises(PreferenceError, match=r"super\(\)"):
        models(grounded(attach(Direct(["0"]))))


class Flies(clorm.Predicate, sign=True):
    who: clorm.ConstantStr


class Penguin(clorm.Predicate):
    who: clorm.ConstantStr


def test_clorm():
    control = clorm.clingo.Control(["0"], unifier=[Flies])
    assert attach(control) is control
    control.add_facts([Penguin("tweety")])
    program = """bird(tweety;polly). &prefer(p,b).
        flies(X) :- &rule(b), bird(X), not -flies(X).  -flies(X) :- &rule(p), penguin(X), not flies(X)."""
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(program, builder.add)
    control.ground()
    with control.solve(yield_=True) as handle:
        assert [list(model.facts(atoms=True)) for model in handle] == [[Flies("polly")]]


def test_after_clorm_has_replaced_the_control_class():
    code = f"""
import clorm.monkey; clorm.monkey.patch()
import clingo, clingo_pref as pref
text = {DUEL!r}
print(*pref.solve(text), len(pref.explain(text).answers), len(pref.graph(text).rules), len(pref.trace(text).answers))
print(bool(pref.translate(text)), *(bool(pref.equiv(text, text, notion=each)) for each in ("ordinary", "strong")))
control = pref.attach(clingo.Control(["0"]))
control.add(text); control.ground(); control.solve(on_model=lambda model: print(*model.symbols(shown=True)))
"""
    done = python("-c", code)
    assert (done.stdout, done.stderr) == ("a 2 2 1\nTrue True True\na\n", "")


def test_warnings_follow_the_controls_logger_and_options(capfd):
    said = []
    for options in [], ["--warn=none"], ["--warn=no-other"]:
        models(grounded(attach(clingo.Control(options, logger=lambda *each: said.append(each))), MISSPELT))
    models(grounded(attach(clingo.Control(["--warn=none"])), MISSPELT))
    assert [(code, "low" in text) for code, text in said] == [(MessageCode.Other, True)]
    assert capfd.readouterr().err == ""
    models(grounded(attach(clingo.Control()), MISSPELT))
    assert "low" in capfd.readouterr().err


def test_a_mistake_is_a_runtime_error():
    with pytest.raises(RuntimeError, match="two names"):
        attach(clingo.Control()).add("a :- &rule(r), &rule(s).")


def test_the_cleanup_switch_reads_as_it_was_set():
    control = attach(clingo.Control(["0"]))
    assert control.enable_cleanup
    control.enable_cleanup = False
    grounded(control, DUEL + "#external e.").assign_external(Function("e"), True)
    assert (control.enable_cleanup, models(control)) == (False, [["a", "e"]])


@pytest.mark.parametrize(
    ("host", "constraint", "assignment"),
    [
        ("clingodl", "&diff { 0 - x } <= -3 :- a. &diff { 0 - x } <= -7 :- b.", "x=3"),
        ("clingcon", "&sum { x } = 3 :- a. &sum { x } = 7 :- b.", "x=3"),
    ],
)
def test_the_plugin_under_another_theory(host, constraint, assignment, tmp_path):
    path = tmp_path / "program.lp"
    for program, files in (DUEL, [PLUGIN, path]), (DUEL, [path, PLUGIN]), (NOMORE, [PLUGIN, path]):
        path.write_text(program + constraint + "#const n=1. #show n.")
        done = python("-m", host, "--enable-python", *files, 0)
        assert (printed(done), assignment in done.stdout, "error" in done.stderr) == (
            [["1", "a"]],
            True,
            False,
        )
    path.write_text(DUEL + "&prefer(lo,hi).")
    done = python("-m", host, "--enable-python", PLUGIN, path)
    assert (printed(done), f"{path}:1:" in done.stderr, "Traceback" in done.stderr) == ([], True, False)


def test_the_plugin_in_the_builder_of_an_unknown_host():
    code = f"""
import sys, clingo, clingo.ast, clingo.script
clingo.script.enable_python()
control = clingo.Control()
try:
    with clingo.ast.ProgramBuilder(control) as builder:
        clingo.ast.parse_files([{PLUGIN!r}], builder.add)
except RuntimeError as problem:
    print("attach(control)" in str(problem))
import gc; gc.collect()
print(hasattr(sys, "tracebacklimit"))
"""
    assert python("-c", code).stdout == "True\nFalse\n"


@pytest.mark.parametrize("program", ["p(n).", DUEL + "p(n). #show p/1."])
def test_two_files_include_one_with_a_constant(program, tmp_path):
    for name, text in (
        ("one", '#include "both.lp".' + program),
        ("two", '#include "both.lp".'),
        ("both", "#const n=1."),
    ):
        (tmp_path / f"{name}.lp").write_text(text)
    done = command("one.lp", "two.lp", cwd=tmp_path)
    assert (printed(done), done.stderr.count("already included")) == ([["p(1)"]], 1)
