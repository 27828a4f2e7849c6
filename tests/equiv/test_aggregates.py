"""Strong equivalence with body aggregates, against here-and-there models by brute force, and against clingo."""

import operator
import random
from collections import Counter
from typing import NamedTuple

import pytest

from clingo_pref.tools.equiv import equiv, simplify

from ..oracle import subsets
from ..programs import SCALE, some
from ..trace.support import clingo_answers

ATOMS = ("a", "b", "c")
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}
FUNCTIONS = {
    "#count": len,
    "#sum": sum,
    "#sum+": lambda weights: sum(max(each, 0) for each in weights),
    "#min": lambda weights: min(weights, default=99),
    "#max": lambda weights: max(weights, default=-99),
    "": len,
}


class Aggregate(NamedTuple):
    """With no function it is a cardinality constraint. A literal is a number of `not`s and an atom or aggregate."""

    function: str
    elements: tuple  # of (weight, tag, literals)
    left: tuple | None
    right: tuple | None

    def __str__(self):
        def element(weight, tag, literals):
            first, *rest = map(spelled, literals)
            return (
                f"{weight},{tag}: {', '.join([first, *rest])}"
                if self.function
                else f"{first}: {', '.join(rest)}"
            )

        left = "{1} {0} ".format(*self.left) if self.left else ""
        right = " {} {}".format(*self.right) if self.right else ""
        return f"{left}{self.function}{{{'; '.join(element(*each) for each in self.elements)}}}{right}"

    def compares(self, here, there):
        tuples = {
            (weight, tag) if self.function else (0, literals[0])
            for weight, tag, literals in self.elements
            if all(holds(literal, here, there) for literal in literals)
        }
        value = FUNCTIONS[self.function]([weight for weight, _ in tuples])
        return (not self.left or RELATIONS[self.left[0]](self.left[1], value)) and (
            not self.right or RELATIONS[self.right[0]](value, self.right[1])
        )


def spelled(literal):
    return f"{'not ' * literal[0]}{literal[1]}"


def holds(literal, here, there):
    """Whether `here` satisfies the reduct by `there` (Ferraris's thesis, chapter 7)."""
    nots, atom = literal
    if nots:
        return not holds((nots - 1, atom), there, there)
    return (
        atom in here if isinstance(atom, str) else atom.compares(there, there) and atom.compares(here, there)
    )


def models(program):
    def satisfied(here, there):
        return all(here & set(head) or not all(holds(x, here, there) for x in body) for head, body in program)

    return {(y, x) for x in subsets(ATOMS) if satisfied(x, x) for y in subsets(x) if satisfied(y, x)}


def text(program):
    return "".join(f"{'; '.join(head)} :- {', '.join(map(spelled, body))}.\n" for head, body in program)


def random_literals(rng, sizes):
    return tuple((rng.choice((0, 0, 0, 1, 2)), atom) for atom in some(rng, ATOMS, sizes))


def random_aggregate(rng):
    def guard(chance):
        return (rng.choice(list(RELATIONS)), rng.randint(-1, 2)) if rng.random() < chance else None

    elements = [
        (rng.randint(-2, 2), rng.randrange(2), random_literals(rng, (1, 1, 2)))
        for _ in range(rng.randint(0, 3))
    ]
    return Aggregate(rng.choice(list(FUNCTIONS)), tuple(elements), guard(0.4), guard(0.8))


def random_rule(rng):
    aggregates = [
        (rng.choice((0, 0, 0, 1, 2)), random_aggregate(rng)) for _ in range(rng.choice((0, 1, 1, 1, 2)))
    ]
    return some(rng, ATOMS, (0, 1, 1, 1, 1, 2)), (*random_literals(rng, (0, 0, 1)), *aggregates)


def test_random_pairs():
    rng = random.Random("aggregates")
    verdicts = Counter()
    for _ in range(80 * SCALE):
        first = [random_rule(rng) for _ in range(rng.randint(1, 3))]
        second = [*first[rng.randrange(2) :], (first[0][0], random_rule(rng)[1])]
        verdict = equiv(text(first), text(second))
        assert verdict.equivalent == (models(first) == models(second)), (text(first), text(second))
        verdicts[verdict.equivalent] += 1
        if not verdict:
            answer = sorted(map(str, verdict.answer))
            has = [answer in clingo_answers(text(each) + verdict.witness) for each in (first, second)]
            assert has == [verdict.only_in == "first", verdict.only_in == "second"]
    assert min(verdicts[True], verdicts[False]) > 15


def test_simplify_keeps_the_answer_sets_under_any_facts():
    rng = random.Random("simplify aggregates")
    removed = 0
    for _ in range(15 * SCALE):
        source = text([random_rule(rng) for _ in range(3)])
        result = simplify(source)
        removed += len(result.removed)
        for facts in subsets(ATOMS):
            added = "".join(f"{atom}." for atom in facts)
            assert clingo_answers(result.program + added) == clingo_answers(source + added), source
    assert removed


@pytest.mark.parametrize(
    ("first", "second", "equivalent"),
    [
        ("a :- 1 {b; c}.", "a :- b. a :- c.", True),
        ("a :- {b} 0.", "a :- not b.", True),
        ("a :- {not a} 0.", "{a}.", True),
        ("a :- 2 {p(1..2)}.", "a :- p(1), p(2).", True),
        ("a :- 2 {p(1;2) : q(1..2), 1 < 2}.", "a :- p(1), p(2), q(1;2).", True),
        ("a :- #sum{1..2,(x;y) : b} = 6.", "a :- b.", True),
        ("a :- #count{1 : b; 1 : c} = 1..2.", "a :- b. a :- c.", True),
        ('#const k=2. a :- k <= #max{"s" : b; k-1 : c; : c}.', "a :- b.", True),
        ("p :- #sum{2 : p; -1 : q} >= 0.", "p :- not q.", False),
        ("p :- #sum{1 : p; -1,x : p} >= 0.", "p.", True),
        ("a :- #count{1 : b} != 1.", "a :- not b.", True),
        ("a :- #count{1 : a; 2 : b} != 1.", "a :- not 1 {a; b} 1.", False),
    ],
)
def test_verdicts(first, second, equivalent):
    assert equiv(first, second).equivalent == equivalent
