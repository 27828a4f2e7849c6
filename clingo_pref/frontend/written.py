"""Programs without variables, exactly as written: no rule or literal is lost to the grounder.

clingo only evaluates the terms. Pools and intervals give several rules, or several atoms of a choice.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product
from typing import NamedTuple

from clingo import Control, Function, MessageCode, Number, Symbol, ast
from clingo.ast import AST, ASTType, ComparisonOperator, Location, Sign

from ..errors import PreferenceError, error, message, span
from . import lexing, parsing
from .arguments import check_constants
from .sources import File, Reader, Section
from .syntax import NOMORE, Reading, choose, name_atoms, preferred_atoms, quote, two_names
from .trees import functions, walk


class Unsupported(PreferenceError):
    """A statement that clingo accepts, but that is no plain rule, fixed priority or `#show`."""

    def __init__(self, text: str, statement: AST | None = None, what: str = "", way_out: str = "") -> None:
        super().__init__(text)
        self.statement = statement
        self.what = what
        """What was met, in the plural: `aggregates`."""
        self.way_out = way_out


class HasVariables(Unsupported):
    """A rule has variables. This is reported before anything else that is unsupported."""


class Literal(NamedTuple):
    sign: Sign
    atom: Symbol
    location: Location | None
    """None for one that stands in the head: `not a :- b.` is read as `:- b, not not a.`"""


@dataclass(frozen=True)
class Rule:
    """No head is a constraint, and several atoms are a disjunction unless `choice` is set.

    `-a` is a negative Symbol; the constraint `:- a, -a.` is implicit (see `Program.conflicts`).
    In the nomore< format the atom `name(N)` stays in `positive`.
    """

    name: Symbol | None
    head: tuple[Symbol, ...]
    choice: bool
    positive: tuple[Symbol, ...]
    negative: tuple[Symbol, ...]
    double: tuple[Symbol, ...]
    """The atoms under `not not`."""
    sizes: frozenset[int] | None
    """For a choice with bounds: how many of its atoms may be true when its body holds."""
    location: Location = field(compare=False)
    statement: AST = field(compare=False, repr=False)
    """Shared by the rules that a pool or an interval stands for."""
    literals: tuple[Literal, ...] = field(default=(), compare=False, repr=False)
    """The body again, in the order of the source and with repetitions."""


@dataclass(frozen=True)
class Priority:
    higher: Symbol
    lower: Symbol
    location: Location = field(compare=False)
    statement: AST = field(compare=False, repr=False)


@dataclass(frozen=True)
class Program:
    rules: tuple[Rule, ...]
    """In the order of the source. In the nomore< format a `preferred/2` fact is a rule and a priority."""
    priorities: tuple[Priority, ...]
    """As stated, not closed under transitivity. They have no cycle."""
    shows: tuple[AST, ...]
    syntax: str
    """`native` or `nomore`."""

    def atoms(self) -> list[Symbol]:
        """Every atom, in the order of first occurrence."""
        parts = (rule.head + rule.positive + rule.negative + rule.double for rule in self.rules)
        return list(dict.fromkeys(atom for part in parts for atom in part))

    def conflicts(self) -> list[tuple[Symbol, Symbol]]:
        """The pairs `a`, `-a` of which both occur. No answer set holds both."""
        atoms = dict.fromkeys(self.atoms())
        pairs = ((Function(atom.name, atom.arguments), atom) for atom in atoms if atom.negative)
        return [pair for pair in pairs if pair[0] in atoms]


def read(
    text: str = "", files: Iterable[File] = (), syntax: str = "auto", arguments: Sequence[str] = ()
) -> Program:
    return from_sections(Reader().read(text, files), syntax, arguments)


def from_sections(
    sections: Sequence[Section],
    syntax: str = "auto",
    arguments: Sequence[str] = (),
    *,
    ignore_derived: bool = False,
) -> Program:
    """The program in sections that were read already. `arguments` are clingo's, for `-c`.

    A derived priority is unsupported, unless `ignore_derived` says that it is no priority.
    """
    syntax = choose(sections, syntax)
    statements = parsing.statements(sections)
    rules = [statement for statement in statements if statement.ast_type == ASTType.Rule]
    drafts = [_Draft(rule, plain, syntax) for rule in rules for plain in rule.unpool()]
    if ignore_derived:
        drafts = [draft for draft in drafts if syntax == NOMORE or not draft.pairs or draft.is_fact]
    for statement in dict.fromkeys(draft.statement for draft in drafts):
        if _VARIABLE.search(lexing.mask(str(statement))):
            raise _refuse(statement, "variables", "write out the instances that you mean", HasVariables)
    for statement in statements:
        _check_statement(statement)
    terms = _Terms()
    for draft in drafts:
        if draft.pairs and not draft.is_fact:
            if not ignore_derived:
                raise _refuse(draft.statement, "derived priorities", "state the priority as a fact")
            draft.pairs = []
        draft.collect(terms)
    terms.evaluate([each for each in statements if each.ast_type == ASTType.Definition], arguments)
    priorities = [priority for draft in drafts for priority in draft.priorities()]
    check_acyclic(priorities)
    shows = tuple(each for each in statements if each.ast_type in _SHOWS)
    return Program(
        tuple(rule for draft in drafts for rule in draft.rules()), tuple(priorities), shows, syntax
    )


# Printing a rule is far cheaper than walking its tree. A masked string is a run of underscores.
_VARIABLE = re.compile(r"(?<![\w'\"])(?:[_']*[A-Z]|_(?![\w']))")
_SHOWS = (ASTType.ShowSignature, ASTType.ShowTerm)
_STATEMENTS = {
    ASTType.Minimize: ("optimization statements", "remove it"),
    ASTType.External: ("externals", "remove it, or write a choice rule"),
    ASTType.Script: ("scripts", "write out what the script computes"),
    ASTType.Program: ("program parts other than base", "move the rules to the base part"),
}
_COMPARE = {
    ComparisonOperator.Equal: operator.eq,
    ComparisonOperator.NotEqual: operator.ne,
    ComparisonOperator.LessThan: operator.lt,
    ComparisonOperator.LessEqual: operator.le,
    ComparisonOperator.GreaterThan: operator.gt,
    ComparisonOperator.GreaterEqual: operator.ge,
}


def _refuse(statement: AST, what: str, way_out: str, kind: type[Unsupported] = Unsupported) -> Unsupported:
    text = f"this tool reads rules as written, and cannot do so for {what}:"
    first_line = quote(statement).partition("\n")[0]
    return kind(
        message(span(statement.location), "error", text, first_line, way_out), statement, what, way_out
    )


def _check_statement(statement: AST) -> None:
    kind = statement.ast_type
    if kind == ASTType.Rule:
        if "@" in lexing.mask(str(statement)):
            raise _refuse(statement, "calls to scripts", "write out the values")
        if statement.head.ast_type == ASTType.Disjunction and any(
            node.ast_type in (ASTType.Pool, ASTType.Interval) for node in walk(statement.head)
        ):
            raise _refuse(statement, "pools and intervals in a disjunction", "write out the atoms")
    elif kind == ASTType.Program and statement.name == "base" and not statement.parameters:
        return
    elif kind not in (ASTType.Definition, ASTType.Defined, *_SHOWS):
        raise _refuse(statement, *_STATEMENTS.get(kind, ("directives of this kind", "remove it")))


def check_acyclic(priorities: list[Priority]) -> None:
    stated = {(each.higher, each.lower): each for each in reversed(priorities)}
    sorter: TopologicalSorter[Symbol] = TopologicalSorter()
    for each in priorities:
        sorter.add(each.lower, each.higher)
    try:
        sorter.prepare()
    except CycleError as problem:
        names = problem.args[1]
        cycle = [stated[pair] for pair in pairwise(names)]
        raise error(
            span(cycle[-1].location),
            f"the priorities form a cycle: {' > '.join(map(str, names))}",
            *(f"{span(each.location)}: {each.higher} has priority over {each.lower}" for each in cycle),
            "remove one of them",
        ) from None


class _Terms:
    """Hands out a list for each term, and later fills all of them with values in one grounding."""

    def __init__(self) -> None:
        self._values: list[list[Symbol]] = []
        self._atoms: dict[int, tuple[str, bool]] = {}
        self._rules: list[AST] = []

    def term(self, term: AST, condition: Sequence[AST] = ()) -> list[Symbol]:
        place = term.location
        key = ast.SymbolicTerm(place, Number(len(self._values)))
        atom = ast.SymbolicAtom(ast.Function(place, "value", [key, term], False))
        self._rules.append(ast.Rule(place, ast.Literal(place, Sign.NoSign, atom), condition))
        self._values.append([])
        return self._values[-1]

    def atom(self, atom: AST) -> list[Symbol]:
        # Constants replace an atom's arguments, but not the atom.
        ((negated, function),) = functions(atom.symbol)
        self._atoms[len(self._values)] = function.name, not negated
        return self.term(ast.Function(function.location, "", function.arguments, False))

    def test(self, literal: AST) -> list[Symbol]:
        """One value if the comparison holds, and none if not."""
        return self.term(ast.SymbolicTerm(literal.location, Number(0)), [literal])

    def evaluate(self, constants: list[AST], arguments: Sequence[str]) -> None:
        problems: list[str] = []

        def log(code: MessageCode, text: str) -> None:
            if code == MessageCode.OperationUndefined:
                text = text.replace(": info: ", ": error: ", 1) + "  correct the term, or remove the rule"
            if code in (MessageCode.OperationUndefined, MessageCode.RuntimeError):
                problems.append(text)

        check_constants(arguments)
        try:
            control = Control(list(arguments), logger=log)
            with ast.ProgramBuilder(control) as builder:
                for statement in constants + self._rules:
                    builder.add(statement)
            control.ground([("base", [])])
        except RuntimeError as problem:
            problems = problems or ["error: " + re.sub(r"^In context '<libclingo>': ", "", str(problem))]
        if problems:
            raise parsing.failure(dict.fromkeys(problems))
        for symbol in sorted(atom.symbol for atom in control.symbolic_atoms):
            key, value = symbol.arguments
            if key.number in self._atoms:
                name, positive = self._atoms[key.number]
                value = Function(name, value.arguments, positive)
            self._values[key.number].append(value)


class _Draft:
    """A rule without pools, whose terms are yet to be evaluated."""

    def __init__(self, statement: AST, plain: AST, syntax: str) -> None:
        self.statement = statement
        self._head: AST | None = plain.head
        self._nomore = syntax == NOMORE
        if self._nomore:
            names = name_atoms(plain)
            if len(names) > 1:
                raise two_names(statement, names[1])
            self._name = names[0].arguments[0] if names else None
            self._body = list(plain.body)
            self.pairs = [tuple(atom.arguments) for atom in preferred_atoms(plain)]
        else:
            reading = Reading(plain)
            self._name, self._body = reading.name, reading.body
            self.pairs = [reading.priority] if reading.priority else []
            self._head = None if reading.priority else plain.head
        self.is_fact = not plain.body and plain.head.ast_type in (ASTType.Literal, ASTType.TheoryAtom)
        self._choice = plain.head.ast_type == ASTType.Aggregate
        self._names: Sequence[Symbol | None] = [None]
        self._pairs: list[tuple[list[Symbol], list[Symbol]]] = []
        self._heads: list[list[Symbol]] = []
        self._literals: list[tuple[Sign | None, list[Symbol], Location | None]] = []
        self._guards: list[tuple[ComparisonOperator, bool, list[Symbol]]] = []

    def collect(self, terms: _Terms) -> None:
        self._pairs = [(terms.term(higher), terms.term(lower)) for higher, lower in self.pairs]
        if self._head is None:
            return
        if self._name is not None and not self._nomore:
            self._names = terms.term(self._name)
        for literal in self._body:
            if literal.ast_type == ASTType.ConditionalLiteral:
                raise _refuse(self.statement, "conditional literals", "write out the literals")
            if literal.atom.ast_type == ASTType.SymbolicAtom:
                self._literals.append((Sign(literal.sign), terms.atom(literal.atom), literal.location))
            elif literal.atom.ast_type in (ASTType.Comparison, ASTType.BooleanConstant):
                self._literals.append((None, terms.test(literal), None))
            else:
                what = "theory atoms" if literal.atom.ast_type == ASTType.TheoryAtom else "aggregates"
                raise _refuse(self.statement, what, "state the condition with plain rules")
        for literal in self._head_literals(self._head):
            self._collect_head(literal, terms)
        if self._choice:
            for guard, left in ((self._head.left_guard, True), (self._head.right_guard, False)):
                if guard is not None:
                    self._guards.append((ComparisonOperator(guard.comparison), left, terms.term(guard.term)))

    def _head_literals(self, head: AST) -> list[AST]:
        if head.ast_type == ASTType.Literal:
            return [head]
        if head.ast_type not in (ASTType.Aggregate, ASTType.Disjunction):
            what = "theory atoms" if head.ast_type == ASTType.TheoryAtom else "aggregates"
            raise _refuse(self.statement, what, "write the head as an atom, a disjunction or a choice")
        if any(len(element.condition) for element in head.elements):
            raise _refuse(self.statement, "conditional literals", "write out the atoms")
        return [element.literal for element in head.elements]

    def _collect_head(self, literal: AST, terms: _Terms) -> None:
        kind = literal.atom.ast_type
        if kind == ASTType.SymbolicAtom and literal.sign == Sign.NoSign:
            self._heads.append(terms.atom(literal.atom))
        elif kind == ASTType.BooleanConstant and not self._choice:
            if bool(literal.atom.value) != (literal.sign == Sign.Negation):
                self._literals.append((None, [], None))
        elif kind == ASTType.SymbolicAtom and not self._choice and self._name is None:
            opposite = Sign.DoubleNegation if literal.sign == Sign.Negation else Sign.Negation
            self._literals.append((opposite, terms.atom(literal.atom), None))
        else:
            raise _refuse(self.statement, "heads that hold more than atoms", "move the condition to the body")

    def priorities(self) -> list[Priority]:
        pairs = (pair for sides in self._pairs for pair in product(*sides))
        return [Priority(higher, lower, self.statement.location, self.statement) for higher, lower in pairs]

    def rules(self) -> list[Rule]:
        if self._head is None:
            return []
        heads = [[atom for atoms in self._heads for atom in atoms]] if self._choice else product(*self._heads)
        bodies = product(*(values for _, values, _ in self._literals))
        bounds = product(*(values for _, _, values in self._guards))
        rules = []
        for name, atoms, body, limits in product(self._names, heads, bodies, bounds):
            literals = tuple(
                Literal(sign, atom, location)
                for (sign, _, location), atom in zip(self._literals, body, strict=True)
                if sign is not None
            )
            positive, negative, double = (
                tuple(dict.fromkeys(atom for sign, atom, _ in literals if sign is wanted))
                for wanted in (Sign.NoSign, Sign.Negation, Sign.DoubleNegation)
            )
            if self._nomore:
                name = next((atom.arguments[0] for atom in positive if atom.match("name", 1)), None)
            head = tuple(dict.fromkeys(atoms))
            sizes = self._sizes(len(head), limits)
            place = self.statement.location
            rules.append(
                Rule(
                    name,
                    head,
                    self._choice,
                    positive,
                    negative,
                    double,
                    sizes,
                    place,
                    self.statement,
                    literals,
                )
            )
        return rules

    def _sizes(self, count: int, limits: Sequence[Symbol]) -> frozenset[int] | None:
        sizes = frozenset(
            size
            for size in range(count + 1)
            if all(
                _COMPARE[relation](*((limit, Number(size)) if left else (Number(size), limit)))
                for (relation, left, _), limit in zip(self._guards, limits, strict=True)
            )
        )
        return None if len(sizes) == count + 1 else sizes
