"""The reason why an atom is true or false in one answer, and the reasons of the atoms that it rests on."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import IntEnum, auto
from functools import cache

from clingo import Symbol

from ..syntax.places import Place
from ..syntax.terms import Term, Values, put, signature, written
from .aggregates import Tally, atoms_of
from .chains import Link, Order
from .clauses import Form, atom_text, is_exception
from .conditions import Condition, Kind
from .instances import Answer, Attempt, Instance, ground_atoms, literal_text, matching, places
from .model import APPLIED, FAILED, OVERRULED, AtomReason, Outcome, Priority, RuleReason
from .support import Supports

MAX_FAILED_INSTANCES = 3
MAX_OVERRULED_INSTANCES = 100
"""Of one statement, for one atom."""
MAX_FAILURES_FOLLOWED = 100
"""`p(X) :- p(X+1).` would lead from one false atom to the next for ever."""


class _Role(IntEnum):
    """How much an atom's entry tells."""

    LOSER = auto()
    """The head of a beaten rival: what overrules it, and not why its other rules fail."""
    WINNER = auto()
    """It overrules something: why it holds, and not whom else it beats."""
    REASON = auto()


def outcome(answer: Answer, atom: Term) -> Outcome:
    """An atom with variables must fit no true atom."""
    return _Table(answer).build(atom)


class _Table:
    def __init__(self, answer: Answer) -> None:
        self._answer = answer
        self._order = Order(answer)
        self._supports = Supports(answer, self._order)
        self._atoms: dict[str, Term] = {}
        """The ones that some reason has mentioned."""
        self._failures: set[str] = set()
        self._why_not = cache(self._find_why_not)

    def build(self, asked: Term) -> Outcome:
        table: dict[str, AtomReason] = {}
        roles: dict[str, _Role] = {}
        queue = deque([(self._mention([asked])[0], _Role.REASON)])
        while queue:
            self._answer.rules.run.deadline.check()
            text, role = queue.popleft()
            if text not in roles or roles[text] < role:
                roles[text], table[text] = role, self._entry(self._atoms[text], role)
                queue += (each for rule in table[text].rules for each in self._leads(rule, role))
        patterns = {
            text: table.pop(text) for text in list(table) if not isinstance(self._atoms[text], Symbol)
        }
        return Outcome(isinstance(asked, Symbol) and self._answer.holds(asked), table, patterns)

    def _mention(self, atoms: Iterable[Term]) -> tuple[str, ...]:
        texts = {written(atom_text(atom), {}): atom for atom in atoms}
        self._atoms |= texts
        return tuple(texts)

    def _entry(self, atom: Term, role: _Role) -> AtomReason:
        if isinstance(atom, Symbol) and self._answer.holds(atom):
            return AtomReason(True, (self._why(atom, role),))
        rules = self._why_not(atom)
        return AtomReason(
            False, tuple(each for each in rules if role > _Role.LOSER or each.status == OVERRULED)
        )

    def _leads(self, rule: RuleReason, role: _Role) -> Iterator[tuple[str, _Role]]:
        absent = (each for each in rule.absent if each not in rule.beats)
        counted = (each for aggregate in rule.aggregates for each in aggregate.atoms)
        yield from ((each, role) for each in (*rule.needs, *absent, *rule.using, *counted))
        yield from ((each, _Role.WINNER) for each in rule.by)
        yield from ((each, _Role.LOSER) for each in (*rule.beats, *rule.unopposed))
        yield from ((each, _Role.REASON) for priority in rule.priorities for each in priority.atoms)
        if rule.literal in self._atoms and not rule.unchosen and len(self._failures) < MAX_FAILURES_FOLLOWED:
            self._failures.add(rule.literal)
            yield rule.literal, role

    def _why(self, atom: Symbol, role: _Role) -> RuleReason:
        statement, instance, needs, tallies = self._supports.of(atom)
        absent = instance.atoms(Kind.BLOCKER) if instance else []
        # An exception that is written for another name or head has nothing to say here.
        absent = [each for each in absent if not is_exception(each) or self._answer.rules.candidates(each)]
        text, rivals = atom_text(atom), []
        if role is _Role.REASON:
            rivals = [*(absent if instance and instance.name is not None else ()), *self._opposed_heads(atom)]
        beaten = (
            each for each in rivals if any(text in rule.by and rule.name for rule in self._why_not(each))
        )
        excepted = (each for each in rivals if any(rule.excepted for rule in self._why_not(each)))
        return replace(
            _reason(statement, instance, APPLIED),
            needs=self._mention(needs),
            absent=self._mention(absent),
            beats=self._mention(beaten),
            unopposed=self._mention(each for each in excepted if each not in absent),
            aggregates=tuple(tally.described(elements) for tally, elements in tallies),
        )

    def _opposed_heads(self, atom: Symbol) -> Iterator[Symbol]:
        """The false heads of defaults whose bodies hold, among them all those that conflict with the true atom."""
        answer, rules = self._answer, self._answer.rules
        for conflict in rules.conflicts(signature(atom)):
            # In a declared conflict an atom with no default is a condition, which concerns many: `rain`.
            if conflict.place and not rules.has_default(signature(atom)):
                continue
            for terms, rest in places(conflict, atom):
                if not (found := matching(terms, atom)):
                    continue
                atoms = [each for each in rest if each.kind is Kind.ATOM]
                for other in atoms:
                    if other.atom is not None and rules.has_default(signature(other.atom)):
                        context = [each for each in atoms if each is not other and not any(each.needs)]
                        for values in answer.solutions(context, found[0]):
                            yield from answer.false_heads(put(other.atom, values))

    def _find_why_not(self, atom: Term) -> tuple[RuleReason, ...]:
        """For a false atom, or for one with variables that no true atom fits."""
        reasons: list[RuleReason] = []
        for attempt in self._answer.attempts(atom):
            instances, limit = self._answer.contenders(attempt), MAX_OVERRULED_INSTANCES
            if instances:
                # `attempts` takes `p(X,X)` for `p(X,Y)`, and so can bring true heads that do not fit.
                heads = ((each, each.head) for each in instances)
                false = [
                    (head, each) for each, head in heads if head is not None and not self._answer.holds(head)
                ]
                if attempt.clause.form not in (Form.RULE, Form.DEFAULT):
                    limit = MAX_FAILED_INSTANCES
                found = [self._not_applied(*each) for each in false[:limit]]
                instances = [each for _, each in false]
            else:
                condition, instances = self._furthest(attempt)
                limit = MAX_FAILED_INSTANCES
                found = [self._failure(each, condition, attempt) for each in instances[:limit]]
            if len(instances) > limit:
                found[-1] = replace(found[-1], more=len(instances) - limit)
            reasons += found
        return tuple(dict.fromkeys(reasons))

    def _furthest(self, attempt: Attempt) -> tuple[Condition, list[Instance]]:
        """The first condition that no instance passes, and the instances that get as far as that."""
        clause, known, conditions = attempt
        reached: list[Values] = [known]
        for count, condition in enumerate(conditions, 1):  # noqa: B007
            further = self._answer.solutions(conditions[:count], known)
            if not further:
                break
            reached = list(further)
        return condition, [Instance(clause, values) for values in reached]

    def _failure(self, instance: Instance, condition: Condition, attempt: Attempt) -> RuleReason:
        answer, values = self._answer, instance.values
        before = attempt.conditions[: attempt.conditions.index(condition)]
        sought = condition.variables - attempt.known.keys()
        using = ground_atoms([each for each in before if not sought.isdisjoint(each.variables)], values)
        counted = [each for each in before if each.kind is Kind.AGGREGATE and sought & each.variables]
        tallies = [
            Tally(answer, each, values) for each in (*counted, condition) if each.kind is Kind.AGGREGATE
        ]
        aggregates = []
        for tally in tallies:
            elements = tally.deciding(tally.elements)
            self._mention(atoms_of(elements))
            aggregates.append(tally.described(elements))
        if condition.kind is Kind.FORALL:
            for *given, last in condition.elements:
                failing = (
                    each for each in answer.solutions(given, values) if not answer.solutions([last], each)
                )
                if (counterexample := next(failing, None)) is not None:
                    condition, values = last, counterexample
                    using += ground_atoms(given, values)
                    break
        if condition.kind is Kind.ATOM and condition.atom is not None:
            self._mention([put(condition.atom, values)])
        return replace(
            _reason(instance.clause.place, instance, FAILED),
            literal=literal_text(condition, values),
            using=self._mention([*using, *ground_atoms([condition], values, Kind.BLOCKER)]),
            aggregates=tuple(aggregates),
        )

    def _not_applied(self, atom: Symbol, instance: Instance) -> RuleReason:
        """For an instance whose body holds, blockers aside, and whose head is false."""
        answer, clause = self._answer, instance.clause
        overruled = _reason(clause.place, instance, OVERRULED)
        blockers = answer.blockers(instance)
        if exceptions := [each for _, each in blockers if is_exception(each)]:
            return replace(overruled, by=self._mention(exceptions), excepted=True)
        if blockers:
            by = [each for _, each in blockers]
            chains = [self._chain(each, instance) for each in by]
            is_open = instance.name is not None and all(self._blocks_back(each, atom) for each in by)
            return replace(
                overruled,
                by=self._mention(by),
                literal=literal_text(blockers[0][0], instance.values),
                priorities=self._priorities(chains),
                undecided=is_open and not any(chains),
            )
        if clause.form is Form.DEFAULT and (oppositions := answer.oppositions(atom)):
            undecided = [not all(self._wins(each, instance) for each in by) for _, by in oppositions]
            conflict, by = oppositions[undecided.index(min(undecided))]
            return replace(
                overruled,
                by=self._mention(by),
                conflict=conflict.place.line if conflict.place else None,
                priorities=self._priorities(
                    self._chain(each, instance) for each in by if not self._is_plain(each)
                ),
                undecided=min(undecided),
            )
        if by := answer.disjuncts(instance):
            return replace(overruled, by=self._mention(by))
        # What is left is another theory's atom, undefined arithmetic under `not`, or a choice.
        left = [
            literal_text(each, instance.values)
            for each in clause.body
            if each.kind is Kind.THEORY
            or (each.kind is Kind.BLOCKER and not answer.solutions([each], instance.values))
        ]
        unchosen = not left and clause.form not in (Form.RULE, Form.DEFAULT)
        return replace(
            overruled, status=FAILED, literal=", ".join(left) or atom_text(atom), unchosen=unchosen
        )

    def _is_plain(self, atom: Symbol) -> bool:
        """Whether anything but a default gives the true atom."""
        forms = {each.clause.form for each in self._answer.applied(atom)}
        return forms != {Form.DEFAULT} or self._answer.rules.fact(atom) is not None

    def _wins(self, atom: Symbol, over: Instance) -> bool:
        return self._is_plain(atom) or bool(self._chain(atom, over))

    def _blocks_back(self, blocker: Symbol, head: Symbol) -> bool:
        """Whether the blocker comes only from named rules that the head would block."""
        instances = [] if self._answer.rules.fact(blocker) else self._answer.applied(blocker)
        return bool(instances) and all(
            each.name is not None and head in each.atoms(Kind.BLOCKER) for each in instances
        )

    def _chain(self, atom: Symbol, lower: Instance) -> list[Link]:
        """From a rule that gives the atom down to the instance. The rule in the atom's own reason comes first."""
        if lower.name is None:
            return []
        shown = self._supports.of(atom).instance
        rules = [*([shown] if shown else []), *self._answer.applied(atom)]
        return next(filter(None, (self._order.chain(each.name, lower.name) for each in rules)), [])

    def _priorities(self, chains: Iterable[list[Link]]) -> tuple[Priority, ...]:
        return tuple(dict.fromkeys(self._priority(link) for chain in chains for link in chain))

    def _priority(self, link: Link) -> Priority:
        statement, instance, *_ = self._supports.of(link.atoms[0])
        ranks = tuple(str(each.arguments[1]) for each in link.atoms) if len(link.atoms) == 2 else ()
        is_derived = not ranks and _reason(statement, instance, APPLIED).kind != "fact"
        location = statement.line if statement else None
        return Priority(
            str(link.higher), str(link.lower), location, ranks, self._mention(link.atoms * is_derived)
        )


def _reason(statement: Place | None, instance: Instance | None, status: str) -> RuleReason:
    if statement is None:
        return RuleReason(None, None, "", None, "given", status)
    name, kind = None, "fact"
    if instance:
        clause = instance.clause
        name = None if instance.name is None else instance.shown(instance.name)
        has_body = any(each.kind is not Kind.TEST or each.predicates for each in clause.body)
        if status != APPLIED or clause.form is not Form.RULE or name or has_body:
            kind = clause.form.name.lower()
    return RuleReason(name, statement.line, statement.text, statement.citation, kind, status)
