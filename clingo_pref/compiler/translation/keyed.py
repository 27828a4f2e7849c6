"""The translation of a keyed group. For each key, the highest defaults with a true body offer their values.

    #top(K,V) :- body, <no default above it holds for K>.
    #tie(K) :- #top(K,V), #top(K,W), V != W.
    p(K,V) :- #top(K,V), not #tie(K), not #given(K).
    #option(K,V) :- #top(K,V), #tie(K), not #given(K).        and p has exactly one of the options

`#given` has the keys for which a fact or a plain rule gives a value. A default that cannot tie needs no `#top`.

gringo makes facts only where no `not` is recursive. So for a recursive default, `#tie` has each key on which it *may*
tie, judged without the recursive atoms: a single option does no harm. And its exceptions leave out what its own body
says already. Beside `balance(A,T-1,B)`, the rival `balance(A,T-1,C), payment(A,T,P)` needs only the payment.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product

from clingo.ast import AST, AggregateFunction

from ...program.semantics import Semantics
from ...syntax.building import (
    aggregate,
    choice,
    compare,
    constraint,
    negated,
    number,
    rule,
    tuple_of,
    unless,
    variable,
    variables,
)
from ...syntax.trees import Signature, atom_of, is_atom, is_flat, variable_names
from ..dependencies import predicates_in
from ..sites import PREFER
from .comparing import Comparer, Knowledge, Style, same_value
from .matching import Match, bound_part
from .shapes import Hidden, Rule, Shape, UntranslatableError, Written


def probes(shape: Shape) -> list[AST]:
    """Before the group's own rules are grounded, its atoms are the facts."""
    hidden, key = Hidden(shape.stem), variables("#Key", len(shape.sides[0].key))
    sides = [side for side in shape.sides if shape.has_rivals and side.predicate != PREFER]
    return [
        rule(hidden("given", *key), side.atom(key, variables("#Value", len(side.value)))) for side in sides
    ]


def needs_descent(shape: Shape, known: Knowledge, semantics: Semantics) -> bool:
    recursive = [each for each in shape.defaults if each.is_recursive]
    return shape.has_rivals and (
        any(each.is_recursive for each in shape.plain)
        or (bool(recursive) and not semantics.needs_support)
        or any(known.can_beat(*pair) for pair in product(recursive, shape.defaults))
    )


def translate(shape: Shape, known: Knowledge, hidden: Hidden, shapes: Sequence[Shape]) -> Written:
    """`shapes` are all of the component."""
    return _Writer(shape, known, hidden, shapes).write()


def is_tie_flag(predicate: Signature) -> bool:
    """See `Knowledge.flags_ties`. No rule reads such an atom."""
    return predicate[0].startswith("#tied:")


class _Writer:
    def __init__(self, shape: Shape, known: Knowledge, hidden: Hidden, shapes: Sequence[Shape]) -> None:
        self._shape, self._known, self._hidden, self._around = shape, known, hidden, shape.surroundings
        self._defaults = [shape.unopposed(each, known.stated) for each in shape.defaults]
        self._recursive = [each for each in self._defaults if each.is_recursive]
        self._comparer = Comparer(shape, known, hidden, self._defaults)
        self._sides = {side.predicate: (each, side) for each in shapes for side in each.sides}
        self._key = variables("#Key", len(shape.sides[0].key))
        self._width = max(len(side.value) for side in shape.sides)
        self._has_given = shape.has_rivals and bool(shape.plain or known.stated & set(shape.predicates))
        self._helpers: list[AST] = []
        self._is_stratified = not self._has_given or not any(
            each.is_choice or each.is_recursive for each in shape.plain
        )
        early = (literal for each in self._defaults if not each.is_recursive for literal in each.body)
        self._is_certain = predicates_in(*early) <= self._around.certain
        if known.style is Style.MANY_RANKS and not self._is_certain:
            raise UntranslatableError("it has many ranks, and bodies that are no facts")

    def write(self) -> Written:
        hidden, head, unbeaten = self._hidden, self._shape.head, self._comparer.unbeaten
        first, sure = list(self._comparer.rules()), list(self._given_rules() if self._has_given else ())
        offers: dict[tuple[int, int], Rule] = {}
        is_flagged = self._known.flags_ties and not self._recursive and PREFER not in self._shape.predicates
        sure += self._tie_flags() if is_flagged and any(map(self._can_tie, self._defaults)) else []
        for default in (each for each in self._defaults if not each.is_recursive):
            if not is_flagged and self._can_tie(default):
                top, offer = self._offer(default)
                offers.setdefault((offer.number, offer.side), offer)
                first += (rule(top, *default.body, *more) for more in unbeaten(default))
            else:
                exceptions = self._exceptions(default)
                sure += (rule(head(default), *default.body, *exceptions, *more) for more in unbeaten(default))
        bids = [(each, [*each.body, *self._exceptions(each)]) for each in offers.values()]
        bids += (
            (each, [*each.body, *self._exceptions(each), *unbeaten(each)[0]]) for each in self._recursive
        )
        sure += self._helpers
        ties = self._tie_rules(list(offers.values()))
        if ties is None:
            options = [rule(self._option(each), *body) for each, body in bids]
            return Written(first, [*sure, *options, *self._choice_rules()], is_stratified=False)
        untied = [*sure, *(rule(head(each), *body) for each, body in bids)]
        if not ties:
            return Written(first, untied, self._is_stratified)
        tied = [*sure, *self._choice_rules()]
        for default, body in bids:
            tie = hidden("tie", *default.key)
            tied += rule(head(default), *body, negated(tie)), rule(self._option(default), *body, tie)
        return Written(
            [*first, *ties], tied, self._is_stratified, ((hidden.name("tie"), len(self._key)), untied)
        )

    def _tie_flags(self) -> Iterator[AST]:
        """If gringo finds no two values for a key, each default may as well conclude its head directly."""
        for one, other in combinations_with_replacement(self._shape.sides, 2):
            values = variables("#Value", len(one.value)), variables("#Other", len(other.value))
            atoms = one.atom(self._key, values[0]), other.atom(self._key, values[1])
            if one is not other or one.value:
                yield choice(self._hidden("tied"), *atoms, *([_differ(*values)] if one is other else []))

    def _option(self, default: Rule) -> AST:
        return self._hidden("option", *default.key, *self._offered(default))

    def _offered(self, default: Rule) -> list[AST]:
        """Its side and its value, as equally many terms for all defaults."""
        side = [number(default.side)] * (len(self._shape.sides) > 1)
        return [*side, *default.value, *[number(0)] * (self._width - len(default.value))]

    def _any_offered(self, stem: str) -> list[AST]:
        return variables(stem, self._width + (len(self._shape.sides) > 1))

    def _offer(self, default: Rule) -> tuple[AST, Rule]:
        """An early default's `#top`, and a default with that atom as its whole body.

        `#top` tells the defaults apart only where that matters: against a recursive rival, or for a priority's site.
        """
        name, value = variable("#Name"), variables("#Value", len(default.value))
        offer = default._replace(name=name, key=self._key, value=value)
        if not self._recursive and default.unit.priority is None:
            offer = offer._replace(number=-1, fixed_value=None)

        def top(each: Rule) -> AST:
            origin = [number(offer.number), each.name if self._recursive else number(0)]
            return self._hidden("top", *each.key, *self._offered(each), *origin)

        return top(default), offer._replace(body=[top(offer)])

    def _can_tie(self, early: Rule) -> bool:
        others = (each for each in self._defaults if each is not early)
        if not all(same_value(early, each) or self._known.are_ordered(early, each) for each in others):
            return True
        match = Match([*early.key, *early.value], [])
        match.equate(early.key, early.key)
        return not match.are_equal(early.value, early.value)

    def _exceptions(self, low: Rule) -> list[AST]:
        """Literals which say that no plain rule gives its key a value, and no recursive default above it holds."""
        literals = [negated(self._hidden("given", *low.key))] * self._has_given
        for high in (each for each in self._recursive if self._known.can_beat(each, low)):
            if (match := self._beside(low, high)) is None:
                continue
            rival = high._replace(name=match.put(high.name))
            defined = self._shape.defined([match.put(each) for each in high.value])
            rest = [*match.literals(), *defined, *self._comparer.outranks(rival, low)]
            if self._around.is_recursive(*rest) or not all(map(is_flat, rest)):
                self._is_stratified &= not self._around.is_recursive(*rest)
                beaten = self._hidden(f"beaten{len(self._helpers)}", *low.key, low.name)
                self._helpers.append(rule(beaten, *low.body, *rest))
                literals.append(negated(beaten))
            elif len(rest) == 1 and is_atom(rest[0]) and variable_names(*rest) <= variable_names(*low.key):
                literals.append(negated(rest[0]))
            else:
                literals.append(unless(rest))
        return literals

    def _beside(self, ours: Rule, theirs: Rule, same: Sequence[AST] = ()) -> Match | None:
        """Their body for our key, with the `same` variables. None if the two bodies cannot both hold.

        Where both read one key of a keyed group, they read the same value.
        """
        match = Match([theirs.name, *theirs.key, *theirs.value], theirs.body)
        match.equate([*theirs.key, *same], [*ours.key, *same])
        read = [
            (*self._sides[atom[0]], atom[1])
            for atom in map(atom_of, ours.body)
            if atom and atom[0] in self._sides
        ]
        for _ in theirs.body:
            for literal, (shape, side, arguments) in product(match.body.copy(), read):
                predicate, their_arguments = atom_of(literal) or (None, [])
                if (
                    predicate not in self._sides
                    or self._sides[predicate][0] is not shape
                    or literal not in match.body
                ):
                    continue
                their_side = self._sides[predicate][1]
                (key, value), (their_key, their_value) = (
                    side.split(arguments),
                    their_side.split(their_arguments),
                )
                if match.are_equal(their_key, key):
                    if their_side != side:
                        return None
                    match.equate(their_value, value)
                    match.body.remove(literal)
        return match

    def _tie_rules(self, offers: Sequence[Rule]) -> list[AST] | None:
        """None if we cannot tell on which keys a tie is possible."""
        rules = [self._early_tie()] if offers else []
        for one, other in [
            *product(offers, self._recursive),
            *combinations_with_replacement(self._recursive, 2),
        ]:
            if same_value(one, other) or self._known.are_ordered(one, other):
                continue
            match = self._beside(one, other)
            if match and not (one.side == other.side and match.are_equal(other.value, one.value)):
                if (tie := self._late_tie(one, other, match)) is None:
                    return None
                rules.append(tie)
        return rules

    def _early_tie(self) -> AST:
        tie, offered = (
            self._hidden("tie", *self._key),
            [self._any_offered(each) for each in ("#Value", "#Other")],
        )
        one, other = (
            self._hidden("top", *self._key, *each, *variables(f"#Origin{at}", 2))
            for at, each in enumerate(offered)
        )
        if self._is_certain or not self._width:
            # Over facts, gringo ends the join at the first other value.
            return rule(tie, one, other, _differ(*offered))
        return rule(tie, one, aggregate(number(1), "<", AggregateFunction.Count, [(offered[1], other)]))

    def _late_tie(self, one: Rule, other: Rule, match: Match) -> AST | None:
        rival = other._replace(
            name=match.put(other.name), key=one.key, value=list(map(match.put, other.value))
        )
        literals = [*one.body, *match.literals()]
        literals += (
            literal
            for each in (one, rival)
            if each.is_recursive
            for literal in self._comparer.unbeaten(each)[0]
        )
        body, bound = bound_part([each for each in literals if not self._around.is_recursive(each)])
        # Where choices leave the bodies open, nearly every key may tie, and the join would be wasted.
        if not variable_names(*one.key) <= bound or (
            one is other and predicates_in(*body) & self._around.chosen
        ):
            return None
        if variable_names(one.name, rival.name) <= bound:
            body += self._comparer.unordered(one, rival)
        if one.side == other.side and variable_names(*one.value, *rival.value) <= bound:
            body.append(_differ(one.value, rival.value))
        elif one is other:
            # `mode(F,M) :- parent(F,P), mode(P,M).` can offer two values only if F has two parents.
            names = sorted(variable_names(*one.body) & bound)
            sources = [each for each in map(variable, names) if variable_names(match.put(each)) <= bound]
            alike = self._beside(one, one, sources)
            if alike and alike.are_equal(one.value, one.value):
                body.append(_differ(sources, list(map(match.put, sources))))
        return rule(self._hidden("tie", *one.key), *body)

    def _choice_rules(self) -> Iterator[AST]:
        key = self._key
        for at, side in enumerate(self._shape.sides):
            value = variables("#Value", len(side.value))
            yield choice(
                side.atom(key, value), self._option(self._defaults[0]._replace(side=at, key=key, value=value))
            )
        yield rule(self._hidden("open", *key), self._hidden("option", *key, *self._any_offered("#Value")))
        yield constraint(self._hidden("open", *key), self._count("!="))

    def _given_rules(self) -> Iterator[AST]:
        for each in self._shape.plain:
            chosen = [self._shape.head(each)] * each.is_choice
            yield rule(
                self._hidden("given", *each.key), *each.body, *self._shape.defined(each.value), *chosen
            )
        # A priority and its converse are a cycle, which the order itself deals with.
        if self._shape.conflicts:
            yield constraint(self._hidden("given", *self._key), self._count("<"))

    def _count(self, relation: str) -> AST:
        """`1 relation #count { the true atoms for the key }`"""
        values = (
            (at, side, variables("#Value", len(side.value))) for at, side in enumerate(self._shape.sides)
        )
        elements = (([number(at), *value], side.atom(self._key, value)) for at, side, value in values)
        return aggregate(number(1), relation, AggregateFunction.Count, elements)


def _differ(one: Sequence[AST], other: Sequence[AST]) -> AST:
    return compare(one[0], "!=", other[0]) if len(one) == 1 else compare(tuple_of(one), "!=", tuple_of(other))
