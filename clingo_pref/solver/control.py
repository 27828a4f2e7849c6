"""A Control that handles priorities by itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from clingo import Control, StatisticsMap, Symbol, ast

from ..frontend.rewriting import guard_statements
from ..frontend.sources import Part
from .settings import SETTINGS
from .theory import GUARD_PART, Theory


class PreferenceControl(Control):
    """Adds programs through its theory, and prepares that before each solve call. Made by `convert`."""

    theory: Theory
    solve_calls: int
    assumptions: Sequence[tuple[Symbol, bool] | int]
    """Those of the last solve call."""
    locked: bool
    """Whether a script's `attach` must leave the semantics as it is."""
    on_each_model: Callable[[Any], None] | None
    reads_constants: bool
    """Whether the constants `pref_semantics`, `pref_syntax` and `pref_strategy` count, as for the plugin."""
    settled: set[str]
    """The settings that were given in another way, which wins over the constants."""

    def read_constants(self) -> None:
        for key in SETTINGS if self.reads_constants else ():
            value = None if key in self.settled else self.get_const(f"pref_{key}")
            if value is not None:
                self.theory.configure(key, str(value).strip('"'))

    def add(self, *args: Any, **kwargs: Any) -> None:
        if len(args) + len(kwargs) == 1:
            args = ("base", (), *args)
        self._add(*args, **kwargs)

    def _add(self, name: str, parameters: Sequence[str], program: str) -> None:
        self.theory.add_sections(self, self.theory.reader.read(program, part=Part(name, tuple(parameters))))

    def load(self, path: str) -> None:
        self.theory.add_sections(self, self.theory.reader.read(files=[path]))

    def ground(
        self, parts: Sequence[tuple[str, Sequence[Symbol]]] = (("base", ()),), context: Any = None
    ) -> None:
        self.read_constants()
        self.theory.ground(self, parts, lambda parts: Control.ground(self, parts, context))

    def solve(self, *args: Any, **kwargs: Any) -> Any:
        self.theory.prepare(self)
        options = dict(
            zip(("assumptions", "on_model", "on_unsat", "on_statistics"), args, strict=False), **kwargs
        )
        later = dict(zip(("on_finish", "on_core", "on_last", "yield_", "async_"), args[4:], strict=False))
        self.solve_calls += 1
        self.assumptions = options.get("assumptions") or ()
        theory, watcher = self.theory, self.on_each_model
        on_statistics, on_model = options.get("on_statistics"), options.get("on_model")

        def add_statistics(step: StatisticsMap, accu: StatisticsMap) -> None:
            theory.on_statistics(step, accu)
            if on_statistics:
                on_statistics(step, accu)

        if str(self.configuration.stats) != "0":
            options["on_statistics"] = add_statistics
        if watcher:
            options["on_model"] = lambda model: watcher(model) or (on_model(model) if on_model else None)
        return super().solve(**options, **later)

    def prepare_only_call(self) -> None:
        """Prepare for a solve call that no other will follow."""
        self.theory.prepare(self, last=True)

    @property
    def enable_cleanup(self) -> bool:
        return False

    @enable_cleanup.setter
    def enable_cleanup(self, value: bool) -> None:
        """Ignored: see `PreferenceTheory.register`."""


def convert(control: Control, theory: Theory) -> PreferenceControl:
    """Register the theory and change the control's class, so that whoever holds it uses the theory."""
    theory.observe(control)
    # Not through the backend, as in `register`: to open that makes clingo warn of all that is not yet grounded.
    with ast.ProgramBuilder(control) as builder:
        for statement in guard_statements(GUARD_PART):
            builder.add(statement)
    control.__class__ = PreferenceControl
    assert isinstance(control, PreferenceControl)
    control.theory, control.solve_calls, control.assumptions = theory, 0, ()
    control.locked, control.on_each_model = False, None
    control.reads_constants, control.settled = False, set()
    return control
