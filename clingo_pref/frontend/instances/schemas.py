"""The statements of a normal program, each encoded so that clingo lists its instances."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy

from clingo import Function, Number, Symbol, ast
from clingo.ast import AST, ASTType, ComparisonOperator, Location, Sign

from ...errors import message, span
from ..syntax import NOMORE, Reading, name_atoms, quote, two_names
from ..trees import Signature, functions, walk
from ..written import Unsupported

POSSIBLE = "'"
"""The prefix of predicates in the copy. It keeps them apart from ours, and `a` from contradicting `-a`."""

_OTHERS = {
    ASTType.Minimize: ("optimization statements", "remove it"),
    ASTType.External: ("externals", "remove it, or state the atom as a fact"),
    ASTType.Script: ("scripts", "write out what the script computes"),
    ASTType.Program: ("program parts other than base", "move the rules to the base part"),
    ASTType.Aggregate: ("choices and aggregates", "write a choice as `a :- not b. b :- not a.`"),
    ASTType.Disjunction: ("disjunctions and conditions", "write `a; b.` as `a :- not b. b :- not a.`"),
    ASTType.HeadAggregate: ("aggregates", "write the head as one atom"),
    ASTType.BodyAggregate: ("aggregates", "state the condition with normal rules"),
    ASTType.ConditionalLiteral: ("conditional literals", "state the condition with normal rules"),
    ASTType.TheoryAtom: ("theory atoms", "remove it; &rule and &prefer need --syntax=native or auto"),
}


def refuse(statement: AST, what: str, way_out: str) -> Unsupported:
    text = f"this tool takes normal programs, without {what}:"
    first_line = quote(statement).partition("\n")[0]
    return Unsupported(message(span(statement.location), "error", text, first_line, way_out), statement, what)


def has_body(statement: AST) -> bool:
    """Whether a statement has instances. Refuses those that a normal program cannot hold."""
    kind = statement.ast_type
    base = kind == ASTType.Program and statement.name == "base" and not statement.parameters
    if base or kind in (ASTType.Definition, ASTType.Defined, ASTType.ShowSignature):
        return False
    if kind not in (ASTType.Rule, ASTType.ShowTerm):
        raise refuse(statement, *_OTHERS.get(kind, ("directives of this kind", "remove it")))
    return True


def _literal(place: Location, name: str, arguments: Sequence[AST], sign: Sign = Sign.NoSign) -> AST:
    return ast.Literal(place, sign, ast.SymbolicAtom(ast.Function(place, name, arguments, False)))


def _equal(place: Location, left: AST, right: AST) -> AST:
    return ast.Literal(place, Sign.NoSign, ast.Comparison(left, [ast.Guard(ComparisonOperator.Equal, right)]))


def _replace(root: AST, wanted: Callable[[AST], bool], make: Callable[[AST], AST]) -> None:
    """Replace the wanted nodes below the root in place, inner ones first."""
    for node in reversed(list(walk(root))):
        for key in node.child_keys:
            child = getattr(node, key)
            if isinstance(child, AST):
                if wanted(child):
                    setattr(node, key, make(child))
            elif child is not None:
                setattr(node, key, [make(each) if wanted(each) else each for each in child])


def _anonymous(node: AST) -> bool:
    return node.ast_type == ASTType.Variable and node.name == "_"


def _variables(*roots: AST) -> list[AST]:
    found = {node.name: node for root in roots for node in walk(root) if node.ast_type == ASTType.Variable}
    return list(found.values())


class Atom:
    def __init__(self, place: Location, name: str, arguments: Sequence[AST], negated: bool = False) -> None:
        self.place, self.arguments = place, list(arguments)
        self.signature: Signature = "-" * negated + name, len(self.arguments)
        self.constant = None if self.arguments else Function(name, [], not negated)
        """An atom without arguments is kept from clingo, where a #const could replace it."""
        self.term = ast.Function(place, name if self.arguments else "", self.arguments, False)
        if negated and self.arguments:
            self.term = ast.UnaryOperation(place, ast.UnaryOperator.Minus, self.term)

    @staticmethod
    def of(literal: AST) -> Atom:
        ((negated, function),) = functions(literal.atom.symbol)
        return Atom(literal.location, function.name, function.arguments, negated)

    def possible(self, sign: Sign = Sign.NoSign) -> AST:
        return _literal(self.place, POSSIBLE + self.signature[0], self.arguments, sign)


class Schema:
    """A rule, a priority or a `#show` term, without pools and with a variable for each interval."""

    def __init__(self, statement: AST, plain: AST, syntax: str) -> None:
        self.statement, self.place = statement, statement.location
        self.kind = "show" if plain.ast_type == ASTType.ShowTerm else "rule"
        self.head: Atom | None = None
        self.name: AST | None = None
        self.positive: list[Atom] = []
        self.negative: list[Atom] = []
        self.patterns: list[Atom] = []
        """The atoms of `not p(_)`, each of which stands for all that match it."""
        self.tests: list[AST] = []
        self._fresh = 0
        # Walking a tree is slow, and the text of most facts shows that there is nothing to find.
        promising = re.search(r"[A-Z_@]|\.\.", str(plain))
        nodes = [(node.ast_type, node) for node in walk(plain)] if promising else []
        self.variables = any(kind == ASTType.Variable for kind, _ in nodes)
        if any(kind == ASTType.Function and node.external for kind, node in nodes):
            raise refuse(statement, "calls to scripts", "write out the values")
        reading = None if syntax == NOMORE else Reading(plain)
        if self.variables or any(kind == ASTType.Interval for kind, _ in nodes):
            plain = self._name_terms(deepcopy(plain))
            reading = reading and Reading(plain)
        if reading is None and (names := name_atoms(plain)):
            if len(names) > 1:
                raise two_names(statement, names[1])
            self.name = names[0].arguments[0]
        elif reading:
            self.name = reading.name
        if self.kind == "show":
            self.head = Atom(self.place, "#show", [plain.term])
        elif reading and reading.priority:
            if self.name is not None:
                raise refuse(statement, "derived priorities", "remove the &rule from this priority")
            self.kind, self.head = "priority", Atom(self.place, "&prefer", reading.priority)
        else:
            self._read_head(plain.head)
        for literal in reading.body if reading else plain.body:
            self._read_literal(literal)

    def _variable(self, node: AST) -> AST:
        self._fresh += 1
        return ast.Variable(node.location, f"'{self._fresh}")

    def _name_terms(self, plain: AST) -> AST:
        """Give variables to intervals and to `_` in positive atoms, as each is about to occur twice."""

        def bind(interval: AST) -> AST:
            variable = self._variable(interval)
            self.tests.append(_equal(self.place, variable, interval))
            return variable

        _replace(plain, lambda node: node.ast_type == ASTType.Interval, bind)
        for literal in plain.body:
            if literal.ast_type == ASTType.Literal and literal.sign == Sign.NoSign:
                _replace(literal, _anonymous, self._variable)
        return plain

    def _read_head(self, head: AST) -> None:
        if head.ast_type != ASTType.Literal:
            raise refuse(self.statement, *_OTHERS[head.ast_type])
        kind = head.atom.ast_type if head.sign == Sign.NoSign else None
        if kind == ASTType.SymbolicAtom:
            self.head = Atom.of(head)
        elif kind != ASTType.BooleanConstant or head.atom.value:
            raise refuse(self.statement, "heads that are not atoms", "write it as a constraint")

    def _read_literal(self, literal: AST) -> None:
        kind = literal.atom.ast_type if literal.ast_type == ASTType.Literal else literal.ast_type
        if kind in (ASTType.Comparison, ASTType.BooleanConstant):
            self.tests.append(literal)
        elif kind != ASTType.SymbolicAtom:
            raise refuse(
                self.statement, *_OTHERS[ASTType.BodyAggregate if kind == ASTType.Aggregate else kind]
            )
        elif literal.sign == Sign.DoubleNegation:
            raise refuse(
                self.statement, "double negation", "write `not not a` as `not b`, and add `b :- not a.`"
            )
        elif literal.sign == Sign.NoSign:
            self.positive.append(Atom.of(literal))
        elif self.variables and any(map(_anonymous, walk(literal))):
            self.patterns.append(Atom.of(literal))
        else:
            self.negative.append(Atom.of(literal))

    def atoms(self) -> list[Atom]:
        return [*([self.head] if self.head else []), *self.positive, *self.negative]

    def encode(self, index: int, recursive: Sequence[Atom] = (), values: bool = False) -> Iterator[AST]:
        """The copy and the record. `recursive` atoms are assumed, and `values` lists the terms in use."""
        place = self.place
        name = ast.Function(place, "", [] if self.name is None else [self.name], False)
        terms = [ast.SymbolicTerm(place, Number(index)), name, *(atom.term for atom in self.atoms())]
        ranges = [_literal(place, "term", [each]) for each in _variables(*(atom.term for atom in recursive))]
        body = [atom.possible() for atom in self.positive if self.variables] + self.tests + ranges
        if self.head and self.kind != "show":
            copy = [atom.possible() for atom in self.positive if atom not in recursive] + self.tests + ranges
            copy += [atom.possible(Sign.Negation) for atom in self.negative + self.patterns]
            # An undefined name removes an instance, and what is only assumed must not yield a fact.
            copy += [] if self.name is None else [_equal(place, name, name)]
            copy += [_literal(place, "assumed", [])] if recursive else []
            yield ast.Rule(place, self.head.possible(), copy)
        if self.patterns:
            # Instances that differ only in what their patterns match must stay apart.
            terms += [each for each in _variables(*(atom.term for atom in self.patterns)) if each.name != "_"]
        record = ast.Function(place, "", terms, False)
        yield ast.Rule(place, _literal(place, "record", [record]), body)
        for pattern in self.patterns:
            term = deepcopy(pattern.term)
            _replace(term, _anonymous, self._variable)
            ((negated, function),) = functions(term)
            match = Atom(place, function.name, function.arguments, negated).possible()
            yield ast.Rule(place, _literal(place, "match", [record, term]), [*body, match])
        if values and self.kind == "rule":
            arguments = [each for atom in self.atoms() for each in atom.arguments]
            used = arguments + [each for each in _variables(*body) if each.name != "_"]
            yield ast.Rule(place, _literal(place, "term", [ast.Function(place, "", used, False)]), body)
            written = arguments + self.tests + [atom.term for atom in self.patterns]
            leaves = [
                node for root in written for node in walk(root) if node.ast_type == ASTType.SymbolicTerm
            ]
            yield ast.Rule(place, _literal(place, "term", [ast.Function(place, "", leaves, False)]), [])


def with_loops(schemas: list[Schema], universe: Iterable[Symbol]) -> Iterator[AST]:
    """An encoding in which an atom is possible even if only a positive loop supports it."""
    needs: dict[Signature, set[Signature]] = defaultdict(set)
    for schema in schemas:
        if schema.head:
            needs[schema.head.signature].update(atom.signature for atom in schema.positive)

    def leads_to(start: Signature, goal: Signature) -> bool:
        seen, stack = {start}, [start]
        while stack and goal not in seen:
            new = needs[stack.pop()] - seen
            seen |= new
            stack += new
        return goal in seen

    place = schemas[0].place
    yield ast.External(
        place, _literal(place, "assumed", []).atom, [], ast.Function(place, "false", [], False)
    )
    for term in universe:
        yield ast.Rule(place, _literal(place, "term", [ast.SymbolicTerm(place, term)]), [])
    for index, schema in enumerate(schemas):
        head = schema.head
        recursive = [atom for atom in schema.positive if head and leads_to(atom.signature, head.signature)]
        yield from schema.encode(index, recursive)
