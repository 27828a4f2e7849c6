"""A program grounded with its priorities ignored, and its waiting graph under each semantics."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from clingo import Observer, Symbol

from ...engine.waiting_graph import WaitingGraph
from ...frontend.messages import Logger
from ...program.ground import Literal
from ...program.semantics import D, Semantics
from ...solver.analysis import Analysis
from ...solver.program import Loaded, Program


class _Terms(Observer):
    def __init__(self) -> None:
        self.conditions: dict[Symbol, list[Sequence[Literal]]] = defaultdict(list)

    def output_term(self, symbol: Symbol, condition: Sequence[int]) -> None:
        self.conditions[symbol].append(list(condition))


class _Observed(Program):
    """Registers observers before anything is grounded."""

    def __init__(self, program: Program, observers: Sequence[Observer]) -> None:
        vars(self).update(vars(program))
        self._observers = observers

    def load(self, semantics: str, **options: Any) -> Loaded:
        self.loaded = super().load(semantics, **options)
        for observer in self._observers:
            self.loaded.control.register_observer(observer)
        return self.loaded


class Grounded:
    def __init__(
        self,
        program: Program,
        arguments: Sequence[str],
        logger: Logger | None,
        observers: Sequence[Observer] = (),
    ) -> None:
        self.program = program
        terms = _Terms()
        self.shown_terms = terms.conditions
        """The conditions of each `#show term : body.`"""
        if not isinstance(arguments, str) and not any(str(each).startswith("--eq") for each in arguments):
            # clasp's preprocessing can let an unfounded atom pass, and no sequence would derive that.
            arguments = [*arguments, "--eq=0"]
        observed = _Observed(program, [terms, *observers])
        self.control = observed.control("none", arguments=arguments, logger=logger)
        self.messages = observed.loaded.messages
        self.assumptions = list(self.control.assumptions)
        self.solve_calls = self.control.solve_calls
        """Those that the program made itself, by a script or in incremental mode."""
        self.naming = self.control.theory.naming(self.control)
        self._analyses: dict[Semantics, Analysis] = {}

    def analysis(self, semantics: Semantics) -> Analysis:
        if semantics not in self._analyses:
            self._analyses[semantics] = self.control.theory.analyse(self.control, semantics, self.naming)
        return self._analyses[semantics]

    def graph(self, semantics: Semantics | None) -> WaitingGraph:
        return self.analysis(semantics).graph if semantics else self._unordered

    @cached_property
    def _unordered(self) -> WaitingGraph:
        program = copy.copy(self.naming.program)
        program.higher, program.derived = [[] for _ in program.higher], []
        return WaitingGraph(program, D)
