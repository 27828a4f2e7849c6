"""The operators that ignore priorities: section 5 of Konczak, Linke and Schaub, "Graphs and colorings for
answer set programming". Its U is that of `paper.operators`.

Each raises `Undefined` where that article says that it does not exist.
"""

from __future__ import annotations

from ...paper.coloring import Coloring, Undefined, blocked, join, supported, unblocked, unsupported
from ...paper.dependency_graph import DependencyGraph
from ...paper.operators import closure
from ...paper.program import Rule


def P(graph: DependencyGraph, c: Coloring) -> Coloring:
    """Definition 5.1: supported and unblocked rules are +, unsupported or blocked ones are -."""
    plus, minus = supported(graph, c) & unblocked(graph, c), unsupported(graph, c) | blocked(graph, c)
    return join(graph, c, plus, minus)


def T(graph: DependencyGraph, c: Coloring) -> Coloring:
    """Section 5.4.2: supported rules are +, unless they are -."""
    return Coloring(c.plus | (supported(graph, c) - c.minus), c.minus)


def V(graph: DependencyGraph, c: Coloring) -> Coloring:
    """Definition 5.7: as U, but the support of the rules colored + is taken for granted."""
    return Coloring(c.plus, graph.rules - closure(graph, c, T).plus)


def N(graph: DependencyGraph, c: Coloring) -> Coloring:
    """Definition 5.6: all rules that are not + are -."""
    return Coloring(c.plus, graph.rules - c.plus)


def C(graph: DependencyGraph, c: Coloring, rule: Rule, color: str) -> Coloring:
    """Definition 5.4: choose a color for an uncolored rule."""
    if c.color(rule):
        raise Undefined([rule])
    return c.adding(rule, color)


def D(graph: DependencyGraph, c: Coloring, rule: Rule, color: str) -> Coloring:
    """Definition 5.5: choose a color for an uncolored rule that is supported."""
    if rule not in supported(graph, c):
        raise Undefined([rule])
    return C(graph, c, rule, color)
