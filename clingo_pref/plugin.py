"""Priorities inside another clingo: `install` for `encodings/plugin.lp`, and `attach` for scripts.

When a script runs, clingo has already parsed files as they are written, and a parsed rule cannot be taken
back. So we read those files again, rewritten, into program parts with other names, and ground only these.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from clingo import Control

from .clingo5.scripts import Scripts
from .errors import PreferenceError
from .frontend.arguments import input_files, refuse_ground_output
from .frontend.loading import Loader
from .frontend.messages import Messages
from .frontend.safety import THEORY
from .frontend.sources import Reader
from .frontend.syntax import ANY_WORDS, NATIVE, detect, validate
from .solver import hosts, scripts
from .solver.attached import AttachedControl
from .solver.control import PreferenceControl, convert
from .solver.driver import drive
from .solver.settings import Settings
from .solver.theory import Theory

_PREFIX = "__pref_"


def attach(
    control: Control, semantics: str | None = None, *, syntax: str | None = None, strategy: str | None = None
) -> Control:
    """Make a control handle priorities in `add`, `load`, `ground` and `solve`, and return it.

    In a script's `main`, this covers the files that clingo has read. Elsewhere, call it before you load.
    What is not given comes from the constants `pref_semantics`, `pref_syntax` and `pref_strategy`.
    """
    given = {"semantics": semantics, "syntax": syntax, "strategy": strategy}
    settings = {key: value for key, value in given.items() if value is not None}
    if isinstance(control, AttachedControl):
        control.preference_run.choose(Settings(semantics, syntax, strategy).checked())
        return control
    if isinstance(control, PreferenceControl):
        for key, value in settings.items():
            if not control.locked:
                control.theory.configure(key, value)
            control.settled.add(key)
        return control
    if not hosts.gave_to_main(control):
        return _take_over(control, settings, [])
    with _without_traceback():
        arguments = hosts.arguments()
        attached = _take_over(control, settings, input_files(arguments), arguments)
    hosts.rewrite_builders()
    return attached


def install() -> None:
    """What `encodings/plugin.lp` calls."""
    ours = scripts.current()
    if ours:
        ours.plugin = True
        return
    if hosts.inside(Loader.load) or hosts.inside(Scripts.execute):
        # A theory of ours is loading it.
        return
    loading = hosts.loading()
    if loading is None:
        hosts.wrap_main(_main)
    elif not isinstance(loading.control, PreferenceControl) and "ground" not in vars(loading.control):
        hosts.before_next_use(loading.control, lambda: _after_loading(loading))


def _main(control: Control, main: Callable[[Control], object] | None) -> None:
    with _without_traceback():
        attached = attach(control)
        assert isinstance(attached, PreferenceControl)
        if main:
            main(attached)
        else:
            drive(attached, attached.theory.reader.incmode)


def _after_loading(loading: hosts.Loading) -> None:
    if loading.files is not None:
        # The host does nothing more than to print an exception and end.
        sys.tracebacklimit = 0
        _take_over(loading.control, {}, loading.files, hosts.arguments())
        return
    paths = [loading.path] if loading.path and os.path.isfile(loading.path) else []
    if detect(Reader().read(loading.text, paths)):
        raise PreferenceError(
            "error: this host may have read more than the plugin can see\n"
            "  load the plugin by itself before the program, or call clingo_pref.attach(control) first"
        )
    _take_over(loading.control, {}, [])


def _take_over(
    control: Control, settings: dict[str, str], files: Sequence[str], arguments: Sequence[str] = ()
) -> PreferenceControl:
    """`files` are those that the control has read."""
    refuse_ground_output(arguments)
    for file in files:
        if file == "-" or not os.path.isfile(file):
            name = "standard input" if file == "-" else file
            raise PreferenceError(
                f"error: the plugin must read the program again, and {name} can be read only once\n"
                "  put the program in a file, or pipe it to clingo-pref"
            )
    theory = Theory(logger=Messages(arguments).warn)
    for key, value in settings.items():
        theory.configure(key, value)
    sections = theory.reader.read(files=files)
    for source in theory.reader.sources:
        if not os.path.isfile(source.name):
            raise PreferenceError(f"error: the plugin cannot read {source.name} again\n  put it in a file")
    if detect(sections) == NATIVE:
        validate(sections)
        control.add(THEORY)
    converted = convert(control, theory)
    converted.settled.update(settings)
    converted.reads_constants = True
    converted.read_constants()
    if any(ANY_WORDS.search(source.code) for source in theory.reader.sources):
        theory.loader.prefix = _PREFIX
        theory.add_sections(converted, sections, again=True)
    return converted


@contextmanager
def _without_traceback() -> Iterator[None]:
    """clingo prints an exception from a script with its traceback, which says nothing about a user's mistake."""
    try:
        yield
    except PreferenceError:
        sys.tracebacklimit = 0
        raise
