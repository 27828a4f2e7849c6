"""Random programs for the oracle, and their text."""

import json
import os
import random
from pathlib import Path

from .oracle import Bound, Rank, Rule, Unique, all_answers, hangs_on_an_idle_rule, prefer
from .oracle_bodies import AtLeast, Conditional, Not, literal

ROOT = Path(__file__).parents[1]

SCALE = int(os.environ.get("PREF_TEST_SCALE", "1"))
"""Multiplies the number of random programs in every test."""


def cases(*names):
    """The worked cases in `cases/`: dicts of id, program, and the answers under each semantics."""
    paths = [ROOT / "tests" / "cases" / f"{name}.jsonl" for name in names or ("thesis", "language")]
    return [json.loads(line) for path in paths for line in path.read_text().splitlines()]


def atom_text(atom):
    return atom if isinstance(atom, str) else f"&prefer({atom[0]},{atom[1]})"


def formula_text(formula):
    if isinstance(formula, Not):
        return f"not {formula_text(formula.of)}"
    if isinstance(formula, AtLeast):
        return ", ".join(formula_text(each) for _, each in formula.elements)
    if isinstance(formula, Conditional):
        return f"{formula_text(formula.literal)} : {formula_text(formula.condition)}"
    return bound_text(formula) if isinstance(formula, Bound) else str(formula)


def bound_text(bound):
    """An element with the variable L stands for one element for each value."""
    conditions = [(weight, formula_text(literal(atom, sign))) for weight, atom, sign in bound.elements]
    elements = "; ".join(
        f"{weight},{index}{',L' * ('L' in condition)}: {condition}"
        for index, (weight, condition) in enumerate(conditions)
    )
    lower, upper = (f"{bound.lower} <= ", f" <= {bound.upper}")
    if bound.differs or bound.lower == bound.upper:
        lower, upper = "", f" {'!=' if bound.differs else '='} {bound.lower}"
    elif None in (bound.lower, bound.upper):
        lower, upper = ("", upper) if bound.lower is None else (lower, "")
    return f"{'not ' * bound.negated}{lower}#{bound.function}{{{elements}}}{upper}"


def body_literals(rule):
    return list(map(formula_text, rule.body))


def rule_text(rule, literals=body_literals):
    if isinstance(rule, Rank):
        return f"&rank({rule.name},{rule.rank})."
    if isinstance(rule, Unique):
        return f"&unique {{ {rule.predicate}/{rule.arity} }}."
    if not isinstance(rule, Rule):
        return str(rule)
    head = "; ".join(
        atom_text(atom) + ("" if condition is None else f" : {formula_text(condition)}")
        for atom, condition in rule.elements
    )
    head = f"{{{head}}}" if rule.choice else head
    name = [f"&{'default' if rule.default else 'rule'}({rule.name})"] * (rule.name is not None)
    body = "; ".join(name + ["&conflict"] * rule.conflict + literals(rule))
    return f"{head} :- {body}." if body or not head else f"{head}."


def text(rules, literals=body_literals):
    return "".join(f"{rule_text(rule, literals)}\n" for rule in rules)


def some(rng, items, sizes):
    return tuple(rng.sample(items, min(rng.choice(sizes), len(items))))


def random_order(rng, names):
    """Priorities that are facts. They have no cycle, and may pass through a name with no rule."""
    names = sorted(names) + ["unused"] * (rng.random() < 0.2)
    rng.shuffle(names)
    pairs = [(a, b) for index, a in enumerate(names) for b in names[index + 1 :]]
    return [prefer(*pair) for pair in some(rng, pairs, (1, 2, 2, 3, 4))]


def random_name(rng, index):
    return rng.choice([f"r{index}"] * 6 + [f"r{rng.randrange(index + 1)}", None, None])


def normal_program(rng, atoms=("a", "b", "c", "d", "-a"), size=7):
    """Normal rules and constraints, named, grouped or not, with priorities that are facts."""
    atoms = atoms[: rng.randint(3, len(atoms))]
    rules = []
    for index in range(rng.randint(3, size)):
        head = () if rng.random() < 0.05 else (rng.choice(atoms),)
        others = [atom for atom in atoms if atom not in head or rng.random() < 0.1]
        pos, neg = some(rng, others, (0, 0, 0, 1, 1, 2)), some(rng, others, (0, 1, 1, 1, 2))
        rules.append(Rule(head, pos, neg, random_name(rng, index)))
    return rules + random_order(rng, {rule.name for rule in rules} - {None})


def random_bound(rng, atoms):
    elements = tuple(
        (rng.choice((1, 1, 2)), atom, rng.random() < 0.8) for atom in some(rng, atoms, (1, 2, 2, 3))
    )
    total = sum(weight for weight, _, _ in elements)
    lower = rng.randint(1, total)
    lower, upper = rng.choice([(lower, None), (None, lower - 1), (lower, rng.randint(lower, total))])
    # Negation of an upper bound on a negative element is triple negation, which the oracle does not read.
    can_negate = upper is None or all(positive for _, _, positive in elements)
    return Bound(elements, lower, upper, negated=rng.random() < 0.25 and can_negate)


def rich_program(rng, atoms=("a", "b", "c", "d", "e"), size=7):
    """With choices, disjunction, bounds, double negation and derived priorities."""
    atoms = atoms[: rng.randint(3, len(atoms))]
    rules = []
    for index in range(rng.randint(3, size)):
        head = some(rng, atoms, (0, 2, 2, 2, 3, *[1] * 14))
        others = [atom for atom in atoms if atom not in head or rng.random() < 0.2] or list(atoms)
        rules.append(
            Rule(
                head,
                pos=some(rng, others, (0, 0, 0, 1, 1)),
                neg=some(rng, others, (0, 0, 1, 1)),
                name=random_name(rng, index),
                choice=bool(head) and rng.random() < 0.2,
                double=some(rng, atoms, (0,) * 9 + (1,)),
                bounds=tuple(random_bound(rng, others) for _ in range(rng.random() < 0.35)),
            )
        )
    names = sorted({rule.name for rule in rules} - {None})
    priorities = random_order(rng, names) if rng.random() < 0.85 else []
    for index in range(rng.choice((0, 0, 1, 1, 2)) if len(names) > 1 else 0):
        name = rng.choice((None, f"p{index}", rng.choice(names)))
        pos, neg = some(rng, atoms, (0, 1, 1)), some(rng, atoms, (0, 0, 1))
        priorities.append(prefer(*rng.sample(names, 2), pos=pos, neg=neg, name=name))
        names += [name] * (name is not None and name not in names)
    return rules + priorities


def telling_programs(seed, count, make=normal_program):
    """Programs on which priorities matter, with the oracle's answers. On every other one, D, W and B disagree."""
    rng = random.Random(seed)
    while count:
        rules = make(rng)
        answers = all_answers(rules)
        if answers["D"] != answers["B" if count % 2 else "none"] and not hangs_on_an_idle_rule(rules):
            count -= 1
            yield rules, answers
