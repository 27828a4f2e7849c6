"""A statement taken apart into the terms that clingo is to evaluate, and put together from their values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from operator import eq, ge, gt, le, lt, ne

from clingo import Function, Number, String, Symbol, ast
from clingo.ast import AST, ASTType, ComparisonOperator, Location, Sign

from ..syntax.dialects import NOMORE, name_atoms, preferred_atoms, two_names
from ..syntax.statements import Statement
from ..syntax.trees import functions, walk
from ..syntax.words import PAPERS_WORDS
from .refusals import Fragment
from .rules import Aggregate, Literal, WrittenRule

RULE, PRIORITY, SHOW = "rule", "&prefer", "#show"

_INSTALLS_PLUGIN = re.compile(r"\s*import clingo_pref\.plugin[\s;]+clingo_pref\.plugin\.install\(\)\s*")
_FUNCTIONS = ("#count", "#sum", "#sum+", "#min", "#max")
_COMPARE = {">": gt, "<": lt, "<=": le, ">=": ge, "!=": ne, "=": eq}
_RELATIONS = tuple(_COMPARE)
"""The relations and the functions are in the order of clingo's enumerations."""
_MIRROR = str.maketrans("<>", "><")


def tuple_of(place: Location, terms: Sequence[AST]) -> AST:
    return ast.Function(place, "", terms, False)


def equal(place: Location, left: AST, right: AST) -> AST:
    return ast.Literal(place, Sign.NoSign, ast.Comparison(left, [ast.Guard(ComparisonOperator.Equal, right)]))


def is_anonymous(node: AST) -> bool:
    return node.ast_type == ASTType.Variable and node.name == "_"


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


class Atom:
    """An atom under a sign. `term` is what clingo evaluates for it."""

    def __init__(
        self, place: Location, predicate: str, arguments: Sequence[AST], sign: Sign = Sign.NoSign
    ) -> None:
        self.place, self.predicate, self.arguments, self.sign = place, predicate, list(arguments), sign
        self.signature = predicate, len(self.arguments)
        name, negated = predicate.lstrip("-"), predicate[0] == "-"
        # One without arguments is kept from clingo, where a #const could replace it.
        self._constant = None if self.arguments else Function(name, [], not negated)
        self.term = ast.Function(place, name if self.arguments else "", self.arguments, False)
        if negated and self.arguments:
            self.term = ast.UnaryOperation(place, ast.UnaryOperator.Minus, self.term)

    @staticmethod
    def of(literal: AST) -> Atom:
        ((negated, function),) = functions(literal.atom.symbol)
        return Atom(literal.location, "-" * negated + function.name, function.arguments, Sign(literal.sign))

    def symbol(self, value: Symbol) -> Symbol:
        return value if self._constant is None else self._constant


class Group:
    """A part of a rule whose elements can have several instances within one instance of the rule.

    It is an aggregate, a choice, a disjunction, or `not p(_)`, which stands for all atoms that match it.
    """

    def __init__(self, node: AST, bounds: Sequence[tuple[str, AST]] = ()) -> None:
        self.node, self.bounds = node, bounds
        self.elements: list[tuple[list[Atom], list[AST], list[AST]]] = []
        """The atoms, the terms and the comparisons of each."""

    def add(self, literals: Sequence[AST], terms: Sequence[AST] = ()) -> None:
        atoms = [Atom.of(each) for each in literals if each.atom.ast_type == ASTType.SymbolicAtom]
        self.elements.append(
            (atoms, list(terms), [x for x in literals if x.atom.ast_type != ASTType.SymbolicAtom])
        )

    def instance(self, rows: Sequence[Sequence[Symbol]], values: Iterator[Symbol]) -> Aggregate:
        """A row has an element's number, and the values of its atoms and terms. Takes the bounds from `values`."""
        node = self.node.atom if self.node.ast_type == ASTType.Literal else self.node
        has_tuples = node.ast_type == ASTType.BodyAggregate
        elements = []
        for number, *row in rows:
            atoms = self.elements[number.number][0]
            condition = tuple(Literal(x.sign, x.symbol(value)) for x, value in zip(atoms, row, strict=False))
            # `1 { a; not b }` counts each literal once.
            elements.append(
                (tuple(row[len(atoms) :] if has_tuples else [String(str(condition[0]))]), condition)
            )
        bounds = tuple((relation, next(values)) for relation, _ in self.bounds)
        return Aggregate(_FUNCTIONS[node.function if has_tuples else 0], tuple(elements), bounds, str(node))


class Schema:
    """A rule, a priority or a `#show` term. `alternative` is one of the statements that its pools stand for."""

    def __init__(self, statement: Statement, alternative: Statement, syntax: str, fragment: Fragment) -> None:
        self.statement, self.place, self._fragment = statement, statement.tree.location, fragment
        plain = alternative.tree
        self.kind = SHOW if plain.ast_type == ASTType.ShowTerm else RULE
        self.head: Atom | None = None
        """The head, if it is one atom."""
        self.body: list[Atom | Group] = []
        self.tests: list[AST] = []
        self.groups: list[Group] = []
        self.patterns: dict[Group, Atom] = {}
        self._heads: Group | None = None
        self._is_choice = self.kind == RULE and plain.head.ast_type == ASTType.Aggregate
        self._moved: list[Atom] = []
        self._fresh = 0
        # Walking a tree is slow, and the text of most facts shows that there is nothing to find.
        nodes = list(walk(plain)) if re.search(r"[A-Z_@]|\.\.", str(plain)) else []
        kinds = [node.ast_type for node in nodes]
        self.has_variables, self._has_intervals = ASTType.Variable in kinds, ASTType.Interval in kinds
        if self.has_variables and not fragment.normal:
            raise fragment.refuse(statement, "variable")
        if any(kind == ASTType.Function and node.external for kind, node in zip(kinds, nodes, strict=True)):
            raise fragment.refuse(statement, "call")
        for literal in alternative.body:
            self._read_literal(literal)
        self._read_name(alternative, syntax)
        if self.kind == SHOW:
            self.head = Atom(self.place, SHOW, self._once([plain.term]))
        elif alternative.head_word:
            self.kind, self.head = PRIORITY, Atom(self.place, PRIORITY, self._once(alternative.arguments))
        else:
            self._read_head(plain.head)
        body = [each for each in self.body if isinstance(each, Atom)]
        self.positive = [atom for atom in body if atom.sign is Sign.NoSign]
        self.negated = [atom for atom in body if atom.sign is not Sign.NoSign]
        self.atoms = [*([self.head] if self.head else []), *self.positive, *self.negated]

    def _read_name(self, plain: Statement, syntax: str) -> None:
        self.written_name = plain.name
        self.written_priority: Sequence[AST] = plain.arguments
        self.name = [] if self.written_name is None else self._once([self.written_name])
        """The term for the name, if there is one."""
        if syntax == NOMORE:
            names = name_atoms(plain)
            if len(names) > 1:
                raise two_names(self.statement, names[1])
            self.written_name = names[0].arguments[0] if names else None
            self.written_priority = next((list(atom.arguments) for atom in preferred_atoms(plain)), ())
            atoms = (each for each in self.body if isinstance(each, Atom) and each.sign is Sign.NoSign)
            self.name = [atom.arguments[0] for atom in atoms if names and atom.signature == ("name", 1)]

    def _variable(self, node: AST) -> AST:
        self._fresh += 1
        return ast.Variable(node.location, f"'{self._fresh}")

    def _with_variables(self, node: AST, *, for_anonymous: bool = False) -> AST:
        """A copy that has variables for its intervals, and perhaps for `_`, so that it can be used twice."""

        def bind(interval: AST) -> AST:
            variable = self._variable(interval)
            self.tests.append(equal(self.place, variable, interval))
            return variable

        if self._has_intervals:
            _replace(node := deepcopy(node), lambda each: each.ast_type == ASTType.Interval, bind)
        if for_anonymous and self.has_variables:
            _replace(node := deepcopy(node), is_anonymous, self._variable)
        return node

    def _once(self, terms: Sequence[AST]) -> list[AST]:
        return list(self._with_variables(tuple_of(self.place, terms)).arguments)

    def _group(self, node: AST, guarded: AST | None = None) -> Group:
        guards = ((guarded.left_guard, _MIRROR), (guarded.right_guard, {})) if guarded else ()
        bounds = [
            (_RELATIONS[x.comparison].translate(turn), self._once([x.term])[0]) for x, turn in guards if x
        ]
        self.groups.append(Group(node, bounds))
        return self.groups[-1]

    def _read_literal(self, literal: AST) -> None:
        kind = literal.atom.ast_type if literal.ast_type == ASTType.Literal else literal.ast_type
        if kind in (ASTType.Aggregate, ASTType.BodyAggregate):
            return self._read_aggregate(literal)
        if kind not in (ASTType.SymbolicAtom, ASTType.Comparison, ASTType.BooleanConstant):
            raise self._fragment.refuse(self.statement, kind)
        literal = self._with_variables(literal, for_anonymous=literal.sign == Sign.NoSign)
        if kind != ASTType.SymbolicAtom:
            self.tests.append(literal)
        elif literal.sign == Sign.DoubleNegation and self._fragment.normal:
            raise self._fragment.refuse(self.statement, "not not")
        elif self.has_variables and literal.sign == Sign.Negation and any(map(is_anonymous, walk(literal))):
            self.patterns[group := self._group(literal)] = Atom.of(literal)
            group.add([self._with_variables(literal, for_anonymous=True)])
        else:
            self.body.append(Atom.of(literal))

    def _read_aggregate(self, literal: AST) -> None:
        if self._fragment.normal:
            raise self._fragment.refuse(self.statement, ASTType.BodyAggregate)
        self.body.append(group := self._group(literal, literal.atom))
        for element in literal.atom.elements:
            if element.ast_type != ASTType.ConditionalLiteral:
                group.add(element.condition, element.terms)
            elif element.literal.atom.ast_type == ASTType.SymbolicAtom:
                group.add([element.literal, *element.condition])
            else:
                raise self._fragment.refuse(self.statement, "counted comparison")

    def _read_head(self, head: AST) -> None:
        kind = head.ast_type
        if kind == ASTType.Literal:
            literals = [self._with_variables(head)]
        elif self._fragment.normal or kind not in (ASTType.Aggregate, ASTType.Disjunction):
            raise self._fragment.refuse(self.statement, kind)
        elif any(len(element.condition) for element in head.elements):
            raise self._fragment.refuse(self.statement, ASTType.ConditionalLiteral)
        elif kind == ASTType.Disjunction and any(
            node.ast_type in (ASTType.Pool, ASTType.Interval) for node in walk(self.statement.tree.head)
        ):
            raise self._fragment.refuse(self.statement, "pooled disjunction")
        else:
            literals = [element.literal for element in head.elements]
            self._heads = self._group(head, head if kind == ASTType.Aggregate else None)
        for literal in literals:
            self._read_head_literal(literal)

    def _read_head_literal(self, literal: AST) -> None:
        """What is no atom goes to the body, with the opposite sign."""
        kind = literal.atom.ast_type
        opposite = Sign.DoubleNegation if literal.sign == Sign.Negation else Sign.Negation
        if kind == ASTType.SymbolicAtom and literal.sign == Sign.NoSign:
            if self._heads:
                self._heads.add([literal])
            else:
                self.head = Atom.of(literal)
        elif kind == ASTType.BooleanConstant and not self._is_choice:
            self.tests.append(literal.update(sign=opposite))
        elif kind == ASTType.SymbolicAtom and not (self._is_choice or self.name or self._fragment.normal):
            self._moved.append(Atom.of(literal.update(sign=opposite)))
            self.body.append(self._moved[-1])
        else:
            raise self._fragment.refuse(self.statement, "head")

    def instance(self, record: Sequence[Symbol], rows: Mapping[int, list[Sequence[Symbol]]]) -> WrittenRule:
        """From the values of `name`, `atoms` and the groups' bounds, and the rows of each group."""
        name, values = record[0], iter(record[1:])
        atoms = {atom: atom.symbol(next(values)) for atom in self.atoms}
        groups = {group: group.instance(rows.get(at, ()), values) for at, group in enumerate(self.groups)}
        body = [
            Literal(part.sign, atoms[part], None if part in self._moved else part.place)
            if isinstance(part, Atom)
            else Literal(Sign(part.node.sign), groups[part], part.node.location)
            for part in self.body
        ]
        matches = sorted(atom for group in self.patterns for atom in groups[group].atoms())
        body += (Literal(Sign.Negation, atom) for atom in matches)
        head, sizes = [atoms[self.head]] if self.head else [], None
        if self._heads:
            head, bounds = list(dict.fromkeys(groups[self._heads].atoms())), groups[self._heads].bounds
            allowed = {n for n in range(len(head) + 1) if all(_COMPARE[r](Number(n), x) for r, x in bounds)}
            sizes = frozenset(allowed) if len(allowed) <= len(head) else None
        named = name.arguments[0] if self.name else None
        return WrittenRule(
            named, tuple(head), tuple(body), self._is_choice, sizes, self.place, self.statement
        )


def schemas_of(statement: Statement, syntax: str, fragment: Fragment, *, ordered: bool) -> Iterator[Schema]:
    """The schemas of a statement, if it has instances. Refuses what the fragment cannot hold."""
    tree, kind = statement.tree, statement.tree.ast_type
    base = kind == ASTType.Program and tree.name == "base" and not tree.parameters
    plugin = kind == ASTType.Script and _INSTALLS_PLUGIN.fullmatch(tree.code)
    if base or plugin or kind in (ASTType.Definition, ASTType.Defined, ASTType.ShowSignature):
        return
    if kind not in (ASTType.Rule, ASTType.ShowTerm):
        raise fragment.refuse(statement, kind)
    for each in statement.alternatives() if kind == ASTType.Rule or fragment.normal else ():
        if each.is_declaration:
            continue
        for word in (word for word in reversed(each.words) if word not in PAPERS_WORDS):
            raise fragment.refuse(statement, word.name)
        # A priority with a name is derived. So is any with a body, unless grounding can show it certain.
        if each.head_word and (each.name is not None or (each.body and not fragment.normal)):
            if ordered:
                raise fragment.refuse(statement, "named priority" if fragment.normal else "not a fact")
        else:
            # The pools that are left stand in a choice or an aggregate.
            yield from (
                Schema(statement, each._replace(tree=plain), syntax, fragment) for plain in each.tree.unpool()
            )
