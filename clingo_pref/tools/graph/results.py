"""What `graph` returns."""

from __future__ import annotations

from dataclasses import dataclass

from clingo import Symbol

from ...frontend.sources import File

SUPPORT, BLOCKAGE, PRIORITY, DERIVATION = "0", "1", "priority", "derivation"


@dataclass(frozen=True)
class GraphRule:
    name: Symbol | None
    text: str
    """The ground rule, without its name."""
    location: str | None
    """`file:line`"""
    applied: bool | None = None
    """None if the graph is not colored."""
    height: int | None = None
    """Of a named rule that can be placed in a sequence."""
    on_cycle: bool = False


@dataclass(frozen=True)
class GraphEdge:
    """The target depends on the source. Both are indexes into `RuleGraph.rules`."""

    source: int
    target: int
    kind: str
    """`0`, `1`, `priority`, or `derivation` from a rule that derives a priority to the lower rule."""
    conditional: bool = False
    """Whether it is a priority that is no fact."""
    on_cycle: bool = False


@dataclass(frozen=True)
class RuleGraph:
    rules: tuple[GraphRule, ...]
    edges: tuple[GraphEdge, ...]
    semantics: str
    atoms: tuple[Symbol, ...] | None
    """The shown symbols of the answer set that colors the graph."""
    preferred: bool | None
    simplified: bool
    """Whether the rules are as the grounder leaves them, without facts and what facts decide."""
    omitted: int
    """How many rules the narrowing left out."""
    files: tuple[str, ...]
    """All that were read, included ones too."""

    def dot(self) -> str:
        """The graph in Graphviz's language."""
        from .rendering import dot_text

        return dot_text(self)

    def save(self, path: File) -> None:
        """Write DOT, SVG, PNG or PDF, as the file's extension says."""
        from .saving import save

        save(self, path)
