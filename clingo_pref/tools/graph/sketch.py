"""The ground rules to be drawn, over integer atoms, and the edges among them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from clingo import Symbol

from ...engine.waiting_graph import MAXIMAL, node
from ...program.ground import Atom, Literal, OrderedProgram, Rule
from ...solver.heights import Heights
from .elements import BLOCKAGE, DERIVATION, PRIORITY, SUPPORT


class Vertex(NamedTuple):
    heads: Sequence[Atom]
    literals: Sequence[Literal]
    """The user's atoms that the rule depends on, each with its sign."""
    body: Rule
    describe: Callable[[], tuple[str, str | None]]
    """Gives its text and place, which cost time."""
    name: int | None = None
    rule: int | None = None
    """For a named rule, its index in the waiting graph, unless the grounder dropped it."""

    def height(self, heights: Heights) -> int | None:
        if self.rule is not None:
            return heights.of_rule(self.rule)
        if self.name is None:
            return None
        maximal = node(MAXIMAL, self.name)
        below = heights.of_node.get(maximal) if maximal in heights.options else 0
        return None if below is None else below + 1

    def is_applied(self, true: set[Literal]) -> bool:
        _, body, _, weights, bound = self.body
        if weights is None:
            return true.issuperset(body)
        return sum(weight for literal, weight in zip(body, weights, strict=True) if literal in true) >= bound


class Sketch(NamedTuple):
    vertices: list[Vertex]
    program: OrderedProgram
    names: Sequence[Symbol | None]
    symbols: dict[Atom, Symbol]
    heights: Callable[[Heights], Heights]
    """From an answer set in the solver's atoms to the same in those of the sketch."""


class Bundle(NamedTuple):
    """An edge from each source to each target. They can be far too many to list."""

    sources: list[int]
    targets: list[int]
    kind: str
    conditional: bool = False


def bundles(sketch: Sketch, true: set[Literal] | None) -> Iterator[Bundle]:
    """With an answer set, only the priorities that hold in it."""
    deriving, depending, named = defaultdict(list), defaultdict(list), defaultdict(list)
    for index, vertex in enumerate(sketch.vertices):
        for atom in vertex.heads:
            deriving[atom].append(index)
        for literal in vertex.literals:
            depending[literal].append(index)
        if vertex.name is not None:
            named[vertex.name].append(index)
    for literal, targets in depending.items():
        if abs(literal) in deriving:
            yield Bundle(deriving[abs(literal)], targets, SUPPORT if literal > 0 else BLOCKAGE)
    above = [[(higher, False) for higher in names] for names in sketch.program.higher]
    above += [[] for _ in sketch.names[len(above) :]]
    for higher, lower, atoms in sketch.program.derived:
        if true is None or not true.isdisjoint(atoms):
            above[lower].append((higher, True))
        if lower in named:
            yield from (Bundle(deriving[atom], named[lower], DERIVATION) for atom in atoms)
    for name, targets in named.items():
        # Priority passes through names that have no rule.
        todo = list(dict.fromkeys(above[name]))
        seen = set(todo)
        for higher, conditional in todo:
            if higher not in named:
                fresh = dict.fromkeys((top, conditional or derived) for top, derived in above[higher])
                todo += [each for each in fresh if each not in seen]
                seen.update(fresh)
        for higher, conditional in todo:
            if higher in named and not (conditional and (higher, False) in seen):
                yield Bundle(named[higher], targets, PRIORITY, conditional)


def surroundings(links: list[Bundle], centre: list[int], radius: int) -> set[int]:
    """The vertices within so many edges of the centre, in either direction."""
    sides: dict[int, list[list[int]]] = defaultdict(list)
    for bundle in links:
        for near, far in (bundle.sources, bundle.targets), (bundle.targets, bundle.sources):
            for vertex in near:
                sides[vertex].append(far)
    kept, rim = set(centre), set(centre)
    for _ in range(min(radius, len(sides))):
        across = {id(side): side for vertex in rim for side in sides.get(vertex, ())}
        rim = {vertex for side in across.values() for vertex in side} - kept
        kept |= rim
    return kept
