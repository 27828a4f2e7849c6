"""Reading the head and body of a named rule for its rewriting."""

from __future__ import annotations

from collections.abc import Sequence

from clingo import ast
from clingo.ast import AST, ASTType, ComparisonOperator, Sign

from .trees import functions, walk


def single_atom(statement: AST) -> tuple[bool, AST] | None:
    """The head, if it is one atom: whether it is classically negated, and its function."""
    if statement.ast_type != ASTType.Rule:
        return None
    head = statement.head
    if head.ast_type != ASTType.Literal or head.sign != Sign.NoSign:
        return None
    atom = head.atom
    return next(functions(atom.symbol), None) if atom.ast_type == ASTType.SymbolicAtom else None


def global_variables(body: Sequence[AST]) -> list[str]:
    """The variables outside of conditions and aggregate elements. Names each `_` of a positive literal."""
    names: dict[str, None] = {}
    for literal in body:
        if literal.ast_type != ASTType.Literal:
            continue
        atom = literal.atom
        binds = literal.sign == Sign.NoSign and atom.ast_type in (ASTType.SymbolicAtom, ASTType.Comparison)
        for key in atom.child_keys:
            child = getattr(atom, key)
            if key == "elements" or child is None:
                continue
            for node in (
                node for root in ([child] if isinstance(child, AST) else child) for node in walk(root)
            ):
                if node.ast_type == ASTType.Variable:
                    if node.name == "_" and binds:
                        node.name = f"#Any{len(names)}"
                    names[node.name] = None
    return [name for name in names if name != "_"]


def one_sided(body: Sequence[AST]) -> list[AST]:
    """The body with each aggregate that has two bounds as two aggregates.

    gringo drops a rule if no value lies between the bounds, but as written it may have to wait to be blocked.
    """
    literals = []
    for literal in body:
        positive = literal.ast_type == ASTType.Literal and literal.sign == Sign.NoSign
        if not positive or literal.atom.ast_type not in (ASTType.Aggregate, ASTType.BodyAggregate):
            literals.append(literal)
            continue
        guards = [(literal.atom.left_guard, None), (None, literal.atom.right_guard)]
        guards = [pair for pair in guards if pair != (None, None)]
        comparisons = {guard.comparison for pair in guards for guard in pair if guard is not None}
        if len(guards) == 1 and comparisons == {ComparisonOperator.Equal}:
            (term,) = (guard.term for guard in guards[0] if guard is not None)
            if _has_one_value(term, body):
                bound = ast.Guard(ComparisonOperator.LessEqual, term)
                guards = [(bound, None), (None, bound)]
        elif not guards or comparisons & {ComparisonOperator.Equal, ComparisonOperator.NotEqual}:
            guards = [(literal.atom.left_guard, literal.atom.right_guard)]
        literals += (literal.update(atom=literal.atom.update(left_guard=a, right_guard=b)) for a, b in guards)
    return literals


def _has_one_value(term: AST, body: Sequence[AST]) -> bool:
    """Whether the term stands for one value that the aggregate does not have to assign."""
    bound = {
        argument.name
        for literal in body
        if literal.ast_type == ASTType.Literal and literal.sign == Sign.NoSign
        if literal.atom.ast_type == ASTType.SymbolicAtom
        for _, function in functions(literal.atom.symbol)
        for argument in function.arguments
        if argument.ast_type == ASTType.Variable and argument.name != "_"
    }
    return not any(
        node.ast_type == ASTType.Interval
        or (node.ast_type == ASTType.Function and node.external)
        or (node.ast_type == ASTType.Variable and node.name not in bound)
        for node in walk(term)
    )
