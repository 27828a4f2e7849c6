"""The boxes and arrows of a graph."""

from __future__ import annotations

from dataclasses import dataclass

from clingo import Symbol

from ...clingo5.pickling import Picklable

SUPPORT, BLOCKAGE, PRIORITY = "0", "1", "priority"
"""The 0-edges, 1-edges and 2-edges of the paper's Definition 2."""
DERIVATION, CONFLICT = "derivation", "conflict"


@dataclass(frozen=True)
class GraphRule(Picklable):
    name: Symbol | str | None
    """In a graph of statements it is the name as written, a string, since it can have variables."""
    text: str
    """The ground rule without its name, or the statement as written."""
    location: str | None
    """`file:line`"""
    applied: bool | None = None
    """None if the graph is not colored."""
    height: int | None = None
    """Of a named ground rule that can be placed in a sequence."""
    on_cycle: bool = False


@dataclass(frozen=True)
class GraphEdge:
    """The target depends on the source. Both are indexes into `RuleGraph.rules`."""

    source: int
    target: int
    kind: str
    """`0`, `1`, `priority`, `derivation` from a rule that derives a priority to the lower rule, or `conflict`."""
    conditional: bool = False
    """Whether it is a priority that is no fact."""
    on_cycle: bool = False
