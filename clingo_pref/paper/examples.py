"""The paper's example programs. Their rules are called r1, r2, ... by their places."""

from __future__ import annotations

from .dependency_graph import DependencyGraph
from .program import Rule


def ordered_program(text: str, *priorities: tuple[str, str]) -> DependencyGraph:
    """The graph of normal rules whose atoms have no arguments. A priority is a higher and a lower rule."""
    rules = []
    for number, statement in enumerate(text.split(".")[:-1], 1):
        head, _, body = statement.partition(":-")
        literals = [literal.split() for literal in body.split(",")]
        positive = frozenset(words[0] for words in literals if len(words) == 1)
        negative = frozenset(words[1] for words in literals if len(words) == 2)
        rules.append(Rule(number, head.strip() or None, positive, negative, f"r{number}"))
    return DependencyGraph(rules, priorities)


PENGUIN = ordered_program("p.  b :- p.  f :- b, not f'.  f' :- p, not f.", ("r4", "r3"))
"""Program (1): a penguin is a bird, birds fly, and penguins do not. Its preferred answer set is {p, b, f'}."""

BLOCKED_FROM_BELOW = ordered_program("a.  b :- not a.", ("r2", "r1"))
"""Program (6): its one answer set, {a}, is not preferred."""

UNSUPPORTED_ON_TOP = ordered_program("a :- c.  b :- not c.  c :- not b.", ("r1", "r2"), ("r2", "r3"))
"""Program (7): its preferred answer set is {b}."""
