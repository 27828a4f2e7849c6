"""Rule bases too large for the oracle: with every shortcut, with none, and spelled out with `&rule`."""

import random
from itertools import product

import pytest

from clingo_pref.engine import exceptions

from ..programs import SCALE
from ..running import STRATEGIES, registered, solved, step, unpruned

KEYS, VALUES, NAMES = range(3), range(7), range(7)


def rule_base(rng):
    """Defaults as (head, name, body), conflicts as pairs, and priorities as (higher, lower, condition)."""
    keys = KEYS[: rng.randint(1, 3)]
    values = [f"v({key},{value})" for key, value in product(keys, VALUES[: rng.choice((2, 3, 7))])]
    flags = ["p", "q", "r", "-p"]
    defaults = []
    for _ in range(rng.randint(4, 14)):
        pool = rng.choice([["f"], ["f", "x", "y", "m"], [*values, *flags, "x", "f", "m"]])
        body = [rng.choice(("", "", "not ")) + each for each in rng.sample(pool, rng.choice((0, 1, 1)))]
        defaults.append((rng.choice(values * 2 + flags), rng.choice(NAMES), body))
    pairs = [tuple(rng.sample(flags + values[:1], 2)) for _ in range(rng.choice((0, 0, 1, 3)))]
    order = rng.sample(NAMES, len(NAMES))
    links = [(a, b) for index, a in enumerate(order) for b in order[index + 1 :]]
    ranks = {name: rng.randrange(5) for name in NAMES} if rng.random() < 0.4 else {}
    chosen = [] if ranks else rng.sample(links, rng.randint(2, 14))
    priorities = [(*link, "x" if rng.random() < 0.05 else "f") for link in chosen]
    plain = (
        "f. {x; y}. " + f"m :- {rng.choice(values + flags)}. " + rng.choice(["", "", f"{values[0]} :- y. "])
    )
    if rng.random() < 0.3:
        # Rules with priorities of their own, which wait for defaults and which defaults wait for.
        plain += (
            f"k :- &rule(top), not {rng.choice(values + flags)}. m :- &rule(low), not k. &prefer(top,low). "
        )
    return defaults, pairs, priorities, ranks, plain


def with_defaults(defaults, pairs, priorities, ranks, plain):
    lines = [f"{head} :- {', '.join([f'&default({name})', *body])}." for head, name, body in defaults]
    lines += [f":- &conflict, {a}, {b}." for a, b in pairs]
    lines += [f"&prefer({a},{b}) :- {condition}." for a, b, condition in priorities]
    lines += [f"&rank({name},{rank})." for name, rank in ranks.items()]
    return "\n".join([plain, "&unique { v/2 }.", *lines])


def with_rules(defaults, pairs, priorities, ranks, plain):
    """The definition: one name for each default, its blockers as `not`, and a priority for each pair of rivals."""
    heads = {head for head, _, _ in defaults} | {"v(0,0)", "p", "q", "r", "-p"}
    opposed = {
        (a, b) for a in heads for b in heads if a != b and (a == "-" + b or b == "-" + a or a[:4] == b[:4])
    }
    opposed |= {*pairs, *(pair[::-1] for pair in pairs)}
    lines = [f":- {a}, {b}." for a, b in opposed]
    lines += [f"over({a},{b}) :- {condition}." for a, b, condition in priorities]
    lines += [f"over({a},{b})." for a in ranks for b in ranks if ranks[a] > ranks[b]]
    for index, (head, name, body) in enumerate(defaults):
        blockers = [f"not {b}" for a, b in opposed if a == head]
        lines.append(f"{head} :- {', '.join([f'&rule(d{index})', *body, *blockers])}.")
        for number, (other, lower, _) in enumerate(defaults):
            lines += [f"&prefer(d{index},d{number}) :- over({name},{lower})."] * ((head, other) in opposed)
    return "\n".join([plain, "over(A,C) :- over(A,B), over(B,C).", *lines])


@pytest.mark.parametrize("seed", range(2))
def test_shortcuts_change_no_answer(seed, monkeypatch):
    if seed:
        monkeypatch.setattr(exceptions, "_MAX_DIRECT", 0)
    rng = random.Random(seed + 100 * SCALE)
    for _ in range(40 * SCALE):
        base, semantics = rule_base(rng), rng.choice("DWB")
        answers = solved(with_rules(*base), semantics)
        expected = sorted([atom for atom in answer if not atom.startswith("over")] for answer in answers)
        program = with_defaults(*base)
        assert solved(program, semantics) == expected, program
        with unpruned(rng.choice((0, 64))):
            assert solved(program, semantics, strategy=rng.choice(STRATEGIES)) == expected, program


@pytest.mark.parametrize("semantics", "DWB")
def test_the_first_of_many_like_rules_decides_with_no_search(semantics):
    control, theory = registered(semantics, "--stats")
    theory.add(
        control,
        """yes :- &rule(r(I)), I = 1..300, I\\3 = 0, not no.  no :- &rule(r(I)), I = 1..300, I\\3 > 0, not yes.
        &prefer(r(I),r(I+1)) :- I = 1..299.""",
    )
    assert step(control, theory, ("base", [])) == [["no"]]
    control.solve(on_statistics=theory.on_statistics)
    assert control.statistics["user_step"]["Preferences"]["Nodes left"] == 0
