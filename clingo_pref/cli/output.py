"""Standard output, which can be closed, full, or a pipe whose reader has gone."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..errors import PreferenceError


def require_output() -> None:
    if sys.stdout is None:
        raise PreferenceError("error: cannot write the result: standard output is closed")


def write(text: str) -> None:
    """Write a result. A reader that has gone, as `head` does, is no error, and changes no exit code."""
    require_output()
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as problem:
        # Keep Python from trying again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(problem, BrokenPipeError):
            raise PreferenceError(f"error: cannot write the result: {problem.strerror}") from None


def write_lines(lines: Iterable[object]) -> None:
    write("\n".join(map(str, lines)) + "\n")


def write_json(data: object) -> None:
    import json

    write_lines([json.dumps(data, indent=2, ensure_ascii=False)])


@contextmanager
def ending_with_the_reader() -> Iterator[None]:
    """End the process quietly once the reader has gone, as clingo does. Under Python it would list all answers."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGPIPE, before)
