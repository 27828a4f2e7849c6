"""The branching heuristic of `--strategy=guide`, the thesis's operator D<."""

from __future__ import annotations

from collections.abc import Sequence

from clingo import Assignment, PropagateInit

from ..clingo5 import c_api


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
