"""The dependency graph of the source: one vertex for each rule as written, whatever its instances.

Atoms are compared as written: `tax(P,0)` can be `tax(ann,X)`, but not `tax(P,10)`. So dependencies and
conflicts are the same with and without the program's facts. Priorities and ranks can be computed from
facts, so these come from the ground program.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import pairwise, permutations

from clingo import Symbol
from clingo.ast import AggregateFunction

from ...program.ground import Literal
from ...reasons.clauses import PREFER, RANK, Clause, Form, is_exception
from ...reasons.conditions import VALUE, Condition, Kind
from ...reasons.cycles import shortest_cycle
from ...reasons.deadlock import describe
from ...reasons.grounding import Grounded
from ...reasons.rule_index import RuleIndex
from ...reasons.vocabulary import Vocabulary
from ...solver.heights import Heights
from ...syntax.lexing import mask
from ...syntax.places import Place
from ...syntax.terms import Term, Variable, can_be, match, put, signature, split, substitute, text_of, written
from .edges import (
    BLOCKAGE,
    CONFLICT,
    DERIVATION,
    PRIORITY,
    SUPPORT,
    Bundle,
    Edge,
    GraphRule,
    priority_bundles,
    undirected,
)


class StatementGraph:
    """Facts are data, and have no vertex. Nor have `&unique`, `&rank` and a fixed `&prefer`, which give edges."""

    def __init__(self, grounded: Grounded, words: Vocabulary) -> None:
        self._rules, self._words, self._naming = RuleIndex(grounded.run), words, grounded.naming
        clauses: dict[Place, list[Clause]] = defaultdict(list)
        for clause in self._rules.clauses:
            if clause.place:
                clauses[clause.place].append(clause)
        derived = {place for place, _ in self._derived_priorities()}
        self.vertices = [each for each, own in clauses.items() if _is_rule(each, own) or each in derived]
        self._clauses = [clauses[each] for each in self.vertices]
        self._index = {each: index for index, each in enumerate(self.vertices)}
        self._by_key = {(each.line, each.text): index for index, each in enumerate(self.vertices)}
        self._applied: set[int] | None = None

    def rule(self, index: int, heights: Heights | None) -> GraphRule:
        """It counts as applied if one of its instances is."""
        statement, clauses = self.vertices[index], self._clauses[index]
        name = "; ".join(
            dict.fromkeys(written(text_of(each.name), {}) for each in clauses if each.name is not None)
        )
        if heights and self._applied is None:
            origins = self._naming.origin_of.items()
            self._applied = set(
                self._at({site.statement.place for marker, site in origins if marker in heights.true})
            )
        applied = None if self._applied is None else index in self._applied
        return GraphRule(name or None, statement.text, statement.line, applied)

    def bundles(self, true: Set[Literal] | None, among: Set[int] | None) -> Iterator[Bundle]:
        for index, clauses in enumerate(self._clauses):
            for clause in clauses:
                for atom, helps in dict.fromkeys(_atoms(clause.body, helps=True)):
                    yield Bundle(
                        self._of(self._rules.candidates(atom)), [index], SUPPORT if helps else BLOCKAGE
                    )
                if clause.name is not None and clause.head is not None:
                    yield Bundle([index], self._of(self._opposed(clause, clause.head)), CONFLICT)
        yield from priority_bundles(self._above(true), self._named, self._named)
        for place, lower in self._derived_priorities():
            yield Bundle(self._at([place]), self._named.get(lower, ()), DERIVATION)
        yield from self._priorities_without_instances() if true is None else ()

    def cycle(self, heights: Heights) -> tuple[set[int], set[Edge]]:
        chain: list[tuple[int, bool]] = []
        for wait in describe(heights, self._words, shortest_cycle(heights)):
            for rule in filter(None, (wait.rule, *wait.through)):
                if (index := self._by_key.get((rule.location or "", rule.text))) is not None:
                    chain.append((index, wait.kind == "priority"))
        edges = {
            undirected((source, target, kind))
            for (target, outranked), (source, _) in pairwise([*chain, *chain[:1]])
            for kind in ((PRIORITY,) if outranked else (SUPPORT, BLOCKAGE, CONFLICT, DERIVATION))
        }
        return {index for index, _ in chain}, edges

    def with_name_or_head(self, wanted: Symbol) -> list[int]:
        return self._with_name(wanted) or self._of(self._rules.candidates(wanted))

    def spellings(self) -> Iterator[str]:
        return (str(name) for index in range(len(self.vertices)) if (name := self.rule(index, None).name))

    def _opposed(self, clause: Clause, head: Term) -> Iterator[Clause]:
        """The clauses whose heads can stand in a conflict with this one's."""
        if signature(head)[0] == PREFER and clause.form is not Form.DEFAULT:
            return
        for conflict in self._rules.conflicts(signature(head)):
            atoms = [each.atom for each in conflict.body if each.kind is Kind.ATOM and each.atom is not None]
            # Under &unique nearly every rule could clash with itself, which tells nothing.
            skipped = None if conflict.place in self._index else clause
            for own, other in permutations(atoms, 2):
                values: dict[str, Symbol] = {}
                for rival in (
                    self._rules.candidates(put(other, values)) if match(own, head, values, []) else ()
                ):
                    both = values.copy()
                    fits = rival.head is not None and match(other, rival.head, both, [])
                    if (
                        fits
                        and rival is not skipped
                        and not any(_is_false(each, both) for each in conflict.body)
                    ):
                        yield rival

    @cached_property
    def _named(self) -> dict[int, list[int]]:
        """For each ground name the statements that have an instance with it, or else those that could."""
        naming, words = self._naming, self._words
        places: dict[int, set[Place]] = defaultdict(set)
        for marker, site in naming.site_of.items():
            places[words.users_name(naming.program.name_of[marker])].add(site.statement.place)
        ordered = {name for pair in naming.stated for name in pair} | naming.levels.keys()
        named = {
            name: self._at(places[name]) or self._with_name(words.name(name)) for name in sorted(ordered)
        }
        return {name: indexes for name, indexes in named.items() if indexes}

    def _above(self, true: Set[Literal] | None) -> dict[int, list[tuple[int, bool]]]:
        """Between the names of two ranks that follow each other stands a negative number."""
        facts = self._naming.program.ground.facts
        above = defaultdict(list)
        for (higher, lower), stated in self._naming.stated.items():
            atoms = [atom for atom, _ in stated]
            if true is None or not true.isdisjoint(atoms):
                above[lower].append((higher, facts.isdisjoint(atoms)))
        for name, level in self._naming.levels.items():
            above[name].append((-2 - level, False))
            above[-1 - level].append((name, False))
        return above

    def _derived_priorities(self) -> Iterator[tuple[Place, int]]:
        """The place of the statement and the lower name, for each priority that is no fact."""
        naming = self._naming
        for (_, lower), stated in naming.stated.items():
            for atom, number in stated:
                if number is not None and atom not in naming.program.ground.facts:
                    site = naming.priority_sites[number]
                    yield site.statement.place, lower

    def _priorities_without_instances(self) -> Iterator[Bundle]:
        """Without its facts, `&prefer(penguins(X),birds(X)) :- bird(X).` still says which rule outranks which."""
        sites = (self._naming.priority_sites[number] for number in self._naming.grounded_sites)
        grounded = {site.statement.place for site in sites}
        for clause in self._rules.concluding((PREFER, 2)):
            head = split(clause.head) if clause.head is not None else None
            if head and clause.place and clause.place not in grounded:
                higher, lower = map(self._with_name, head.arguments)
                yield Bundle(higher, lower, PRIORITY, conditional=True)

    def _with_name(self, name: Term) -> list[int]:
        """A name that is just a variable could be any, so it is taken for none."""
        if isinstance(name, Variable):
            return []
        ground, open_ended = self._names
        candidates = (
            ground.get(name, [])
            if isinstance(name, Symbol)
            else [c for each in ground.values() for c in each]
        )
        return self._of(
            each for each in candidates + open_ended if each.name is not None and can_be(each.name, name)
        )

    @cached_property
    def _names(self) -> tuple[dict[Symbol, list[Clause]], list[Clause]]:
        ground, open_ended = defaultdict(list), []
        for clause in (each for clauses in self._clauses for each in clauses):
            if isinstance(clause.name, Symbol):
                ground[clause.name].append(clause)
            elif clause.name is not None and not isinstance(clause.name, Variable):
                open_ended.append(clause)
        return ground, open_ended

    def _of(self, clauses: Iterable[Clause]) -> list[int]:
        return sorted({self._index[each.place] for each in clauses if each.place in self._index})

    def _at(self, places: Iterable[Place]) -> list[int]:
        return sorted({self._index[each] for each in places if each in self._index})


def _is_rule(statement: Place, clauses: list[Clause]) -> bool:
    first = clauses[0]
    if first.name is not None or is_exception(first.head):
        return True
    if first.form is Form.RULE and first.head is not None:
        return signature(first.head)[0] not in (PREFER, RANK) and ":-" in mask(statement.text)
    return first.form not in (Form.EXTERNAL, Form.EDGE) and not statement.text.startswith("&")


def _is_false(condition: Condition, values: dict[str, Symbol]) -> bool:
    """Only for a test such as `0 != 0`."""
    left, _, right = substitute(condition.text, values).partition(" != ")
    return condition.kind is Kind.TEST and left == right


def _atoms(conditions: Iterable[Condition], *, helps: bool) -> Iterator[tuple[Term, bool]]:
    """Each atom with whether it helps the conjunction to hold, or to fail."""
    for condition in conditions:
        if condition.atom is not None:
            yield condition.atom, helps != (condition.kind is Kind.BLOCKER)
        elif condition.kind is Kind.FORALL:
            for *guard, literal in condition.elements:
                yield from _atoms(guard, helps=not helps)
                yield from _atoms([literal], helps=helps)
        elif condition.kind is Kind.AGGREGATE:
            for more_helps in _directions(condition):
                yield from (
                    each
                    for element in condition.elements
                    for each in _atoms(element, helps=helps == more_helps)
                )


def _directions(aggregate: Condition) -> list[bool]:
    """True if one more element can make the aggregate hold, and False if that can make it fail."""
    if aggregate.function is AggregateFunction.Sum and any(
        "= (-" in each[-1].text for each in aggregate.elements
    ):
        return [True, False]
    left, _, right = (side.split() for side in aggregate.bounds.replace("not ", "").partition(VALUE))
    has_lower = left[-1:] not in ([], [">"], [">="]) or right[:1] not in ([], ["<"], ["<="])
    has_upper = left[-1:] not in ([], ["<"], ["<="]) or right[:1] not in ([], [">"], [">="])
    flipped = (aggregate.function is AggregateFunction.Min) != (aggregate.bounds.count("not ") == 1)
    return [more != flipped for more, has in ((True, has_lower), (False, has_upper)) if has]
