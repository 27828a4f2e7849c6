"""Judging an error: it is excused only as a documented refusal that is true of the program."""

import re
from itertools import filterfalse

from .. import oracle
from ..oracle_bodies import Bound, atoms_of
from .case import defines, uses
from .schemas import instances
from .verdicts import (
    CLEANUP,
    CYCLE,
    MISMATCH,
    PROXIED,
    RECURSION,
    REDEFINITION,
)


def judge_error(case, semantics, message):
    """Each refusal must be true of the program in what it names."""
    programs = [case.program(step) for step in range(case.steps)]
    if "the priorities form a cycle" in message:
        links = set(re.findall(r"(\S+) outranks (\S+) \(", message))
        if any(a == b for a, b in oracle.closure(links)) and any(
            links <= oracle.closure([*program.ranked, *filter(is_priority, atoms)])
            for program in programs
            for atoms in sure_atoms(program, semantics)
        ):
            return CYCLE
    if hit := re.search(r"bears on a priority(?s:.*)head, through (.*),\n", message):
        looped = {
            atom.partition("(")[0] for atom in filterfalse(is_priority, recursive_atoms(programs[-1].rules))
        }
        if looped and (looped & set(re.findall(r"-?\w+", hit[1])) or hit[1].count(", ") == 4):
            return RECURSION
    if hit := re.search(r"redefinition of atom (\S+): ", message):
        for step in (step for step, each in case.statements if hit[1] in in_aggregates(each)):
            is_old = any(hit[1] in defines(each) | uses(each) for each in case.until(step - 1))
            if step < case.awaited.get(hit[1], (0, 0))[1] and is_recursive_by_name(case.program(step).rules):
                return PROXIED
            if step and (is_old or hit[1] in case.inputs):
                return REDEFINITION
    if "cleanup has made facts" in message and case.steps > 1:
        return (
            CLEANUP
            if any(
                "_" in "".join(getattr(each, "neg", ()) + getattr(each, "pos", ()))
                for _, each in case.statements
            )
            else MISMATCH
        )
    return MISMATCH


def is_priority(atom):
    return isinstance(atom, tuple)


def sure_atoms(program, semantics):
    """The atoms that are in every answer set. A default that surely wins is as good as a fact."""
    yield frozenset(program.atoms).intersection(*program.answer_sets)
    by_default = {rule.head[0] for rule in program.rules if rule.default and is_priority(rule.head[0])}
    if not program.preferred(semantics):
        yield from (each.x for each in program.candidates if each.cyclic and by_default & each.x)


def in_aggregates(statement):
    """The atoms in its aggregates and conditions."""
    rules = [each for each in instances(statement) if isinstance(each, oracle.Rule)]
    return {
        atom for rule in rules for part in (*rule.bounds, *filter(None, rule.when)) for atom in atoms_of(part)
    }


def is_plain_bound(formula):
    """Whether it is a lower or an upper bound, or both, on weights of one sign. A condition is none."""
    weights = [weight for weight, _, _ in formula.elements] if isinstance(formula, Bound) else [-1, 1]
    return not (min(weights, default=0) < 0 < max(weights, default=0) or formula.differs)


def recursive_atoms(rules):
    """The atoms on a loop through a condition, or through an aggregate that is no plain bound."""

    def edges(parts):
        return {(a, b) for rule in rules for a in rule.head for part in parts(rule) for b in atoms_of(part)}

    together = edges(lambda rule: rule.head if any(rule.when) else ())
    depends = oracle.closure(
        together | edges(lambda rule: (*rule.pos, *rule.bounds, *filter(None, rule.when)))
    )
    through = edges(lambda rule: (*filterfalse(is_plain_bound, rule.bounds), *filter(None, rule.when)))
    return {b for a, b in through if (b, a) in depends}


def is_recursive_by_name(rules):
    """Whether a predicate depends on itself through an aggregate or a condition."""

    def name(atom):
        return atom if is_priority(atom) else atom.partition("(")[0]

    uses = {
        (name(a), name(b)) for rule in rules for a in rule.head for part in rule.body for b in atoms_of(part)
    }
    through = {(name(a), name(b)) for rule in rules for a in rule.head for b in in_aggregates(rule)}
    return any(a == b or (b, a) in oracle.closure(uses | through) for a, b in through)
