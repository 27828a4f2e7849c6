"""Worker processes. Even a single job needs one, for two reasons.

clingo never frees a term that it has made, so only the end of a process gives that memory back. And nothing but the
end of its process can stop gringo in a join that yields no rule.
"""

from __future__ import annotations

import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from time import monotonic
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ..cases.records import Row
from ..errors import PreferenceError

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

_ROWS_PER_PROCESS = 20_000
_CHUNKS_AHEAD = 3
"""For each process. Results wait in memory until all before them are done."""
_SECONDS_BETWEEN_CHECKS = 0.1
# A fork has the rules compiled already. Only Linux allows it in a process with threads and system libraries.
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


class Chunk(NamedTuple):
    first: int
    """The number of its first row."""
    rows: Sequence[Row]


class Job(Protocol[T_co]):
    def start(self) -> None:
        """Runs first in each process, with no time limit."""

    def run(self, chunk: Chunk, beat: Callable[[], None]) -> T_co:
        """The result for the chunk. Calls to `beat` show that the process is not stuck."""

    def give_up(self, chunk: Chunk, exit_code: int | None) -> T_co:
        """The result for one row whose process has ended by itself, or with None was stuck."""


class _Task(Generic[T]):
    def __init__(self, chunk: Chunk) -> None:
        self.chunk, self.is_taken = chunk, False
        self.results: list[T] = []
        """Empty until the task is done, and then its one result."""


class _Worker(Generic[T]):
    def __init__(self, job: Job[T]) -> None:
        self.connection, theirs = _PROCESSES.Pipe()
        self._beats = _PROCESSES.RawValue("q", 0)
        self._process = _PROCESSES.Process(target=_serve, args=(job, theirs, self._beats), daemon=True)
        self._process.start()
        theirs.close()
        self.task: _Task[T] | None = None
        self.is_ready, self.rows = False, 0
        self._last = 0, monotonic()

    def take(self, task: _Task[T]) -> None:
        self.task, task.is_taken = task, True
        self.rows += len(task.chunk.rows)
        self._last = self._beats.value, monotonic()
        # If the process has ended, the next `recv` tells.
        with suppress(ConnectionError):
            self.connection.send(task.chunk)

    def is_stuck(self, patience: float) -> bool:
        if self.task is None or self._beats.value != self._last[0]:
            self._last = self._beats.value, monotonic()
        return monotonic() - self._last[1] > patience

    def end(self) -> int:
        """Returns the exit code."""
        self._process.kill()
        self._process.join()
        self.connection.close()
        return int(self._process.exitcode)


def in_workers(job: Job[T], chunks: Iterator[Chunk], jobs: int, patience: float | None) -> Iterator[T]:
    """The result for each chunk, in order. A process is stuck after `patience` seconds with no beat."""
    pool = _Pool(job, jobs, patience)
    try:
        while True:
            pool.tasks += map(_Task, islice(chunks, max(_CHUNKS_AHEAD * jobs - len(pool.tasks), 0)))
            if not pool.tasks:
                return
            pool.hand_out()
            if pool.tasks[0].results:
                yield from pool.tasks.pop(0).results
            else:
                pool.collect()
    finally:
        for worker in pool.workers:
            worker.end()


class _Pool(Generic[T]):
    def __init__(self, job: Job[T], jobs: int, patience: float | None) -> None:
        self._job, self._jobs, self._patience = job, jobs, patience
        self.tasks: list[_Task[T]] = []
        self.workers: list[_Worker[T]] = []

    def hand_out(self) -> None:
        waiting = list(islice((each for each in self.tasks if not each.is_taken), self._jobs))
        free = [each for each in self.workers if each.task is None]
        for worker, task in zip((each for each in free if each.is_ready), waiting, strict=False):
            worker.take(task)
        for _ in range(min(len(waiting) - len(free), self._jobs - len(self.workers))):
            try:
                self.workers.append(_Worker(self._job))
            except OSError as problem:
                raise PreferenceError(
                    f"error: cannot start a process: {problem.strerror}\n  lower --jobs"
                ) from None

    def collect(self) -> None:
        """Wait a moment for a message, and deal with the processes that have ended or are stuck."""
        ready = wait([each.connection for each in self.workers], _SECONDS_BETWEEN_CHECKS)
        for worker in self.workers.copy():
            if worker.connection in ready:
                self._receive(worker)
            elif self._patience and worker.is_stuck(self._patience) and not worker.connection.poll():
                self._retire(worker)
                self._retry(worker, None)

    def _receive(self, worker: _Worker[T]) -> None:
        try:
            message = worker.connection.recv()
        except (EOFError, ConnectionError):
            self._retry(worker, self._retire(worker))
            return
        if isinstance(message, PreferenceError):
            raise message
        if worker.task:
            worker.task.results.append(message)
        worker.task, worker.is_ready = None, True
        if worker.rows >= _ROWS_PER_PROCESS:
            self._retire(worker)

    def _retire(self, worker: _Worker[T]) -> int:
        self.workers.remove(worker)
        return worker.end()

    def _retry(self, worker: _Worker[T], exit_code: int | None) -> None:
        """One row is to blame, so each of the chunk gets its own turn."""
        task = worker.task
        if task is None:
            raise PreferenceError(
                f"error: a worker process has ended with the code {exit_code}, outside any case"
            )
        if len(task.chunk.rows) == 1:
            task.results.append(self._job.give_up(task.chunk, exit_code))
            return
        at = self.tasks.index(task)
        self.tasks[at : at + 1] = (
            _Task(Chunk(number, [row])) for number, row in enumerate(task.chunk.rows, task.chunk.first)
        )


def _serve(job: Job[object], connection: Connection, beats: Any) -> None:
    # The parent deals with Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a script prints is no part of the result. A new stream, since the parent's may have been locked at the fork.
    sys.stdout = sys.stderr = io.TextIOWrapper(
        io.FileIO(2, "w", closefd=False), "utf-8", "replace", write_through=True
    )
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def beat() -> None:
        beats.value += 1

    try:
        job.start()
        gc.freeze()
        connection.send(None)
        while True:
            connection.send(job.run(connection.recv(), beat))
    except PreferenceError as problem:
        connection.send(problem)
    except (EOFError, ConnectionError, MemoryError):
        sys.exit(1)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
