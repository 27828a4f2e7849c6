"""Support graphs (Definition 4), and the colorings of answer sets (Theorem 1). Priorities take no part."""

from __future__ import annotations

from typing import NamedTuple

from .coloring import Coloring, Undefined, is_total, supported, unblocked
from .dependency_graph import DependencyGraph, Edges
from .program import Atom, Rule, Rules


class SupportGraph(NamedTuple):
    """0-edges without a cycle, which supply the whole positive body of each vertex."""

    vertices: Rules
    edges: Edges


def support_graph(graph: DependencyGraph, c: Coloring) -> SupportGraph:
    """A maximal support graph: it has no rule colored -, and each other rule that can be supported.

    Undefined if that leaves out a rule colored +. Rules that only support each other are left out:

    >>> from .examples import ordered_program
    >>> vertices, edges = support_graph(ordered_program("a.  b :- a.  c :- d.  d :- c."), Coloring())
    >>> sorted(vertices), sorted(edges)
    ([r1, r2], [(r1, r2)])
    """
    first_rule: dict[Atom | None, Rule] = {}
    outside = graph.rules - c.minus
    while ready := [rule for rule in outside if rule.positive <= first_rule.keys()]:
        outside = outside.difference(ready)
        for rule in sorted(ready, key=lambda rule: rule.number):
            first_rule.setdefault(rule.head, rule)
    if c.plus & outside:
        raise Undefined(c.plus & outside)
    vertices = graph.rules - c.minus - outside
    edges = frozenset((first_rule[atom], rule) for rule in vertices for atom in rule.positive)
    return SupportGraph(vertices, edges)


def is_admissible(graph: DependencyGraph, c: Coloring) -> bool:
    """Theorem 1: whether a coloring is that of an answer set.

    Exactly the supported and unblocked rules are +, and they form a support graph.

    >>> from .coloring import coloring_of
    >>> from .examples import ordered_program
    >>> loop = ordered_program("a :- b.  b :- a.")
    >>> is_admissible(loop, coloring_of(loop, set())), is_admissible(loop, coloring_of(loop, {"a", "b"}))
    (True, False)
    """
    if not is_total(graph, c) or c.plus != supported(graph, c) & unblocked(graph, c):
        return False
    try:
        return support_graph(graph, c).vertices.isdisjoint(graph.constraints)
    except Undefined:
        return False
