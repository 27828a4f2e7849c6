"""Every sequence and both models against clingo and brute force."""

import random
from dataclasses import replace
from itertools import product

import pytest

from clingo_pref.tools.trace import three_valued_model, trace, tracing

from .. import oracle
from ..oracle import SEMANTICS, Rule, prefer
from ..programs import SCALE, cases, normal_program, random_order, some, telling_programs, text
from .support import TABLE, answers, atoms_of, clingo_answers, fitting, well_founded


@pytest.fixture(autouse=True)
def read_once(monkeypatch):
    """Reading takes longer than the searches, and each program goes through many."""
    read, known = tracing.read_as_written, {}

    def cached(source, **options):
        key = source.sections[0].source.text, *options.items()
        return known.get(key) or known.setdefault(key, read(source, **options))

    monkeypatch.setattr(tracing, "read_as_written", cached)


def unordered(rules):
    return [replace(rule, name=None) for rule in rules if not rule.head or isinstance(rule.head[0], str)]


def branching_program(rng):
    """Even loops under further rules, for searches that backtrack past several answers."""
    atoms = ("a", "b", "c", "d", "e", "-a")
    bodies = [
        ((first,), (), (second,)) for pair in (("a", "b"), ("c", "d")) for first, second in (pair, pair[::-1])
    ]
    for _ in range(rng.randint(1, 5)):
        bodies.append(
            (some(rng, atoms, (0, *[1] * 9)), some(rng, atoms, (0, 1, 1, 2)), some(rng, atoms, (0, 1, 1)))
        )
    rng.shuffle(bodies)
    rules = [Rule(*body, name=f"r{rng.randrange(12)}") for body in bodies]
    names = {rule.name for rule in rules}
    return rules + random_order(rng, names)


@pytest.mark.parametrize("make", [normal_program, branching_program])
def test_table_1_gives_each_answer_set_once(make):
    rng = random.Random(1)
    for _ in range(12 * SCALE):
        rules = make(rng)
        expected = clingo_answers(text(unordered(rules)))
        for sequence in TABLE:
            assert answers(text(rules), sequence=sequence) == expected, (sequence, text(rules))


@pytest.mark.parametrize("make", [normal_program, branching_program])
def test_check_and_guide_give_the_preferred_answer_sets(make):
    for rules, expected in telling_programs(2, 20 * SCALE, make):
        for sequence, semantics in product(("check", "guide"), SEMANTICS):
            found = answers(text(rules), sequence=sequence, semantics=semantics)
            assert found == expected[semantics], (sequence, semantics, text(rules))


@pytest.mark.parametrize("case", cases("thesis"), ids=lambda case: case["id"])
def test_worked_cases(case):
    for sequence, semantics in product(("check", "guide"), SEMANTICS):
        assert answers(case["program"], sequence=sequence, semantics=semantics) == case["answers"][semantics]


def test_the_steps_of_an_answer_color_exactly_its_generating_rules():
    rng = random.Random(3)
    for _ in range(5 * SCALE):
        rules = [
            replace(rule, name=f"r{index}") for index, rule in enumerate(unordered(branching_program(rng)))
        ]
        for sequence in (*TABLE, "check", "guide"):
            for answer in trace(text(rules), sequence=sequence, limit=0).answers:
                x = set(map(str, answer.atoms))
                changes = [(each.rule, each.color) for step in answer.steps for each in step.changes]
                expected = [(rule.name, "+" if oracle.applied(rule, x) else "-") for rule in rules]
                assert sorted(each for each in changes if each[0] != "consistent(a)") == sorted(expected)


def assert_models(source, rules):
    for name, reference in (("fitting", fitting), ("well-founded", well_founded)):
        model = three_valued_model(source, model=name)
        true, false, unknown = (set(map(str, atoms)) for atoms in (model.true, model.false, model.unknown))
        assert (true, unknown) == reference(rules), (name, source)
        assert false <= atoms_of(rules) - true - unknown
    return true | false | unknown


def test_three_valued_models():
    rng = random.Random(4)
    for _ in range(40 * SCALE):
        rules = normal_program(rng)
        assert assert_models(text(rules), rules) == atoms_of(rules)


def program_with_variables(rng):
    """A program's text, and all its instances over the terms 1 and 2."""

    def atom(terms):
        predicate = rng.choice(("p", "p", "q", "q", "-p", "a"))
        return predicate if predicate == "a" else f"{predicate}({rng.choice(terms)})"

    schemas = [Rule(("d(1)",)), Rule(("d(2)",))]
    for index in range(rng.randint(2, 4)):
        pos = tuple(atom("XXXY1") for _ in range(rng.choice((0, 1, 1, 2)))) + ("d(X)",) * (rng.random() < 0.5)
        bound = [each for each in "XY" if each in "".join(pos)] * 3 + ["1", "2"]
        head = (atom(bound),) * (rng.random() < 0.95)
        neg = tuple(atom(bound) for _ in range(rng.choice((0, 1, 1))))
        schemas.append(Rule(head, pos, neg, f"r({index},{rng.choice(bound)})"))
    for _ in range(rng.randint(1, 3)):
        first, second = sorted(rng.sample(range(4), 2), reverse=True)
        schemas.append(prefer(f"r({first},X)", f"r({second},{rng.choice('X1')})", pos=("d(X)",)))

    def ground(value, x, y):
        if isinstance(value, tuple):
            return tuple(ground(each, x, y) for each in value)
        return value and value.replace("X", x).replace("Y", y)

    rules = (
        Rule(*ground((rule.head, rule.pos, rule.neg, rule.name), x, y))
        for rule, x, y in product(schemas, "12", "12")
    )
    # The oracle is quick only where priorities are facts.
    facts = (
        replace(rule, pos=()) if rule.head and isinstance(rule.head[0], tuple) else rule for rule in rules
    )
    return text(schemas), list(dict.fromkeys(facts))


def test_programs_with_variables_mean_all_their_instances():
    rng = random.Random(5)
    for _ in range(15 * SCALE):
        source, rules = program_with_variables(rng)
        assert_models(source, rules)
        expected = oracle.all_answers(rules)
        for sequence, semantics in product(("check", "guide"), "DWB"):
            assert answers(source, sequence=sequence, semantics=semantics) == expected[semantics], source
        assert answers(source, sequence="VI") == expected["none"], source
