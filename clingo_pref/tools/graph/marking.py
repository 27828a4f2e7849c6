"""A cycle of waiting as vertices and edges of the rule dependency graph."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

from ...engine import waiting_graph as nodes
from ...program.ground import Atom
from ...solver.heights import Heights, index_of, kind, rule_of
from ..common.cycles import shortest_cycle, stops_of
from .elements import BLOCKAGE, DERIVATION, PRIORITY, SUPPORT
from .sketch import Sketch

Edge = tuple[int, int, str]


def cycle_edges(sketch: Sketch, heights: Heights) -> tuple[set[int], set[Edge]]:
    """Under W a rule can wait for its own head. The graph has no edge for that, so the cycle has a gap."""
    cycle = shortest_cycle(heights)
    stops = set(range(len(cycle.nodes)) if cycle.of_priorities else stops_of(cycle.nodes))
    by_rule = {vertex.rule: index for index, vertex in enumerate(sketch.vertices)}
    by_name = {vertex.name: index for index, vertex in reversed(list(enumerate(sketch.vertices)))}
    deriving: dict[Atom, list[int]] = defaultdict(list)
    for index, vertex in enumerate(sketch.vertices):
        for atom in vertex.heads:
            deriving[heights.synonyms(atom)[0]].append(index)
    # The stops and the user's atoms, in order. An atom that no stop follows comes from an unnamed rule.
    path = [
        (position in stops, each)
        for position, each in enumerate(cycle.nodes)
        if position in stops or (kind(each) == nodes.DERIVED and index_of(each) in deriving)
    ]
    # Each vertex, with the atom that it derives for the one before it.
    chain: list[tuple[int, Atom | None]] = []
    for position, (is_stop, each) in enumerate(path):
        before, after = path[position - 1], path[(position + 1) % len(path)]
        if is_stop:
            rule = rule_of(each)
            found = by_name.get(index_of(each)) if rule is None else by_rule[rule]
            chain += [] if found is None else [(found, None if before[0] else index_of(before[1]))]
        elif not after[0]:
            chain += [
                (found, index_of(each))
                for found in _between(sketch, heights, deriving[index_of(each)], index_of(after[1]))
            ]
    edges: set[Edge] = set()
    for (target, _), (source, needed) in pairwise([*chain, *chain[:1]]):
        kinds = [PRIORITY] if needed is None else _kinds(sketch, target, needed)
        edges.update((source, target, each) for each in kinds)
    return {index for index, _ in chain}, edges


def _between(sketch: Sketch, heights: Heights, candidates: list[int], needed: Atom) -> list[int]:
    """An applied one of the candidates that depends on the atom, and an unnamed one if possible."""
    fitting = [
        index
        for index in candidates
        if {needed, -needed}.intersection(sketch.vertices[index].literals)
        and sketch.vertices[index].is_applied(heights.true)
    ]
    return sorted(fitting, key=lambda index: sketch.vertices[index].name is not None)[:1]


def _kinds(sketch: Sketch, target: int, atom: Atom) -> list[str]:
    vertex = sketch.vertices[target]
    kinds = [each for each, literal in ((SUPPORT, atom), (BLOCKAGE, -atom)) if literal in vertex.literals]
    grants = any(atom in each.atoms and each.lower == vertex.name for each in sketch.program.derived)
    return kinds + [DERIVATION] * grants
