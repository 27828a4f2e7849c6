"""The ordered rule dependency graph (Definition 2)."""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import TopologicalSorter

from .program import Name, Rule, Rules

Edges = frozenset[tuple[Rule, Rule]]


class DependencyGraph:
    """An ordered program, with its rules as vertices.

    `priorities` are pairs of a higher and a lower name, and have no cycle. The edges can be quadratically
    many, so they are listed only on demand: the other definitions go through heads and names.

    >>> from .examples import PENGUIN
    >>> sorted(PENGUIN.zero_edges())
    [(r1, r2), (r1, r4), (r2, r3)]
    >>> sorted(PENGUIN.one_edges())
    [(r3, r4), (r4, r3)]
    >>> sorted(PENGUIN.two_edges())
    [(r4, r3)]
    """

    def __init__(self, rules: Iterable[Rule], priorities: Iterable[tuple[Name, Name]] = ()) -> None:
        self.rules = frozenset(rules)
        self.constraints = frozenset(rule for rule in self.rules if rule.head is None)
        above: dict[Name, set[Name]] = {}
        for higher, lower in priorities:
            above.setdefault(lower, set()).add(higher)
        self._above = [
            (name, above[name]) for name in TopologicalSorter(above).static_order() if name in above
        ]
        self.outranking = {name for names in above.values() for name in names}
        """The names that have priority over some name."""

    def zero_edges(self) -> Edges:
        """E0: from each rule to those that have its head in their positive body."""
        return frozenset((r, s) for r in self.rules for s in self.rules if r.head in s.positive)

    def one_edges(self) -> Edges:
        """E1: from each rule to those that have its head in their negative body."""
        return frozenset((r, s) for r in self.rules for s in self.rules if r.head in s.negative)

    def two_edges(self) -> Edges:
        """E2: from each rule to those of lower priority."""
        return frozenset((r, s) for r in self.rules for s in self.below([r]))

    def below(self, rules: Iterable[Rule]) -> Rules:
        """The rules that a 2-edge from one of these leads to. Priority is transitive."""
        given_or_lower = {rule.name for rule in rules}
        lower = set()
        # A name comes after all names above it, so one pass is enough.
        for name, higher in self._above:
            if not given_or_lower.isdisjoint(higher):
                given_or_lower.add(name)
                lower.add(name)
        return frozenset([rule for rule in self.rules if rule.name in lower])
