"""The operators that color a graph step by step (Definitions 8 to 11), and their sequences (Theorem 7).

Each raises `Undefined` where the paper says that it does not exist. The paper defines them for the D
semantics. The cases for W and B are ours, after the thesis's Definitions 2.4.2 and 2.4.3.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from ..program import semantics as table
from ..program.semantics import Head, Semantics
from .coloring import (
    EMPTY,
    PENDING,
    PLUS,
    Coloring,
    Undefined,
    blocked,
    head_derived,
    is_total,
    join,
    maximal,
    supported,
    unblocked,
    unsupported,
)
from .dependency_graph import DependencyGraph
from .program import Rule, Rules
from .support_graph import support_graph

Operator = Callable[[DependencyGraph, Coloring], Coloring]


def settled(graph: DependencyGraph, c: Coloring, semantics: Semantics) -> Rules:
    """The rules that hold up no lower rule: the colored ones, and under W and B those with a derived head."""
    return c.colored() if semantics.head is Head.NEVER else c.colored() | head_derived(graph, c)


def excused(graph: DependencyGraph, c: Coloring, semantics: Semantics) -> Rules:
    """The rules that are not applied, for a reason that lower rules may supply. This is what ~ promises."""
    if semantics.head is Head.TRUE:
        return unsupported(graph, c) | (blocked(graph, c) & head_derived(graph, c))
    return unsupported(graph, c)


def P(graph: DependencyGraph, c: Coloring, semantics: Semantics = table.D) -> Coloring:
    """Definition 8: a maximal rule is + if supported and unblocked, and - if blocked. Unsupported rules are -.

    >>> from .examples import BLOCKED_FROM_BELOW, PENGUIN
    >>> P(PENGUIN, EMPTY)
    +r1

    Even a fact waits for the rules above it:

    >>> P(BLOCKED_FROM_BELOW, EMPTY)
    EMPTY
    """
    free, backed = maximal(graph, settled(graph, c, semantics)), supported(graph, c)
    if semantics.head is not Head.TRUE and (broken := c.pending & backed):
        raise Undefined(broken)
    plus = backed & unblocked(graph, c) & free
    minus = excused(graph, c, semantics) | ((blocked(graph, c) & free) - c.pending)
    return join(graph, c, plus, minus)


def U(graph: DependencyGraph, c: Coloring) -> Coloring:
    """Definition 10: the rules outside the maximal support graph are -.

    >>> from .examples import ordered_program
    >>> U(ordered_program("a.  b :- c.  c :- b."), EMPTY)
    -r2 -r3
    """
    vertices = support_graph(graph, c).vertices
    return Coloring(c.plus, graph.rules - vertices, c.pending & vertices)


def choosable(graph: DependencyGraph, c: Coloring, color: str, semantics: Semantics = table.D) -> Rules:
    """Where D applies: + for a maximal rule that is supported, ~ for one that is not. B ignores support."""
    done = settled(graph, c, semantics)
    rules = maximal(graph, done) - done
    if not semantics.needs_support:
        return rules
    return rules & supported(graph, c) if color == PLUS else rules - supported(graph, c)


def D(
    graph: DependencyGraph, c: Coloring, rule: Rule, color: str, semantics: Semantics = table.D
) -> Coloring:
    """Definition 11, as the thesis revises it in 4.1.11: choose + or ~ for a maximal rule.

    The paper colors the rule -, and all rules for one atom of its positive body ~. The thesis colors only
    the rule itself ~, and so need not choose the atom.

    >>> from .examples import UNSUPPORTED_ON_TOP
    >>> D(UNSUPPORTED_ON_TOP, EMPTY, min(UNSUPPORTED_ON_TOP.rules), PENDING)
    ~r1
    """
    if color not in (PLUS, PENDING) or rule not in choosable(graph, c, color, semantics):
        raise Undefined([rule])
    return c.adding(rule, color)


def rounds(graph: DependencyGraph, c: Coloring, *operators: Operator) -> Iterator[tuple[Operator, Coloring]]:
    """The way to the closure: in each round, the first of the operators that colors a rule, and its result."""
    while True:
        for operator in operators:
            extended = operator(graph, c)
            if extended != c:
                c = extended
                yield operator, c
                break
        else:
            return


def closure(graph: DependencyGraph, c: Coloring, *operators: Operator) -> Coloring:
    """Definition 9: the smallest coloring that contains C and is closed under the operators, as P* or (PU)*.

    >>> from .examples import PENGUIN
    >>> closure(PENGUIN, EMPTY, P, U)
    +r1 +r2
    """
    for _, extended in rounds(graph, c, *operators):
        c = extended
    return c


def coloring_sequences(
    graph: DependencyGraph, semantics: Semantics = table.D, c: Coloring = EMPTY
) -> Iterator[list[Coloring]]:
    """Theorem 7: each way to a total coloring by (PU)* and D in turn. They end in the order preserving ones.

    Many sequences can end in the same coloring. Figure 2 of the paper:

    >>> from .examples import PENGUIN
    >>> list(coloring_sequences(PENGUIN))
    [[+r1 +r2, +r1 +r2 -r3 +r4]]
    """
    with suppress(Undefined):
        c = closure(graph, c, partial(P, semantics=semantics), U)
        if is_total(graph, c):
            yield [c]
        for color in PLUS, PENDING:
            for rule in sorted(choosable(graph, c, color, semantics)):
                chosen = D(graph, c, rule, color, semantics)
                yield from ([c, *rest] for rest in coloring_sequences(graph, semantics, chosen))
