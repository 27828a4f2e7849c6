"""A line of progress on a terminal, for work that takes longer than a moment."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from .solving import Progress, quiet

DELAY = 1.0
"""Seconds before the line first shows."""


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
        if done.wait(DELAY):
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
