"""Solving translations with plain clingo."""

import tempfile
from pathlib import Path

import clingo

from clingo_pref.tools.translate import translate

FORMS = ("aspif", "text")


def quiet(*_):
    pass


def translated(text, form, semantics="D", **options):
    return translate(text, semantics=semantics, output=form, logger=quiet, **options)


def grounded(plain, *arguments):
    """A Control that holds a translation, of which clingo has had nothing to say."""
    messages = []
    control = clingo.Control(["0", *arguments], logger=lambda _, message: messages.append(message))
    if plain.startswith("asp "):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plain.aspif")
            path.write_bytes(plain.encode())
            control.load(str(path))
    else:
        control.add(plain)
    control.ground([("base", [])])
    assert not messages, plain
    return control


def shown(model):
    return sorted(map(str, model.symbols(shown=True)))


def answers(plain, *arguments, read=shown):
    control = grounded(plain, *arguments)
    with control.solve(yield_=True) as handle:
        return sorted(map(read, handle))


SETTINGS = ("--eq=3", "--eq=0")
"""clasp errs on a rare program under each, in different ways. Only a program with names gets a shield."""


def has_answers(plain, expected, *arguments, read=shown):
    return any(answers(plain, setting, *arguments, read=read) == expected for setting in SETTINGS)
