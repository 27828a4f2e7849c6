"""The shape of a group: its rules in one form, and how its conflicts relate their heads.

A group is *keyed* if two atoms are in conflict exactly when they have the same *key* and another *value*. Under
`&unique { tax/2 }`, the atom `tax(ann,5)` has the key `ann` and the value 5. Each predicate is a *side*, which is
part of the value: `p(1)` and `-p(1)` have the key 1. Any other group with conflicts between two heads is *paired*.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator, Sequence
from itertools import combinations, count
from typing import NamedTuple

from clingo import ast
from clingo.ast import AST, ASTType, ComparisonOperator, Location, Sign

from ...clingo5.terms import without_strings
from ...syntax.building import NOWHERE, atom_literal, compare, number, tuple_of, unless, variable, variables
from ...syntax.statements import Statement
from ...syntax.trees import (
    Signature,
    atom_of,
    atoms_in,
    complement,
    global_variables,
    is_atom,
    is_flat,
    is_plain,
    is_single,
    variable_names,
    walk,
    with_terms,
)
from ...syntax.words import RANK
from .. import exceptions
from ..bodies import with_instances
from ..dependencies import Component, predicates_in
from ..groups import Group, Unit
from ..sites import PREFER
from .matching import Match

_MAX_DEFAULTS = 200
"""In one group. Each two of them can cost a literal."""
_MAX_EXCEPTIONS = 50
"""The statements for one default. Each costs a literal in every instance of it."""
_UNEQUAL = ComparisonOperator.NotEqual, ComparisonOperator.LessThan, ComparisonOperator.GreaterThan


class UntranslatableError(Exception):
    """The group takes the waiting graph. The text says why, for `--stats`."""


class Surroundings(NamedTuple):
    """What the rest of the program means for the groups of one component."""

    cycle: Component
    statements: list[Statement]
    """All that derive one of the `cycle`'s predicates."""
    unique: Collection[Signature]
    constants: Container[str]
    certain: set[Signature]
    """The predicates that have nothing but facts."""
    chosen: set[Signature]
    """The predicates that depend on a choice."""
    reads_only_facts: bool
    """But for the cycle itself."""
    must_yield_facts: bool
    """Whether a later rule could explode without them."""
    may_repeat_calls: bool

    def is_recursive(self, *literals: AST) -> bool:
        return not self.cycle.isdisjoint(predicates_in(*literals))


class Hidden:
    """Makes the helper atoms of one group, and remembers their predicates."""

    def __init__(self, stem: str) -> None:
        self._stem, self._used = stem, set[Signature]()

    def __call__(self, kind: str, *arguments: AST) -> AST:
        self._used.add((self.name(kind), len(arguments)))
        return atom_literal(self.name(kind), arguments)

    def name(self, kind: str) -> str:
        return f"#{kind}:{self._stem}"

    def declarations(self) -> list[AST]:
        """A `#defined` for each helper, which keeps gringo quiet if it drops all rules for one."""
        return [ast.Defined(NOWHERE, name, arity, 1) for name, arity in sorted(self._used)]


class Written(NamedTuple):
    """The translation of one group."""

    first: list[AST]
    """Rules for helpers that do not depend on the group."""
    rest: list[AST]
    is_stratified: bool
    """Whether gringo makes facts of the conclusions, if the bodies are facts and nothing ties."""
    untied: tuple[Signature, list[AST]] | None = None
    """The predicate of the ties, and a shorter `rest` for the case that `first` gives it no atom."""


class Side(NamedTuple):
    predicate: Signature
    key: tuple[int, ...]
    """The positions of the key's arguments."""
    value: tuple[int, ...]
    site: int | None = None
    """For a priority: the number that its atom gets if no single statement concludes it."""

    def split(self, arguments: Sequence[AST]) -> tuple[list[AST], list[AST]]:
        return [arguments[at] for at in self.key], [arguments[at] for at in self.value]

    def atom(self, key: Sequence[AST], value: Sequence[AST], location: Location = NOWHERE) -> AST:
        placed = dict(zip((*self.key, *self.value), (*key, *value), strict=True))
        site = [] if self.site is None else [number(self.site), tuple_of(())]
        return atom_literal(self.predicate[0], [*(placed[at] for at in range(len(placed))), *site], location)


class Rule(NamedTuple):
    """A default or a plain rule with one head. Each term of its key, value and name has at most one value."""

    number: int
    """Among the group's statements of its kind."""
    name: AST
    side: int
    key: list[AST]
    value: list[AST]
    body: list[AST]
    is_recursive: bool
    unit: Unit
    fixed_value: tuple[str, ...] | None
    """The text of the value, if it has no variable."""
    is_choice: bool = False


class Conflict(NamedTuple):
    """One with two heads, each as its predicate and its arguments."""

    one: tuple[Signature, list[AST]]
    other: tuple[Signature, list[AST]]
    condition: list[AST]


class Shape:
    def __init__(self, group: Group, surroundings: Surroundings) -> None:
        self.group, self.surroundings = group, surroundings
        self.stem = "{}/{}".format(*group.concluded[0])
        self._fresh = count()
        _check(group, surroundings)
        derived = (each for unit in group.plain for each in unit.statement.derives)
        ours = (each for each in derived if (each[0].removeprefix("-"), each[1]) in group.predicates)
        self.predicates = sorted({*group.concluded, *ours})
        """The group's predicates that have a rule, with their signs."""
        self.conflicts = list(self._implied_conflicts())
        excepting = {site.marker for unit in group.defaults for site in unit.exceptions}
        open_ones = sorted(excepting - surroundings.certain - surroundings.cycle)
        self.further_rules = list(map(exceptions.kept_uncertain, open_ones))
        """A choice for each open exception, and a constraint for each conflict with one head, for the plain rules."""
        self._bars: list[tuple[tuple[Signature, list[AST]], list[AST]]] = []
        for unit in group.conflicts:
            self._read_conflict(unit)
        sides = _priority_sides(group) or _keyed_sides(self.predicates, self.conflicts)
        self.is_keyed = sides is not None
        self.sides = sides or [Side(each, tuple(range(each[1])), ()) for each in self.predicates]
        self.has_rivals = len(self.sides) > 1 or bool(self.conflicts)
        self.defaults = [rule for each in enumerate(group.defaults) for rule in self._default(*each)]
        self.plain = [rule for each in enumerate(group.plain) for rule in self._plain(*each)]
        if not self.is_keyed and not set(self.predicates).isdisjoint(surroundings.unique):
            raise UntranslatableError("it has &unique beside other conflicts")

    def head(self, rule: Rule) -> AST:
        side = self.sides[rule.side]._replace(site=rule.unit.priority)
        return side.atom(rule.key, rule.value, rule.unit.statement.tree.location)

    def unopposed(self, rule: Rule, stated: Container[Signature]) -> Rule:
        """The default with `not -p` for its head `p`, if facts alone give `-p`."""
        side = self.sides[rule.side]
        opposite = side._replace(predicate=complement(side.predicate))
        if opposite.predicate not in stated or opposite.predicate in self.predicates:
            return rule
        return rule._replace(
            body=[*rule.body, opposite.atom(rule.key, rule.value).update(sign=Sign.Negation)]
        )

    def defined(self, terms: Sequence[AST]) -> list[AST]:
        """Tests that fail where a term is undefined. A default has no instance there, and so beats no other."""
        unsure = (each for each in terms if not is_plain(each) or self._has_constant(each))
        return [compare(variable(f"#Defined{next(self._fresh)}"), "=", each) for each in unsure]

    def _has_constant(self, term: AST) -> bool:
        symbols = (node for node in walk(term) if node.ast_type != ASTType.Variable and not _arguments(node))
        return any(str(node) in self.surroundings.constants for node in symbols)

    def _implied_conflicts(self) -> Iterator[Conflict]:
        for predicate in self.predicates:
            if predicate in self.surroundings.unique:
                *key, one, other = variables("#Argument", predicate[1] + 1)
                yield Conflict(
                    (predicate, [*key, one]), (predicate, [*key, other]), [compare(one, "!=", other)]
                )
            if predicate[0][0] == "-" and complement(predicate) in self.predicates:
                arguments = variables("#Argument", predicate[1])
                yield Conflict((predicate, arguments), (complement(predicate), arguments), [])

    def _read_conflict(self, unit: Unit) -> None:
        heads, condition = [], []
        for literal in with_instances(unit.statement.body)[0]:
            if (atom := atom_of(literal)) and atom[0] in self.predicates:
                heads.append(atom)
            else:
                condition.append(literal)
        if self.surroundings.is_recursive(*condition):
            raise UntranslatableError("the condition of a conflict depends on it")
        if len(heads) > 2:
            raise UntranslatableError("a conflict has more than two heads")
        if len(heads) == 2:
            self.conflicts.append(Conflict(heads[0], heads[1], condition))
        else:
            self._bars.append((heads[0], condition))
            self.further_rules.append(unit.statement.tree.update(body=unit.statement.body))

    def _default(self, index: int, unit: Unit) -> Iterator[Rule]:
        statement = unit.statement
        assert unit.concludes and statement.name is not None
        body = with_instances(statement.body)[0]
        if any(not is_flat(each) and self.surroundings.is_recursive(each) for each in body):
            raise UntranslatableError("it depends on itself through an aggregate or a condition")
        (name,) = self._single([statement.name], body)
        arguments = self._single(statement.arguments or _arguments_of(statement.tree.head), body)
        body += [
            *self.defined([name]),
            *exceptions.not_excepted(unit.exceptions, name, unit.concludes, arguments),
        ]
        for (predicate, pattern), condition in self._bars:
            if predicate == unit.concludes:
                match = Match(pattern, condition)
                match.equate(pattern, arguments)
                body.append(unless(match.literals()))
        return self._rules(index, unit, name, (unit.concludes, arguments), body)

    def _plain(self, index: int, unit: Unit) -> Iterator[Rule]:
        statement, nameless = unit.statement, tuple_of(())
        # The rewriter's tree has no `&rule`, but a test that the name is defined.
        body, head = list(unit.trees[-1].body), statement.tree.head
        if statement.head_word or head.ast_type == ASTType.Literal:
            predicate, arguments = atom_of(head) or (PREFER, statement.arguments)
            body = with_instances(body)[0]
            yield from self._rules(index, unit, nameless, (predicate, self._single(arguments, body)), body)
            return
        for element in (
            each.condition if head.ast_type == ASTType.HeadAggregate else each for each in head.elements
        ):
            # The element's own variables become global, so they must differ from those in the body's aggregates.
            local = variable_names(element) - global_variables(body)
            element = with_terms(element, {each: variable(f"#Local{each}") for each in local})
            for predicate, arguments in atoms_in(element.literal) if is_atom(element.literal) else ():
                own = with_instances([*body, *element.condition])[0]
                rules = self._rules(index, unit, nameless, (predicate, self._single(arguments, own)), own)
                yield from (rule._replace(is_choice=True) for rule in rules)

    def _rules(
        self, index: int, unit: Unit, name: AST, head: tuple[Signature, list[AST]], body: list[AST]
    ) -> Iterator[Rule]:
        """A priority gives two rules, since the order of its names tells its side."""
        is_recursive = self.surroundings.is_recursive(*body)
        for at, side in enumerate(self.sides):
            if side.predicate == head[0]:
                key, value = side.split(head[1])
                tests = [compare(key[0], "<", key[1])] if side.predicate == PREFER else []
                fixed = None if variable_names(*value) else tuple(map(str, value))
                yield Rule(index, name, at, key, value, [*body, *tests], is_recursive, unit, fixed)

    def _single(self, terms: Sequence[AST], body: list[AST]) -> list[AST]:
        """The terms with a variable for each that has several values. The body gets its equation."""
        single = [each if is_single(each) else variable(f"#Each{next(self._fresh)}") for each in terms]
        body += [compare(new, "=", old) for new, old in zip(single, terms, strict=True) if new is not old]
        return single


def _check(group: Group, surroundings: Surroundings) -> None:
    if len(group.defaults) > _MAX_DEFAULTS:
        raise UntranslatableError(f"it has more than {_MAX_DEFAULTS} defaults")
    if any(len(each.exceptions) > _MAX_EXCEPTIONS for each in group.defaults):
        raise UntranslatableError(f"a default has more than {_MAX_EXCEPTIONS} statements with exceptions")
    for statement in (unit.statement for unit in (*group.defaults, *group.conflicts, *group.plain)):
        if "@" in without_strings(statement.text) and not surroundings.may_repeat_calls:
            raise UntranslatableError("a rule calls a function, which its translation would call twice")
        if statement.head_word is RANK:
            raise UntranslatableError("its names have ranks")
        if statement.tree.ast_type != ASTType.Rule or statement.tree.head.ast_type == ASTType.Disjunction:
            raise UntranslatableError("it is external, or in a disjunction")


def _arguments(node: AST) -> Sequence[AST]:
    return list(node.arguments) if node.ast_type == ASTType.Function else []


def _arguments_of(head: AST) -> list[AST]:
    return next(atoms_in(head))[1]


def _priority_sides(group: Group) -> list[Side] | None:
    """The key of `&prefer(A,B)` has the smaller name first, so its converse has the same key."""
    site = group.defaults[0].priority
    return [Side(PREFER, key, (), site) for key in ((0, 1), (1, 0))] if PREFER in group.predicates else None


def _keyed_sides(predicates: Sequence[Signature], conflicts: Sequence[Conflict]) -> list[Side] | None:
    """None unless the conflicts are exactly those between different values for one key."""
    shared: dict[tuple[Signature, Signature], set[tuple[int, int]]] = {}
    for conflict in conflicts:
        one, other = sorted((conflict.one, conflict.other), key=lambda atom: atom[0])
        positions = _shared_positions(Conflict(one, other, conflict.condition))
        if positions is None or shared.setdefault((one[0], other[0]), positions) != positions:
            return None
    first = predicates[0]
    with_first = {other: dict(pairs) for (one, other), pairs in shared.items() if one == first}
    key = sorted(next(iter(with_first.values()), range(first[1])))
    with_first.setdefault(first, {at: at for at in key})
    if any(each not in with_first or sorted(with_first[each]) != key for each in predicates):
        return None
    keys = {each: tuple(with_first[each][at] for at in key) for each in predicates}
    sides = [
        Side(each, own, tuple(at for at in range(each[1]) if at not in own)) for each, own in keys.items()
    ]
    pairs = [*combinations(sides, 2), *((side, side) for side in sides if side.value)]
    expected = {
        (one.predicate, other.predicate): set(zip(one.key, other.key, strict=True)) for one, other in pairs
    }
    return sides if shared == expected else None


def _shared_positions(conflict: Conflict) -> set[tuple[int, int]] | None:
    """Where the two heads have the same variable. None unless that, and different values, is all that it asks."""
    (predicate, ours), (other, theirs), condition = conflict
    if any(each.ast_type != ASTType.Variable for each in (*ours, *theirs)):
        return None
    one, two = ([each.name for each in arguments] for arguments in (ours, theirs))
    if len(set(one)) < len(one) or len(set(two)) < len(two):
        return None
    positions = {(at, two.index(name)) for at, name in enumerate(one) if name in two}
    if predicate != other:
        return None if condition else positions
    values = ([name for name in own if name not in others] for own, others in ((one, two), (two, one)))
    spelled = {names[0] if len(names) == 1 else f"({','.join(names)})" for names in values}
    is_aligned = all(left == right for left, right in positions)
    return (
        positions if is_aligned and len(condition) == 1 and unequal_sides(condition[0]) == spelled else None
    )


def unequal_sides(literal: AST) -> set[str]:
    """The two sides of `A != B` or `A < B`. In a conflict between like atoms both mean the same."""
    if literal.atom.ast_type != ASTType.Comparison or literal.sign != Sign.NoSign:
        return set()
    first, *more = literal.atom.guards
    return {str(literal.atom.term), str(first.term)} if first.comparison in _UNEQUAL and not more else set()
