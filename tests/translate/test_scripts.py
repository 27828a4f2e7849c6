"""Programs with scripts."""

import textwrap

import pytest

from clingo_pref import PreferenceError

from .support import FORMS, answers, translated

PROGRAM = """#external e. {c}. a :- &rule(r), e, not b.  b :- &rule(s), not a.  &prefer(r,s).
#program more(n). p(n).
"""


def with_main(*lines, program=PROGRAM):
    body = textwrap.indent("\n".join(("control.ground([('base', [])])", *lines)), "    ")
    return f"#script (python)\nfrom clingo import *\ndef main(control):\n{body}\n#end.\n{program}"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["control.solve()"], [["b"], ["b", "c"]]),
        (["control.solve([(Function('c'), True), (Function('z'), False)])"], [["b", "c"]]),
        (["control.solve(assumptions=[-control.symbolic_atoms[Function('c')].literal])"], [["b"]]),
        (["control.solve(assumptions=[(Function('z'), True)])"], []),
        (["control.assign_external(Function('e'), True)", "control.solve()"], [["a", "c", "e"], ["a", "e"]]),
        (
            [
                "control.release_external(Function('e'))",
                "control.assign_external(Function('e'), True)",
                "control.solve()",
            ],
            [["b"], ["b", "c"]],
        ),
        (
            [
                "control.add('late', [], ':- c.')",
                "control.ground([('more', [Number(1)]), ('late', [])])",
                "for _ in range(1):",
                "    assert control.solve().satisfiable",
                "control.ground([('more', [Number(2)])])",
            ],
            [["b", "p(1)"]],
        ),
    ],
)
def test_main_is_translated_at_its_solve_call(lines, expected, form):
    assert answers(translated(with_main(*lines), form)) == expected


def test_the_script_runs_to_its_end_and_prints_to_standard_error(capsys):
    main = with_main("print('before')", "control.solve([(Function('c'), False)], print)", "print('after')")
    translated(main, "aspif")
    assert capsys.readouterr() == ("", "before\nb\nafter\n")


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        (["control.solve()", "control.solve()"], "more than one solve call"),
        (["if control.solve().satisfiable:", "    control.solve()"], "more than one solve call"),
        (["while control.solve().satisfiable:", "    pass"], "more than one solve call"),
        (["control.solve()", "getattr(control, 'solve')()"], "more than one solve call"),
        (["for _ in 1, 2:", "    try: control.solve()", "    except: pass"], "more than one solve call"),
        ([], "makes no solve call"),
        (["control.register_propagator(Propagator())", "control.solve()"], "registers a propagator"),
        (["control.remove_minimize()", "control.solve()"], "removes #minimize"),
        (["control.register_observer(Observer(), True)", "control.solve()"], "replaces the solver"),
    ],
)
def test_refusals(lines, reason):
    with pytest.raises(PreferenceError, match=f"<block>:3:1-9: error: .*{reason}"):
        translated(with_main(*lines), "aspif")


def test_incremental_mode_is_refused():
    with pytest.raises(PreferenceError, match=r"<block>:2:1-19: error: .*incremental mode"):
        translated("a.\n#include <incmode>.", "aspif")


def test_attach_sets_the_semantics_as_in_the_command():
    lines = "import clingo_pref", "clingo_pref.attach(control, 'none').solve()"
    program = with_main(*lines, program="a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).")
    assert answers(translated(program, "aspif")) == [["a"], ["b"]]


FUNCTIONS = "#script (python)\nimport clingo\ndef make(name): return clingo.Function(name.string)\n#end.\n"


@pytest.mark.parametrize("form", FORMS)
def test_functions(form):
    program = FUNCTIONS + 'p(@make("x")) :- &rule(@make("r")), not b. b :- &rule(s), not p(x). &prefer(r,s).'
    assert answers(translated(program, form)) == [["p(x)"]]


@pytest.mark.parametrize(
    "statement",
    ['p(@make("1+2")).', '#show @make("X").', 'a :- &rule(@make("a b")). &prefer(r,@make("a b")).'],
)
def test_symbols_that_text_cannot_spell(statement):
    with pytest.raises(PreferenceError, match="would not read this symbol back"):
        translated(FUNCTIONS + statement, "text")
