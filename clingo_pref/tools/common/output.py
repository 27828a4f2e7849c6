"""A tool's output: its result in a file or a notebook, and a line of progress on a terminal."""

from __future__ import annotations

import html
import io
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import BinaryIO

from ...errors import PreferenceError
from ...syntax.files import File

_STREAM = re.compile(r"/dev/(?:std|fd/)|/proc/")


def refuse_input(path: File, inputs: Iterable[str]) -> None:
    """Raise an error if the path is one of the input files, under whatever name. `-` is standard input."""
    for name in inputs:
        try:
            same = os.path.samestat(os.stat(path), os.fstat(0) if name == "-" else os.stat(name))
        except (OSError, ValueError):  # One of the two does not exist, so nothing can be lost.
            continue
        if same:
            raise PreferenceError(f"error: {path} is an input file\n  choose another name for the output")


def write_file(path: File, content: bytes | BinaryIO) -> None:
    """Whole or not at all: the content goes to a new file, which then takes the place of the old one."""
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    require_writable(path)
    try:
        if os.path.exists(path) and (not os.path.isfile(path) or _STREAM.match(os.path.abspath(path))):
            # A device, a pipe, or the file behind a stream must not be replaced.
            with open(path, "ab") as device:
                shutil.copyfileobj(source, device)
            return
        target = Path(os.path.realpath(path))
        if not os.access(target.parent, os.W_OK):
            # The file may be changed, but no other may be made beside it.
            target.write_bytes(source.read())
            return
        draft = target.with_name(f".{os.urandom(8).hex()}.part")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                shutil.copyfileobj(source, file)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as problem:
        raise _unwritable(path, problem.strerror) from None


def require_writable(path: File) -> None:
    """For work that takes long, so that a wrong path shows before it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise _unwritable(path, "Is a directory")
    if not os.path.exists(path) and not os.path.isdir(folder):
        raise _unwritable(path, "No such file or directory")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise _unwritable(path, "Permission denied")


def _unwritable(path: File, reason: str | None) -> PreferenceError:
    return PreferenceError(f"error: cannot write {path}: {reason}\n  choose another place")


def preformatted(lines: Iterable[str]) -> str:
    """Text as HTML, for the `_repr_html_` that a notebook calls."""
    return '<pre style="white-space: pre-wrap">' + html.escape("\n".join(lines)) + "</pre>"


Progress = Callable[[str], None]
"""Is told what the work is at."""

SECONDS_BEFORE_SHOWN = 1.0


def quiet(_: str) -> None:
    pass


@contextmanager
def ticker() -> Iterator[Progress]:
    stream = sys.stderr
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        yield quiet
        return
    status = "reading"
    start = time.monotonic()
    done = Event()

    def report(text: str) -> None:
        nonlocal status
        status = text

    def tick() -> None:
        if done.wait(SECONDS_BEFORE_SHOWN):
            return
        while not done.is_set():
            line = f"{time.monotonic() - start:.0f} s: {status}"
            print(
                f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K", end="", file=stream, flush=True
            )
            done.wait(0.2)
        print("\r\x1b[K", end="", file=stream, flush=True)

    thread = Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield report
    finally:
        done.set()
        thread.join()
