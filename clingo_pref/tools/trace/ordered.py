"""The operators that respect priorities: section 4.1.3 of Konczak's thesis. U and C stay as they are.

The thesis defines them for the D semantics. The cases for W and B follow its Definitions 2.4.2 and 2.4.3.
"""

from __future__ import annotations

from ...program.semantics import Head
from .colorings import (
    EMPTY,
    PENDING,
    PLUS,
    Coloring,
    Undefined,
    blocked,
    head_derived,
    heads,
    join,
    maximal,
    supported,
    unblocked,
    unsupported,
)
from .graph import Graph, Rule, Rules
from .operators import C


def settled(graph: Graph, c: Coloring) -> Rules:
    """The rules that hold up no lower rule. Under W and B, a derived head settles a rule of any color."""
    return c.colored() if graph.semantics.head is Head.NEVER else c.colored() | head_derived(graph, c)


def excused(graph: Graph, c: Coloring) -> Rules:
    """The rules that are not applied for a reason which may be found late. This is what ~ promises."""
    if graph.semantics.head is Head.TRUE:
        return unsupported(graph, c) | (blocked(graph, c) & head_derived(graph, c))
    return unsupported(graph, c)


def P(graph: Graph, c: Coloring) -> Coloring:
    """Definition 4.1.6: as the plain P, but only an excused rule need not be maximal.

    The thesis colors a blocked rule only once it is supported. That loses the answer set of
    `a. b :- c, not a. c.` when the second rule outranks the third. So, as in Definition 8 of
    "Graphs and colorings for answer set programming with preferences", being blocked is enough.
    """
    free, backed = maximal(graph, settled(graph, c)), supported(graph, c)
    if graph.semantics.head is not Head.TRUE and (broken := c.pending & backed):
        raise Undefined(broken)
    plus = backed & unblocked(graph, c) & free
    minus = excused(graph, c) | ((blocked(graph, c) & free) - c.pending)
    return join(graph, c, plus, minus)


def choosable(graph: Graph, c: Coloring, color: str) -> Rules:
    """Where D applies: + for a maximal rule that is supported, ~ for one that is not. B ignores support."""
    done = settled(graph, c)
    rules = maximal(graph, done) - done
    if not graph.semantics.needs_support:
        return rules
    return rules & supported(graph, c) if color == PLUS else rules - supported(graph, c)


def D(graph: Graph, c: Coloring, rule: Rule, color: str) -> Coloring:
    """Definition 4.1.11: choose + or ~ for a maximal rule."""
    if color not in (PLUS, PENDING) or rule not in choosable(graph, c, color):
        raise Undefined([rule])
    return C(graph, c, rule, color)


def unavoidable(graph: Graph, c: Coloring, rule: Rule) -> bool:
    """Whether every preferred answer set from here on applies a rule, as only lower rules could block it."""
    left = graph.all - c.minus - c.pending - {rule}
    if graph.semantics.head is not Head.NEVER and rule.head in heads(left):
        return False
    not_lower = maximal(graph, graph.all - {rule})
    return rule in supported(graph, c) and rule.negative.isdisjoint(heads(left & not_lower))


def H(graph: Graph, part: Coloring, total: Coloring) -> Coloring:
    """Definition 4.1.9: extend a part of a total coloring by the rules that may come next."""
    semantics = graph.semantics
    by_head: Rules = frozenset()
    if semantics.head is not Head.NEVER:
        by_head = head_derived(graph, part if semantics.head is Head.DERIVED else total)
    plus = supported(graph, part) | by_head if semantics.needs_support else graph.all
    minus = unsupported(graph, total) | blocked(graph, part) | by_head
    free = maximal(graph, part.colored())
    return Coloring(part.plus | (total.plus & plus & free), part.minus | (total.minus & minus & free))


def H_star(graph: Graph, total: Coloring) -> list[Coloring]:
    """The rounds of H from the empty coloring. If they reach `total`, they are a height function."""
    parts = [EMPTY]
    while (part := H(graph, parts[-1], total)) != parts[-1]:
        parts.append(part)
    return parts
