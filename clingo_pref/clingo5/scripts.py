"""Running `#script (python)` blocks as a clingo built with Python does, but in a namespace of their own.

clingo's interpreter is one for the whole process, and runs all scripts in `__main__`. So we do not use it:
we run the code ourselves, and hand its functions to `Control.ground` as the context.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from clingo import Symbol, _internal, ast
from clingo.control import Control

from ..errors import PreferenceError, ScriptError, message, span
from .c_api import raised_by_clingo, runs_python

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Scripts:
    """The scripts of one program."""

    def __init__(self, names: dict[str, Any] | None = None) -> None:
        self.names: dict[str, Any] = {"__name__": "__main__"} if names is None else names
        self.ran = False

    def execute(self, file: str, line: int, code: str) -> None:
        self.ran = True
        with reporting():
            exec(compile("\n" * (line - 1) + code, file, "exec", dont_inherit=True), self.names)

    def function(self, name: str, given: object = None) -> Callable[..., Any] | None:
        """A method of the caller's `given` object comes before a function of the scripts."""
        if given is not None and callable(method := getattr(given, name, None)):
            return method  # type: ignore[no-any-return]
        found = self.names.get(name) if self.ran else None
        return found if callable(found) else None


class Context:
    """The `@` functions for `Control.ground`: those of the caller's object, and then those of the scripts."""

    def __init__(self, scripts: Scripts, given: object, undefined: Callable[[str], None]) -> None:
        self.__scripts, self.__given, self.__undefined = scripts, given, undefined

    def __getattr__(self, name: str) -> Callable[..., list[Symbol]]:
        function = self.__scripts.function(name, self.__given)

        def call(*arguments: Symbol) -> list[Symbol]:
            if function is None:
                text = "operation undefined:", f"function '{name}' not found\n"
                self.__undefined(message(_place_of_call(), "info", *text))
                return []
            try:
                result = function(*arguments)
                symbols = list(result) if isinstance(result, Iterable) else [result]
            except Exception:
                with reporting():
                    raise
            if not all(isinstance(symbol, Symbol) for symbol in symbols):
                way_out = "return clingo symbols, such as clingo.Number(1)"
                raise ScriptError(message(_place_of_call(), "error", f"@{name} returned {result!r}", way_out))
            return symbols

        return call


def _place_of_call() -> str:
    """Where the `@` term stands. clingo's callback has this, and does not pass it on to a context."""
    location = sys._getframe(2).f_locals.get("location")
    if not isinstance(location, _internal._ffi.CData):  # type: ignore[attr-defined]
        return "<script>"
    return span(ast._py_location(location))  # type: ignore[no-untyped-call]


@contextmanager
def reporting() -> Iterator[None]:
    """Turn a failure of the user's code into an error that names their file and line."""
    try:
        yield
    except Exception as problem:
        # clingo's own errors have been logged.
        if isinstance(problem, (PreferenceError, MemoryError)) or raised_by_clingo(problem):
            raise
        import traceback

        stack = traceback.extract_tb(problem.__traceback__)
        if isinstance(problem, TimeoutError) and stack[-1].filename.startswith(_PACKAGE):
            raise
        frames = [
            frame
            for frame in stack
            if not frame.filename.startswith(_PACKAGE) and not frame.filename.endswith("contextlib.py")
        ]
        where = f"{frames[0].filename}:{frames[0].lineno}:1" if frames else "<script>"
        if isinstance(problem, SyntaxError) and not frames:
            where = f"{problem.filename}:{problem.lineno}:{problem.offset}"
        calls = [f"in {frame.name} at {frame.filename}:{frame.lineno}" for frame in frames[-10:]]
        text = f"the script failed with {type(problem).__name__}: {problem}"
        raise ScriptError(message(where, "error", text, *calls)) from problem


def enable_python() -> None:
    # With a second interpreter, clingo would run each script twice.
    if not runs_python():
        from clingo import script

        script.enable_python()


@contextmanager
def in_main_module() -> Iterator[Scripts]:
    """Scripts that run in `__main__`, as in clingo, for a command that has the process to itself.

    There `pickle` finds their functions, and so does a Control that they make themselves.
    """
    enable_python()
    # clingo asks an interpreter for functions only once that has run a script.
    Control().add("#script (python)\n#end.")
    names = vars(sys.modules["__main__"])
    before = names.copy()
    names.pop("main", None)
    try:
        yield Scripts(names)
    finally:
        if "main" in before:
            names["main"] = before["main"]
