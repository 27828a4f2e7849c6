"""Small questions about clingo's syntax trees, answered without recursion."""

from __future__ import annotations

from collections.abc import Iterator

from clingo.ast import AST, ASTType, UnaryOperator

Signature = tuple[str, int]
"""A predicate's name, with a leading `-` for classical negation, and its arity."""


def walk(root: AST) -> Iterator[AST]:
    """The nodes of a tree, parents first, from left to right."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        for key in reversed(node.child_keys):
            child = getattr(node, key)
            if isinstance(child, AST):
                stack.append(child)
            elif child is not None:
                stack += reversed(list(child))


def functions(term: AST) -> Iterator[tuple[bool, AST]]:
    """The alternatives of an atom's term, each with whether it is classically negated."""
    stack = [(False, term)]
    while stack:
        negated, node = stack.pop()
        kind = node.ast_type
        if kind == ASTType.Function:
            yield negated, node
        elif kind == ASTType.Pool:
            stack += ((negated, alternative) for alternative in reversed(list(node.arguments)))
        elif kind == ASTType.UnaryOperation and node.operator_type == UnaryOperator.Minus:
            stack.append((not negated, node.argument))


def signatures(root: AST) -> set[Signature]:
    """The predicates that occur in a tree."""
    return {
        ("-" * negated + function.name, len(function.arguments))
        for node in walk(root)
        if node.ast_type == ASTType.SymbolicAtom
        for negated, function in functions(node.symbol)
    }


def head_literals(head: AST) -> list[AST]:
    """The literals that a head can derive, without their conditions."""
    kind = head.ast_type
    if kind == ASTType.Literal:
        return [head]
    if kind in (ASTType.Disjunction, ASTType.Aggregate):
        return [element.literal for element in head.elements]
    if kind == ASTType.HeadAggregate:
        return [element.condition.literal for element in head.elements]
    return []
