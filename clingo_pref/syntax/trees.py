"""Small questions about clingo's syntax trees, answered without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from operator import is_
from typing import Any

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType, Sign, UnaryOperator

from ..clingo5.domains import Signature as Signature
from ..clingo5.walking import children as children
from ..clingo5.walking import walk as walk

ATOMS = ASTType.SymbolicAtom, ASTType.Comparison
"""The kinds of node that have only terms below them."""


def complement(signature: Signature) -> Signature:
    name, arity = signature
    return name[1:] if name.startswith("-") else "-" + name, arity


def is_atom(literal: AST) -> bool:
    """Whether this is a positive literal over one of the user's atoms."""
    is_positive = literal.ast_type == ASTType.Literal and literal.sign == Sign.NoSign
    return is_positive and literal.atom.ast_type == ASTType.SymbolicAtom


def atom_of(literal: AST) -> tuple[Signature, list[AST]] | None:
    """The predicate and the arguments, if the literal `is_atom`."""
    return next(atoms_in(literal.atom), None) if is_atom(literal) else None


def atoms_in(root: AST) -> Iterator[tuple[Signature, list[AST]]]:
    """The predicate and the arguments of each atom in a tree, whatever its sign."""
    for node in walk(root, ATOMS, only=ASTType.SymbolicAtom):
        for negated, function in functions(node.symbol):
            arguments = list(function.arguments)
            yield ("-" * negated + function.name, len(arguments)), arguments


def body_of(tree: AST) -> list[AST]:
    return list(tree.body) if "body" in tree.child_keys else []


def is_test(literal: AST) -> bool:
    """Whether the grounder decides the literal without any atom."""
    tests = ASTType.Comparison, ASTType.BooleanConstant
    return literal.ast_type == ASTType.Literal and literal.atom.ast_type in tests


def is_flat(literal: AST) -> bool:
    """Whether the literal is an atom or a test, under any sign, and so has no local variables."""
    return is_test(literal) or (literal.ast_type == ASTType.Literal and literal.atom.ast_type in ATOMS)


def has_several_values(term: AST) -> bool:
    """Of the node itself: whether it is an interval, a pool or a call."""
    kind = term.ast_type
    return kind in (ASTType.Interval, ASTType.Pool) or (kind == ASTType.Function and bool(term.external))


def is_single(*roots: AST) -> bool:
    """Whether each tree stands for at most one value, once its variables have theirs."""
    return not any(has_several_values(node) for root in roots for node in walk(root))


def is_plain(term: AST) -> bool:
    """Whether the term is built of constants, variables and functions alone, and so always has its one value."""
    kinds = ASTType.SymbolicTerm, ASTType.Variable, ASTType.Function
    return all(node.ast_type in kinds and not has_several_values(node) for node in walk(term))


def variable_names(*roots: AST) -> set[str]:
    """Without `_`."""
    return {node.name for root in roots for node in walk(root, only=ASTType.Variable)} - {"_"}


def global_variables(literals: Iterable[AST]) -> set[str]:
    """The variables that stand outside the elements of aggregates, conditions and theory atoms."""
    roots: list[AST] = []
    for atom in (each.atom for each in literals if each.ast_type == ASTType.Literal):
        if atom.ast_type in (ASTType.Aggregate, ASTType.BodyAggregate):
            roots += [guard.term for guard in (atom.left_guard, atom.right_guard) if guard is not None]
        else:
            roots.append(atom.term if atom.ast_type == ASTType.TheoryAtom else atom)
    return variable_names(*roots)


def with_terms(root: AST, terms: Mapping[str, AST]) -> AST:
    """The tree with terms in place of constants and variables."""
    kinds = ASTType.SymbolicTerm, ASTType.Variable
    return transformed(root, lambda node: terms.get(str(node)) if node.ast_type in kinds else None)


def transformed(root: AST, change: Callable[[AST], AST | None]) -> AST:
    """The tree with each node that `change` has a replacement for replaced. The tree that was given stays as it is.

    `ast.Transformer` does the same, but a long sum overflows the stack there.
    """
    done: list[AST] = []
    stack: list[tuple[AST, list[AST] | None]] = [(root, None)]
    """A node comes a second time, with its old children, once its new ones are done."""
    while stack:
        node, old = stack.pop()
        if old is not None:
            new = [done.pop() for _ in old]
            done.append(node if all(map(is_, new, old)) else _with_children(node, iter(new)))
        elif (replacement := change(node)) is not None:
            done.append(replacement)
        else:
            old = children(node)
            stack += (node, old), *((each, None) for each in old)
    return done[0]


def _with_children(node: AST, new: Iterator[AST]) -> AST:
    changed: dict[str, Any] = {}
    for key in node.child_keys:
        if (child := getattr(node, key)) is not None:
            changed[key] = next(new) if isinstance(child, AST) else list(islice(new, len(child)))
    return node.update(**changed)


def functions(term: AST) -> Iterator[tuple[bool, AST]]:
    """The alternatives of an atom's term, each with whether it is classically negated."""
    stack = [(False, term)]
    while stack:
        negated, node = stack.pop()
        kind = node.ast_type
        if kind == ASTType.Function:
            yield negated, node
        elif kind == ASTType.SymbolicTerm and node.symbol.type == SymbolType.Function:
            # The parser makes none of these for an atom, but a script that builds its own trees may.
            arguments = [ast.SymbolicTerm(node.location, each) for each in node.symbol.arguments]
            yield negated != node.symbol.negative, ast.Function(node.location, node.symbol.name, arguments, 0)
        elif kind == ASTType.Pool:
            stack += ((negated, alternative) for alternative in reversed(list(node.arguments)))
        elif kind == ASTType.UnaryOperation and node.operator_type == UnaryOperator.Minus:
            stack.append((not negated, node.argument))


def signatures(root: AST) -> set[Signature]:
    """The predicates that occur in a tree."""
    atoms = walk(root, ATOMS, only=ASTType.SymbolicAtom)
    found = (each for atom in atoms for each in functions(atom.symbol))
    return {("-" * negated + function.name, len(function.arguments)) for negated, function in found}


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
