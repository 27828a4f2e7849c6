"""Grounding a program, while clingo itself writes down all that reaches the solver."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout
from functools import partial
from pathlib import Path

from clingo import BackendType, Control, MessageCode, Observer, TruthValue

from ...errors import PreferenceError, error
from ...frontend.messages import Messages
from ...program.semantics import parse_semantics
from ...solver.control import PreferenceControl
from ...solver.program import Program
from .scripts import Assumptions, place, run_main
from .snapshot import Snapshot, take_snapshot


def record(
    program: Program, semantics: str, arguments: Sequence[str], messages: Messages, *, named: bool
) -> tuple[str, Snapshot]:
    """The ground program as lines of aspif, with no header and no end, and what the lines do not tell."""
    if program.reader.incmode:
        raise error(
            place(program, r"#include\s*<\s*incmode\s*>"),
            "a translation is one program, and the incremental mode solves many",
            "write the steps up to a fixed horizon in the base part, or solve with clingo-pref",
        )
    try:
        folder = tempfile.TemporaryDirectory(prefix="clingo-pref-")
    except OSError as problem:
        raise _no_room(str(problem)) from None
    # What a script prints is no part of the translation.
    with folder, redirect_stdout(sys.stderr) if program.has_scripts else nullcontext(), messages.failures():
        path = Path(folder.name, "ground.aspif")
        snapshot = _Run(program, messages, named).record(path, semantics, arguments)
        data = path.read_bytes().replace(b"\r\n", b"\n")
    end = data.find(b"\n5 %d 3\n" % snapshot.first_free)
    if end < 0:
        raise _no_room("it is cut short")
    try:
        return data[data.index(b"\n") + 1 : end + 1].decode(), snapshot
    except UnicodeDecodeError:
        raise PreferenceError("error: a symbol is not in UTF-8\n  convert the aspif input to UTF-8") from None


class _Run:
    def __init__(self, program: Program, messages: Messages, named: bool) -> None:
        self._program, self._messages, self._named = program, messages, named
        self._muted = False

    def record(self, path: Path, semantics: str, arguments: Sequence[str]) -> Snapshot:
        plain = Control(arguments, logger=self._log)
        plain.register_backend(BackendType.Aspif, str(path))
        try:
            control, _, found = self._program.load_into(plain, self._messages, semantics)
            control.reads_constants = found.plugin
            if semantics.upper() != "D":
                control.settled.add("semantics")
            if found.main:
                snapshot = run_main(self._program, found.main, control, partial(self._snapshot, control))
            else:
                control.ground()
                snapshot = self._snapshot(control, ())
        finally:
            # To replace the backend closes its file, and needs no solve call.
            Control.register_observer(plain, Observer(), replace=True)
        if control.theory.semantics != parse_semantics(semantics):
            self._messages.warn(
                MessageCode.Other,
                f"warning: the program sets the semantics to {snapshot.semantics}, and is translated so\n",
            )
        return snapshot

    def _snapshot(self, control: PreferenceControl, assumptions: Assumptions) -> Snapshot:
        # To open the backend makes clingo repeat its messages.
        self._muted = True
        try:
            with control.backend() as backend:
                end = backend.add_atom()
                # aspif input can have a theory atom that clingo has not counted.
                highest = max(control.theory.recorded.theory_atoms, default=0)
                while end <= highest:
                    end = backend.add_atom()
                # This marks where the program ends in the file. A solve call may add to it.
                backend.add_external(end, TruthValue.Release)
        finally:
            self._muted = False
        checked = self._program.has_scripts or any(source.aspif for source in self._program.reader.sources)
        return take_snapshot(control, assumptions, end, named=self._named, checked=checked)

    def _log(self, code: MessageCode, text: str) -> None:
        if not self._muted or code == MessageCode.RuntimeError:
            self._messages.log(code, text)


def _no_room(reason: str) -> PreferenceError:
    return PreferenceError(
        f"error: the ground program could not be written to a temporary file: {reason}\n"
        "  set TMPDIR to a folder with room for it"
    )
