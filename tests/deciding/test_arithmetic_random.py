"""Random terms on extreme values, against Python's unlimited integers.

`python -m tests.deciding.test_arithmetic_random SEED COUNT` runs more of them.
"""

import operator
import random
from collections import Counter

import pytest

from clingo_pref import RuleBase

from ..programs import SCALE
from .support import quiet, report

LEAST, MOST = -(2**31), 2**31 - 1
VALUES = (
    0,
    0,
    1,
    -1,
    -1,
    2,
    3,
    7,
    -5,
    100,
    46340,
    46341,
    65536,
    -32768,
    2**30,
    MOST,
    MOST - 1,
    LEAST,
    LEAST + 1,
)


class WrongError(Exception):
    pass


def quotient(left, right):
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": quotient,
    "\\": lambda left, right: left - right * quotient(left, right),
    "&": operator.and_,
}
UNARY = {"(-{})": operator.neg, "|{}|": abs, "({}**2)": lambda each: each**2}
TESTS = {"<": operator.lt, ">=": operator.ge, "!=": operator.ne}


def term(rng, names, depth):
    """Its text, and a function from the values of the variables to its own."""
    if not depth or rng.random() < 0.25:
        leaf = rng.choice([*names, *names, *names, 0, 2, 1000, MOST])
        return str(leaf), lambda values: values.get(leaf, leaf)
    is_binary = rng.random() < 0.85
    sign = rng.choice(list(BINARY if is_binary else UNARY))
    parts = [term(rng, names, depth - 1) for _ in range(1 + is_binary)]

    def value(values):
        try:
            result = (BINARY | UNARY)[sign](*(compute(values) for _, compute in parts))
        except ZeroDivisionError:
            raise WrongError from None
        if not LEAST <= result <= MOST:
            raise WrongError
        return result

    return f"({parts[0][0]}{sign}{parts[1][0]})" if is_binary else sign.format(parts[0][0]), value


def rule_base(rng):
    """One rule with an equation, tests and a head, and a function that gives the status and value of a case."""
    equation, head = term(rng, "XY", rng.choice((0, 1, 2))), term(rng, "XYZ", 2)
    tests = [
        (
            term(rng, own := rng.choice(("XY", "XYZ")), rng.choice((0, 1, 2))),
            rng.choice(list(TESTS)),
            term(rng, own, 0),
        )
        for _ in range(rng.randint(0, 3))
    ]
    literals = [
        "x(K,X)",
        "y(K,Y)",
        "not off(K)",
        f"Z = {equation[0]}",
        *(f"{a[0]} {sign} {b[0]}" for a, sign, b in tests),
    ]
    rng.shuffle(literals)
    body = ", ".join(literals)
    rule = rng.choice(
        [
            f"out(K,{head[0]}) :- {body}.",
            f"out(K,{head[0]}) :- &default(r), {body}.",
            f"out(K,{head[0]}) :- &rule(r), {body}. &prefer(s,r).",
            f"out(K,V) :- x(K,_), V = #max {{ {head[0]} : {body} }}, V != #inf.",
            f"1 {{ out(K,{head[0]}) : {body}; none(K) : not some(K) }} 1 :- x(K,_). some(K) :- {body}.",
        ]
    )

    def expected(case):
        values, is_wrong = {"X": case["x"], "Y": case["y"]}, False
        try:
            values["Z"] = equation[1](values)
        except WrongError:
            is_wrong = True
        for left, sign, right in tests:
            try:
                if ("Z" in values or "Z" not in left[0] + right[0]) and not TESTS[sign](
                    left[1](values), right[1](values)
                ):
                    return "ok", None
            except WrongError:
                is_wrong = True
        try:
            return (
                ("ok", None) if case["off"] else ("arithmetic", None) if is_wrong else ("ok", head[1](values))
            )
        except WrongError:
            return "arithmetic", None

    return f"&input((x; y), int). &input(off, bool). &output(out, int, optional).\n{rule}", expected


def mismatches(seed, count, seen):
    for number in range(count):
        rng = random.Random(f"{seed}-{number}")
        text, expected = rule_base(rng)
        cases = [
            {"x": rng.choice(VALUES), "y": rng.choice(VALUES), "off": rng.random() < 0.1} for _ in range(15)
        ]
        rules = RuleBase(text, logger=quiet, shortcuts=rng.random() < 0.8)
        for case, decision in zip(cases, rules.decide_all(cases), strict=True):
            seen[decision.status, decision.values.get("out") is not None] += 1
            if (decision.status, decision.values.get("out")) != expected(case):
                yield f"{seed}-{number}\n{text}\n{case}\n{expected(case)}\n{decision}"
                break


@pytest.mark.parametrize("seed", range(2))
def test_arithmetic_is_exact_or_reported(seed):
    seen = Counter()
    assert next(mismatches(seed, 30 * SCALE, seen), None) is None
    assert set(seen) == {("ok", True), ("ok", False), ("arithmetic", False)}


if __name__ == "__main__":
    report(mismatches)
