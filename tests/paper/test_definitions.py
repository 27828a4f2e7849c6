"""The paper's definitions against brute force, and the engine against the definitions."""

import random
from collections import Counter
from itertools import permutations

import pytest

from clingo_pref.paper.coloring import Coloring, coloring_of
from clingo_pref.paper.dependency_graph import DependencyGraph
from clingo_pref.paper.height_function import height_function, is_order_preserving
from clingo_pref.paper.operators import coloring_sequences
from clingo_pref.paper.program import Rule, heads
from clingo_pref.paper.support_graph import is_admissible
from clingo_pref.program.semantics import SEMANTICS

from .. import oracle
from ..programs import SCALE, normal_program, telling_programs, text
from ..running import STRATEGIES, solved

every_semantics = pytest.mark.parametrize("semantics", SEMANTICS, ids=lambda each: each.name)


def graph_of(program):
    """The dependency graph of a normal program of the oracle's."""
    priorities = [rule.head[0] for rule in program if rule.head and isinstance(rule.head[0], tuple)]
    rules = [
        Rule(number, next(iter(rule.head), None), frozenset(rule.pos), frozenset(rule.neg), rule.name)
        for number, rule in enumerate(program)
        if not set(rule.head) & set(priorities)
    ]
    negated = sorted(atom for atom in heads(rules) if atom.startswith("-"))
    consistency = [Rule(-number, None, frozenset({atom, atom[1:]})) for number, atom in enumerate(negated, 1)]
    return DependencyGraph(rules + consistency, priorities)


def total_colorings(graph):
    return [Coloring(plus, graph.rules - plus) for plus in oracle.subsets(graph.rules)]


def answers(colorings):
    return sorted(sorted(heads(c.plus)) for c in colorings)


def test_theorem_1_admissible_colorings_are_the_answer_sets():
    for program, expected in telling_programs(1, 20 * SCALE):
        graph = graph_of(program)
        admissible = [c for c in total_colorings(graph) if is_admissible(graph, c)]
        assert answers(admissible) == expected["none"], text(program)
        assert all(coloring_of(graph, heads(c.plus)) == c for c in admissible)


@every_semantics
def test_theorems_2_3_and_7_give_the_preferred_answer_sets(semantics):
    for program, expected in telling_programs(2, 20 * SCALE):
        graph = graph_of(program)
        preserving = {c for c in total_colorings(graph) if is_order_preserving(graph, c, semantics)}
        assert answers(preserving) == expected[semantics.name], text(program)
        assert {each[-1] for each in coloring_sequences(graph, semantics)} == preserving, text(program)


def meets_the_definition(graph, c, h, semantics):
    """Definitions 5 to 7, word for word on the edges. Any lower applied rule may give the 0-edge of an atom."""
    x = heads(c.plus)

    def lower(rule, edges):
        return heads(r for r, s in edges if s is rule and r in c.plus and h[r] < h[rule])

    def is_in_order(rule):
        same_head = [other for other in c.plus if other.head == rule.head]
        if (semantics == "B" and same_head) or (semantics == "W" and any(h[r] < h[rule] for r in same_head)):
            return True
        if rule in c.plus:
            return rule.positive <= lower(rule, graph.zero_edges())
        return not rule.positive <= x or bool(lower(rule, graph.one_edges()))

    return all(h[r] < h[s] for r, s in graph.two_edges()) and all(map(is_in_order, graph.rules))


@every_semantics
def test_height_functions_meet_their_definition(semantics):
    rng = random.Random(3)
    verdicts = Counter()
    for program, expected in telling_programs(3, 15 * SCALE, lambda rng: normal_program(rng, size=5)):
        graph = graph_of(program)
        rules = sorted(graph.rules)
        for answer in expected["none"]:
            c = coloring_of(graph, set(answer))
            least = height_function(graph, c, semantics)
            assert (least is not None) == (answer in expected[semantics.name])
            assert least is None or meets_the_definition(graph, c, least, semantics.name)
            for _ in range(10):
                h = {rule: 2 * (least or {}).get(rule, 0) + rng.randrange(4) for rule in rules}
                verdict = is_order_preserving(graph, c, semantics, h)
                assert verdict == meets_the_definition(graph, c, h, semantics.name), (text(program), h)
                verdicts[verdict] += 1
            first, second = rng.sample(rules, 2)
            orders = ({rule: at for at, rule in enumerate(order)} for order in permutations(rules))
            possible = any(
                h[first] < h[second] and meets_the_definition(graph, c, h, semantics.name) for h in orders
            )
            assert is_order_preserving(graph, c, semantics, {first: 1, second: 2}) == possible, text(program)
    assert min(verdicts[True], verdicts[False]) > 5


def larger_program(rng):
    """Even loops and rules among them: too many for the oracle's search through all orders."""
    atoms = [f"p{index}" for index in range(14)]
    bodies = [(atom, (), (atoms[index ^ 1],)) for index, atom in enumerate(atoms[:10])]
    for _ in range(rng.randint(5, 15)):
        head, *others = rng.sample(atoms, 4)
        bodies.append((head, tuple(others[: rng.randint(1, 2)]), tuple(others[2 : rng.choice((2, 2, 3))])))
    rng.shuffle(bodies)
    rules = [oracle.Rule((head,), pos, neg, f"r{index}") for index, (head, pos, neg) in enumerate(bodies)]
    pairs = (sorted(rng.sample(range(len(rules)), 2)) for _ in range(rng.randint(4, 16)))
    return rules + [oracle.prefer(f"r{higher}", f"r{lower}") for higher, lower in pairs]


@every_semantics
def test_the_engine_keeps_the_order_preserving_answer_sets(semantics):
    rng = random.Random(4)
    verdicts = Counter()
    for _ in range(15 * SCALE):
        program = larger_program(rng)
        graph, source = graph_of(program), text(program)
        candidates = solved(source, "none")
        expected = [
            x for x in candidates if is_order_preserving(graph, coloring_of(graph, set(x)), semantics)
        ]
        verdicts.update(x in expected for x in candidates)
        for strategy in STRATEGIES:
            assert solved(source, semantics.name, strategy=strategy) == expected, (strategy, source)
    assert min(verdicts[True], verdicts[False]) > 20
