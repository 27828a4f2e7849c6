"""Rewriting our statements into plain rules over hidden atoms.

gringo drops a rule whose head is a fact, and turns rules into facts where it can. Either would lose what
the semantics speak of. So `head :- &rule(N), body.` becomes

    #rule7(N, ...) :- body, #guard.
    head :- #rule7(N, ...).

The *marker* `#rule7(...)` holds the rule's variables, so each ground rule has one. The solver knows that
`#guard` is true, and the grounder does not. `&prefer(A,B)` becomes `#prefer(A,B,...)`.

If the whole program is known, two kinds of rule need less. One that no priority can outrank can always come
first, so it does without the guard and may yield facts. One that no priority mentions loses its name.

A default gets a marker for its own body. What opposes its head is known only after grounding (`engine.defaults`),
so the grounder is just told that the head may be true: `head :- #rule7(N, ...), #never.`
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from clingo import Function, Number, String, Symbol, ast
from clingo.ast import AST, ASTType, Sign

from ..clingo5 import public_domains
from ..clingo5.domains import Signature, has_known_layout
from ..clingo5.fast_rewrite import Editor, Plain
from ..errors import PreferenceError
from ..program import shortcuts
from . import bodies, syntax
from .safety import is_safe
from .sites import (
    GUARD,
    NEVER,
    PART,
    PREFER,
    RANK,
    UNIQUE,
    ConflictSite,
    PrioritySite,
    RuleSite,
    Sites,
    UniqueSite,
)
from .standing import Standing
from .syntax import AUTO, NATIVE, NOMORE, Locate, Reading, unmoved
from .trees import NOWHERE, atom_literal, atom_of, walk

Add = Callable[[AST], None]

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_VARIABLE = re.compile(r"(?<![A-Za-z0-9_'])(?:[_']*[A-Z][A-Za-z0-9_']*|_(?![A-Za-z0-9_']))")
_SEVERAL_VALUES = re.compile(r"\.\.|@|;(?! )")
_ELEMENTS = re.compile(r"\{ [^}]|: ")
_BIND = "bind each variable in a positive atom of the body"


class Rewriter:
    """Rewrites statements one by one, in the order of the source, and remembers their sites.

    It searches a statement's printed text only to skip work that would change nothing.
    """

    def __init__(self, requested: str = AUTO, *, origins: bool = False) -> None:
        """With `origins`, no name is dropped, and unnamed rules get markers too."""
        self.requested, self.origins = requested, origins
        self.sites = Sites()
        self.standing: Standing | None = None
        """Set once all priorities are known."""
        self.foreign: set[str] = set()
        """The words that are another theory's."""
        self.unchecked: list[tuple[AST, str, str]] = []
        """Rules with variables whose safety is yet to be checked, with their text and the way out."""
        self.uses_native = self.has_nomore_names = False
        self._two_names: PreferenceError | None = None
        self._part, self._parameters = "base", tuple[str, ...]()
        self._declared: set[object] = set()
        """The hidden predicates that the current `#program` section has declared."""
        self._count = 0
        self._guard, self._never = atom_literal(GUARD.name), atom_literal(NEVER.name)
        self._editor = Editor()

    @property
    def syntax(self) -> str:
        """The syntax of the statements so far."""
        if self.requested != AUTO:
            return self.requested
        is_nomore = self.sites.priorities[NOMORE] and self.has_nomore_names and not self.uses_native
        return NOMORE if is_nomore else NATIVE

    @property
    def reads_nomore(self) -> bool:
        """While the syntax is open, `name/1` marks its rule in case that `preferred/2` follows."""
        return self.requested == NOMORE or (self.requested == AUTO and not self.uses_native)

    def finish(self) -> None:
        if self._two_names and self.syntax == NOMORE:
            raise self._two_names

    def survey(
        self, standing: Standing, statement: AST, text: str, parameters: Sequence[str], locate: Locate
    ) -> None:
        """Tell `standing` of the statement's priorities, before any rule is rewritten."""
        if self.reads_nomore and "preferred" in text:
            for atom in syntax.preferred_atoms(statement) + syntax.external_priorities(statement):
                standing.add(atom.arguments[0], atom.arguments[1], parameters)
        if not text.startswith(("&prefer", "&rank")):
            return
        if '"' not in text and not _VARIABLE.search(text) and (names := Plain.priority(text)):
            standing.add(*names, parameters)
            return
        for reading in syntax.readings(statement, locate, self.foreign):
            if reading.priority:
                standing.add(*reading.priority, parameters)
            elif reading.rank:
                standing.add(reading.rank[0], reading.rank[0], parameters)

    def rewrite_in_place(self, statement: AST, text: str, add: Add, locate: Locate = unmoved) -> None:
        """As `rewrite`, but it may change the statement. That is much faster for a ground normal rule."""
        code, editor = _code(text), self._editor
        if self._parameters or self.requested == NOMORE or not shortcuts.enabled or _VARIABLE.search(code):
            self.rewrite(statement, add, locate)
        elif Plain.priority(code) and not self.origins:
            self.uses_native, sites = True, self.sites.priorities[NATIVE]
            location = editor.location(statement)
            self._declare(PREFER, add)
            sites.append(
                PrioritySite(*editor.hide_priority(statement, PREFER[0], len(sites)), (), location, locate)
            )
            add(statement)
        elif rule := Plain.rule(code):
            self.uses_native = True
            name, location = editor.name_of_rule(statement, rule.position), locate(editor.location(statement))
            marked, guarded = self._treatment(rule.name if code is text else name, ())
            marker = (self._new_name(), 1) if marked else ("", 0)
            site = RuleSite(marker, name, (), rule.has_head, NATIVE, location, text, self._part)
            self._add_site(site, add)
            if not marked:
                add(editor.without_literal(statement, rule.position))
                return
            guard = self._external(GUARD, add) if guarded else None
            self._declare(site.marker, add)
            link = editor.split_rule(statement, rule.position, site.marker[0], guard)
            add(statement)
            add(link)
        else:
            self.rewrite(statement, add, locate)

    def rewrite(self, statement: AST, add: Add, locate: Locate = unmoved) -> None:
        """Pass on the statement, or what stands for it. `locate` gives the user's view of a location."""
        kind = statement.ast_type
        if kind == ASTType.Program:
            self._part, self._parameters = statement.name, tuple(each.name for each in statement.parameters)
            self._declared.clear()
        elif kind == ASTType.TheoryDefinition:
            self.foreign.update(syntax.words_defined_in(str(statement)))
        text = "" if kind in (ASTType.Script, ASTType.Comment, ASTType.TheoryDefinition) else str(statement)
        text, code = syntax.tidy(text), _code(text)
        nomore = self.reads_nomore and syntax.NOMORE_WORDS.search(code)
        if not (syntax.NATIVE_WORDS.search(code) or nomore or (self.origins and kind == ASTType.Rule)):
            add(statement)
            return
        size, way_out = len(self.sites), _BIND
        for reading in syntax.readings(statement, locate, self.foreign):
            each = reading.statement
            site = RuleSite(
                ("", 0), _term(()), self._parameters, False, "", locate(each.location), text, self._part
            )
            if reading.is_ours:
                self._native(reading, site, add, locate)
                if reading.priority and not reading.body:
                    way_out = "add a body that binds them, or use defaults, whose names need no variables"
            elif not (nomore and self._nomore(each, site, add, locate)):
                self._unnamed(each, site, add)
        if len(self.sites) > size and _VARIABLE.search(code):
            self.unchecked.append((statement, text, way_out))

    def _native(self, reading: Reading, site: RuleSite, add: Add, locate: Locate) -> None:
        statement = reading.statement
        if self.requested == NOMORE:
            raise syntax.wrong_syntax(statement, locate)
        self.uses_native = True
        location, sites = statement.location, self.sites
        statement = statement.update(body=reading.body)
        if reading.conflict:
            self._conflict(statement, site, add)
            return
        if reading.unique is not None:
            self._declare(UNIQUE, add)
            add(statement.update(head=atom_literal(UNIQUE[0], [_number(len(sites.uniques))], location)))
            sites.uniques.append(UniqueSite(tuple(reading.unique), site.location, site.text))
            return
        if reading.rank:
            self._declare(RANK, add)
            add(
                statement.update(
                    head=atom_literal(RANK[0], [*reading.rank, _number(len(sites.ranks))], location)
                )
            )
            sites.ranks.append(
                PrioritySite(reading.rank[0], reading.rank[0], self._parameters, location, locate)
            )
            return
        if reading.priority:
            self._declare(PREFER, add)
            arguments = [*reading.priority, _number(len(sites.priorities[NATIVE])), _term(self._constants())]
            sites.priorities[NATIVE].append(
                PrioritySite(*reading.priority, self._parameters, location, locate)
            )
            statement = statement.update(head=atom_literal(PREFER[0], arguments, location))
        if reading.name is None:
            self._unnamed(statement, site, add)
        elif reading.default:
            self._default(statement, site._replace(name=reading.name, syntax=NATIVE), add)
        else:
            self._named(statement, site._replace(name=reading.name, syntax=NATIVE), add)

    def _nomore(self, statement: AST, site: RuleSite, add: Add, locate: Locate) -> bool:
        """Whether the statement has a name, and is dealt with."""
        external = syntax.external_priorities(statement) if self.requested == NOMORE else []
        for atom in syntax.preferred_atoms(statement) + external:
            higher, lower = atom.arguments
            self.sites.priorities[NOMORE].append(
                PrioritySite(higher, lower, site.parameters, statement.location, locate)
            )
        names = syntax.name_atoms(statement)
        self.has_nomore_names |= bool(names)
        if len(names) > 1:
            self._two_names = self._two_names or syntax.two_names(statement, names[1], locate)
        if len(names) == 1:
            self._named(statement, site._replace(name=names[0].arguments[0], syntax=NOMORE), add)
        return len(names) == 1

    def _unnamed(self, statement: AST, site: RuleSite, add: Add) -> None:
        is_rule = self.origins and statement.ast_type == ASTType.Rule
        if not is_rule or (not len(statement.body) and atom_of(statement.head)):
            add(statement)
            return
        # Without the guard facts still follow from facts. A choice yields none, and must not lose its marker.
        kind = statement.head.ast_type
        chooses = kind in (ASTType.Aggregate, ASTType.HeadAggregate)
        chooses |= kind == ASTType.Disjunction and not any(
            len(each.condition) for each in statement.head.elements
        )
        self._add_site(self._mark(statement, site, add, guarded=chooses), add)

    def _named(self, statement: AST, site: RuleSite, add: Add) -> None:
        site = site._replace(tests=self._tests(statement))
        marked, guarded = self._treatment(site.name, site.parameters)
        if marked:
            site = self._mark(statement, site, add, guarded=guarded)
        else:
            self._keep_defined(statement, site, add)
        self._add_site(site, add)

    def _keep_defined(self, statement: AST, site: RuleSite, add: Add) -> None:
        """Drop the name. A rule still has no instance where its name is undefined, as `1/0` is."""
        body = list(statement.body)
        if site.syntax == NATIVE and any(node.ast_type not in _VALUES for node in walk(site.name)):
            guard = ast.Guard(ast.ComparisonOperator.Equal, site.name)
            body.append(
                ast.Literal(NOWHERE, Sign.NoSign, ast.Comparison(ast.Variable(NOWHERE, "#Name"), [guard]))
            )
        add(statement.update(body=body))

    def _default(self, statement: AST, site: RuleSite, add: Add) -> None:
        signature, arguments = atom_of(statement.head) or (PREFER, [])
        tests = self._tests(statement)
        self._external(GUARD, add)
        never = self._external(NEVER, add)
        site = self._mark(
            statement, site._replace(tests=tests, head=signature), add, guarded=False, link=[never]
        )
        terms = [site.name, *arguments]
        between = not self.standing or (
            self.standing.can_outrank(site.name, site.parameters)
            and self.standing.can_be_outranked(site.name, site.parameters)
        )
        if (
            between
            and len(tests) < len(statement.body)
            and not any(_VARIABLE.search(_code(str(t))) for t in terms)
        ):
            # A default that can never apply still stands between its rivals, so the grounder must not lose it.
            written = self._new_name(), len(terms) + len(site.parameters)
            site = site._replace(written=written)
            ground_tests = [test for test in tests if not _VARIABLE.search(_code(str(test)))]
            self._declare(written, add)
            add(ast.Rule(NOWHERE, atom_literal(written[0], [*terms, *self._constants()]), ground_tests))
            add(statement.update(body=[*ground_tests, never]))
        self._add_site(site, add)

    def _conflict(self, statement: AST, site: RuleSite, add: Add) -> None:
        body, variables = bodies.with_instances(statement.body)
        atoms = [atom for literal in body if (atom := atom_of(literal))]
        terms = [term for _, arguments in atoms for term in arguments]
        # A variable that is itself an argument is there already.
        there = {term.name for term in terms if term.ast_type == ASTType.Variable}
        terms += [ast.Variable(NOWHERE, name) for name in variables if name not in there] + self._constants()
        marker = self._new_name(), len(terms)
        self._declare(marker, add, defined=True)
        add(ast.Rule(statement.location, atom_literal(marker[0], terms), body))
        add(
            statement.update(
                body=[atom_literal(marker[0], self._any_terms(len(terms) - len(site.parameters)))]
            )
        )
        self.sites.conflicts.append(
            ConflictSite(marker, tuple(each for each, _ in atoms), site.location, site.text)
        )

    def _mark(
        self, statement: AST, site: RuleSite, add: Add, *, guarded: bool, link: Sequence[AST] = ()
    ) -> RuleSite:
        """Add the rule for the marker, and the *link* from it to the head, which gets these further literals."""
        location, code = statement.location, _code(site.text)
        body, variables, name = list(statement.body), list[str](), site.name
        has_elements = bool(site.syntax and _ELEMENTS.search(code))
        if has_elements or _VARIABLE.search(code) or _SEVERAL_VALUES.search(code):
            body, variables = bodies.with_instances(body)
            if site.syntax == NOMORE:
                # The name is also in the body, where an interval or `_` has just got a variable.
                name = syntax.name_atoms(statement.update(body=body))[0].arguments[0]
        rest = [ast.Variable(location, variable) for variable in variables]
        if has_elements:
            body = self._as_written(
                statement,
                bodies.with_lower_bounds(bodies.with_single_bounds(body)),
                rest,
                add,
                not guarded and not link,
            )
        atom = atom_of(statement.head) if statement.ast_type == ASTType.Rule else None
        # The head's arguments go into the marker, so that one marker has one head atom, intervals or not.
        terms = [name, *(atom[1] if atom else ())]
        there = {term.name for term in terms if term.ast_type == ASTType.Variable} if atom else set()
        rest = [variable for variable in rest if variable.name not in there]
        marker = self._new_name(), len(terms) + len(rest) + len(site.parameters)
        self._declare(marker, add, defined=True)
        body += [self._external(GUARD, add)] if guarded else []
        add(ast.Rule(location, atom_literal(marker[0], [*terms, *rest, *self._constants()], location), body))
        arguments = self._any_terms(len(terms), rest)
        statement = statement.update(body=[atom_literal(marker[0], arguments, location), *link])
        add(
            statement.update(head=atom_literal(atom[0][0], arguments[1 : len(terms)], location))
            if atom
            else statement
        )
        return site._replace(marker=marker, single_head=bool(atom))

    def _as_written(
        self, statement: AST, body: list[AST], variables: list[AST], add: Add, facts: bool
    ) -> list[AST]:
        """Keep gringo from cancelling negations. `facts` asks that the rule may still yield some."""
        for index in [index for index, literal in enumerate(body) if bodies.is_double_negation(literal)]:
            binders = [each for each in body if atom_of(each) or bodies.is_test(each)]
            if not variables or is_safe([*binders, body[index]], variables):
                test = atom_literal(self._new_name(), [*variables, *self._constants()])
                add(ast.Defined(NOWHERE, test.atom.symbol.name, len(test.atom.symbol.arguments), 1))
                add(ast.Rule(NOWHERE, test, [*binders, body[index]]))
                body[index] = test.update(sign=Sign.DoubleNegation)
        # Not the guard: gringo derives the positive literals of a recursive element back from it.
        padded = bodies.with_padded_negation(body, self._never)
        if padded is None:
            return body
        self._external(NEVER, add)
        if facts:
            add(statement)
        return padded

    def _tests(self, statement: AST) -> list[AST]:
        """The comparisons that select a rule's instances: those with a variable or a parameter."""
        tests = [(each, _code(str(each))) for each in statement.body if bodies.is_test(each)]
        return [
            test
            for test, code in tests
            if _VARIABLE.search(code) or not set(self._parameters).isdisjoint(re.findall(r"[\w']+", code))
        ]

    def _treatment(self, name: AST | str, parameters: Sequence[str]) -> tuple[bool, bool]:
        """Whether a rule of that name needs a marker, and whether that needs the guard."""
        if not self.standing or self.standing.can_be_outranked(name, parameters):
            return True, True
        outranks = self.standing.can_outrank(name, parameters)
        # Tools show what a higher rule blocks, and a fact would leave nothing of that.
        return outranks or self.origins, outranks and self.origins

    def _add_site(self, site: RuleSite, add: Add) -> None:
        self.sites.rules.append(site)
        if site.syntax and self._declare(PART, add):
            arguments = [ast.SymbolicTerm(NOWHERE, String(self._part)), _term(self._constants())]
            add(ast.Rule(NOWHERE, atom_literal(PART[0], arguments), []))

    def _external(self, atom: Symbol, add: Add) -> AST:
        """The literal of the guard or of `#never`.

        Each section declares them anew: gringo takes a hidden atom of an earlier step for certain, and then
        grounds only the first instance of `b :- #rule7(X).`
        """
        literal = self._guard if atom == GUARD else self._never
        if atom not in self._declared:
            self._declared.add(atom)
            value = ast.SymbolicTerm(NOWHERE, Function("true" if atom == GUARD else "false"))
            add(ast.External(NOWHERE, literal.atom, [], value))
        return literal

    def _declare(self, hidden: Signature, add: Add, *, defined: bool = False) -> bool:
        """Whether the predicate is new in this section. `defined` keeps gringo quiet if it drops all its rules."""
        if hidden in self._declared:
            return False
        self._declared.add(hidden)
        if defined:
            add(ast.Defined(NOWHERE, *hidden, 1))
        if not has_known_layout():
            public_domains.declare(hidden, add)
        return True

    def _new_name(self) -> str:
        self._count += 1
        return f"#rule{self._count}"

    def _any_terms(self, count: int, rest: Iterable[AST] = ()) -> list[AST]:
        """Arguments that match each atom of a hidden predicate in this step."""
        return [
            *(ast.Variable(NOWHERE, f"#Term{index}") for index in range(count)),
            *rest,
            *self._constants(),
        ]

    def _constants(self) -> list[AST]:
        return [ast.SymbolicTerm(NOWHERE, Function(name)) for name in self._parameters]


_VALUES = ASTType.SymbolicTerm, ASTType.Variable, ASTType.Function


def _code(text: str) -> str:
    """A printed statement with its strings emptied."""
    return _STRING.sub('""', text) if '"' in text else text


def _number(value: int) -> AST:
    return ast.SymbolicTerm(NOWHERE, Number(value))


def _term(arguments: Sequence[AST]) -> AST:
    """A tuple."""
    return ast.Function(NOWHERE, "", arguments, 0)
