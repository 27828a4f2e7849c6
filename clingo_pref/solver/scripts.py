"""Running a program's `#script (python)` blocks as a clingo built with Python does."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from clingo import Control

from ..errors import PreferenceError


class Scripts:
    def __init__(self) -> None:
        self.main: Callable[[Control], object] | None = None
        self.plugin = False
        """Whether the program holds the plugin, which then has nothing to do."""


_running: list[Scripts] = []


def current() -> Scripts | None:
    """The scripts that we are loading, if we are."""
    return _running[-1] if _running else None


@cache
def enable_python() -> None:
    import clingo.script

    clingo.script.enable_python()


@contextmanager
def running(enabled: bool) -> Iterator[Scripts]:
    """Scripts run in the module `__main__`. Take the `main` that they define, and leave the host its own."""
    scripts = Scripts()
    if not enabled:
        yield scripts
        return
    enable_python()
    names = vars(sys.modules["__main__"])
    host = names.pop("main", None)
    _running.append(scripts)
    try:
        yield scripts
    finally:
        _running.remove(scripts)
        defined = names.pop("main", None)
        scripts.main = defined if callable(defined) else None
        if host is not None:
            names["main"] = host


def call_main(main: Callable[[Control], object], control: Control) -> None:
    """A failure of the user's own code is reported as clingo reports it, with the part of the traceback that is theirs."""
    from .hosts import rewrite_builders

    rewrite_builders()
    try:
        main(control)
    except (PreferenceError, MemoryError):
        raise
    except Exception as problem:
        if type(problem) is RuntimeError:
            raise
        import traceback

        frames = problem.__traceback__ and problem.__traceback__.tb_next
        text = "".join(traceback.format_exception(type(problem), problem, frames))
        raise PreferenceError(f"error: the script's main failed:\n{text.rstrip()}") from None
