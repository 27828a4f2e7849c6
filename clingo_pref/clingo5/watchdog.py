"""Ending a tool that is stuck in the grounder.

Python sees a time limit or Ctrl-C only when gringo hands it a rule, and a large join can run for hours without one.
"""

from __future__ import annotations

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from select import select
from time import monotonic
from traceback import walk_stack

from clingo.control import Control

_PATIENCE = 0.3
"""Seconds for the tool to stop by itself."""


@contextmanager
def watchdog(seconds: float | None, report: Callable[[bool], int]) -> Iterator[None]:
    """`report` is told whether it was Ctrl-C. It says what became of the tool, and returns the exit code."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    done, (signals, wakeup) = threading.Event(), socket.socketpair()
    end, stdout = monotonic() + (seconds or inf), sys.stdout

    def watch() -> None:
        interrupted = is_due = False
        while not done.wait(_PATIENCE):
            if is_due and _is_grounding():
                # The tool has sent what scripts print to standard error.
                sys.stdout = stdout
                os._exit(report(interrupted))
            interrupted |= bool(select([signals], [], [], 0)[0]) and signal.SIGINT in signals.recv(64)
            is_due = interrupted or monotonic() >= end

    # Python writes the number of each signal to this socket at once, even while clingo runs.
    wakeup.setblocking(False)
    before, thread = signal.set_wakeup_fd(wakeup.fileno()), threading.Thread(target=watch, daemon=True)
    with signals, wakeup:
        thread.start()
        try:
            yield
        finally:
            done.set()
            signal.set_wakeup_fd(before)
            thread.join()


def _is_grounding() -> bool:
    frame = sys._current_frames()[threading.main_thread().ident or 0]
    return any(each.f_code is Control.ground.__code__ for each, _ in walk_stack(frame))
