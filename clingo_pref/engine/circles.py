"""Dropping each derivation of an atom that has to wait for that same atom.

    b :- &rule(top), not a.
    a :- &rule(low).    a :- c.
    &prefer(top, low).

If `a` is true, `low` waits for `top`, and `top` waits to be blocked by `a`. So `a` has to come from `c` first,
and the option "`low` derives `a`" can go. The priority then often leaves the component, and only a loop among
atoms remains. The search is bounded: to miss such an option costs time, but never an answer.
"""

from __future__ import annotations

from collections.abc import Collection

from ..program.ground import Literal
from .waiting_graph import DERIVED, KIND, MAXIMAL, Condition, Node, Option, WaitingGraph

_MAX_DEPTH = 5
_MAX_STEPS = 32


class CircularDerivations:
    def __init__(self, graph: WaitingGraph, options: dict[Node, list[Option]]) -> None:
        self._graph = graph
        self._options = options
        self._budget = 0

    def drop(self, members: Collection[Node]) -> set[Node]:
        """Drop such options from a component. Returns the nodes that lost one."""
        changed = set()
        for member in members:
            if member & KIND == DERIVED:
                options = self._options[member]
                live = [option for option in options if not self._is_circular(member, option, members)]
                if len(live) < len(options):
                    self._options[member] = live
                    changed.add(member)
        return changed

    def _is_circular(self, atom: Node, option: Option, members: Collection[Node]) -> bool:
        condition, waits = option
        # The options of a named rule wait first for its name to be maximal.
        if not waits or waits[0] & KIND != MAXIMAL:
            return False
        self._budget = _MAX_STEPS
        excluded = {-literal for literal in (atom >> 3, *self._implied(condition))}
        return self._needs(waits[0], atom, excluded, members, _MAX_DEPTH)

    def _needs(
        self, start: Node, atom: Node, excluded: set[Literal], members: Collection[Node], depth: int
    ) -> bool:
        """Whether each option of `start` waits for the atom, or has a literal that cannot hold here."""
        if start == atom:
            return True
        if not depth or start not in members or start in self._graph.thresholds:
            return False
        for condition, waits in self._options[start]:
            self._budget -= 1 + len(waits)
            if self._budget < 0:
                return False
            if excluded.isdisjoint(self._implied(condition)) and not any(
                self._needs(wait, atom, excluded, members, depth - 1) for wait in waits
            ):
                return False
        return True

    def _implied(self, condition: Condition) -> list[Literal]:
        """The literals, and for a marker with one rule also its body."""
        program = self._graph.program
        implied = list(condition)
        for literal in condition:
            if literal in program.name_of and len(bodies := program.ground.normal.get(literal, [])) == 1:
                implied += bodies[0]
        return implied
