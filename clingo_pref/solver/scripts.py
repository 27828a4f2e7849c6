"""Running a program's `#script (python)` blocks as a clingo built with Python does."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from clingo import Control, Symbol
from clingo.ast import Location

from ..clingo5 import c_api
from ..errors import PreferenceError, ScriptError, message, span
from ..frontend.parsing import Lines


class Scripts:
    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.main: Callable[[Control], object] | None = None
        self.plugin = False
        """Whether the program holds the plugin, which then has nothing to do."""


_running: list[Scripts] = []


def current() -> Scripts | None:
    """The scripts that we are loading, if we are."""
    return _running[-1] if _running else None


def _names() -> dict[str, Any]:
    return vars(sys.modules["__main__"])


class _Python:
    """As clingo's own interpreter, but a failure names the user's file and line."""

    def execute(self, location: Location, code: str) -> None:
        scripts = current()
        if scripts and location.begin.filename in ("<block>", "<string>"):
            location = scripts.lines.location(location)
        file, line, _ = location.begin
        with _reporting():
            exec(compile("\n" * (line - 1) + code, file, "exec", dont_inherit=True), _names())

    def call(self, location: Location, name: str, arguments: Iterable[Symbol]) -> object:
        with _reporting():
            result = _names()[name](*arguments)
            symbols = list(result) if isinstance(result, Iterable) else [result]
        if not all(isinstance(symbol, Symbol) for symbol in symbols):
            way_out = "return clingo symbols, such as clingo.Number(1)"
            raise ScriptError(message(span(location), "error", f"@{name} returned {result!r}", way_out))
        return symbols

    def callable(self, name: str) -> bool:
        return callable(_names().get(name))

    def main(self, control: Control) -> None:
        sys.modules["__main__"].main(control)


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        yield
    except Exception as problem:
        # clingo's own errors have been logged.
        if isinstance(problem, (PreferenceError, MemoryError)) or c_api.raised_by_clingo(problem):
            raise
        import traceback

        frames = [
            frame
            for frame in traceback.extract_tb(problem.__traceback__)
            if frame.filename != __file__ and not frame.filename.endswith("contextlib.py")
        ]
        where = f"{frames[0].filename}:{frames[0].lineno}:1" if frames else "<script>"
        if isinstance(problem, SyntaxError) and not frames:
            where = f"{problem.filename}:{problem.lineno}:{problem.offset}"
        calls = [f"in {frame.name} at {frame.filename}:{frame.lineno}" for frame in frames[-10:]]
        text = f"the script failed with {type(problem).__name__}: {problem}"
        raise ScriptError(message(where, "error", text, *calls)) from None


@contextmanager
def running(enabled: bool, lines: Lines) -> Iterator[Scripts]:
    """Scripts run in the module `__main__`. Take the `main` that they define, and leave the host its own."""
    scripts = Scripts(lines)
    if not enabled:
        yield scripts
        return
    # With a second interpreter, clingo would run each script twice.
    if not c_api.runs_python():
        from clingo.script import register_script

        interpreter: Any = _Python()
        register_script("python", interpreter, sys.version.split()[0])
    host = _names().pop("main", None)
    _running.append(scripts)
    try:
        yield scripts
    finally:
        _running.remove(scripts)
        defined = _names().pop("main", None)
        scripts.main = defined if callable(defined) else None
        if host is not None:
            _names()["main"] = host


def call_main(main: Callable[[Control], object], control: Control) -> None:
    from .hosts import rewrite_builders

    rewrite_builders()
    with _reporting():
        main(control)
