"""Edges, colors, heights and cycles against the definitions, on both ways to read a program."""

import pytest

from clingo_pref.tools.graph import graph

from .. import oracle
from ..explain.checks import is_error
from ..programs import SCALE, normal_program, rich_program, telling_programs, text


def quiet(code, message):
    pass


def index_of(rule):
    return int(rule.location.rpartition(":")[2]) - 1


def edges_of(drawn, kind):
    rules = drawn.rules
    return {(index_of(rules[e.source]), index_of(rules[e.target])) for e in drawn.edges if e.kind == kind}


def test_a_normal_program_has_the_edges_of_the_definition():
    for rules, _ in telling_programs(11, 16 * SCALE):
        drawn = graph(text(rules), logger=quiet)
        order = oracle.closure(
            rule.head[0] for rule in rules if rule.head and isinstance(rule.head[0], tuple)
        )
        own = [(index, rule) for index, rule in enumerate(rules) if not set(rule.head) & order]
        pairs = [(i, a, j, b) for i, a in own for j, b in own]
        assert sorted(map(index_of, drawn.rules)) == [index for index, _ in own]
        assert edges_of(drawn, "0") == {(i, j) for i, a, j, b in pairs if set(a.head) & set(b.pos)}
        assert edges_of(drawn, "1") == {(i, j) for i, a, j, b in pairs if set(a.head) & set(b.neg)}
        ranked = {(i, j) for i, a, j, b in pairs if (a.name, b.name) in order}
        assert oracle.closure(edges_of(drawn, "priority")) == ranked


@pytest.mark.parametrize("make", [normal_program, rich_program])
def test_colors_heights_and_cycles(make):
    for number, (rules, _) in enumerate(telling_programs(12, 16 * SCALE, make)):
        if is_error(rules):
            continue
        semantics = "DWB"[number % 3]
        candidates = {tuple(oracle.shown(x)): x for x in oracle.answer_sets(rules)}
        for answer in range(1, min(len(candidates), 3) + 1):
            drawn = graph(text(rules), semantics=semantics, answer=answer, logger=quiet)
            x = candidates[tuple(sorted(map(str, drawn.atoms)))]
            assert drawn.preferred == (oracle.sequence(rules, x, semantics) is not None), text(rules)
            assert "#" not in drawn.dot().replace('"#', "").replace("#sum", "")
            named = [rule for rule in drawn.rules if rule.name is not None]
            assert all(rule.applied == oracle.applied(rules[index_of(rule)], x) for rule in named)
            if drawn.preferred:
                assert all(rule.height for rule in named)
                for edge in (edge for edge in drawn.edges if edge.kind == "priority"):
                    assert drawn.rules[edge.source].height < drawn.rules[edge.target].height
                continue
            cycle = [index for index, rule in enumerate(drawn.rules) if rule.on_cycle]
            assert cycle or make is rich_program, text(rules)
            assert all(drawn.rules[index].height is None for index in cycle), text(rules)
            if semantics != "W":
                marked = {(edge.source, edge.target) for edge in drawn.edges if edge.on_cycle}
                assert oracle.closure(marked) == {(a, b) for a in cycle for b in cycle}, text(rules)
