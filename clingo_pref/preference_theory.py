"""The library's way in for a Control of your own. Its methods are named as in `clingo.theory.Theory`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from clingo import ApplicationOptions, Control, Model, StatisticsMap
from clingo.ast import AST

from .frontend.messages import Logger
from .frontend.sources import File, Part
from .solver.settings import add_options
from .solver.theory import Theory


class PreferenceTheory:
    """Makes one Control yield only preferred answer sets.

    >>> theory = PreferenceTheory(semantics="D")
    >>> control = Control(["0"])
    >>> theory.register(control)
    >>> theory.add(control, "a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).")
    >>> control.ground([("base", [])])
    >>> theory.prepare(control)
    >>> _ = control.solve(on_model=print)
    a
    """

    def __init__(
        self,
        semantics: str = "D",
        *,
        syntax: str = "auto",
        strategy: str = "auto",
        logger: Logger | None = None,
    ) -> None:
        self._theory = Theory(semantics, syntax=syntax, strategy=strategy, logger=logger)

    def configure(self, key: str, value: str) -> None:
        """Set `semantics`, `syntax` or `strategy`."""
        self._theory.configure(key, value)

    def register_options(self, options: ApplicationOptions) -> None:
        """Add `--semantics`, `--syntax` and `--strategy` to an application."""
        add_options(options, self.configure)

    def validate_options(self) -> None:
        """Does nothing: each value is checked as it is set."""

    def register(self, control: Control) -> None:
        """Call this first, before the control gets any rule."""
        self._theory.register(control)

    def add(self, control: Control, text: str, *, part: str = "base", parameters: Sequence[str] = ()) -> None:
        """Add a program text, as `Control.add` does."""
        self._theory.add_sections(control, self._theory.reader.read(text, part=Part(part, tuple(parameters))))

    def load(self, control: Control, path: File) -> None:
        """Add a file, as `Control.load` does."""
        self._theory.add_sections(control, self._theory.reader.read(files=[path]))

    def rewrite_ast(self, statement: AST, add: Callable[[AST], None]) -> None:
        """Pass a parsed statement on to `add`, or the statements that stand for it."""
        self._theory.rewrite_ast(statement, add)

    def prepare(self, control: Control) -> None:
        """Call this between grounding and solving."""
        self._theory.prepare(control)

    def on_model(self, model: Model) -> None:
        """Does nothing: a model needs no addition."""

    def on_statistics(self, step: StatisticsMap, accu: StatisticsMap) -> None:
        """Add a `Preferences` section to the statistics."""
        self._theory.on_statistics(step, accu)
