"""Random programs of two kinds that `tests/exactness` lacks: read by a meta-program, and large enough for search."""

import random
from dataclasses import replace

import clingo

from .. import oracle
from ..exactness.fuzz import OPTIONS
from ..programs import (
    SCALE,
    random_bound,
    some,
    telling_programs,
    text,
)
from ..running import STRATEGIES, models, solved, unpruned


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
        expected = [x for x in models(plain) if oracle.sequence(rules, {*x, *order}, semantics)]
        for strategy in STRATEGIES:
            assert solved(text(rules), semantics, strategy=strategy) == expected, text(rules)
            with unpruned(rng.randint(0, 1)):
                found = solved(text(rules), semantics, rng.choice(OPTIONS), strategy=strategy)
            assert found == expected, text(rules)
