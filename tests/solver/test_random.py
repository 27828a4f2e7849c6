"""Random programs against the oracle."""

import random
from dataclasses import replace

import clingo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clingo_pref import PreferenceError

from .. import oracle
from ..programs import (
    SCALE,
    body_literals,
    bound_text,
    normal_program,
    random_bound,
    rich_program,
    some,
    telling_programs,
    text,
)
from ..running import STRATEGIES, models, registered, solved, unpruned

CONFIGURATIONS = [
    *(f"--configuration={name}" for name in ("frumpy", "jumpy", "tweety", "handy", "crafty", "trendy")),
    "-t4",
    "-t4,split",
    "--enum-mode=record",
    "--project",
    "--sat-prepro=2",
    "--restarts=no",
    "--sign-def=pos",
    "--lookahead=atom",
]


def facts_form_a_cycle(rules):
    """Whether the answer may be an error: the priorities that hold in every answer set have a cycle."""
    always = frozenset.intersection(*oracle.answer_sets(rules))
    return any(a == b for a, b in oracle.closure(atom for atom in always if isinstance(atom, tuple)))


def agrees(rules, program, expected, *arguments, **options):
    try:
        found = solved(program, *arguments, **options)
    except PreferenceError as problem:
        assert "form a cycle" in str(problem), program
        assert facts_form_a_cycle(rules), program
        found = []
    assert found == expected, f"{arguments} {options}\n{program}"


@pytest.mark.parametrize("make", [normal_program, rich_program])
@pytest.mark.parametrize("seed", range(4))
def test_every_semantics_and_strategy(make, seed):
    rng = random.Random(seed)
    for rules, answers in telling_programs(seed, 25 * SCALE, make):
        program = text(rules)
        for semantics, expected in answers.items():
            agrees(rules, program, expected, semantics, strategy=rng.choice(STRATEGIES))
            with unpruned(rng.randint(0, 1)):
                agrees(
                    rules,
                    program,
                    expected,
                    semantics,
                    rng.choice(CONFIGURATIONS),
                    strategy=rng.choice(STRATEGIES),
                )


def spellings(rng):
    def positive(atom):
        return rng.choice(
            [
                "{0}",
                "1 {{{0}}}",
                "{0} : #true",
                "#count{{1: {0}}} >= 1",
                "#sum{{2: {0}}} > 1",
                "#max{{3: {0}}} = 3",
            ]
        ).format(atom)

    def negative(atom):
        forms = [
            "not {0}",
            "{{{0}}} 0",
            "not 1 {{{0}}}",
            "#count{{1: {0}}} = 0",
            "not {0} : #true",
            "#false : {0}",
        ]
        return rng.choice(
            [*forms, "1 {{not {0}}}", "#sum{{-1: {0}}} >= 0", "not #min{{1: {0}}} <= 1"]
        ).format(atom)

    def literals(rule):
        pos, neg = [positive(atom) for atom in rule.pos], [negative(atom) for atom in rule.neg]
        if len(rule.pos) > 1 and rng.random() < 0.5:
            pos = [
                rng.choice(
                    [f"{len(rule.pos)} {{{';'.join(rule.pos)}}}", f"#count{{1: {','.join(rule.pos)}}} > 0"]
                )
            ]
        if len(rule.neg) > 1 and rng.random() < 0.5:
            neg = [rng.choice(["{{{0}}} 0", "not 1 {{{0}}}"]).format(";".join(rule.neg))]
        rest = body_literals(replace(rule, pos=(), neg=(), bounds=()))
        return pos + neg + rest + list(map(bound_text, rule.bounds))

    return literals


@pytest.mark.parametrize("make", [normal_program, rich_program])
def test_spelling_does_not_matter(make):
    rng = random.Random(5)
    for rules, answers in telling_programs(5, 40 * SCALE, make):
        program = text(rules, spellings(rng))
        for semantics in "DWB":
            agrees(rules, program, answers[semantics], semantics, strategy=rng.choice(STRATEGIES))


def lifted(rules):
    """The program as facts for a few rules with variables, conditions and `_`."""
    lines = ["#show. #show A : holds(A)."]
    for index, rule in enumerate(rules):
        if rule.head and isinstance(rule.head[0], tuple):
            lines.append(f"&prefer({','.join(rule.head[0])}).")
            continue
        body = ["holds(P) : pos({0},P)", "not holds(N) : neg({0},N)" if index % 2 else "not blocker({0},_)"]
        head = f"holds({rule.head[0]})" if rule.head else ""
        lines.append(
            f"{head} :- {'; '.join([f'&rule({rule.name})'] * bool(rule.name) + body)}.".format(index)
        )
        lines += [f"pos({index},{atom})." for atom in rule.pos] + [
            f"neg({index},{atom})." for atom in rule.neg
        ]
    return "\n".join([*lines, "blocker(I,N) :- neg(I,N), holds(N).", ":- holds(A), holds(-A)."])


def test_variables_conditions_and_projection():
    for rules, answers in telling_programs(6, 40 * SCALE):
        # Under B the extra rule for `blocker` would be derived for free, which is another program.
        for semantics in "DW":
            assert solved(lifted(rules), semantics) == answers[semantics], lifted(rules)


def renamed(rules, suffix):
    def rename(atom):
        return tuple(map(rename, atom)) if isinstance(atom, tuple) else atom + suffix

    return [
        replace(
            rule,
            head=rename(rule.head),
            pos=rename(rule.pos),
            neg=rename(rule.neg),
            name=rule.name and rename(rule.name),
        )
        for rule in rules
    ]


@settings(max_examples=40 * SCALE, derandomize=True, deadline=None, database=None)
@given(st.integers(), st.sampled_from("DWB"), st.sampled_from(STRATEGIES), st.sampled_from(CONFIGURATIONS))
def test_each_step_gives_the_answers_of_the_program_so_far(seed, semantics, strategy, configuration):
    rng = random.Random(seed)
    first, second = (rules for rules, _ in telling_programs(seed, 2, lambda rng: normal_program(rng, size=4)))
    old_atoms = sorted({atom for rule in first for atom in rule.head if isinstance(atom, str)})
    second = [
        replace(rule, neg=(*rule.neg, rng.choice(old_atoms))) if rule.name and rng.random() < 0.3 else rule
        for rule in renamed(second, "2")
    ]
    names = [[rule.name for rule in part if rule.name] for part in (first, second)]
    across = [oracle.Rule(head=(tuple(rng.choice(each) for each in rng.sample(names, 2)),))]
    control, theory = registered(semantics, configuration, strategy=strategy)
    so_far = []
    for index, part in enumerate((first, second, across)):
        theory.add(control, text(part), part=f"part{index}")
        control.ground([(f"part{index}", [])])
        theory.prepare(control)
        so_far += part
        expected = oracle.preferred(so_far, semantics)
        assert models(control) == expected, text(so_far)
        assert models(control) == expected, text(so_far)


def large_program(rng):
    """Free choices steer many rules, so that the solver has to search, learn and backtrack."""
    switches, atoms = [f"s{index}" for index in range(6)], [f"a{index}" for index in range(8)]
    rules = [oracle.Rule(tuple(switches), choice=True)]
    for index in range(18):
        pos = some(rng, switches, (1, 1, 2)) + some(rng, atoms, (0, 0, 1))
        bounds = (random_bound(rng, atoms),) if rng.random() < 0.2 else ()
        name = f"r{index}" if rng.random() < 0.7 else None
        rules.append(oracle.Rule((rng.choice(atoms),), pos, some(rng, atoms, (0, 1, 1)), name, bounds=bounds))
    names = [rule.name for rule in rules if rule.name]
    rng.shuffle(names)
    pairs = [sorted(rng.sample(names, 2), key=names.index) for _ in range(8)]
    return rules + [oracle.prefer(*pair) for pair in pairs]


def test_programs_that_need_search():
    rng = random.Random(7)
    for _ in range(10 * SCALE):
        rules = large_program(rng)
        plain = clingo.Control(["0", "--eq=0", "--warn=none"])
        plain.add(text(replace(rule, name=None) for rule in rules if isinstance(rule.head[0], str)))
        plain.ground()
        order = {rule.head[0] for rule in rules if isinstance(rule.head[0], tuple)}
        semantics = rng.choice("DWB")
        expected = [
            x for x in models(plain) if oracle.sequence(rules, {*x, *order}, semantics, backtrack=False)
        ]
        for strategy in STRATEGIES:
            agrees(rules, text(rules), expected, semantics, strategy=strategy)
            with unpruned(rng.randint(0, 1)):
                agrees(rules, text(rules), expected, semantics, rng.choice(CONFIGURATIONS), strategy=strategy)
