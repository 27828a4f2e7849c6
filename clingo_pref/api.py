"""The library's short way in."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from clingo import Model, Symbol

from .clingo5.pickling import Picklable
from .program.shortcuts import ALL, NONE
from .solver.run import Run
from .solver.searching import Deadline
from .syntax.files import File
from .syntax.messages import Logger
from .syntax.program import SourceProgram
from .syntax.settings import Settings


@dataclass(frozen=True)
class Answer(Picklable):
    """A preferred answer set. Unlike a `clingo.Model`, it stays valid."""

    symbols: list[Symbol]
    """The shown symbols, sorted."""
    cost: list[int]
    """The value of each `#minimize` level, the highest first."""
    optimality_proven: bool = False

    def __str__(self) -> str:
        return " ".join(map(str, self.symbols))

    def __hash__(self) -> int:
        return hash((tuple(self.symbols), tuple(self.cost), self.optimality_proven))


class Answers(Generator[Answer, None, None]):
    """What `solve` returns: a generator that also knows whether it gave all answers."""

    def __init__(self, run: Run) -> None:
        settings: Any = run.control.configuration.solve
        if settings.models == "-1":
            settings.models = "0"
        self.exhausted = False
        """True once the search has ended by itself, and not by a limit, an error or `close`."""
        self._run: Run | None = run
        self._answers = run.answers(_answer)

    def send(self, value: None) -> Answer:
        try:
            return self._answers.send(value)
        except BaseException as end:
            if self._run and isinstance(end, StopIteration):
                self.exhausted = self._run.exhausted
            self._run = None
            raise

    def throw(self, *problem: Any) -> Answer:
        self._run = None
        return self._answers.throw(*problem)


def solve(
    text: str = "",
    files: Iterable[File] = (),
    *,
    semantics: str | None = None,
    syntax: str | None = None,
    strategy: str | None = None,
    shortcuts: bool = True,
    arguments: Sequence[str] = (),
    logger: Logger | None = None,
    context: object = None,
    timeout: float | None = None,
) -> Answers:
    """The preferred answer sets of a program, one at a time.

    >>> for answer in solve("a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s)."):
    ...     print(answer)
    a

    `arguments` are clingo's options. Unless they set a number of models, all answers come.
    The methods of `context` are the program's `@` functions. After `timeout` seconds, TimeoutError is raised.
    Without `shortcuts`, nothing is decided before the search, and the propagator enforces every priority.
    Mistakes in the program raise PreferenceError, some of them only when the first answer is asked for.
    """
    deadline = Deadline(timeout)
    program = SourceProgram.read(text, files, Settings(semantics, syntax, strategy), arguments)
    run = Run(
        program, logger=logger, shortcuts=ALL if shortcuts else NONE, context=context, deadline=deadline
    )
    return Answers(run)


def _answer(model: Model) -> Answer:
    return Answer(sorted(model.symbols(shown=True)), model.cost, model.optimality_proven)
