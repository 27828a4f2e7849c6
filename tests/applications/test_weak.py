from collections import Counter
from itertools import combinations, permutations

import clingo
import pytest

from clingo_pref import translate

from .. import oracle
from ..programs import normal_program, text
from .support import ROOT, answers, example, generators, solve
from .test_meta import facts


def degrees(program, semantics):
    """The degree of each answer set, from every pair of total orders."""
    rules = [rule for rule in program if not (rule.head and isinstance(rule.head[0], tuple))]
    outranks = oracle.closure(rule.head[0] for rule in program if rule not in rules)
    pairs = {order: set(combinations(order, 2)) for order in permutations(range(len(rules)))}
    rankings = [
        each
        for each in pairs.values()
        if all((rules[s].name, rules[r].name) not in outranks for r, s in each)
    ]

    def is_sequence(order, x):
        derived = set()
        for rule in (rules[index] for index in order):
            applied = x.issuperset(rule.pos) and x.isdisjoint(rule.neg)
            in_order = (
                derived.issuperset(rule.pos) if applied else set(rule.pos) - x or derived & set(rule.neg)
            )
            if not in_order and not set(rule.head) & {"d": set(), "w": derived, "b": x}[semantics]:
                return False
            derived.update(rule.head if applied else ())
        return True

    return {
        " ".join(x): min(
            len(pairs[order] - ranking)
            for order in pairs
            if is_sequence(order, set(x))
            for ranking in rankings
        )
        for x in oracle.preferred(rules, "none")
    }


def weakly_preferred(source, *options):
    """The optimal models, repeats included, each with its cost."""
    control = clingo.Control(["0", "--opt-mode=optN", "--project", *options], logger=lambda *_: None)
    control.load(str(ROOT / "encodings" / "weak.lp"))
    control.add(source)
    control.ground()
    with control.solve(yield_=True) as models:
        optimal = ((model.symbols(shown=True), *model.cost) for model in models if model.optimality_proven)
        return sorted(
            (" ".join(sorted(str(each.arguments[0]) for each in shown)), cost) for shown, cost in optimal
        )


@pytest.mark.parametrize("semantics", "dwb")
def test_random_programs_against_every_pair_of_orders(semantics):
    seen = Counter()
    for rng in generators(100):
        program = normal_program(rng, size=5)
        expected = degrees(program, semantics)
        least = min(expected.values(), default=None)
        seen[least] += 1
        found = weakly_preferred(facts(program), "-c", f"semantics={semantics}")
        assert found == sorted(each for each in expected.items() if each[1] == least), text(program)
        assert [x.split() for x, degree in found if degree == 0] == oracle.preferred(
            program, semantics.upper()
        )
    assert {None, 0, 1} <= seen.keys()


@pytest.mark.parametrize(
    ("rules", "also", "expected"),
    [
        ("c :- not b. b :- not a.", "", ("b", 1)),
        ("a :- not c. c :- not b. -d :- not b. b :- a, not -b.", "", ("-d c", 1)),
        ("a :- not c. c :- not b. -d :- not b. b :- a, not -b.", ":- holds(c).", ("a b", 2)),
        ("c :- not b. u. v. b.", "", ("b u v", 3)),
        ("a.", "", ("a", 0)),
        ("", "", ("", 0)),
    ],
)
def test_rules_from_the_highest_to_the_lowest(rules, also, expected):
    source = "&prefer(N,N+1) :- N = 1..3."
    for number, (head, _, body) in enumerate((rule.partition(":-") for rule in rules.split(".")[:-1]), 1):
        source += f"{head} :- &rule({number}), {body or '#true'}."
    assert weakly_preferred(translate(source, output="facts", logger=lambda *_: None) + also) == [expected]


def test_facts_take_no_place_in_the_orders():
    source = translate(example("weak/deadlock.lp") + "day(1..300). week(D/7) :- day(D).", output="facts")
    assert [cost for _, cost in weakly_preferred(source)] == [1]


@pytest.mark.parametrize(
    ("fault", "errors"),
    [
        ("prefer(r,r).", "error(cycle(r))"),
        ("head(1,b).", "error(two_heads(1))"),
        ("pos(4,a).", "error(unknown_rule(4))"),
        ("#const semantics=none. [override]", "error(bad_semantics(none))"),
    ],
)
def test_inconsistent_facts_give_only_errors(fault, errors):
    assert solve("weak", f"rule(1). head(1,a). named(1,r). neg(1,c). {fault}") == answers(errors)
