"""Partial colorings, and what they say about a rule (Definitions 3.2 and 3.3; the thesis's 4.1.2)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .graph import Graph, Rule, Rules

PLUS, MINUS, PENDING = COLORS = "+", "-", "~"


class Coloring(NamedTuple):
    plus: Rules = frozenset()
    minus: Rules = frozenset()
    pending: Rules = frozenset()
    """The thesis's third color: taken to be not applied, for a reason that is yet to be found."""

    def colored(self) -> Rules:
        return self.plus | self.minus | self.pending

    def color(self, rule: Rule) -> str | None:
        return next((color for color, rules in zip(COLORS, self, strict=True) if rule in rules), None)

    def adding(self, rule: Rule, color: str) -> Coloring:
        pairs = zip(COLORS, self, strict=True)
        return Coloring(*(rules | {rule} if each == color else rules for each, rules in pairs))


EMPTY = Coloring()


class Undefined(Exception):
    """An operator is not defined on a coloring, because of these rules. The search backtracks."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        super().__init__()
        self.rules = in_order(rules)


def in_order(rules: Iterable[Rule]) -> list[Rule]:
    return sorted(rules, key=lambda rule: rule.index)


def join(graph: Graph, c: Coloring, plus: Rules, minus: Rules) -> Coloring:
    """C with more rules colored. No rule can have two colors, and no constraint can be applied."""
    plus, minus = c.plus | plus, c.minus | minus
    if clash := plus & (minus | c.pending | graph.constraints):
        raise Undefined(clash)
    return Coloring(plus, minus, c.pending - minus)


def heads(rules: Iterable[Rule]) -> set[str]:
    return {rule.head for rule in rules if rule.head is not None}


def derivable(graph: Graph, c: Coloring) -> set[str]:
    """The atoms that have a rule left."""
    return heads(graph.all - c.minus - c.pending)


def supported(graph: Graph, c: Coloring) -> Rules:
    """S: each atom of the positive body has a rule colored +."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if rule.positive <= derived])


def unsupported(graph: Graph, c: Coloring) -> Rules:
    """S overlined: some atom of the positive body has no rule left."""
    left = derivable(graph, c)
    return frozenset([rule for rule in graph.rules if not rule.positive <= left])


def blocked(graph: Graph, c: Coloring) -> Rules:
    """B: some atom of the negative body has a rule colored +."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if not rule.negative.isdisjoint(derived)])


def unblocked(graph: Graph, c: Coloring) -> Rules:
    """B overlined: no atom of the negative body has a rule left."""
    left = derivable(graph, c)
    return frozenset([rule for rule in graph.rules if rule.negative.isdisjoint(left)])


def head_derived(graph: Graph, c: Coloring) -> Rules:
    """The rules whose head has a rule colored +. W and B ask less of them."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if rule.head in derived])


def maximal(graph: Graph, settled: Rules) -> Rules:
    """M: all rules of higher priority are settled."""
    holding = {rule.name for rule in graph.all - settled}
    waiting = set()
    for name, higher in graph.higher.items():
        if not holding.isdisjoint(higher):
            waiting.add(name)
            holding.add(name)
    return frozenset([rule for rule in graph.rules if rule.name not in waiting])
