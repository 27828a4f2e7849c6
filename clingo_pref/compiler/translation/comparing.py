"""Literals that tell whether one default outranks another. Their form depends on the names and on the order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from clingo.ast import AST, AggregateFunction

from ...syntax.building import aggregate, atom_literal, compare, negated, rule, unless, variable, variables
from ...syntax.trees import Signature, is_plain, variable_names
from ..sites import PREFER, RANK
from .matching import bound_part
from .shapes import Hidden, Rule, Shape

Pairs = frozenset[tuple[int, int]]
"""Of a higher and a lower default, by their numbers."""


class Style(Enum):
    FIXED = auto()
    """Each default has one name, so we compare them as we write the rules."""
    FEW_RANKS = auto()
    """gringo compares each two ranks that meet on a key."""
    MANY_RANKS = auto()
    """gringo takes the `#max` of a key's ranks. That is linear only over facts."""
    FEW_ABOVE = auto()
    """gringo closes the `&prefer` atoms, and tries each name above a default's."""
    FEW_RIVALS = auto()
    """The same, but some name has too many above it. So gringo tries each other default for the key."""


class Knowledge(NamedTuple):
    """What the translation of a group needs to know of the stages before it."""

    stated: frozenset[Signature]
    """The group's predicates that have a fact, with either sign."""
    style: Style = Style.FIXED
    maybe: Pairs = frozenset()
    """The pairs in which some instance of the first may outrank some instance of the second."""
    always: Pairs = frozenset()
    """The pairs in which each does."""
    all_ranked: bool = False
    flags_ties: bool = False
    """Whether the caller needs no answer where two values meet. It is told by a ground instance of a choice rule."""

    @property
    def by_rank(self) -> bool:
        return self.style in (Style.FEW_RANKS, Style.MANY_RANKS)

    def can_beat(self, high: Rule, low: Rule) -> bool:
        return (high.number, low.number) in self.maybe and not same_value(high, low)

    def are_ordered(self, one: Rule, other: Rule) -> bool:
        return (one.number, other.number) in self.always or (other.number, one.number) in self.always


def same_value(one: Rule, other: Rule) -> bool:
    """Whether the two are never rivals. As `p(K,V)` shows, a rule can be its own rival."""
    return one.side == other.side and one.fixed_value is not None and one.fixed_value == other.fixed_value


def rank_of(name: AST, rank: AST) -> AST:
    return atom_literal(RANK[0], [name, rank, variable(f"#Site{rank}")])


def name_body(shape: Shape, default: Rule) -> list[AST] | None:
    """Literals of its body that list its names, and do not depend on the group. None if there are no such."""
    if not default.is_recursive:
        return default.body
    body, bound = bound_part([each for each in default.body if not shape.surroundings.is_recursive(each)])
    return body if variable_names(default.name) <= bound else None


def name_probes(shape: Shape) -> dict[Signature, list[AST]]:
    """Rules that list the names of a default, by the predicate that `names_of` gives. A plain value needs none."""
    probes: dict[Signature, list[AST]] = {}
    for each in shape.defaults if shape.group.orders else ():
        is_value = is_plain(each.name) and not variable_names(each.name)
        if not is_value and (body := name_body(shape, each)) is not None:
            predicate = names_of(shape, each)
            probes.setdefault(predicate, []).append(rule(atom_literal(predicate[0], [each.name]), *body))
    return probes


def names_of(shape: Shape, default: Rule) -> Signature:
    return Hidden(shape.stem).name(f"name{default.number}"), 1


class Comparer:
    """For a keyed group. An *early* default is one whose body does not depend on the group."""

    def __init__(self, shape: Shape, known: Knowledge, hidden: Hidden, defaults: Sequence[Rule]) -> None:
        self._shape, self._known, self._hidden, self._defaults = shape, known, hidden, defaults
        self._early = [each for each in defaults if not each.is_recursive]
        self._key = variables("#Key", len(shape.sides[0].key))
        self._higher, self._lower = variable("#Higher"), variable("#Lower")
        """Two names."""
        self._high, self._low = variable("#High"), variable("#Low")
        """Two ranks."""
        self._negations: dict[tuple[int, int, str], AST] = {}

    def rules(self) -> Iterator[AST]:
        """The rules that the other methods' literals need."""
        if self._known.style is not Style.FIXED:
            yield from self._rules_for_ranks() if self._known.by_rank else self._rules_for_priorities()
            yield from (self._outranked(each) for each in self._defaults if each.is_recursive)
            return
        for high in self._early:
            if any(self._known.can_beat(high, low) for low in self._defaults):
                yield rule(self._hidden(f"holds{high.number}.{high.side}", *high.key), *self._instance(high))

    def unbeaten(self, low: Rule) -> list[list[AST]]:
        """Conjunctions of which one holds if no early default that is above this one has a true body."""
        hidden, beaters = self._hidden, [high for high in self._early if self._known.can_beat(high, low)]
        if not beaters or self._known.style is Style.FIXED:
            text = ",".join(map(str, low.key))
            return [[self._does_not_hold(high, low.key, text) for high in beaters]]
        if low.is_recursive:
            return [[negated(hidden("outranked", *low.key, low.name))]]
        if self._known.by_rank:
            ranked = [rank_of(low.name, self._low), negated(hidden("lost", *low.key, self._low))]
            return [ranked, [negated(hidden("ranked", low.name))]]
        return [[negated(hidden("lost", *low.key, low.name))]]

    def outranks(self, high: Rule, low: Rule) -> list[AST]:
        if (high.number, low.number) in self._known.always:
            return []
        if self._known.by_rank:
            return [
                rank_of(high.name, self._high),
                rank_of(low.name, self._low),
                compare(self._low, "<", self._high),
            ]
        return [self._hidden("above", high.name, low.name)]

    def unordered(self, one: Rule, other: Rule) -> list[AST]:
        pairs = (pair for pair in ((one, other), (other, one)) if self._known.can_beat(*pair))
        return [unless(self.outranks(*pair)) for pair in pairs]

    def _outranked(self, low: Rule) -> AST:
        """For a recursive default, whose name is not among those in `#holds`."""
        hidden, known = self._hidden, self._known
        holds = hidden("best" if known.style is Style.MANY_RANKS else "holds", *low.key, self._high)
        above = (
            [rank_of(low.name, self._low), compare(self._low, "<", self._high)]
            if known.by_rank
            else [hidden("above", self._high, low.name)]
        )
        early = [each for each in low.body if not self._shape.surroundings.is_recursive(each)]
        return rule(
            hidden("outranked", *low.key, low.name),
            holds,
            *above,
            *(each for each in bound_part([holds, *early])[0] if each is not holds),
        )

    def _instance(self, default: Rule) -> list[AST]:
        return [*default.body, *self._shape.defined(default.value)]

    def _does_not_hold(self, high: Rule, key: Sequence[AST], text: str) -> AST:
        """Most defaults spell their keys alike, so a long chain of them shares few literals."""
        if (entry := (high.number, high.side, text)) not in self._negations:
            self._negations[entry] = negated(self._hidden(f"holds{high.number}.{high.side}", *key))
        return self._negations[entry]

    def _rules_for_ranks(self) -> Iterator[AST]:
        hidden, key = self._hidden, self._key
        yield rule(hidden("ranked", self._higher), rank_of(self._higher, self._high))
        for each in self._early:
            yield rule(
                hidden("holds", *each.key, self._high), *self._instance(each), rank_of(each.name, self._high)
            )
        higher = hidden("holds", *key, self._high)
        if self._known.style is Style.MANY_RANKS:
            best = aggregate(
                self._high, "=", AggregateFunction.Max, [([self._low], hidden("holds", *key, self._low))]
            )
            yield rule(hidden("some", *key), higher)
            yield rule(higher := hidden("best", *key, self._high), hidden("some", *key), best)
        yield rule(
            hidden("lost", *key, self._low),
            hidden("holds", *key, self._low),
            higher,
            compare(self._low, "<", self._high),
        )

    def _rules_for_priorities(self) -> Iterator[AST]:
        hidden, key, between = self._hidden, self._key, variable("#Between")
        # Only the names of this group's defaults need to know what is above them.
        yield rule(
            hidden("above", self._higher, self._lower),
            hidden("holds", *key, self._lower),
            _prefers(self._higher, self._lower),
        )
        for each in (each for each in self._defaults if each.is_recursive):
            body = name_body(self._shape, each)
            name = each.name if body is not None or is_plain(each.name) else self._lower
            yield rule(hidden("above", self._higher, name), *(body or ()), _prefers(self._higher, name))
        yield rule(
            hidden("above", self._higher, self._lower),
            hidden("above", between, self._lower),
            _prefers(self._higher, between),
        )
        for each in self._early:
            yield rule(hidden("holds", *each.key, each.name), *self._instance(each))
        joined = [hidden("above", self._higher, self._lower), hidden("holds", *key, self._higher)]
        # gringo only tests a literal under `not not`, so it takes the higher names from the other literal.
        source, test = joined if self._known.style is Style.FEW_ABOVE else joined[::-1]
        yield rule(
            hidden("lost", *key, self._lower),
            hidden("holds", *key, self._lower),
            source,
            negated(negated(test)),
        )


def _prefers(higher: AST, lower: AST) -> AST:
    return atom_literal(PREFER[0], [higher, lower, variable("#Site"), variable("#Step")])
