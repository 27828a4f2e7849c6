"""Statements with individuals, values and arithmetic, and their ground instances, made with no help from clingo.

P and Q are individuals, V and W are values, and K takes an aggregate's value. The individual L and the value M
are local to an aggregate or a condition. A term has at most one operator.
"""

import operator
import re
from dataclasses import dataclass, replace
from itertools import product

from ..oracle import Rank, Rule, derivable
from ..oracle_bodies import Bound, Conditional, Not, any_of, every
from ..programs import formula_text
from .schemas import all_instances

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: int(a / b)}
COMPARISONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt, ">=": operator.ge}


def evaluated(text, values):
    """`f(P,V+1)` becomes `f(1,3)`."""
    text = re.sub("[A-Z]", lambda name: str(values[name[0]]), text)
    return re.sub(
        r"(-?\d+)([-+*/])(\d+)", lambda hit: str(ARITHMETIC[hit[2]](int(hit[1]), int(hit[3]))), text
    )


def ground(term, values, anonymous=()):
    """The instances of an atom, a name or a priority: several if it has an interval or `_`."""
    if isinstance(term, tuple):
        return list(product(*(ground(each, values, anonymous) for each in term)))
    text = evaluated(term, values)
    if not (hit := re.search(r"(\d+)\.\.(\d+)|_", text)):
        return [text]
    choices = anonymous if hit[0] == "_" else range(int(hit[1]), int(hit[2]) + 1)
    return [each for value in choices for each in ground(text.replace(hit[0], str(value), 1), {}, anonymous)]


def passes(test, values):
    left, comparison, right = evaluated(test, values).split()
    return COMPARISONS[comparison](int(left), int(right))


def assignments(text, ranges):
    names = [name for name in ranges if name in text and name != "_"]
    return (dict(zip(names, chosen, strict=True)) for chosen in product(*map(ranges.get, names)))


def signed(literal, values):
    return Not(signed(literal.of, values)) if isinstance(literal, Not) else evaluated(literal, values)


@dataclass(frozen=True)
class Aggregate:
    """`#function { terms : condition } comparison bound`. Instances with equal terms count once."""

    function: str
    terms: str
    condition: tuple
    comparison: str
    bound: str

    def __str__(self):
        condition = ", ".join(map(formula_text, self.condition))
        return f"#{self.function} {{ {self.terms} : {condition} }} {self.comparison} {self.bound}"

    def weighted(self, values, local):
        """The weight of each ground tuple, and the condition on which it counts."""
        conditions = {}
        for scope in assignments(str(self), local):
            instance = every(*(signed(each, values | scope) for each in self.condition))
            conditions.setdefault(evaluated(self.terms, values | scope), []).append(instance)
        return [
            (1 if self.function == "count" else int(terms.split(",")[0]), any_of(*instances))
            for terms, instances in conditions.items()
        ]

    def ground(self, values, local):
        bound = int(evaluated(self.bound, values))
        lower, upper = {">=": (bound, None), "<=": (None, bound), "=": (bound, bound)}[self.comparison]
        elements = tuple((weight, condition, True) for weight, condition in self.weighted(values, local))
        return Bound(elements, lower, upper, function=self.function.replace("count", "sum"))


@dataclass(frozen=True)
class ForAll:
    """`literal : condition`"""

    literal: object
    condition: str

    def __str__(self):
        return f"{formula_text(self.literal)} : {self.condition}"

    def ground(self, values, local):
        scopes = (values | scope for scope in assignments(str(self), local))
        return every(
            *(Conditional(signed(self.literal, each), signed(self.condition, each)) for each in scopes)
        )


@dataclass(frozen=True)
class Template(Rule):
    tests: tuple = ()  # comparisons, such as "V+1 > W"
    ranges: tuple = ()  # of (variable, its values); `with_ranges` fills it

    def instances(self):
        ranges = dict(self.ranges)
        local = {name: ranges.pop(name) for name in "LM"}
        anonymous, found = ranges["_"], []
        for values in assignments(f"{self.head}{self.pos}{self.tests}{list(map(str, self.bounds))}", ranges):
            if not all(passes(test, values) for test in self.tests):
                continue
            neg = tuple(each for atom in self.neg for each in ground(atom, values, anonymous))
            bounds = tuple(each.ground(values, local) for each in self.bounds)
            names = [None] if self.name is None else ground(self.name, values)
            for head, pos, name in product(
                ground(self.head, values), ground(self.pos, values, anonymous), names
            ):
                fields = {"bounds": bounds, "default": self.default, "conflict": self.conflict}
                found.append(Rule(head, pos, neg, name, self.choice, **fields))
        return found


@dataclass(frozen=True)
class External:
    """`#external atom : condition. [value]`, where the condition is a fact for each of the individuals."""

    atom: str
    value: str
    individuals: tuple

    def __str__(self):
        return f"#external {self.atom}{' : d(P)' * ('P' in self.atom)}. [{self.value}]"

    def instances(self):
        atoms = {atom: None for each in self.individuals for atom in ground(self.atom, {"P": each})}
        return [Rule((atom,), choice=self.value == "free") for atom in atoms if self.value != "false"]


@dataclass(frozen=True)
class Ranks:
    """`&rank(name,rank) :- d(P).`"""

    name: str
    rank: str
    individuals: tuple

    def __str__(self):
        return f"&rank({self.name},{self.rank}) :- d(P)."

    def instances(self):
        scopes = ({"P": each} for each in self.individuals)
        return [Rank(evaluated(self.name, each), int(evaluated(self.rank, each))) for each in scopes]


def with_ranges(statements, inputs, individuals, most=99):
    """The statements, each variable with all the values that it can take. None if over `most` atoms are possible."""
    externals = (each for each in statements if isinstance(each, External))
    given = [Rule(inputs), *all_instances(replace(each, value="free") for each in externals)]
    atoms = set()
    while len(atoms) <= most:
        ranged = [_ranged(each, atoms, individuals) for each in statements]
        rules = [rule for rule in (*given, *all_instances(ranged)) if isinstance(rule, Rule)]
        if (possible := derivable(rules)) <= atoms:
            # A default that can never apply is a rival all the same.
            heads = {atom for rule in rules for atom in rule.head}
            return [
                _ranged(each, heads, individuals) if getattr(each, "conflict", False) else each
                for each in ranged
            ]
        atoms |= possible
    return None


def _ranged(rule, atoms, individuals):
    """A value is the last argument of the atom that binds it. If no such atom fits, the rule keeps one instance."""
    if not isinstance(rule, Template):
        return rule

    def values(name, literals):
        predicates = tuple(each[: each.index("(") + 1] for each in literals if str(each).endswith(f"{name})"))
        found = (atom for atom in atoms if isinstance(atom, str) and atom.startswith(predicates))
        return tuple(sorted({int(re.search(r"(-?\d+)\)", atom)[1]) for atom in found})) or (1,)

    aggregates = [each for each in rule.bounds if isinstance(each, Aggregate)]
    inner = [each for aggregate in aggregates for each in aggregate.condition if isinstance(each, str)]
    ranges = dict.fromkeys("PQL", individuals) | {name: values(name, rule.pos) for name in "VW"}
    on_v = [test for test in rule.tests if set(re.findall("[A-Z]", test)) == {"V"}]
    passing = (
        value for value in (*ranges["V"], *range(5)) if all(passes(test, {"V": value}) for test in on_v)
    )
    ranges["V"] = tuple(sorted({*ranges["V"], next(passing)}))
    ranges["M"] = values("M", inner)
    ranges["_"] = tuple(sorted({*individuals, *values("_", rule.pos + rule.neg)}))
    for aggregate in (each for each in aggregates if each.bound == "K"):
        ranges["K"] = _results(aggregate, ranges, atoms) or (1,)
    return replace(rule, ranges=tuple(ranges.items()))


def _results(aggregate, ranges, atoms):
    """What the aggregate can come to, if any of its possible elements may hold."""
    results = set()
    for individual in ranges["P"]:
        weights = [
            weight
            for weight, condition in aggregate.weighted(
                {"P": individual}, {name: ranges[name] for name in "LM"}
            )
            if any(
                all(isinstance(a, Not) or a in atoms for _, a in each.elements)
                for _, each in condition.elements
            )
        ]
        sums = {0}
        for weight in weights:
            sums |= {total + weight for total in sums}
        results |= set(weights) if aggregate.function == "max" else sums
    return tuple(sorted(results))
