"""The operators of Konczak, Linke and Schaub, "Graphs and colorings for answer set programming", section 5.

Each raises `Undefined` where the paper says that it does not exist.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from .colorings import (
    Coloring,
    Undefined,
    blocked,
    join,
    supported,
    unblocked,
    unsupported,
)
from .graph import Graph, Rule

Operator = Callable[[Graph, Coloring], Coloring]


def rounds(graph: Graph, c: Coloring, *operators: Operator) -> Iterator[tuple[Operator, Coloring]]:
    """The way to the closure: in each round, the first of the operators that colors a rule."""
    while True:
        for operator in operators:
            extended = operator(graph, c)
            if extended != c:
                c = extended
                yield operator, c
                break
        else:
            return


def closure(graph: Graph, c: Coloring, *operators: Operator) -> Coloring:
    """The smallest coloring that contains C and is closed under the operators: P*, T*, (PU)*, (PV)*."""
    for _, extended in rounds(graph, c, *operators):
        c = extended
    return c


def P(graph: Graph, c: Coloring) -> Coloring:
    """Definition 5.1: supported and unblocked rules are +, unsupported or blocked ones are -."""
    return join(
        graph, c, supported(graph, c) & unblocked(graph, c), unsupported(graph, c) | blocked(graph, c)
    )


def P_star(graph: Graph, c: Coloring) -> Coloring:
    """Definition 5.2."""
    return closure(graph, c, P)


def T(graph: Graph, c: Coloring) -> Coloring:
    """Section 5.4.2: supported rules are +, unless they are -."""
    return Coloring(c.plus | (supported(graph, c) - c.minus), c.minus)


def T_star(graph: Graph, c: Coloring) -> Coloring:
    return closure(graph, c, T)


def U(graph: Graph, c: Coloring) -> Coloring:
    """Definition 5.3, and the thesis's 4.1.8: rules outside the maximal support graph are -."""
    vertices = T_star(graph, Coloring(minus=c.minus)).plus
    if not c.plus <= vertices:
        raise Undefined(c.plus - vertices)
    return Coloring(c.plus, graph.all - vertices, c.pending & vertices)


def V(graph: Graph, c: Coloring) -> Coloring:
    """Definition 5.7: as U, but the support of the rules colored + is taken for granted."""
    return Coloring(c.plus, graph.all - T_star(graph, c).plus)


def N(graph: Graph, c: Coloring) -> Coloring:
    """Definition 5.6: all rules that are not + are -."""
    return Coloring(c.plus, graph.all - c.plus)


def C(graph: Graph, c: Coloring, rule: Rule, color: str) -> Coloring:
    """Definition 5.4: choose a color for an uncolored rule."""
    if c.color(rule):
        raise Undefined([rule])
    return c.adding(rule, color)


def D(graph: Graph, c: Coloring, rule: Rule, color: str) -> Coloring:
    """Definition 5.5: choose a color for an uncolored rule that is supported."""
    if rule not in supported(graph, c):
        raise Undefined([rule])
    return C(graph, c, rule, color)
