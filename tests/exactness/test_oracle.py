"""The oracle itself: against the worked cases, and its one shortcut against a search through all orders."""

import random

import clingo
import pytest
from clingo import ast

from .. import oracle
from ..programs import SCALE, cases
from . import generators
from .schemas import all_instances


def as_data(statement):
    """Rules that make clingo list a normal rule's instances, with every atom that can be true as a fact."""
    head, pos, neg, tests, name, kind = str(statement.head).replace("#false", ""), [], [], [], "none", "rule"
    if statement.head.ast_type == ast.ASTType.Aggregate:
        (head,), kind = (str(each.literal) for each in statement.head.elements), "choice"
    elif statement.head.ast_type == ast.ASTType.TheoryAtom:
        if (term := statement.head.term).name == "unique":
            signatures = (str(each).strip("()").split(" / ") for each in statement.head.elements)
            return "".join(f"_unique({predicate},{arity})." for predicate, arity in signatures)
        head = f"_{term}"
    for literal in statement.body:
        if literal.atom.ast_type == ast.ASTType.TheoryAtom:
            kind, name = literal.atom.term.name, str(next(iter(literal.atom.term.arguments), name))
        elif literal.atom.ast_type == ast.ASTType.Comparison:
            tests.append(str(literal))
        else:
            (neg if literal.sign else pos).append(str(literal.atom))
    parts = ",".join(f"atoms({','.join(filter(None, each))})" for each in ([head], pos, neg))
    body = ",".join(["#true", *pos, *tests])
    return f"_rule({kind},{name},{parts}) :- {body}." + f"{head} :- {body}." * bool(head)


def read(text):
    """The oracle's statements for a program of normal rules, and the signatures that it shows."""
    parsed, statements = [], []
    ast.parse_string(text, parsed.append)
    control = clingo.Control(["--warn=none"])
    data = "".join(as_data(each) for each in parsed if each.ast_type == ast.ASTType.Rule)
    control.add(data)
    control.ground()

    def atom(symbol):
        return tuple(map(str, symbol.arguments)) if symbol.name == "_prefer" else str(symbol)

    for symbol in (each.symbol for each in control.symbolic_atoms):
        if symbol.name == "_unique":
            statements.append(oracle.Unique(symbol.arguments[0].name, symbol.arguments[1].number))
        elif symbol.name == "_rank":
            statements.append(oracle.Rank(str(symbol.arguments[0]), symbol.arguments[1]))
        elif symbol.name == "_rule":
            kind, name, *parts = symbol.arguments
            flags = {kind.name: True} if kind.name != "rule" else {}
            parts = [tuple(map(atom, part.arguments)) for part in parts]
            statements.append(oracle.Rule(*parts, None if str(name) == "none" else str(name), **flags))
    shows = [each for each in parsed if each.ast_type == ast.ASTType.ShowSignature]
    return statements, {"-" * (not each.positive) + each.name for each in shows}


@pytest.mark.parametrize("case", cases("thesis", "defaults"), ids=lambda case: case["id"])
def test_worked_case(case):
    statements, shown = read(case["program"])
    for semantics, answers in oracle.all_answers(statements).items():
        found = [[atom for atom in x if not shown or atom.partition("(")[0] in shown] for x in answers]
        assert sorted(found) == case["answers"][semantics]


def some_order_works(sequences, semantics):
    """Depth first over all orders. What may follow depends only on the set of rules placed so far."""
    everything, stack, seen = frozenset(range(len(sequences.rules))), [frozenset()], set()
    while stack and everything not in seen:
        placed = stack.pop()
        derived = sequences.derived(placed, semantics)
        ready = (
            index
            for index in everything - placed
            if sequences.may_come_next(index, placed, derived, semantics)
        )
        longer = {placed | {index} for index in ready} - seen
        seen |= longer
        stack += longer
    return everything in seen and not sequences.cyclic


@pytest.mark.parametrize("make", [generators.rich_rules, generators.ground_defaults])
def test_a_sequence_needs_no_backtracking(make):
    rng = random.Random(0)
    for _ in range(20 * SCALE):
        program = oracle.Program(all_instances(generators.telling(rng, make)))
        for sequences in program.candidates if len(program.rules) < 13 else ():
            for semantics in "DWB":
                assert (sequences.find(semantics) is not None) == some_order_works(sequences, semantics)
