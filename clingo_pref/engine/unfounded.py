"""Which nodes of the components have no height under a partial assignment, and clauses that say why."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from itertools import islice
from typing import NamedTuple

from ..program.ground import Literal
from .reduction import Component
from .waiting_graph import ALWAYS, Condition

_MAX_LITERALS_FOR_ONE_SET = 2000


class UnfoundedSet(NamedTuple):
    nodes: set[int]
    reason: set[int]


class Network:
    """Components as flat tables over the solver's literals, with one literal for each option's condition."""

    def __init__(self) -> None:
        # By node.
        self.literals: list[int | None] = []
        self.bounds: list[int] = []
        self.options: list[range] = []
        self.waiters: list[list[int]] = []
        """The options that wait for the node."""
        # By option.
        self.owners: list[int] = []
        self.conditions: list[int] = []
        self.waits: list[tuple[int, ...]] = []
        self.weights: list[int] = []

    def add(
        self,
        component: Component,
        literal_for: Callable[[Literal], int],
        conjunction: Callable[[Condition], int],
    ) -> None:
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
                self.conditions.append(conjunction(condition))
                self.waits.append(tuple([base + wait for wait in waits]) if base else waits)

    def completion(self, start: int) -> Iterable[list[int]]:
        """For each node from `start` on, the clause that it has an option if it is required.

        clasp would get this much for free from rules. With it, the search has only cycles left to learn.
        """
        for node in range(start, len(self.literals)):
            literal = self.literals[node]
            if literal is not None and self.bounds[node] > 0:
                usable = [option for option in self.options[node] if node not in self.waits[option]]
                yield [-literal] * (literal != ALWAYS) + [self.conditions[option] for option in usable]

    def unreached(self, false: Container[int]) -> set[int]:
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
            if lacking[node] > 0 and conditions[option] not in false:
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

    def unfounded_set(self, start: int, unreached: Container[int], false: Container[int]) -> UnfoundedSet:
        """A few nodes that only wait for each other, as in clasp's check for unfounded atoms.

        Requires: `start` is in `unreached`, the nodes with no height while the literals `false` are false.
        Ensures: `start` is among the nodes, and all of the reason is in `false`. While the reason is false
        no node of the set has a height, so "it is not required, or one of the reason" is a valid clause.
        """
        nodes, todo, closed = {start}, [start], []
        conditions, waits = self.conditions, self.waits
        for node in todo:
            for option in self.options[node]:
                if conditions[option] in false:
                    closed.append(option)
                elif nodes.isdisjoint(waits[option]):
                    for wait in waits[option]:
                        if wait in unreached:
                            nodes.add(wait)
                            todo.append(wait)
                            break
        return UnfoundedSet(
            nodes, {conditions[option] for option in closed if nodes.isdisjoint(waits[option])}
        )

    def clauses(
        self,
        nodes: Iterable[int],
        unreached: Container[int],
        false: Container[int],
        is_false: Callable[[int], bool],
    ) -> list[list[int]]:
        """Clauses that keep these unreached nodes from being required. Sure conflicts come last."""
        conflicts: list[list[int]] = []
        implications: list[list[int]] = []
        covered: set[int] = set()
        literals = self.literals
        for start in sorted(nodes, key=lambda node: literals[node] != ALWAYS):
            literal = literals[start]
            if start in covered or literal is None or (literal != ALWAYS and is_false(literal)):
                continue
            unfounded, reason = self.unfounded_set(start, unreached, false)
            overlaps = not covered.isdisjoint(unfounded)
            covered |= unfounded
            if literal != ALWAYS:
                if conflicts:
                    break
                others = islice(unfounded - {start}, _MAX_LITERALS_FOR_ONE_SET // (len(reason) + 1))
                required = {literal, *map(literals.__getitem__, others)}
                implications += ([-each, *reason] for each in required if each and not is_false(each))
            elif overlaps:
                # One deadlock holds up all the names below it; one clause for them is enough.
                break
            else:
                conflicts.append(list(reason))
        return implications + conflicts
