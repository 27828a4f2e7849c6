"""Priorities that can make no difference, whatever the facts.

This reads the rules as written, and takes two terms for equal if they can be. So it can miss an idle
priority, but it never blames one that some input would need.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from itertools import permutations
from typing import TypeVar

from clingo import Symbol

from ...program.components import cyclic_components
from ...program.semantics import Head
from ...reasons.clauses import RANK, Clause, Form
from ...reasons.conditions import Kind
from ...reasons.instances import Instance
from ...reasons.rule_index import RuleIndex
from ...reasons.scratch import Scratch
from ...syntax.places import Place
from ...syntax.term_index import TermIndex
from ...syntax.terms import Term, any_atom, match, put, signature, split
from .results import IDLE, Finding

T = TypeVar("T")
Pair = tuple[Term, ...]
"""The higher and the lower name."""


def _arguments(atom: Term | None) -> tuple[Term, ...]:
    parts = None if atom is None else split(atom)
    return parts.arguments if parts else ()


def idle_priorities(rules: RuleIndex) -> Iterator[Finding]:
    """Call this after `observe`, which grounds the instances of each priority."""
    priorities = _Priorities(rules)
    by_statement: dict[Place, list[Clause]] = {}
    for clause in priorities.numbers:
        if clause.place:
            by_statement.setdefault(clause.place, []).append(clause)
    for statement, clauses in by_statement.items():
        if not any(map(priorities.can_matter, clauses)):
            higher, lower = map(Instance(clauses[0], {}).shown, _arguments(clauses[0].head))
            yield Finding(
                IDLE,
                f"the priority of {higher} over {lower} settles nothing",
                "Their rules are in no conflict. Declare one with &conflict or &unique, or remove the priority.",
                names=(higher, lower),
                locations=(statement.line,),
                texts=(statement.text,),
            )


class _Priorities:
    def __init__(self, rules: RuleIndex) -> None:
        self._rules = rules
        self.numbers = {
            clause: index
            for index, clause in enumerate(rules.clauses)
            if clause.head is not None and signature(clause.head) == (rules.prefer, 2)
        }
        self._named = TermIndex((each.name, each) for each in rules.clauses if each.name is not None)
        derived = (
            each
            for each in self.numbers
            if each.name is not None or any(condition.predicates for condition in each.body)
        )
        self._derived = TermIndex((each.head, each) for each in derived if each.head is not None)
        self._scratch = Scratch(rules, [])

    def can_matter(self, priority: Clause) -> bool:
        # Nearly every priority relates two rules directly, and then the order need not be followed.
        if any(self._relates(priority, [higher], [lower]) for higher, lower in self._instances(priority)):
            return True
        for higher, lower in self._instances(priority):
            above, below = self._closure(higher, 0), self._closure(lower, 1)
            closes_a_cycle = isinstance(higher, Symbol) and higher in below
            if closes_a_cycle or self._relates(priority, above, below):
                return True
        return False

    def _instances(self, priority: Clause) -> Iterator[Pair]:
        """The ground ones, or with none of these the priority as written."""
        found = False
        for atom in self._rules.run.control.symbolic_atoms.by_signature(
            f"__stated{self.numbers[priority]}", 1
        ):
            found = True
            yield tuple(atom.symbol.arguments[0].arguments)
        if not found:
            yield _arguments(priority.head)

    @cached_property
    def _neighbours(self) -> list[TermIndex[Term]]:
        """The names directly above a name, and those directly below."""
        pairs = [pair for priority in self.numbers for pair in self._instances(priority)]
        return [TermIndex((pair[1 - side], pair[side]) for pair in pairs) for side in (0, 1)]

    @cached_property
    def _ranks(self) -> dict[Term, Symbol]:
        atoms = self._rules.run.control.symbolic_atoms.by_signature(RANK, 2)
        return {atom.symbol.arguments[0]: atom.symbol.arguments[1] for atom in atoms}

    def _closure(self, name: Term, side: int) -> list[Term]:
        """The name, and all above it (side 0) or below it (side 1)."""
        names, seen, ranked = [name], {name}, dict(self._ranks)
        for current in names:
            further = self._neighbours[side][current]
            if (own := ranked.pop(current, None)) is not None:
                passed = [other for other, rank in ranked.items() if (own < rank, rank < own)[side]]
                further += passed
                for other in passed:
                    del ranked[other]
            names += (each for each in dict.fromkeys(further) if each not in seen)
            seen.update(further)
        return names

    def _relates(self, priority: Clause, above: list[Term], below: list[Term]) -> bool:
        lower_rules = [(name, rule) for name in below for rule in self._named[name]]
        for high_name, high in ((name, rule) for name in above for rule in self._named[name]):
            self._rules.run.deadline.check()
            for low_name, low in lower_rules:
                if high.form is low.form is Form.DEFAULT:
                    if self._can_be_rivals(_head(high, high_name), _head(low, low_name)):
                        return True
                elif self._waiting.depends(high, low):
                    return True
        # A derived priority must come before the lower rule, and so it matters which statements give it.
        derived = self._derived[priority.head] if priority.head is not None else []
        return bool(derived) and any(self._waiting.must_precede(derived, low) for _, low in lower_rules)

    def _can_be_rivals(self, one: Term, other: Term) -> bool:
        for conflict in (
            self._rules.conflicts(signature(one)) if one != other or not isinstance(one, Symbol) else ()
        ):
            atoms = [each.atom for each in conflict.body if each.kind is Kind.ATOM and each.atom is not None]
            for first, second in permutations(atoms, 2):
                values: dict[str, Symbol] = {}
                if match(first, one, values, []) and match(second, other, values, []):
                    tests = [
                        each
                        for each in conflict.body
                        if not each.predicates and each.variables <= values.keys()
                    ]
                    if self._scratch.solutions(tests, values):
                        return True
        return False

    @cached_property
    def _waiting(self) -> _Waiting:
        return _Waiting(self._rules, self._named, list(self.numbers))


def _head(rule: Clause, name: Term) -> Term:
    """As far as the name tells it: that of `birds(tweety)` is `flies(tweety)`."""
    assert rule.head is not None and rule.name is not None
    values: dict[str, Symbol] = {}
    match(rule.name, name, values, [])
    return put(rule.head, values)


class _Waiting:
    """Which statements can wait for each other: a rule for those that give its body, and for the higher ones."""

    def __init__(self, rules: RuleIndex, named: TermIndex[Clause], priorities: list[Clause]) -> None:
        self._rules, self._named = rules, named
        self._by_lower = TermIndex((_arguments(each.head)[1], each) for each in priorities)
        self._ranked = [_arguments(each.head)[0] for each in rules.concluding((RANK, 2))]
        self._has_rank = TermIndex((name, name) for name in self._ranked)
        self._numbers: dict[Hashable, int] = {}
        self._nodes: list[Callable[[], Iterable[int]]] = []
        roots = [self._node(self._of_rule, clause) for clause in rules.clauses]
        components = cyclic_components(roots, lambda number: list(self._nodes[number]()))
        self._loop = {member: number for number, members in enumerate(components) for member in members}

    def depends(self, high: Clause, low: Clause) -> bool:
        """Whether the higher rule can wait for the lower: for its body, or for a priority over it to be derived."""
        over = self._by_lower[high.name] if high.name is not None else []
        return self._on_loop(low, self._body(high)) or self.must_precede(over, low)

    def must_precede(self, priorities: Iterable[Clause], low: Clause) -> bool:
        """Whether one of these statements can wait for a rule that waits for it."""
        return self._on_loop(low, (self._node(self._of_rule, each) for each in priorities))

    def _on_loop(self, rule: Clause, nodes: Iterable[int]) -> bool:
        loop = self._loop.get(self._node(self._of_rule, rule))
        return loop is not None and any(self._loop.get(each) == loop for each in nodes)

    def _node(self, successors: Callable[[T], Iterable[int]], subject: T) -> int:
        number = self._numbers.setdefault((successors.__name__, subject), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(lambda: successors(subject))
        return number

    def _body(self, rule: Clause) -> Iterator[int]:
        conditions, semantics = list(rule.body), self._rules.run.semantics
        # Under W a rule that is stuck can be placed once another rule has derived its head.
        if semantics and semantics.head is Head.DERIVED and rule.name is not None and rule.head is not None:
            yield self._node(self._of_atom, rule.head)
        if rule.form is Form.DEFAULT and rule.head is not None:
            conditions += (
                each for conflict in self._rules.conflicts(signature(rule.head)) for each in conflict.body
            )
        for each in conditions:
            atoms = map(any_atom, each.predicates) if each.atom is None else [each.atom]
            yield from (self._node(self._of_atom, atom) for atom in atoms)

    def _of_rule(self, rule: Clause) -> Iterator[int]:
        yield from self._body(rule)
        if rule.name is not None:
            yield self._node(self._above, rule.name)

    def _of_atom(self, atom: Term) -> Iterator[int]:
        return (self._node(self._of_rule, each) for each in self._rules.candidates(atom))

    def _of_name(self, name: Term) -> Iterator[int]:
        yield self._node(self._above, name)
        yield from (self._node(self._of_rule, each) for each in self._named[name])

    def _above(self, name: Term) -> Iterator[int]:
        for priority in self._by_lower[name]:
            yield self._node(self._of_rule, priority)
            yield self._node(self._of_name, _arguments(priority.head)[0])
        if self._has_rank[name]:
            yield self._node(self._of_ranks, None)

    def _of_ranks(self, _: None) -> Iterator[int]:
        return (self._node(self._of_name, each) for each in self._ranked)
