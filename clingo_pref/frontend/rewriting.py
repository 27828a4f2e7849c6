"""Rewriting names and priorities into plain rules over hidden atoms.

gringo drops a rule whose head is a fact, and turns rules into facts where it can. Either would lose what
the semantics speak of. So `head :- &rule(N), body.` becomes

    #rule7(N, ...) :- body, #guard.
    head :- #rule7(N, ...).

The *marker* `#rule7(...)` holds the rule's variables, so each ground rule has one. The solver knows that
`#guard` is true, and the grounder does not. `&prefer(A,B)` becomes `#prefer(A,B,...)`. clingo shows no
atom whose name starts with `#`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from copy import deepcopy
from typing import NamedTuple

from clingo import Function, Number, ast
from clingo.ast import AST, ASTType, Location, Sign

from ..clingo5.fast_rewrite import Editor
from ..errors import PreferenceError
from . import syntax
from .bodies import global_variables, one_sided, single_atom
from .syntax import AUTO, NATIVE, NOMORE, Locate, Reading, unmoved
from .trees import walk

GUARD = Function("#guard")
PREFER = ("#prefer", 4)
"""The higher name, the lower name, the number of the statement, and the parameters of its part."""

_NOWHERE = Location(ast.Position("<clingo-pref>", 1, 1), ast.Position("<clingo-pref>", 1, 1))
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_AGGREGATE = re.compile(r"\{ [^}]")
_VARIABLE = re.compile(r"(?<![A-Za-z0-9_'])(?:[_']*[A-Z][A-Za-z0-9_']*|_(?![A-Za-z0-9_']))")

# A named normal rule or a priority, as clingo prints it, with no arithmetic, pool or interval.
_TERMS = r"""(?:[\w'"(),]|(?<=[(,])-(?=[0-9]))*"""
_ATOM = rf"-?[_']*[a-z]{_TERMS}"
_LITERAL = rf"(?:not ){{0,2}}{_ATOM}"
_ONE_TERM = r"""[\w'"]+(?:\((?:[\w'",]|\([\w'",]*\))*\))?"""
_PLAIN = re.compile(
    rf"(?P<head>{_ATOM}|#false) :- (?P<before>(?:{_LITERAL}; )*)&rule\({_ONE_TERM}\)(?:; {_LITERAL})*\."
    rf"|&prefer\({_ONE_TERM},{_ONE_TERM}\)(?: :- {_LITERAL}(?:; {_LITERAL})*)?\."
)


class RuleSite(NamedTuple):
    """A named rule of the source."""

    marker: tuple[str, int]
    name: AST
    parameters: tuple[str, ...]
    single_head: bool
    syntax: str
    location: Location
    text: str


class PrioritySite(NamedTuple):
    """A statement of the source that derives a priority."""

    higher: AST
    lower: AST
    parameters: tuple[str, ...]
    location: Location
    locate: Locate


class Rewriter:
    """Rewrites statements one by one, in the order of the source, and remembers where the names are."""

    def __init__(self, requested: str = AUTO) -> None:
        self.requested = requested
        self.rules: list[RuleSite] = []
        self.priorities: dict[str, list[PrioritySite]] = {NATIVE: [], NOMORE: []}
        self.open_rules: list[AST] = []
        """Rules with variables, as written, whose safety is yet to be checked."""
        self.uses_native = False
        self._two_names: PreferenceError | None = None
        self._parameters: tuple[str, ...] = ()
        self._guard = _literal(_NOWHERE, ast.Function(_NOWHERE, GUARD.name, [], 0))
        self._no_part = ast.Function(_NOWHERE, "", [], 0)
        self._variables: list[AST] = []
        self._editor = Editor()

    @property
    def syntax(self) -> str:
        """The syntax of the statements so far."""
        if self.requested != AUTO:
            return self.requested
        return NOMORE if self.priorities[NOMORE] and not self.uses_native else NATIVE

    @property
    def reads_nomore(self) -> bool:
        """While the syntax is open, `name/1` marks its rule in case that `preferred/2` follows."""
        return self.requested == NOMORE or (self.requested == AUTO and not self.uses_native)

    def finish(self) -> None:
        if self._two_names and self.syntax == NOMORE:
            raise self._two_names

    def rewrite_in_place(self, statement: AST, add: Callable[[AST], None], locate: Locate = unmoved) -> None:
        """As `rewrite`, but it may change the statement. That is much faster for a ground normal rule."""
        text = syntax.tidy(str(statement))
        code = _without_strings(text)
        plain = _PLAIN.fullmatch(code)
        if not plain or _VARIABLE.search(code) or self._parameters or self.requested == NOMORE:
            self.rewrite(statement, add, locate)
            return
        self.uses_native = True
        location = self._editor.location(statement)
        if plain["head"] is None:
            sites = self.priorities[NATIVE]
            names = self._editor.hide_priority(statement, PREFER[0], len(sites), self._no_part)
            sites.append(PrioritySite(*names, (), location, locate))
            add(statement)
            return
        marker = self._new_marker(add)
        name, link = self._editor.split_rule(statement, plain["before"].count(";"), marker, self._guard)
        self.rules.append(
            RuleSite((marker, 1), name, (), plain["head"] != "#false", NATIVE, locate(location), text)
        )
        add(statement)
        add(link)

    def rewrite(self, statement: AST, add: Callable[[AST], None], locate: Locate = unmoved) -> None:
        """Pass on the statement, or what stands for it. `locate` gives the user's view of a location."""
        kind = statement.ast_type
        if kind == ASTType.Program:
            self._parameters = tuple(parameter.name for parameter in statement.parameters)
        text = "" if kind in (ASTType.Script, ASTType.Comment, ASTType.TheoryDefinition) else str(statement)
        code = _without_strings(text)
        native = syntax.NATIVE_WORDS.search(code)
        if not native and not (
            self.reads_nomore and kind == ASTType.Rule and syntax.NOMORE_WORDS.search(code)
        ):
            add(statement)
            return
        has_variables = bool(_VARIABLE.search(code))
        # clingo prints a pool with no space after `;`, and separates everything else with one.
        pooled = re.search(r";(?! )", code)
        changed = False
        for each in statement.unpool(condition=False) if pooled else [statement]:
            reading = Reading(each, locate) if native else None
            if reading and (reading.name is not None or reading.priority):
                self._native(each, reading, has_variables, syntax.tidy(text), add, locate)
                changed = True
            elif self.reads_nomore:
                changed |= self._nomore(each, has_variables, text, add, locate)
            else:
                add(each)
        if changed and has_variables:
            self.open_rules.append(statement)

    def _native(
        self,
        statement: AST,
        reading: Reading,
        has_variables: bool,
        text: str,
        add: Callable[[AST], None],
        locate: Locate,
    ) -> None:
        location = statement.location
        if self.requested == NOMORE:
            raise syntax.wrong_syntax(statement, locate)
        self.uses_native = True
        if reading.priority:
            sites = self.priorities[NATIVE]
            number = ast.SymbolicTerm(_NOWHERE, Number(len(sites)))
            sites.append(PrioritySite(*reading.priority, self._parameters, location, locate))
            part = ast.Function(_NOWHERE, "", self._constants(), 0)
            head = _literal(location, ast.Function(location, PREFER[0], [*reading.priority, number, part], 0))
            statement = ast.Rule(location, head, reading.body)
        if reading.name is None:
            add(statement)
        else:
            site = RuleSite(("", 0), reading.name, self._parameters, False, NATIVE, locate(location), text)
            self._mark(statement, reading.body, site, has_variables, add)

    def _nomore(
        self, statement: AST, has_variables: bool, text: str, add: Callable[[AST], None], locate: Locate
    ) -> bool:
        for atom in syntax.preferred_atoms(statement):
            higher, lower = atom.arguments
            self.priorities[NOMORE].append(
                PrioritySite(higher, lower, self._parameters, statement.location, locate)
            )
        names = syntax.name_atoms(statement)
        if len(names) > 1:
            self._two_names = self._two_names or syntax.two_names(statement, names[1], locate)
        if len(names) != 1:
            add(statement)
            return False
        (atom,) = names
        name, body = atom.arguments[0], list(statement.body)
        site = RuleSite(("", 0), name, self._parameters, False, NOMORE, locate(statement.location), text)
        if (has_variables or ".." in text) and any(_varies(node) for node in walk(name)):
            # The name is also in the body, where an interval or `_` must take the same value.
            statement = deepcopy(statement)
            (atom,) = syntax.name_atoms(statement)
            variable = atom.arguments[0] = ast.Variable(name.location, "#Name")
            equation = ast.Literal(name.location, Sign.NoSign, ast.Comparison(variable, [_equals(name)]))
            name, body = variable, [*statement.body, equation]
        self._mark(statement, body, site, has_variables, add, name)
        return True

    def _mark(
        self,
        statement: AST,
        body: list[AST],
        site: RuleSite,
        has_variables: bool,
        add: Callable[[AST], None],
        name: AST | None = None,
    ) -> None:
        location = statement.location
        variables: list[AST] = []
        if _AGGREGATE.search(site.text):
            body = one_sided(body)
        if has_variables:
            body = [deepcopy(literal) for literal in body]
            variables = [ast.Variable(location, variable) for variable in global_variables(body)]
        atom = single_atom(statement)
        # The head's arguments go into the marker, so that one marker has one head atom, intervals or not.
        terms = [site.name if name is None else name, *(atom[1].arguments if atom else ())]
        while len(self._variables) < len(terms):
            self._variables.append(ast.Variable(_NOWHERE, f"#Term{len(self._variables)}"))
        rest = [*variables, *self._constants()]
        predicate = self._new_marker(add)
        self.rules.append(site._replace(marker=(predicate, len(terms) + len(rest)), single_head=bool(atom)))
        # The grounder may drop the rule, and would then report the marker as undefined.
        add(ast.Defined(_NOWHERE, *self.rules[-1].marker, 1))
        marker = _literal(location, ast.Function(location, predicate, [*terms, *rest], 0))
        add(ast.Rule(location, marker, [*body, self._guard]))
        link = [
            _literal(location, ast.Function(location, predicate, [*self._variables[: len(terms)], *rest], 0))
        ]
        if atom:
            head = ast.Function(location, atom[1].name, self._variables[1 : len(terms)], 0)
            if atom[0]:
                head = ast.UnaryOperation(location, ast.UnaryOperator.Minus, head)
            add(ast.Rule(location, _literal(location, head), link))
        else:
            add(statement.update(body=link))

    def _new_marker(self, add: Callable[[AST], None]) -> str:
        if not self.rules:
            add(ast.Defined(_NOWHERE, GUARD.name, 0, 1))
        return f"#rule{len(self.rules)}"

    def _constants(self) -> list[AST]:
        return [ast.SymbolicTerm(_NOWHERE, Function(name)) for name in self._parameters]


def guard_statements(part: str) -> list[AST]:
    """`{#guard}. :- not #guard.` in a program part of their own."""
    guard = _literal(_NOWHERE, ast.Function(_NOWHERE, GUARD.name, [], 0))
    choice = ast.Aggregate(_NOWHERE, None, [ast.ConditionalLiteral(_NOWHERE, guard, [])], None)
    false = ast.Literal(_NOWHERE, Sign.NoSign, ast.BooleanConstant(0))
    return [
        ast.Program(_NOWHERE, part, []),
        ast.Rule(_NOWHERE, choice, []),
        ast.Rule(_NOWHERE, false, [guard.update(sign=Sign.Negation)]),
        ast.Program(_NOWHERE, "base", []),
    ]


def _without_strings(text: str) -> str:
    return _STRING.sub('""', text) if '"' in text else text


def _literal(location: Location, term: AST) -> AST:
    return ast.Literal(location, Sign.NoSign, ast.SymbolicAtom(term))


def _equals(term: AST) -> AST:
    return ast.Guard(ast.ComparisonOperator.Equal, term)


def _varies(node: AST) -> bool:
    kind = node.ast_type
    return kind == ASTType.Interval or (kind == ASTType.Variable and node.name == "_")
