"""The integer algorithms against plain closures and fixpoints."""

import subprocess
import sys
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clingo_pref.engine.order import CyclicOrderError, Order
from clingo_pref.engine.reduction import Component
from clingo_pref.engine.source_pointers import SourcePointers
from clingo_pref.engine.unfounded import Network
from clingo_pref.engine.waiting_graph import Threshold
from clingo_pref.program.components import cyclic_components

from ..oracle import closure, subsets
from ..programs import SCALE

SIZE = 6
seeded = settings(max_examples=150 * SCALE, derandomize=True, deadline=None, database=None)
nodes = st.integers(0, SIZE - 1)
graphs = st.lists(st.lists(nodes, max_size=2), min_size=SIZE, max_size=SIZE)
options = st.tuples(st.lists(st.integers(1, 4), max_size=1).map(tuple), st.sets(nodes, max_size=2).map(tuple))


def paths(graph):
    return closure((node, target) for node, targets in enumerate(graph) for target in targets)


@seeded
@given(graphs)
def test_components(graph):
    reach = paths(graph)
    found = list(cyclic_components(range(SIZE), graph.__getitem__))
    together = {(a, b) for component in found for a in component for b in component if a != b}
    assert together == {(a, b) for a, b in reach if a != b and (b, a) in reach}


@seeded
@given(graphs, st.booleans())
def test_order(graph, acyclic):
    higher = [
        [name for name in names if name != node and (name * 5 % SIZE < node * 5 % SIZE or not acyclic)]
        for node, names in enumerate(graph)
    ]
    below = paths(higher)
    if any(a == b for a, b in below):
        with pytest.raises(CyclicOrderError) as caught:
            Order(higher)
        names = caught.value.names
        assert all(a in higher[b] for a, b in zip(names, names[1:] + names[:1], strict=True))
        return
    order = Order(higher)
    assert all(order.rank[top] < order.rank[name] for name, top in below)
    assert {
        (name, top) for name in range(SIZE) for top in range(SIZE) if order.surely_outranks(top, name)
    } == below


@st.composite
def components(draw):
    ways = tuple(tuple(draw(st.lists(options, max_size=3))) for _ in range(SIZE))
    weights = tuple(draw(st.integers(1, 2)) for _ in ways[0])
    return Component((0,) * SIZE, ways, ((0, Threshold(draw(st.integers(0, 3)), weights)),))


def stuck(component, false):
    reached = set()
    for _ in range(SIZE):
        for node, ways in enumerate(component.options):
            bound, weights = dict(component.thresholds).get(node, (1, [1] * len(ways)))
            usable = [not false & set(condition) and reached >= set(waits) for condition, waits in ways]
            if sum(weight for weight, counts in zip(weights, usable, strict=True) if counts) >= bound:
                reached.add(node)
    return set(range(SIZE)) - reached


@seeded
@given(components(), st.lists(st.integers(0, 4), max_size=10))
def test_support_follows_the_assignment_and_its_clauses_are_valid(component, moves):
    network = Network()
    network.add(component, int, lambda condition: next(iter(condition), 5))
    options_of = {
        each: [o for o, condition in enumerate(network.conditions) if each == condition]
        for each in range(1, 5)
    }
    support, trail = SourcePointers(network, options_of, ()), []
    for move in moves:
        if move and move not in trail:
            trail.append(move)
            support.falsify([move])
        elif trail:
            trail.pop()
            support.undo(1)
        false = set(trail)
        assert support.unreached == network.unreached(false) == stuck(component, false)
        clauses = network.clauses(support.unreached, support.unreached, false, false.__contains__)
        assert bool(clauses) == bool(support.unreached)
        assert false.issuperset(chain(*clauses))
        for clause in clauses:
            assert all(stuck(component, other | set(clause)) for other in subsets(range(1, 5)))


def test_the_core_does_not_import_clingo():
    code = "import sys, clingo_pref.engine.source_pointers, clingo_pref.engine.as_rules; print('clingo' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
