"""Colorings of the dependency graph, and what they say about a rule (Definition 3).

Equation (4) of the paper:

>>> from .examples import PENGUIN
>>> r1, r2, r3, r4 = sorted(PENGUIN.rules)
>>> c = Coloring(plus=frozenset({r1, r2}), minus=frozenset({r3}))
>>> for status in supported, unsupported, blocked, unblocked:
...     print(status.__name__, sorted(status(PENGUIN, c)))
supported [r1, r2, r3, r4]
unsupported []
blocked []
unblocked [r1, r2, r4]
>>> sorted(maximal(PENGUIN, c.colored()))
[r1, r2, r4]
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import NamedTuple

from .dependency_graph import DependencyGraph
from .program import Atom, Rule, Rules, generating_rules, heads

PLUS, MINUS, PENDING = COLORS = "+", "-", "~"


class Coloring(NamedTuple):
    """A partial coloring: the rules that are applied, and those that are not."""

    plus: Rules = frozenset()
    minus: Rules = frozenset()
    pending: Rules = frozenset()
    """The third color (section 5): taken to be not applied, for a reason that is yet to be found."""

    def colored(self) -> Rules:
        return self.plus | self.minus | self.pending

    def color(self, rule: Rule) -> str | None:
        return next((color for color, rules in zip(COLORS, self, strict=True) if rule in rules), None)

    def adding(self, rule: Rule, color: str) -> Coloring:
        pairs = zip(COLORS, self, strict=True)
        return Coloring(*(rules | {rule} if each == color else rules for each, rules in pairs))

    def __repr__(self) -> str:
        return " ".join(f"{self.color(rule)}{rule}" for rule in sorted(self.colored())) or "EMPTY"


EMPTY = Coloring()


class Undefined(Exception):
    """What was asked for does not exist on a coloring, because of these rules."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules = sorted(rules)
        super().__init__(self.rules)


def coloring_of(graph: DependencyGraph, atoms: Set[Atom]) -> Coloring:
    """The total coloring in which the generating rules are +. That of an answer set is *admissible*.

    >>> from .examples import PENGUIN
    >>> coloring_of(PENGUIN, {"p", "b", "f'"})
    +r1 +r2 -r3 +r4
    """
    plus = generating_rules(graph.rules, atoms)
    return Coloring(plus, graph.rules - plus)


def is_total(graph: DependencyGraph, c: Coloring) -> bool:
    return c.plus | c.minus == graph.rules


def join(graph: DependencyGraph, c: Coloring, plus: Rules, minus: Rules) -> Coloring:
    """C with more rules colored. Undefined if a rule gets two colors, or a constraint is applied."""
    plus, minus = c.plus | plus, c.minus | minus
    if clash := plus & (minus | c.pending | graph.constraints):
        raise Undefined(clash)
    return Coloring(plus, minus, c.pending - minus)


def derivable(graph: DependencyGraph, c: Coloring) -> set[Atom]:
    """The atoms that have a rule left, which is neither - nor ~."""
    return heads(graph.rules - c.minus - c.pending)


def supported(graph: DependencyGraph, c: Coloring) -> Rules:
    """S: each atom of the positive body has a rule colored +."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if rule.positive <= derived])


def unsupported(graph: DependencyGraph, c: Coloring) -> Rules:
    """S overlined: some atom of the positive body has no rule left."""
    left = derivable(graph, c)
    return frozenset([rule for rule in graph.rules if not rule.positive <= left])


def blocked(graph: DependencyGraph, c: Coloring) -> Rules:
    """B: some atom of the negative body has a rule colored +."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if not rule.negative.isdisjoint(derived)])


def unblocked(graph: DependencyGraph, c: Coloring) -> Rules:
    """B overlined: no atom of the negative body has a rule left."""
    left = derivable(graph, c)
    return frozenset([rule for rule in graph.rules if rule.negative.isdisjoint(left)])


def maximal(graph: DependencyGraph, colored: Rules) -> Rules:
    """M: all rules of higher priority are among the colored ones."""
    return graph.rules - graph.below(graph.rules - colored)


def head_derived(graph: DependencyGraph, c: Coloring) -> Rules:
    """The rules whose head has a rule colored +. W and B ask less of them (Definitions 6 and 7)."""
    derived = heads(c.plus)
    return frozenset([rule for rule in graph.rules if rule.head in derived])
