"""Height functions (Definitions 5 to 7), and the colorings of preferred answer sets (Theorems 2 and 3).

A height function gives the order in which the rules of a total coloring are considered. Under D:

1. A rule stands above each rule of higher priority.
2. A rule colored + stands above the rules that support it.
3. A rule colored - is unsupported, or stands above a rule that blocks it.

W waives 2 and 3 for a rule that stands above an applied rule with the same head. B drops 2, and waives 3
for a rule whose head is in the answer set. The paper gives no height to an unsupported rule. We do, as the
thesis's operator H does, which changes no verdict.
"""

from __future__ import annotations

from collections.abc import Mapping

from ..program.semantics import D, Head, Semantics
from .coloring import EMPTY, Coloring, blocked, head_derived, maximal, supported, unsupported
from .dependency_graph import DependencyGraph
from .program import Rule, Rules
from .support_graph import is_admissible


def H(graph: DependencyGraph, c: Coloring, placed: Rules, semantics: Semantics = D) -> Rules:
    """The thesis's Definition 4.1.9: the rules that can stand directly above those that are placed."""
    below = Coloring(c.plus & placed, c.minus & placed)
    source_of_heads = {Head.NEVER: EMPTY, Head.DERIVED: below, Head.TRUE: c}[semantics.head]
    waived = head_derived(graph, source_of_heads)
    plus = c.plus & supported(graph, below) if semantics.needs_support else c.plus
    minus = c.minus & (unsupported(graph, c) | blocked(graph, below))
    return ((plus | minus | waived) & maximal(graph, placed)) - placed


def layers(graph: DependencyGraph, c: Coloring, semantics: Semantics = D) -> list[Rules]:
    """H*: the rules of height 1, 2, ... in a total coloring. Rules that wait for each other are in none.

    To place a rule never keeps another from being placed, so each can take the least height that it may.
    """
    found: list[Rules] = []
    placed: Rules = frozenset()
    while layer := H(graph, c, placed, semantics):
        found.append(layer)
        placed |= layer
    return found


def height_function(graph: DependencyGraph, c: Coloring, semantics: Semantics = D) -> dict[Rule, int] | None:
    """The least height function of a total coloring, or None if it has none.

    >>> from .coloring import coloring_of
    >>> from .examples import PENGUIN
    >>> height_function(PENGUIN, coloring_of(PENGUIN, {"p", "b", "f'"}))
    {r1: 1, r2: 2, r4: 2, r3: 3}

    Where the penguin flies, r4 has to be blocked by r3, which has to stand above r4:

    >>> print(height_function(PENGUIN, coloring_of(PENGUIN, {"p", "b", "f"})))
    None
    """
    numbered = enumerate(layers(graph, c, semantics), 1)
    heights = {rule: height for height, layer in numbered for rule in sorted(layer)}
    return heights if heights.keys() == graph.rules else None


def is_order_preserving(
    graph: DependencyGraph, c: Coloring, semantics: Semantics = D, heights: Mapping[Rule, int] | None = None
) -> bool:
    """Theorems 2 and 3: whether a coloring is that of a preferred answer set (Definition 1).

    It is admissible, and has a height function. With `heights`, that function must order the rules as they
    do. Rules that they leave out may stand anywhere, also between two heights.

    >>> from ..program.semantics import B
    >>> from .coloring import coloring_of
    >>> from .examples import PENGUIN
    >>> r1, r2, r3, r4 = sorted(PENGUIN.rules)
    >>> c = coloring_of(PENGUIN, {"p", "b", "f'"})
    >>> is_order_preserving(PENGUIN, c)
    True
    >>> bird_first = {r1: 2, r2: 1, r3: 4, r4: 3}
    >>> is_order_preserving(PENGUIN, c, D, bird_first), is_order_preserving(PENGUIN, c, B, bird_first)
    (False, True)
    """
    due = dict(heights or {})
    placed: Rules = frozenset()
    while placed != graph.rules:
        ready = H(graph, c, placed, semantics)
        layer = ready.difference(due)
        if not layer:
            lowest = min(due.values(), default=0)
            layer = frozenset(rule for rule, height in due.items() if height == lowest)
            if not layer or not layer <= ready:
                return False
            due = {rule: height for rule, height in due.items() if height > lowest}
        placed |= layer
    return is_admissible(graph, c)
