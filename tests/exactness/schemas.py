"""Rules with variables, pools and intervals, and their ground instances, made with no help from clingo.

X and Y are global and L is local. They range over 1 and 2, as `d/1` does. K takes an aggregate's value.
"""

import operator
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

from ..oracle import Rule
from ..oracle_bodies import AtLeast, Bound, Conditional, Not, any_of, every, literal
from ..programs import rule_text

DOMAIN = ("1", "2")
COMPARISONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}


@dataclass(frozen=True)
class Schema(Rule):
    tests: tuple = ()  # comparisons, such as "X != Y"


def tests_of(rule):
    return getattr(rule, "tests", ())


def variables(rule):
    return sorted(set(re.findall("[XYK]", rule_text(rule) + "".join(tests_of(rule)))))


def safe(rule):
    """With `d(X)` for each variable that nothing else binds."""
    if not isinstance(rule, Schema):
        return rule
    bound = "".join(rule.pos) + "".join(str(each.lower) for each in rule.bounds if isinstance(each, Bound))
    return replace(rule, pos=rule.pos + tuple(f"d({name})" for name in variables(rule) if name not in bound))


def ground(term, values):
    """The instances of an atom or a name: several if it has a pool, an interval or `_`."""
    if isinstance(term, tuple):
        return list(product(*(ground(each, values) for each in term)))
    pieces = re.split(r"(?<=[(,])\(1;2\)|1;2|1\.\.2|_", re.sub("[XYLK]", lambda name: values[name[0]], term))
    choices = product(DOMAIN, repeat=len(pieces) - 1)
    return ["".join(map("".join, zip(pieces, (*chosen, ""), strict=True))) for chosen in choices]


def alternatives(formula, values):
    if isinstance(formula, Not):
        return list(map(Not, alternatives(formula.of, values)))
    if isinstance(formula, AtLeast):
        return [every(*each) for each in product(*(alternatives(f, values) for _, f in formula.elements))]
    return ground(formula, values)


def scopes(formula, values):
    return [values | {"L": value} for value in DOMAIN] if "L)" in repr(formula) else [values]


def number(term, values):
    return term if term is None else int(values.get(term, term))


def ground_formula(formula, values):
    if isinstance(formula, Conditional):
        # A pool in the literal is a disjunction for each instance of the condition.
        return every(
            *(
                Conditional(any_of(*alternatives(formula.literal, scope)), condition)
                for scope in scopes(formula, values)
                for condition in alternatives(formula.condition, scope)
            )
        )
    elements = tuple(
        (number(weight, scope), any_of(*alternatives(literal(atom, positive), scope)), True)
        for weight, atom, positive in formula.elements
        for scope in scopes(atom, values)
    )
    lower, upper = number(formula.lower, values), number(formula.upper, values)
    return replace(formula, elements=elements, lower=lower, upper=upper)


def heads(rule, values):
    """Each head as its elements. Outside a choice, a pool or an interval makes a rule for each value."""
    slots = []
    for atom, condition in rule.elements:
        if condition is None and not rule.choice:
            slots.append([[(each, None)] for each in ground(atom, values)])
            continue
        elements = [
            (each, holds)
            for scope in scopes((atom, condition), values)
            for each in ground(atom, scope)
            for holds in ([None] if condition is None else alternatives(condition, scope))
        ]
        slots.append([elements])
    return [[element for part in parts for element in part] for parts in product(*slots)]


def passes(test, values):
    left, comparison, right = test.split()
    return COMPARISONS[comparison](number(left, values), number(right, values))


def sums(bound):
    return set(map(sum, product(*((0, weight) for weight, _, _ in bound.elements))))


def is_assigning(rule):
    """If nothing else binds K, it has only the values that the sum can take."""
    if not isinstance(rule, Schema):
        return False
    rule = safe(rule)
    return "K" in variables(rule) and "d(K)" not in rule.pos and not any("K =" in test for test in rule.tests)


@lru_cache(maxsize=1024)
def instances(rule):
    """Comparisons select the instances: one that fails leaves none."""
    if not isinstance(rule, Schema):
        return rule.instances() if hasattr(rule, "instances") else [rule]
    is_assigned, rule, found = is_assigning(rule), safe(rule), []
    names = variables(rule)
    for chosen in product(*(map(str, range(-4, 9)) if name == "K" else DOMAIN for name in names)):
        values = dict(zip(names, chosen, strict=True))
        outside = "d(K)" in rule.pos and values["K"] not in DOMAIN
        if outside or not all(passes(test, values) for test in rule.tests):
            continue
        bounds = tuple(ground_formula(each, values) for each in rule.bounds)
        if is_assigned and int(values["K"]) not in sums(bounds[0]):
            continue
        projected = tuple(each for atom in rule.neg if "_" in atom for each in ground(atom, values))
        for head, pos, neg, double, name in product(
            heads(rule, values),
            ground(rule.pos, values),
            ground(tuple(atom for atom in rule.neg if "_" not in atom), values),
            ground(rule.double, values),
            [None] if rule.name is None else ground(rule.name, values),
        ):
            atoms, when = tuple(atom for atom, _ in head), tuple(condition for _, condition in head)
            found.append(
                Rule(
                    atoms,
                    pos,
                    neg + projected,
                    name,
                    rule.choice,
                    double,
                    bounds,
                    when,
                    rule.default,
                    rule.conflict,
                )
            )
    return found


def all_instances(statements):
    return [each for statement in statements for each in instances(statement)]
