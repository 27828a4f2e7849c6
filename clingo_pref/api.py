"""The library's short way in."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from clingo import Model, Symbol

from .frontend.messages import Logger
from .frontend.sources import File
from .program.semantics import parse_semantics
from .solver import scripts
from .solver.driver import steps
from .solver.program import Loaded, Program
from .solver.settings import parse_strategy


@dataclass(frozen=True)
class Answer:
    """A preferred answer set. Unlike a `clingo.Model`, it stays valid."""

    symbols: list[Symbol]
    """The shown symbols, sorted."""
    cost: list[int]
    """The value of each `#minimize` level, the highest first."""
    optimality_proven: bool = False

    def __str__(self) -> str:
        return " ".join(map(str, self.symbols))


def solve(
    text: str = "",
    files: Iterable[File] = (),
    *,
    semantics: str = "D",
    syntax: str = "auto",
    strategy: str = "auto",
    arguments: Sequence[str] = (),
    logger: Logger | None = None,
) -> Generator[Answer, None, None]:
    """The preferred answer sets of a program, one at a time.

    >>> for answer in solve("a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s)."):
    ...     print(answer)
    a

    `arguments` are clingo's options. Unless they set a number of models, all answers come.
    Mistakes in the program raise PreferenceError, some of them only when the first answer is asked for.
    """
    parse_semantics(semantics)
    parse_strategy(strategy)
    program = Program.read(text, files, syntax)
    loaded = program.load(semantics, strategy=strategy, arguments=arguments, logger=logger)
    settings: Any = loaded.control.configuration.solve
    if settings.models == "-1":
        settings.models = "0"
    return _answers(loaded, program.reader.incmode)


def _answers(loaded: Loaded, incmode: bool) -> Generator[Answer, None, None]:
    control, messages, found = loaded
    with messages.failures():
        if found.main:
            # The script decides when to solve, so its answers cannot wait to be asked for.
            answers: list[Answer] = []
            control.on_each_model = lambda model: answers.append(_answer(model))
            scripts.call_main(found.main, control)
            yield from answers
            return
        run = steps(control, incmode)
        try:
            next(run)
            while True:
                with control.solve(yield_=True) as handle:
                    yield from map(_answer, handle)
                    result = handle.get()
                run.send(result)
        except (StopIteration, GeneratorExit):
            # Passed on to `failures`, the exit's traceback would keep the solver alive under Python 3.10.
            return


def _answer(model: Model) -> Answer:
    return Answer(sorted(model.symbols(shown=True)), model.cost, model.optimality_proven)
