"""Short ways to make syntax trees. Hidden predicates start with `#`, which no text can spell.

Keep no tree in a module's constant: clingo counts the references to a tree without a lock, so threads must share none.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from clingo import Number, ast
from clingo.ast import AST, ComparisonOperator, Location, Sign, UnaryOperator

NOWHERE = Location(ast.Position("<clingo-pref>", 1, 1), ast.Position("<clingo-pref>", 1, 1))
"""The place of nodes that stand for nothing that the user wrote."""

RELATIONS = {
    "=": ComparisonOperator.Equal,
    "!=": ComparisonOperator.NotEqual,
    "<": ComparisonOperator.LessThan,
    "<=": ComparisonOperator.LessEqual,
    ">": ComparisonOperator.GreaterThan,
    ">=": ComparisonOperator.GreaterEqual,
}


def variable(name: str) -> AST:
    return ast.Variable(NOWHERE, name)


def variables(stem: str, count: int) -> list[AST]:
    return [variable(f"{stem}{index}") for index in range(count)]


def number(value: int) -> AST:
    return ast.SymbolicTerm(NOWHERE, Number(value))


def tuple_of(terms: Sequence[AST], location: Location = NOWHERE) -> AST:
    return ast.Function(location, "", terms, 0)


def atom_literal(name: str, arguments: Sequence[AST] = (), location: Location = NOWHERE) -> AST:
    """A positive literal. A leading `-` in the name is classical negation."""
    term = ast.Function(location, name.removeprefix("-"), arguments, 0)
    if name.startswith("-"):
        term = ast.UnaryOperation(location, UnaryOperator.Minus, term)
    return ast.Literal(location, Sign.NoSign, ast.SymbolicAtom(term))


def compare(left: AST, relation: str, right: AST) -> AST:
    return ast.Literal(
        right.location, Sign.NoSign, ast.Comparison(left, [ast.Guard(RELATIONS[relation], right)])
    )


def negated(literal: AST) -> AST:
    return literal.update(sign=Sign.DoubleNegation if literal.sign == Sign.Negation else Sign.Negation)


def unless(literals: Sequence[AST]) -> AST:
    """`#false : literals`, which holds if the literals hold together for no value of their local variables."""
    return ast.ConditionalLiteral(NOWHERE, _false(), literals)


def aggregate(
    term: AST, relation: str, function: ast.AggregateFunction, elements: Iterable[tuple[Sequence[AST], AST]]
) -> AST:
    """`term relation #function { terms : literal; ... }`"""
    parts = [ast.BodyAggregateElement(terms, [literal]) for terms, literal in elements]
    atom = ast.BodyAggregate(NOWHERE, ast.Guard(RELATIONS[relation], term), function, parts, None)
    return ast.Literal(NOWHERE, Sign.NoSign, atom)


def rule(head: AST, *body: AST) -> AST:
    return ast.Rule(head.location, head, body)


def choice(head: AST, *body: AST) -> AST:
    return rule(ast.Aggregate(NOWHERE, None, [ast.ConditionalLiteral(NOWHERE, head, [])], None), *body)


def constraint(*body: AST) -> AST:
    return rule(_false(), *body)


def _false() -> AST:
    return ast.Literal(NOWHERE, Sign.NoSign, ast.BooleanConstant(0))
