"""A rule base as plain rules with one more argument, for the case. So one Control can ground many cases.

    fee(O,2) :- member(O), not #holds3(O).        case:fee(C,O,2) :- case:member(C,O), not case:#holds3(C,O).

Each rule that depends on an input has the same case in all its atoms. So no case can touch another, whatever the rules
join. All other rules are *shared*: they are grounded once, and must yield only facts.

A conflict in one case must not take the answer of all, and a choice needs a search. Both only mark their case as
*open*, and it is then decided alone. The user's plain constraints have become probes by now.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set

from clingo import ast
from clingo.ast import AST, ASTType

from ..compiler.dependencies import Dependencies, predicates_in, unsigned
from ..compiler.loading import Compiled, Piece, Trees
from ..compiler.sites import PREFER, RANK
from ..compiler.stages import Plan
from ..compiler.translation import UntranslatableError
from ..compiler.translation.keyed import is_tie_flag
from ..syntax.building import (
    NOWHERE,
    atom_literal,
    compare,
    constraint,
    number,
    rule,
    tuple_of,
    variable,
    variables,
)
from ..syntax.files import BASE
from ..syntax.statements import Origin, Statement, read
from ..syntax.trees import Signature, complement, functions, is_atom, is_plain, signatures, transformed
from .calls import IN_CASE
from .probes import FOUND, KEY, ROW, ROWS

LIFTED_FOUND = IN_CASE + FOUND, 4
BROKEN, CHOSEN = -1, -2
"""In place of a probe's number. A case is open if the first can be true, or if gringo grounds the second at all."""

_WITHOUT_EFFECT = (
    ASTType.ShowSignature,
    ASTType.ShowTerm,
    ASTType.Heuristic,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
)
_DECLARING = ASTType.Program, ASTType.Definition, ASTType.Defined


class Sifted:
    """Sorts the rules as a `Run` comes to them. Raises UntranslatableError for a rule base that cannot be lifted."""

    def __init__(self, compiled: Compiled | None, width: int) -> None:
        """`width` is the number of a case's terms."""
        if compiled is None or not isinstance(compiled.plan, Plan):
            raise UntranslatableError(str(compiled and compiled.plan))
        if any(site.head is None and site.marker[0] for site in compiled.rewriter.sites.rules):
            raise UntranslatableError("a priority orders a &rule")
        self.width = width
        self.predicates: set[Signature] = {(ROW, width)}
        """The predicates that depend on an input, without their signs."""
        self.rules: list[Statement] = []
        """The rules that read one of the predicates."""
        self.shared: list[list[AST]] = []
        """The other rules, by their ground calls after the first."""
        self.compiled = compiled._replace(pieces=list(map(self._piece, compiled.pieces)))
        """The program with only its facts, and the shared rules of the first call."""
        self.shared.clear()

    def _piece(self, piece: Piece) -> Piece:
        if not isinstance(piece, Trees):
            return piece
        trees = list(piece.trees)
        return Trees(self.sift(trees)) if trees[0].name == BASE.name and not trees[0].parameters else piece

    def sift(self, trees: Sequence[AST]) -> list[AST]:
        """Keep the rules that depend on an input, and return the others. No call depends on a later one."""
        statements = [read(tree, Origin()) for tree in trees if _counts(tree)]
        rules = [each for each in statements if each.tree.ast_type == ASTType.Rule]
        reads = {each: predicates_in(*each.conditions) for each in rules}
        graph = Dependencies((unsigned(each.derives), reads[each]) for each in rules)
        self.predicates = graph.downstream(self.predicates)
        if not self.predicates.isdisjoint((PREFER, RANK)):
            raise UntranslatableError("a priority depends on an input")
        own = dict.fromkeys(each for each in rules if reads[each] & self.predicates)
        if not all(_has_simple_head(each.tree) for each in own):
            raise UntranslatableError("a rule has a disjunction, an aggregate or a test as its head")
        self.rules += own
        shared = [each.tree for each in statements if each not in own and not each.text.startswith(f"{ROW}(")]
        self.shared += [shared] * bool(shared)
        return shared

    def add_uniqueness(self) -> None:
        """Call this last. A `Run` enforces `&unique` after grounding where the predicate has no default."""
        sites, constraints = self.compiled.rewriter.sites, []
        listed = {
            each for site in sites.uniques if site.statement.origin.part == BASE for each in site.predicates
        }
        for name, arity in sorted(listed - {site.head for site in sites.rules if site.part == BASE.name}):
            *key, one, other = variables("V", arity + 1)
            atoms = (atom_literal(name, [*key, value]) for value in (one, other))
            constraints.append(constraint(*atoms, compare(one, "<", other)))
        self.sift(constraints)

    def recursive_literals(self) -> list[AST]:
        """If all are positive atoms, gringo makes a fact of each atom of a case that is not open."""
        reads = {each: [(literal, signatures(literal)) for literal in each.conditions] for each in self.rules}
        graph = Dependencies(
            (each.derives, set().union(*(own for _, own in reads[each]))) for each in self.rules
        )
        cycles = {each: set().union(*(graph.component[head] for head in each.derives)) for each in self.rules}
        return [literal for each in self.rules for literal, own in reads[each] if own & cycles[each]]


def _counts(tree: AST) -> bool:
    """Whether the statement bears on a decision. Raises for a kind that needs the solver."""
    kind = tree.ast_type
    if kind in _WITHOUT_EFFECT or (kind == ASTType.External and str(tree.atom).startswith("#")):
        return False
    if kind != ASTType.Rule and kind not in _DECLARING:
        raise UntranslatableError("it has an optimisation, an external, an edge or another theory")
    return True


def _has_simple_head(tree: AST) -> bool:
    return is_atom(tree.head) or tree.head.ast_type == ASTType.Aggregate or str(tree.head) == "#false"


def lifted(sifted: Sifted, stated: Iterable[Signature], case: AST) -> list[AST]:
    """`stated` are the predicates that have a shared atom. `case` is a variable, or a parameter of a program part."""
    lifter, terms = _Lifter({*sifted.predicates, (FOUND, 3)}, case), variables("V", sifted.width)
    row = tuple_of([variable("#Case"), *terms])
    rules = [rule(lifter.atom(ROW, terms), compare(row, "=", ast.Function(NOWHERE, ROWS, [], 1)))]
    rules += (each for statement in sifted.rules for each in lifter.rules(statement))
    # A predicate can have shared atoms, such as facts, beside those of the case.
    inherited = [each for each in stated if unsigned([each]) <= lifter.predicates]
    for name, arity in inherited:
        terms = variables("V", arity)
        rules.append(rule(lifter.atom(name, terms), lifter.any_key(), atom_literal(name, terms)))
    derived = set(inherited).union(*(each.derives for each in sifted.rules))
    for name, arity in sorted(each for each in derived if each[0][0] == "-" and complement(each) in derived):
        terms = variables("V", arity)
        rules.append(rule(lifter.opening(BROKEN), lifter.atom(name, terms), lifter.atom(name[1:], terms)))
    return rules


class _Lifter:
    def __init__(self, predicates: Set[Signature], case: AST) -> None:
        self.predicates, self._case = predicates, case

    def rules(self, statement: Statement) -> Iterator[AST]:
        tree = transformed(statement.tree, self._lift)
        head, body = (
            tree.head,
            [*tree.body, *([] if any(map(self._binds_case, statement.body)) else [self.any_key()])],
        )
        if head.ast_type != ASTType.Aggregate:
            yield rule(head if is_atom(head) else self.opening(BROKEN), *body)
            return
        yield rule(self.opening(CHOSEN), *body)
        # The choice stays, since it may be what makes its own body hold. Its bounds could take the answer of all.
        if not any(map(is_tie_flag, statement.derives)):
            yield rule(head.update(left_guard=None, right_guard=None), *body)

    def atom(self, name: str, arguments: Sequence[AST]) -> AST:
        return atom_literal(IN_CASE + name, [self._case, *arguments])

    def any_key(self) -> AST:
        """A literal that holds once in each case."""
        return self.atom(KEY, [variable("#AnyKey")])

    def opening(self, reason: int) -> AST:
        return self.atom(FOUND, [number(reason), number(0), number(0)])

    def _binds_case(self, literal: AST) -> bool:
        alternatives = list(functions(literal.atom.symbol)) if is_atom(literal) else []
        return (
            len(alternatives) == 1
            and is_plain(alternatives[0][1])
            and predicates_in(literal) <= self.predicates
        )

    def _lift(self, node: AST) -> AST | None:
        if node.ast_type == ASTType.Function and node.external:
            return node.update(name=IN_CASE + node.name, arguments=[self._case, *self._arguments(node)])
        if node.ast_type != ASTType.SymbolicAtom:
            return None
        terms = []
        for negated, function in functions(node.symbol):
            make = self.atom if (function.name, len(function.arguments)) in self.predicates else atom_literal
            terms.append(make("-" * negated + function.name, self._arguments(function)).atom.symbol)
        return node.update(symbol=terms[0] if len(terms) == 1 else ast.Pool(NOWHERE, terms))

    def _arguments(self, function: AST) -> list[AST]:
        arguments = list(function.arguments)
        return [transformed(each, self._lift) for each in arguments] if "@" in str(function) else arguments
