"""The translation of a paired group. A default gives way to a conflicting head that is on at its level or above.

    #live(H,R) :- body, <R is the level of its name>.
    #off(H,R) :- #live(H,R), condition, #on(G,S), S >= R, H != G.        for a conflict of H with G
    #on(H,R) :- #live(H,R), not #off(H,R).
    H :- #on(H,R).

Each two names must be ordered or on one level. Else, in a circle of four conflicts, this has an answer too many.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from clingo.ast import AST

from ...syntax.building import (
    atom_literal,
    compare,
    constraint,
    negated,
    number,
    rule,
    tuple_of,
    variable,
    variables,
)
from .comparing import Knowledge, Style, rank_of
from .shapes import Hidden, Shape, UntranslatableError, Written


def probes(shape: Shape) -> list[AST]:
    """Before the group's own rules are grounded, its atoms are the facts."""
    hidden, sides = (
        Hidden(shape.stem),
        ((side, variables("#Argument", len(side.key))) for side in shape.sides),
    )
    return [
        rule(hidden(f"given{at}", *terms), side.atom(terms, ())) for at, (side, terms) in enumerate(sides)
    ]


def translate(shape: Shape, known: Knowledge, hidden: Hidden) -> Written:
    if any(each.is_choice for each in shape.plain):
        raise UntranslatableError("a choice derives it, and its conflicts have no common key")
    return Written(
        [],
        [*_default_rules(shape, known, hidden), *_conflict_rules(shape, known, hidden)],
        is_stratified=False,
    )


def _levels(shape: Shape, known: Knowledge) -> list[int]:
    """For fixed names: how many defaults are below each."""
    numbers = range(len(shape.group.defaults))
    levels = [sum((high, low) in known.always for low in numbers) for high in numbers]
    ordered = {(high, low) for high, low in product(numbers, numbers) if levels[high] > levels[low]}
    if known.style is not Style.FIXED or ordered != known.always:
        raise UntranslatableError("its conflicts have no common key, and its names form no levels")
    return levels


def _default_rules(shape: Shape, known: Knowledge, hidden: Hidden) -> Iterator[AST]:
    own_level = variable("#Level")
    levels = None if known.by_rank and known.all_ranked else _levels(shape, known)
    for each in (shape.unopposed(each, known.stated) for each in shape.defaults):
        level = (
            rank_of(each.name, own_level)
            if levels is None
            else compare(own_level, "=", number(levels[each.number]))
        )
        yield rule(hidden(f"live{each.side}", *each.key, own_level), *each.body, level)
    for each in shape.plain:
        yield rule(hidden(f"given{each.side}", *each.key), *each.body)
    for at, side in enumerate(shape.sides):
        arguments = variables("#Argument", len(side.key))
        live, off, on = (hidden(f"{kind}{at}", *arguments, own_level) for kind in ("live", "off", "on"))
        yield rule(on, live, negated(off))
        yield rule(side.atom(arguments, ()), on)


def _conflict_rules(shape: Shape, known: Knowledge, hidden: Hidden) -> Iterator[AST]:
    own_level, other_level = variable("#Level"), variable("#OtherLevel")
    given = {shape.predicates[each.side] for each in shape.plain} | known.stated
    for one, other, condition in shape.conflicts:
        for (predicate, ours), (rival, theirs) in (one, other), (other, one):
            own, their = map(shape.predicates.index, (predicate, rival))
            off, body = (
                hidden(f"off{own}", *ours, own_level),
                [hidden(f"live{own}", *ours, own_level), *condition],
            )
            differ = [compare(tuple_of(ours), "!=", tuple_of(theirs))] * (own == their)
            yield rule(
                off,
                *body,
                hidden(f"on{their}", *theirs, other_level),
                compare(other_level, ">=", own_level),
                *differ,
            )
            if rival in given:
                yield rule(off, *body, hidden(f"given{their}", *theirs))
        if one[0] == other[0]:
            # Where both heads are the same atom, the condition alone opposes it.
            yield rule(
                off, *body, *(compare(left, "=", right) for left, right in zip(ours, theirs, strict=True))
            )
        if one[0] in given and other[0] in given:
            yield constraint(atom_literal(one[0][0], one[1]), atom_literal(other[0][0], other[1]), *condition)
