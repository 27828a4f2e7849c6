"""`clingo-pref translate` in a pipe."""

import pytest

from clingo_pref import PreferenceError
from clingo_pref.tools.translate import translate

from ..running import command, printed, python
from .support import answers

PAIR = "a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).\n"


@pytest.mark.parametrize("form", [[], ["--text"]])
def test_clingo_and_clingo_pref_read_the_output(form, tmp_path):
    (tmp_path / "pair.lp").write_text(PAIR)
    program = '#include "pair.lp". p(n,"é").'
    done = command("translate", *form, "-c", "n=2", "--semantics=w", stdin=program, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    for solver in ("clingo", "clingo_pref"):
        solved = python("-m", solver, "0", stdin=done.stdout)
        assert (printed(solved), solved.stderr) == ([["a", 'p(2,"é")']], "")


def test_aspif_is_one_step():
    lines = translate(PAIR).splitlines()
    assert (lines[0], lines.index("0")) == ("asp 1 0 0", len(lines) - 1)


def test_what_scripts_print_goes_to_stderr():
    script = "#script (python)\nimport os\nprint('one', flush=True)\nos.write(1, b'two')\n#end.\n"
    done = command("translate", stdin=script + PAIR)
    assert (answers(done.stdout), done.stderr) == ([["a"]], "one\ntwo")


def test_facts():
    assert command("translate", "--facts", stdin=PAIR).stdout.splitlines() == [
        "rule(1). head(1,a). neg(1,b). named(1,r).",
        "rule(2). head(2,b). neg(2,a). named(2,s).",
        "prefer(r,s).",
    ]


def test_messages_come_once(capsys):
    translate(PAIR + "c :- d. #show e/1.")
    assert capsys.readouterr().err.count("info:") == 2


def test_mistake_prints_no_program():
    done = command("translate", stdin=PAIR + "&prefer(s,r).")
    assert (done.returncode, done.stdout) == (65, "")
    assert done.stderr.startswith("-:")
    assert "form a cycle" in done.stderr


@pytest.mark.parametrize(
    ("program", "options", "reason"),
    [
        ("a :- ", {}, "syntax error"),
        ("a(X) :- &rule(r).", {}, "unsafe"),
        ("", {"output": "json"}, "unknown output"),
        ("", {"semantics": "X"}, "unknown semantics"),
        ("", {"arguments": "-c n=1"}, "list of strings"),
        ("", {"arguments": ["--nonsense"]}, "unknown option"),
        ("", {"files": ["missing.lp"]}, "could not be opened"),
        ("{a}.", {"output": "facts"}, "<block>:1:"),
        ("a. p(semantics).", {"output": "facts"}, "<block>:1:4.*constant `semantics`"),
    ],
)
def test_mistakes(program, options, reason):
    with pytest.raises(PreferenceError, match=reason):
        translate(program, **options)
