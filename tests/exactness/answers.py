"""Judging the answers of one solve call: by the oracle, and else by an oracle that has one documented limit."""

import re
from collections import Counter
from copy import copy
from dataclasses import fields, replace

from .. import oracle
from ..oracle_bodies import Bound, Not, holds, literal
from .schemas import all_instances, instances, is_assigning, sums
from .verdicts import (
    AGREES,
    DEAD_DEFAULT,
    DEAD_VALUE,
    HEAD_CYCLE,
    LONE_ELEMENT,
    MISMATCH,
    MIXED_SIGNS,
    NO_SEQUENCE,
)


def optimal(case, models):
    """Under `--opt-mode=optN`, clingo first descends to one optimal model and then lists them all."""
    if models and models[0][1]:
        best = min(cost for _, cost in models)
        models = [model for model in models if model[1] == best][1:]
    return sorted((sorted(atoms), sum(cost)) for atoms, cost in models)


def best(case, sets):
    found = [(oracle.shown(x), sum(weight for atom, weight in case.costs if atom in x)) for x in sets]
    least = min((cost for _, cost in found), default=0)
    return sorted(each for each in found if each[1] == least)


def explained_by(case, found, sure, possible):
    """Whether the answers are those of some set of answer sets between two others."""
    if len(open_ones := [x for x in possible if x not in sure]) > 10:
        seen = Counter(map(str, found))
        return Counter(map(str, best(case, sure))) <= seen <= Counter(map(str, best(case, possible)))
    return any(found == best(case, [*sure, *more]) for more in oracle.subsets(open_ones))


def judge_call(case, step, semantics, found):
    program = case.program(step)
    expected = program.preferred(semantics)
    if found == best(case, expected):
        return AGREES
    if semantics != "none":
        lawless = [x for x in program.answer_sets if program.sequences(x, ordered=False).find("D") is None]
        if explained_by(case, found, expected, {*expected, *lawless}):
            return NO_SEQUENCE
        fewer = copy(program)
        del fewer.candidates
        fewer.heads = oracle.shifted(fewer.rules, oracle.kept_by_any_grounder(fewer))
        if explained_by(case, found, fewer.preferred(semantics), {*expected, *lawless}):
            return HEAD_CYCLE
        if explained_by(case, found, expected, without_dead_defaults(case, step).preferred(semantics)):
            return DEAD_DEFAULT
        other = with_other_reading(case, step).preferred(semantics)
        if explained_by(case, found, [x for x in expected if x in other], {*expected, *other, *lawless}):
            return MIXED_SIGNS
        other = without_impossible_elements(case, step).preferred(semantics)
        if explained_by(case, found, [x for x in expected if x in other], {*expected, *other, *lawless}):
            return LONE_ELEMENT
        if explained_by(case, found, expected, without_impossible_values(case, step).preferred(semantics)):
            return DEAD_VALUE
    return MISMATCH


def without_dead_defaults(case, step):
    """Less the instances whose own body never holds, of the defaults with a variable in their name or head."""
    sets, rules = case.program(step).answer_sets, case.given(step)
    for statement in case.until(step):
        stays = not getattr(statement, "default", False) or not re.search(
            "[A-Z]", f"{statement.name}{statement.head}"
        )
        rules += [
            rule for rule in instances(statement) if stays or any(oracle.applied(rule, x) for x in sets)
        ]
    return oracle.Program(rules)


class UpperAsNegation(Bound):
    """The other reading of an upper bound: a negated lower bound, which waits for no atom of negative weight."""

    def beyond(self, level, sign):
        return super().beyond(level, 1) if sign > 0 else Not(super().beyond(level + 1, 1))


def with_bounds(case, step, reread):
    rules = [
        replace(rule, bounds=tuple(map(reread, rule.bounds))) if isinstance(rule, oracle.Rule) else rule
        for rule in all_instances(case.until(step))
    ]
    return oracle.Program(rules + case.given(step))


def possible_elements(bound, sets):
    return tuple(each for each in bound.elements if any(holds(literal(*each[1:]), x) for x in sets))


def without_impossible_values(case, step):
    sets, rules = case.program(step).answer_sets, case.given(step)

    def can_take_its_value(bound):
        return bound.lower in sums(replace(bound, elements=possible_elements(bound, sets)))

    for statement in case.until(step):
        stays = not is_assigning(statement)
        rules += [rule for rule in instances(statement) if stays or can_take_its_value(rule.bounds[0])]
    return oracle.Program(rules)


def without_impossible_elements(case, step):
    sets = case.program(step).answer_sets

    def reread(bound):
        if not (isinstance(bound, Bound) and bound.differs and bound.function == "sum"):
            return bound
        possible = possible_elements(bound, sets)
        return replace(bound, elements=possible) if len(possible) == 1 else bound

    return with_bounds(case, step, reread)


def with_other_reading(case, step):
    def reread(bound):
        weights = [weight for weight, _, _ in bound.elements] if isinstance(bound, Bound) else [0]
        if min(weights) < 0 < max(weights) and bound.function == "sum":
            return UpperAsNegation(*(getattr(bound, field.name) for field in fields(bound)))
        return bound

    return with_bounds(case, step, reread)
