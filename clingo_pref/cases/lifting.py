"""A rule base as plain rules with one more argument, for the case. So many cases can be grounded in one call.

    fee(O,2) :- member(O), not #holds3(O).        case:fee(s,C,O,2) :- case:member(s,C,O), not case:#holds3(s,C,O).

Each rule that depends on an input has the same case in all its atoms. So no case can touch another, whatever the rules
join. `s` numbers the ground call. All other rules are *shared*: they are grounded once, and must yield only facts.

A constraint of one case must not take the answer of all, and a choice needs a search. Both only mark their case as
*open*, and it is then decided alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from clingo import Function, ast
from clingo.ast import AST, ASTType

from ..compiler.dependencies import Dependencies, predicates_in, unsigned
from ..compiler.loading import Compiled, Piece, Trees
from ..compiler.sites import PREFER, RANK
from ..compiler.stages import Plan
from ..compiler.translation import UntranslatableError
from ..syntax.building import NOWHERE, atom_literal, compare, number, rule, tuple_of, variable, variables
from ..syntax.statements import Origin, Statement, read
from ..syntax.trees import Signature, complement, functions, is_atom, is_plain, signatures, transformed
from .calls import IN_CASE
from .probes import FOUND, KEY, ROW, ROWS

PART, STEP = "__cases", "__step"
OPEN = -1
"""In place of the number of a probe."""
LIFTED_FOUND = IN_CASE + FOUND, 5

_WITHOUT_EFFECT = (
    ASTType.ShowSignature,
    ASTType.ShowTerm,
    ASTType.Heuristic,
    ASTType.ProjectAtom,
    ASTType.ProjectSignature,
)
_DECLARING = ASTType.Program, ASTType.Definition, ASTType.Defined


class Lifted(NamedTuple):
    pieces: Sequence[Piece]
    """They have the facts and the first shared rules."""
    shared: Sequence[Sequence[AST]]
    """The other shared rules, by their ground calls."""
    rules: Sequence[AST]
    is_stratified: bool
    """If so, gringo makes a fact of each atom of a case that is not open."""
    is_recursive: bool


class Lifter:
    """Sorts the rules as a `Run` comes to them. Raises UntranslatableError for a rule base that it cannot take."""

    def __init__(self, compiled: Compiled | None, width: int) -> None:
        """`width` is the number of a case's terms."""
        if compiled is None or not isinstance(compiled.plan, Plan):
            raise UntranslatableError(str(compiled and compiled.plan))
        if any(site.head is None and site.marker[0] for site in compiled.rewriter.sites.rules):
            raise UntranslatableError("a priority orders a &rule")
        self._width = width
        self._lifted: set[Signature] = {(ROW, width)}
        """The predicates that depend on an input, without their signs."""
        self._own: list[Statement] = []
        self._shared: list[list[AST]] = []
        self.compiled = compiled._replace(pieces=list(map(self._piece, compiled.pieces)))
        """Without the rules that depend on an input."""
        self._shared.clear()

    def _piece(self, piece: Piece) -> Piece:
        if not isinstance(piece, Trees):
            return piece
        trees = list(piece.trees)
        return Trees(self.sift(trees)) if trees[0].name == "base" and not trees[0].parameters else piece

    def sift(self, trees: Sequence[AST]) -> list[AST]:
        """Keep the rules that depend on an input, and return the others. A call needs only those before it."""
        statements = [read(tree, Origin()) for tree in trees if _counts(tree)]
        rules = [each for each in statements if each.tree.ast_type == ASTType.Rule]
        reads = {each: predicates_in(*each.conditions) for each in rules}
        graph = Dependencies((unsigned(each.derives), reads[each]) for each in rules)
        self._lifted = graph.downstream(self._lifted)
        if not self._lifted.isdisjoint((PREFER, RANK)):
            raise UntranslatableError("a priority depends on an input")
        own = dict.fromkeys(each for each in rules if reads[each] & self._lifted)
        self._own += own
        self._shared.append([each.tree for each in statements if each not in own and not _gives_row(each)])
        return self._shared[-1]

    def result(self, stated: Iterable[Signature]) -> Lifted:
        """`stated` are the predicates that the shared rules have given an atom."""
        self._lifted.add((FOUND, 3))
        key, terms = variable("K"), variables("V", self._width)
        row = compare(tuple_of([variable("#Case"), *terms]), "=", ast.Function(NOWHERE, ROWS, [], 1))
        rules = [rule(self._atom(ROW, terms), row)]
        rules += (each for statement in self._own for each in self._rules(statement))
        # A predicate can have both shared atoms, such as facts, and those of the case.
        inherited = [each for each in stated if unsigned([each]) <= self._lifted]
        for name, arity in inherited:
            terms = variables("V", arity)
            rules.append(rule(self._atom(name, terms), self._atom(KEY, [key]), atom_literal(name, terms)))
        derived = set(inherited).union(*(each.derives for each in self._own))
        for name, arity in sorted(
            each for each in derived if each[0][0] == "-" and complement(each) in derived
        ):
            terms = variables("V", arity)
            rules.append(rule(self._open(), self._atom(name, terms), self._atom(name[1:], terms)))
        shared, recursive = list(filter(None, self._shared)), _recursive_literals(self._own)
        return Lifted(self.compiled.pieces, shared, rules, all(map(is_atom, recursive)), bool(recursive))

    def _rules(self, statement: Statement) -> Iterator[AST]:
        tree = transformed(statement.tree, self._lift)
        body, head = list(tree.body), tree.head
        if not any(self._gives_case(each) for each in statement.body):
            body.append(self._atom(KEY, [variable("#AnyKey")]))
        if is_atom(head):
            yield rule(head, *body)
        elif head.ast_type == ASTType.Aggregate:
            yield rule(head.update(left_guard=None, right_guard=None), *body)
            yield rule(self._open(), *body)
        elif str(head) == "#false":
            yield rule(self._open(), *body)
        else:
            raise UntranslatableError("a rule has a disjunction, an aggregate or a test as its head")

    def _gives_case(self, literal: AST) -> bool:
        """Whether the literal surely gives the variable for the case its value."""
        alternatives = list(functions(literal.atom.symbol)) if is_atom(literal) else []
        return (
            len(alternatives) == 1 and is_plain(alternatives[0][1]) and predicates_in(literal) <= self._lifted
        )

    def _lift(self, node: AST) -> AST | None:
        if node.ast_type == ASTType.Function and node.external:
            arguments = [variable("#Case"), *(transformed(each, self._lift) for each in node.arguments)]
            return node.update(name=IN_CASE + node.name, arguments=arguments)
        if node.ast_type != ASTType.SymbolicAtom:
            return None
        terms = []
        for negated, function in functions(node.symbol):
            name, arguments = (
                "-" * negated + function.name,
                [transformed(each, self._lift) for each in function.arguments],
            )
            is_lifted = (function.name, len(arguments)) in self._lifted
            terms.append((self._atom if is_lifted else atom_literal)(name, arguments).atom.symbol)
        return node.update(symbol=terms[0] if len(terms) == 1 else ast.Pool(NOWHERE, terms))

    def _atom(self, name: str, arguments: Sequence[AST]) -> AST:
        step = ast.SymbolicTerm(NOWHERE, Function(STEP))
        return atom_literal(IN_CASE + name, [step, variable("#Case"), *arguments])

    def _open(self) -> AST:
        return self._atom(FOUND, [number(OPEN), number(0), number(0)])


def _counts(tree: AST) -> bool:
    """Whether the statement bears on a decision. Raises for a kind that needs the solver."""
    kind = tree.ast_type
    if kind in _WITHOUT_EFFECT or (kind == ASTType.External and str(tree.atom).startswith("#")):
        return False
    if kind != ASTType.Rule and kind not in _DECLARING:
        raise UntranslatableError("it has an optimisation, an external, an edge or another theory")
    return True


def _gives_row(statement: Statement) -> bool:
    return statement.text.startswith(f"{ROW}(")


def _recursive_literals(rules: Sequence[Statement]) -> list[AST]:
    graph = Dependencies((each.derives, set().union(*map(signatures, each.conditions))) for each in rules)
    return [
        literal
        for each in rules
        for literal in each.conditions
        if any(signatures(literal) & graph.component[head] for head in each.derives)
    ]
