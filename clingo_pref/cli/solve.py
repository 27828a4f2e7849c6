"""The main command: clingo, with three more options."""

from __future__ import annotations

import gc
import io
import sys
from collections.abc import Sequence

from clingo import Application, ApplicationOptions, Control, MessageCode, clingo_main

from .. import __version__
from ..clingo5 import c_api
from ..errors import PreferenceError
from ..frontend.arguments import check_constants, check_encoding, refuse_ground_output
from ..frontend.loading import load_plain
from ..frontend.messages import Messages
from ..solver import scripts
from ..solver.driver import drive
from ..solver.program import Program
from ..solver.settings import add_options, parse_setting
from .tools import ERROR, TOOLS

_HINT = (
    "clingo-pref: the program has answer sets, but the priorities reject them all;"
    " `clingo-pref explain` says why"
)
_STOPPED = "solving stopped by signal"
"""Ctrl-C or a time limit. clingo's summary and exit code say so, and it is no error."""


class Command(Application):
    program_name = "clingo-pref"
    version = __version__

    def __init__(self, arguments: Sequence[str]) -> None:
        self._arguments = arguments
        self._messages = Messages(arguments, collect=False)
        self._settings: dict[str, str] = {}
        self.blames_priorities = False
        self.refusal: PreferenceError | None = None

    def register_options(self, options: ApplicationOptions) -> None:
        add_options(options, self._configure)

    def _configure(self, key: str, value: str) -> None:
        try:
            self._settings[key] = parse_setting(key, value)
        except PreferenceError as problem:
            self.refusal = problem
            raise

    def logger(self, code: MessageCode, message: str) -> None:
        self._messages.log(code, message)

    def main(self, control: Control, files: Sequence[str]) -> None:
        try:
            self._run(control, files or ["-"])
            return
        except PreferenceError as problem:
            print(problem, end="\n\n", file=sys.stderr, flush=True)
            summary = "stopped because of errors"
        except RuntimeError as problem:
            summary = self._messages.describe(problem)
            if summary == _STOPPED:
                return
        except MemoryError:
            summary = "out of memory"
        finally:
            sys.stdout.flush()
        # Only an exception makes clingo exit with its error code, and it prints each with a traceback.
        sys.stderr = io.StringIO()
        c_api.fail_with(summary)
        raise PreferenceError(summary)

    def _run(self, control: Control, files: Sequence[str]) -> None:
        program = Program.read(files=files, syntax=self._settings.get("syntax", "auto"))
        if not program.has_scripts:
            # We make no cycles, and one scan of a large program's tables is time lost.
            gc.disable()
        if program.is_plain:
            with scripts.running(program.has_scripts, self._messages.lines) as found:
                load_plain(control, files, program.reader, program.sections, self._messages)
            if found.main:
                scripts.call_main(found.main, control)
            else:
                drive(control, program.reader.incmode)
            return
        if program.detected:
            refuse_ground_output(self._arguments)
        semantics, strategy = self._settings.get("semantics", "D"), self._settings.get("strategy", "auto")
        control, _, found = program.load_into(control, self._messages, semantics, strategy)
        control.settled.update(self._settings)
        control.reads_constants = found.plugin
        if found.main:
            scripts.call_main(found.main, control)
            return
        result = drive(control, program.reader.incmode)
        if result and result.unsatisfiable and not program.reader.incmode:
            from ..solver.blame import priorities_are_to_blame

            self.blames_priorities = priorities_are_to_blame(program, control, self._arguments)


def _tools_help() -> str:
    lines = [f"  {name:<10}: {summary}" for name, summary in TOOLS.items()]
    return "\n".join(
        [
            "usage: clingo-pref <tool> [options] [files]",
            "",
            "Tools (each has its own --help):",
            "",
            *lines,
            "",
        ]
    )


def run_clingo(arguments: Sequence[str]) -> int:
    # Scripts always run, so the flag that pip's clingo needs for them is accepted and has no effect.
    arguments = [argument for argument in arguments if argument != "--enable-python"]
    try:
        check_encoding(arguments)
        check_constants(arguments)
    except PreferenceError as problem:
        print(problem, file=sys.stderr)
        return ERROR
    if any(
        argument.partition("=")[0] in ("--help", "--hel") or argument[:2] == "-h" for argument in arguments
    ):
        print(_tools_help(), flush=True)
    command, stderr, collects = Command(arguments), sys.stderr, gc.isenabled()
    try:
        code = clingo_main(command, arguments)
    finally:
        sys.stderr = stderr
        if collects:
            gc.enable()
    if command.refusal:
        print(command.refusal, file=sys.stderr)
        return ERROR
    if command.blames_priorities:
        print(_HINT, file=sys.stderr)
    return code
