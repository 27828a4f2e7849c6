"""The propagator: it keeps a height function for the waiting graph, and learns a clause where there is none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain, product
from math import prod
from time import perf_counter

from clingo import Assignment, PropagateControl, PropagateInit, PropagatorCheckMode

from ..clingo5 import c_api
from ..engine.reduction import Component, Requirement
from ..engine.source_pointers import SourcePointers
from ..engine.unfounded import Network

_MOST_CLAUSES = 8
"""A requirement that multiplies out to more clauses gets literals for its conjunctions."""


class _Thread:
    def __init__(self, support: SourcePointers | None) -> None:
        self.support = support
        self.pending: list[list[int]] = []
        """Clauses that were found when the solver had to backtrack first."""
        self.calls = self.conflicts = 0
        self.seconds = 0.0


class Propagator:
    def __init__(self, before_solving: Callable[[], None]) -> None:
        self._before_solving = before_solving
        self._requirements: Sequence[Requirement] = ()
        self._components: Sequence[Component] | None = None
        self._watch = False
        self._stated: set[Requirement] = set()
        self._last_stated: Sequence[Requirement] = ()
        self._network = Network()
        self._literals: set[int] = set()
        self._watches: set[int] = set()
        self._options_of: dict[int, list[int]] = {}
        self._threads: list[_Thread] = []
        self._init_seconds = 0.0

    def plan(
        self, requirements: Sequence[Requirement], components: Sequence[Component], *, watch: bool
    ) -> None:
        """Set what the next solve calls enforce. Without `watch`, only total assignments are checked."""
        self._requirements, self._components, self._watch = requirements, components, watch

    def statistics(self) -> dict[str, float]:
        return {
            "Watched literals": len(self._watches),
            "Calls": sum(thread.calls for thread in self._threads),
            "Conflicts": sum(thread.conflicts for thread in self._threads),
            "Time": self._init_seconds + sum(thread.seconds for thread in self._threads),
        }

    def init(self, init: PropagateInit) -> None:
        self._before_solving()
        start = perf_counter()
        self._threads = [_Thread(None) for _ in range(init.number_of_threads)]
        literal_for = c_api.solver_literals(init)
        if self._components is not None:
            self._build_network(init, cache(literal_for))
        init.check_mode = PropagatorCheckMode.Total if self._network.literals else PropagatorCheckMode.Off
        requirements, self._requirements = self._requirements, ()
        if (
            self._state(init, requirements, literal_for)
            and self._watch
            and self._network.literals
            and init.propagate()
        ):
            self._set_watches(init)
        self._init_seconds = perf_counter() - start

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:
        thread = self._threads[control.thread_id]
        support = thread.support
        if support is None:
            return
        start = perf_counter()
        thread.calls += 1
        lost = support.falsify([-literal for literal in changes])
        if lost:
            is_false = control.assignment.is_false
            thread.pending += self._network.clauses(lost, support.unreached, support.false, is_false)
        if thread.pending and self._add_pending(control, thread):
            control.propagate()
        thread.seconds += perf_counter() - start

    def undo(self, thread_id: int, _: Assignment, changes: Sequence[int]) -> None:
        if thread_id < len(self._threads) and (support := self._threads[thread_id].support):
            support.undo(len(changes))

    def check(self, control: PropagateControl) -> None:
        """The last word on a total assignment. It relies on nothing that `propagate` keeps."""
        thread = self._threads[control.thread_id]
        start = perf_counter()
        thread.calls += 1
        if self._add_pending(control, thread):
            is_false = control.assignment.is_false
            false = set(filter(is_false, self._literals))
            unreached = self._network.unreached(false)
            thread.pending = self._network.clauses(unreached, unreached, false, false.__contains__)
            self._add_pending(control, thread)
        thread.seconds += perf_counter() - start

    def _add_pending(self, control: PropagateControl, thread: _Thread) -> bool:
        while thread.pending:
            if not control.add_clause(thread.pending.pop()):
                thread.conflicts += 1
                return False
        return True

    def _build_network(self, init: PropagateInit, literal_for: Callable[[int], int]) -> None:
        self._network = network = Network()
        for component in self._components or ():
            network.add(component, literal_for)
        self._components = None
        self._literals = {*chain.from_iterable(network.conditions), *filter(None, network.literals)}
        # The solver must not eliminate a variable that a learnt clause may hold.
        for literal in self._literals:
            init.freeze_literal(literal)

    def _state(
        self, init: PropagateInit, requirements: Sequence[Requirement], literal_for: Callable[[int], int]
    ) -> bool:
        """Add clauses for the requirements that no earlier solve call has stated."""
        clauses: list[Sequence[int]] = []
        # Most programs are solved once, so the set is made only for a second plan.
        self._stated.update(self._last_stated if requirements else ())
        self._last_stated = requirements or self._last_stated
        for requirement in requirements:
            if self._stated and requirement in self._stated:
                continue
            clause = []
            for way in requirement:
                if len(way) != 1:
                    break
                clause.append(literal_for(way[0]))
            else:
                clauses.append(clause)
                continue
            conditions = [[literal_for(literal) for literal in condition] for condition in requirement]
            if prod(map(len, conditions)) <= _MOST_CLAUSES:
                clauses += product(*conditions)
                continue
            # Defined in both directions, or models would repeat.
            names = [condition[0] if len(condition) == 1 else init.add_literal() for condition in conditions]
            for name, condition in zip(names, conditions, strict=True):
                if len(condition) > 1:
                    clauses += [[-name, literal] for literal in condition]
                    clauses.append([name, *(-literal for literal in condition)])
            clauses.append(names)
        return c_api.add_clauses(init, clauses)

    def _set_watches(self, init: PropagateInit) -> None:
        network, assignment = self._network, init.assignment
        values = {literal: assignment.value(literal) for literal in self._literals}
        # A node that what is true for good already reaches needs no watch.
        undecided = network.unreached({literal for literal, value in values.items() if not value})
        self._options_of = {}
        for option, condition in enumerate(network.conditions):
            for literal in condition:
                if values[literal] is None:
                    self._options_of.setdefault(literal, []).append(option)
        watches = {
            -literal
            for literal, options in self._options_of.items()
            if any(network.owners[option] in undecided for option in options)
        }
        for literal in watches - self._watches:
            init.add_watch(literal)
        self._watches |= watches
        false = {literal for literal, value in values.items() if value is False}
        supports = [SourcePointers(network, self._options_of, false) for _ in self._threads]
        for thread, support in zip(self._threads, supports, strict=True):
            thread.support = support
        unreached = supports[0].unreached
        c_api.add_clauses(init, network.clauses(unreached, unreached, false, false.__contains__))


class Guide:
    """Branches on the rules of higher priority first, and tries to apply them."""

    def __init__(self) -> None:
        self.markers: Sequence[int] = ()
        self._literals: list[int] = []
        self._positions: list[list[tuple[int, int]]] = []

    def init(self, init: PropagateInit) -> None:
        self._literals = list(dict.fromkeys(map(c_api.solver_literals(init), self.markers)))
        for literal in self._literals:
            init.freeze_literal(literal)
        self._positions = [[] for _ in range(init.number_of_threads)]

    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        # What was assigned below this level is assigned still, so the scan resumes from there.
        positions, level = self._positions[thread_id], assignment.decision_level
        while positions and positions[-1][0] >= level:
            positions.pop()
        position = positions[-1][1] if positions else 0
        while position < len(self._literals) and not assignment.is_free(self._literals[position]):
            position += 1
        positions.append((level, position))
        return self._literals[position] if position < len(self._literals) else fallback
