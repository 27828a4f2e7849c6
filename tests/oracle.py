"""Preferred answer sets by brute force, straight from the definitions. Shares no code with the product.

Answer sets are found by trying every set of atoms, and sequences by trying every order of the rules.
"""

from dataclasses import dataclass
from itertools import combinations

SEMANTICS = ("D", "W", "B", "none")


@dataclass(frozen=True)
class Bound:
    """`lower <= #sum{weight : literal} <= upper`, perhaps negated. Weights are positive."""

    elements: tuple  # of (weight, atom, positive)
    lower: int | None = None
    upper: int | None = None
    negated: bool = False


@dataclass(frozen=True)
class Rule:
    """No head is a constraint, and several atoms are a disjunction unless `choice` is set.

    An atom is a string. The priority `&prefer(a,b)` is the atom `("a", "b")`.
    """

    head: tuple = ()
    pos: tuple = ()
    neg: tuple = ()
    name: str | None = None
    choice: bool = False
    double: tuple = ()  # atoms under `not not`
    bounds: tuple = ()


def prefer(higher, lower, **body):
    return Rule(head=((higher, lower),), **body)


def subsets(items):
    items = list(items)
    return (frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def weight(bound, counts):
    return sum(amount for amount, atom, positive in bound.elements if counts(atom, positive))


def bound_holds(bound, x):
    total = weight(bound, lambda atom, positive: (atom in x) == positive)
    within = (bound.lower is None or bound.lower <= total) and (bound.upper is None or total <= bound.upper)
    return within != bound.negated


def applied(rule, x):
    return (
        all(atom in x for atom in rule.pos + rule.double)
        and not any(atom in x for atom in rule.neg)
        and all(bound_holds(bound, x) for bound in rule.bounds)
    )


def reached(bound, level, derived, x):
    """Whether enough elements are derived to reach the level. `not a` is read in x."""
    return weight(bound, lambda atom, positive: atom in derived if positive else atom not in x) >= level


def out_of_reach(bound, level, derived, x):
    """Whether enough elements have failed: a positive one by being false, a negative one by being derived."""
    return weight(bound, lambda atom, positive: atom in x if positive else atom not in derived) < level


def supported(rule, derived, x):
    """For an applied rule: whether its positive body is derived."""
    return all(atom in derived for atom in rule.pos) and all(
        bound.negated or bound.lower is None or reached(bound, bound.lower, derived, x)
        for bound in rule.bounds
    )


def bound_blocks(bound, derived, x):
    if bound_holds(bound, x):
        return False
    if bound.negated:
        return bound.lower is None or reached(bound, bound.lower, derived, x)
    return (bound.lower is not None and out_of_reach(bound, bound.lower, derived, x)) or (
        bound.upper is not None and reached(bound, bound.upper + 1, derived, x)
    )


def blocked(rule, derived, x):
    return (
        any(atom not in x for atom in rule.pos + rule.double)
        or any(atom in derived for atom in rule.neg)
        or any(bound_blocks(bound, derived, x) for bound in rule.bounds)
    )


def satisfies_reduct(rules, y, x):
    """Whether y is a model of the rules, with negation and upper bounds read in x."""
    for rule in rules:
        if applied(rule, x) and supported(rule, y, x):
            if rule.choice:
                if any(atom in x and atom not in y for atom in rule.head):
                    return False
            elif not any(atom in y for atom in rule.head):
                return False
    return True


def answer_sets(rules):
    """Every answer set, priority atoms included."""
    facts = frozenset(
        rule.head[0] for rule in rules if len(rule.head) == 1 and rule == Rule(rule.head, name=rule.name)
    )
    atoms = {atom for rule in rules for atom in rule.head} - facts
    for chosen in subsets(atoms):
        x = facts | chosen
        if any(isinstance(atom, str) and "-" + atom in x for atom in x) or not satisfies_reduct(rules, x, x):
            continue
        if not any(y != chosen and satisfies_reduct(rules, facts | y, x) for y in subsets(chosen)):
            yield x


def closure(pairs):
    pairs = set(pairs)
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs |= more
    return pairs


def shifted(rules, cycles_among=None):
    """For each rule, the atoms that it can derive, each with the atoms that would exclude it."""
    depends = closure(
        (head, atom)
        for rule in (rules if cycles_among is None else cycles_among)
        for head in rule.head
        for atom in rule.pos
        + tuple(
            atom
            for bound in rule.bounds
            if not bound.negated and bound.lower
            for _, atom, positive in bound.elements
            if positive
        )
    )
    return [
        {
            a: [b for b in rule.head if not (rule.choice or a == b or {(a, b), (b, a)} <= depends)]
            for a in rule.head
        }
        for rule in rules
    ]


def hangs_on_an_idle_rule(rules):
    """Whether a head cycle has a rule that the grounder may drop: one never applied, or with a fact as head."""
    if all(len(rule.head) < 2 or rule.choice for rule in rules):
        return False
    candidates = list(answer_sets(rules))
    facts = {rule.head[0] for rule in rules if len(rule.head) == 1 and not rule.name and not rule.choice}
    facts = facts.intersection(*candidates)
    kept = [
        rule for rule in rules if any(applied(rule, x) for x in candidates) and facts.isdisjoint(rule.head)
    ]
    return shifted(rules) != shifted(rules, kept)


def sequence(rules, x, semantics, backtrack=True):
    """The indexes of the rules in an order that meets the conditions, or None if there is none.

    To place a rule never keeps another from being placed, so large programs can do without `backtrack`.
    """
    stated = {atom for atom in x if isinstance(atom, tuple)}
    order = closure(stated)
    if any(a == b for a, b in order):
        return None
    names = {rule.name for rule in rules}
    derives = [
        {a for a, others in heads.items() if applied(rule, x) and a in x and not any(b in x for b in others)}
        for rule, heads in zip(rules, shifted(rules), strict=True)
    ]

    def may_come_next(rule, placed, derived):
        if any((other.name, rule.name) in order for index, other in enumerate(rules) if index not in placed):
            return False
        if any(pair not in derived for pair in stated if pair[1] == rule.name and pair[1] in names):
            return False
        if len(rule.head) == 1 and not rule.choice:
            if semantics == "W" and rule.head[0] in derived:
                return True
            if semantics == "B" and rule.head[0] in x:
                return True
        if applied(rule, x):
            return semantics == "B" or supported(rule, derived, x)
        return blocked(rule, derived, x)

    # Depth first over all orders. What may follow depends only on the set of rules placed so far.
    stack, seen = [()], set()
    while stack:
        placed = stack.pop()
        if len(placed) == len(rules):
            return placed
        derived = set().union(*(derives[index] for index in placed))
        for index, rule in enumerate(rules):
            longer = frozenset((*placed, index))
            if index not in placed and longer not in seen and may_come_next(rule, placed, derived):
                seen.add(longer)
                stack.append((*placed, index))
                if not backtrack:
                    break
    return None


def shown(x):
    return sorted(atom for atom in x if isinstance(atom, str))


def all_answers(rules):
    """For each semantics, the sorted list of preferred answer sets, each a sorted list of atoms."""
    candidates = list(answer_sets(rules))
    return {
        semantics: sorted(
            shown(x) for x in candidates if semantics == "none" or sequence(rules, x, semantics) is not None
        )
        for semantics in SEMANTICS
    }


def preferred(rules, semantics):
    return sorted(
        shown(x)
        for x in answer_sets(rules)
        if semantics == "none" or sequence(rules, x, semantics) is not None
    )
