"""Finding out, from inside a script, which clingo runs us and what it has read. All such tricks live here."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from functools import cache
from types import FrameType, ModuleType
from typing import Any, NamedTuple

from clingo import Control, ast, clingo_main

from ..errors import PreferenceError
from .control import PreferenceControl


class Loading(NamedTuple):
    """A Python program is in `Control.load` or `Control.add`."""

    control: Control
    path: str | None
    text: str
    files: list[str] | None
    """All that the control has read so far, if that is known."""


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(1)
    while frame:
        yield frame
        frame = frame.f_back


def _from_clingo(frame: FrameType, name: str) -> bool:
    return frame.f_code.co_name == name and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(
        clingo_main.__code__.co_filename
    )


def inside(function: Callable[..., object]) -> bool:
    return any(frame.f_code is function.__code__ for frame in _frames())


def loading() -> Loading | None:
    for frame in _frames():
        if _from_clingo(frame, "_add2"):
            return Loading(frame.f_locals["self"], None, frame.f_locals["program"], None)
        if _from_clingo(frame, "load"):
            path, files = frame.f_locals["path"], None
            # `python -m clingo` does nothing but load its files in order.
            if frame.f_back and _from_clingo(frame.f_back, "main"):
                files = list(frame.f_back.f_locals["files"]) or ["-"]
                files = files[: files.index(path) + 1]
            return Loading(frame.f_locals["self"], path, "", files)
    return None


def gave_to_main(control: Control) -> bool:
    """Whether clingo has read its files into this control and passed it to a script's `main`."""
    return any(
        _from_clingo(frame, "main") and getattr(frame.f_locals.get("control"), "_rep", None) == control._rep
        for frame in _frames()
    )


def arguments() -> list[str]:
    """The command line of the clingo that runs us, without the program's name."""
    for frame in _frames():
        if _from_clingo(frame, "clingo_main"):
            return list(frame.f_locals["arguments"])
    # An embedded Python has no `sys.argv`.
    if os.path.exists("/proc/self/cmdline"):
        with open("/proc/self/cmdline", "rb") as file:
            return [os.fsdecode(word) for word in file.read().split(b"\0")[1:-1]]
    if sys.platform == "darwin":
        import ctypes

        system = ctypes.CDLL(None)
        system._NSGetArgc.restype = ctypes.POINTER(ctypes.c_int)
        system._NSGetArgv.restype = ctypes.POINTER(ctypes.POINTER(ctypes.c_char_p))
        return [os.fsdecode(word) for word in system._NSGetArgv()[0][1 : system._NSGetArgc()[0]]]
    raise PreferenceError(
        "error: the plugin cannot find clingo's command line on this system\n"
        "  run clingo-pref, or python -m clingo --enable-python, with the same arguments"
    )


def before_next_use(control: Control, action: Callable[[], object]) -> None:
    """Run the action when the control next loads, adds or grounds. While it parses, it can do nothing else."""
    names = ("load", "add", "ground")

    def intercept(name: str) -> Callable[..., Any]:
        def call(*args: Any, **kwargs: Any) -> Any:
            for each in names:
                del vars(control)[each]
            action()
            return getattr(control, name)(*args, **kwargs)

        return call

    vars(control).update({name: intercept(name) for name in names})


def wrap_main(wrapper: Callable[[Control, Callable[[Control], object] | None], None]) -> None:
    """Have clingo call `wrapper(control, main)` in place of `main`, even if a later script defines that."""
    module = sys.modules["__main__"]
    names, plain = vars(module), type(module)
    if isinstance(getattr(plain, "main", None), property):
        return

    def run(control: Control) -> None:
        module.__class__ = plain
        main = names.pop("main") if names.get("main") is run else names.get("main")
        wrapper(control, None if main is run else main)

    names.setdefault("main", run)
    module.__class__ = type("Main", (ModuleType,), {"main": property(lambda _: run)})


@cache
def rewrite_builders() -> None:
    """From now on, pass what a script gives to a `ProgramBuilder` through its control's theory, if it has one."""
    builder: Any = ast.ProgramBuilder
    plain_init, plain_add = builder.__init__, builder.add

    def init(self: Any, control: Control) -> None:
        plain_init(self, control)
        ours = isinstance(control, PreferenceControl) and type(self) is ast.ProgramBuilder
        self.theory = vars(control)["theory"] if ours else None

    def add(self: Any, statement: ast.AST) -> None:
        theory = getattr(self, "theory", None)
        if theory is None:
            plain_add(self, statement)
            return
        if statement.ast_type == ast.ASTType.Program:
            statement = statement.update(name=theory.loader.prefix + statement.name)
        theory.rewrite_ast(statement, lambda rewritten: plain_add(self, rewritten))

    builder.__init__, builder.add = init, add
