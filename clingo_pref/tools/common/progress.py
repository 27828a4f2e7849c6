"""A line of progress on a terminal, for work that takes longer than a moment."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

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
