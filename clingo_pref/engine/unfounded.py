"""Height functions: which nodes can be reached, in which order, and why the others are stuck."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from itertools import islice

from ..program.ground import Literal
from .reduction import Component
from .waiting_graph import ALWAYS, Condition

_LITERALS = 2000
"""About the most literals that the clauses for one stuck set hold together."""


class Network:
    """Components as flat tables, over the solver's literals."""

    def __init__(self) -> None:
        # By node.
        self.literals: list[int | None] = []
        self.bounds: list[int] = []
        self.options: list[range] = []
        self.waiters: list[list[int]] = []
        """The options that wait for the node."""
        # By option.
        self.owners: list[int] = []
        self.conditions: list[Condition] = []
        self.waits: list[tuple[int, ...]] = []
        self.weights: list[int] = []

    def add(self, component: Component, literal_for: Callable[[Literal], int]) -> None:
        base = len(self.literals)
        thresholds = dict(component.thresholds)
        self.waiters += ([] for _ in component.literals)
        for index, (literal, options) in enumerate(zip(component.literals, component.options, strict=True)):
            threshold = thresholds.get(index)
            self.literals.append(literal_for(literal) if literal else literal)
            self.bounds.append(threshold.bound if threshold else 1)
            self.options.append(range(len(self.owners), len(self.owners) + len(options)))
            self.weights += threshold.weights if threshold else [1] * len(options)
            for condition, waits in options:
                for wait in waits:
                    self.waiters[base + wait].append(len(self.owners))
                self.owners.append(base + index)
                self.conditions.append(tuple(map(literal_for, condition)))
                self.waits.append(tuple([base + wait for wait in waits]) if base else waits)

    def unreached(self, false: set[int]) -> set[int]:
        """The nodes with no height, if every literal holds that is not among the false ones."""
        owners, conditions, weights = self.owners, self.conditions, self.weights
        lacking = self.bounds.copy()
        missing = list(map(len, self.waits))
        ready = [option for option, count in enumerate(missing) if not count]
        for node, bound in enumerate(lacking):
            if bound <= 0:
                ready += self._release(node, missing)
        # The list grows while it is read, so nodes are reached in the order of their heights.
        for option in ready:
            node = owners[option]
            if lacking[node] > 0 and false.isdisjoint(conditions[option]):
                lacking[node] -= weights[option]
                if lacking[node] <= 0:
                    ready += self._release(node, missing)
        return {node for node, rest in enumerate(lacking) if rest > 0}

    def _release(self, node: int, missing: list[int]) -> list[int]:
        released = []
        for option in self.waiters[node]:
            missing[option] -= 1
            if not missing[option]:
                released.append(option)
        return released

    def stuck_set(self, start: int, unreached: Container[int], false: set[int]) -> tuple[set[int], set[int]]:
        """A small set of unreached nodes around `start`, and a false literal from each of its ways out.

        No node of the set can be reached unless one of those literals holds.
        """
        stuck = {start}
        todo = [start]
        ways_out = []
        while todo:
            for option in self.options[todo.pop()]:
                waits = self.waits[option]
                if not false.isdisjoint(self.conditions[option]):
                    ways_out.append(option)
                elif stuck.isdisjoint(waits):
                    wait = next((wait for wait in waits if wait in unreached), None)
                    if wait is not None:
                        stuck.add(wait)
                        todo.append(wait)
        reasons: set[int] = set()
        for option in ways_out:
            if stuck.isdisjoint(self.waits[option]) and reasons.isdisjoint(self.conditions[option]):
                reasons.add(next(literal for literal in self.conditions[option] if literal in false))
        return stuck, reasons

    def clauses(
        self,
        nodes: Iterable[int],
        unreached: Container[int],
        false: set[int],
        is_false: Callable[[int], bool],
    ) -> list[list[int]]:
        """Clauses that keep these unreached nodes from being due. Sure conflicts come last."""
        conflicts: list[list[int]] = []
        implications: list[list[int]] = []
        covered: set[int] = set()
        for start in sorted(nodes, key=lambda node: self.literals[node] != ALWAYS):
            literal = self.literals[start]
            if start in covered or literal is None or (literal != ALWAYS and is_false(literal)):
                continue
            stuck, ways_out = self.stuck_set(start, unreached, false)
            overlaps = not covered.isdisjoint(stuck)
            covered |= stuck
            if literal != ALWAYS:
                if conflicts:
                    break
                due = [
                    self.literals[node] for node in islice(stuck - {start}, _LITERALS // (len(ways_out) + 1))
                ]
                implications += (
                    [-each, *ways_out] for each in {literal, *due} if each and not is_false(each)
                )
            elif overlaps:
                # One deadlock holds up all the names below it; one clause for them is enough.
                break
            else:
                conflicts.append(list(ways_out))
        return implications + conflicts
