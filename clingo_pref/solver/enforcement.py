"""Handing a reduction to the solver, as clauses, rules and watches, step after step."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import clingo
from clingo import Control, Symbol

from ..clingo5 import c_api
from ..engine.as_rules import component_rules
from ..engine.reduction import Component, Reduction
from ..errors import PreferenceError
from ..frontend import diagnostics
from ..program.ground import Atom
from .analysis import Analysis
from .propagator import Guide, Propagator
from .settings import AUTO, CHECK, GUIDE


class Enforcement:
    """What a later step adds can only make waiting stricter, so what earlier steps stated stays true.

    The one exception is a new way to derive an old priority.
    """

    def __init__(self, control: Control, before_solving: Callable[[], None]) -> None:
        self.propagator = Propagator(before_solving)
        self.constrains = False
        """Whether the priorities can have removed an answer set."""
        control.register_propagator(cast(clingo.Propagator, self.propagator))
        self._guide: Guide | None = None
        self._translated: set[Component] = set()
        self._relied_on: dict[tuple[Symbol | None, Symbol | None], tuple[Atom, ...]] = {}
        # Until the step is solved, an atom can still gain rules, and the plan is only a draft.
        self._draft_components: list[Component] = []
        self._draft_relied_on = self._relied_on.copy()
        self._draft_void: Atom | None = None

    def plan(
        self, control: Control, analysis: Analysis, reduction: Reduction, strategy: str, *, solving: bool
    ) -> None:
        """Once the solve call has begun, it is too late for rules and heuristics."""
        self._check_priorities(analysis, reduction)
        self.constrains |= bool(reduction.requirements or reduction.components)
        if solving and self._draft_void:
            raise PreferenceError(
                "error: the program grew after prepare()\n  call prepare() again before solve()"
            )
        translate = strategy == AUTO and not solving
        if translate:
            fresh = [
                each for each in reduction.components if not self._translated or each not in self._translated
            ]
            analysis.graph.program.ground.paused = True
            try:
                self._translate(control, fresh)
            finally:
                analysis.graph.program.ground.paused = False
        self.propagator.plan(
            reduction.requirements, () if translate else reduction.components, watch=strategy != CHECK
        )
        if strategy == GUIDE and not self._guide and not solving:
            self._guide = Guide()
            control.register_propagator(cast(clingo.Propagator, self._guide))
        if self._guide:
            _, order, graph = analysis
            ranked = (
                name
                for name in range(len(order.rank))
                if name in order.outranking or graph.is_outranked(name)
            )
            names = sorted(ranked, key=order.rank.__getitem__)
            self._guide.markers = [marker for name in names for marker in graph.program.markers[name]]

    def commit(self) -> None:
        """The solver takes the plan."""
        self._translated.update(self._draft_components)
        self._relied_on.update(self._draft_relied_on)
        self._draft_components, self._draft_relied_on, self._draft_void = [], {}, None

    def _translate(self, control: Control, components: list[Component]) -> None:
        """clasp finds unfounded sets far faster than Python, so `auto` hands it the components as rules."""
        if (not components and not self._draft_void) or control.is_conflicting:
            return
        with control.backend() as backend:
            if self._draft_void:
                backend.add_rule([self._draft_void])
            self._draft_void, self._draft_components = backend.add_atom(), components
            for component in components:
                c_api.add_rules(backend, component_rules(component, backend.add_atom, -self._draft_void))

    def _check_priorities(self, analysis: Analysis, reduction: Reduction) -> None:
        naming = analysis.naming
        if self._relied_on:
            for pair, atoms in naming.stated.items():
                old = self._relied_on.get((naming.symbol(pair[0]), naming.symbol(pair[1])))
                if old and len(old) != len(atoms):
                    raise diagnostics.late_priority_error(naming, pair)
        self._draft_relied_on = {
            (naming.symbol(higher), naming.symbol(lower)): atoms
            for index, (higher, lower, atoms) in enumerate(naming.program.derived)
            if index in reduction.entangled or (higher, lower) in naming.concluded
        }
