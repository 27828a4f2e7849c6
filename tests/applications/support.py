"""Running an encoding on plain clingo, and seeding the random instances."""

import itertools
import os
import random
from collections.abc import Iterable, Iterator
from pathlib import Path

import clingo

ROOT = Path(__file__).parents[2]
SCALE = float(os.environ.get("PREF_TEST_SCALE", "1"))
MODES = ("auto", "brave", "cautious")

Answer = frozenset[str]


def solve(encodings: str, facts: str = "", *options: str) -> list[Answer]:
    """Every answer, repeats included, sorted; under brave or cautious reasoning only the final one.

    Any message from clingo fails the test.
    """
    messages: list[str] = []
    control = clingo.Control(["0", *options], logger=lambda _, text: messages.append(text))
    for name in encodings.split():
        control.load(str(ROOT / "encodings" / f"{name}.lp"))
    control.add(facts)
    control.ground([("base", [])])
    found: list[Answer] = []
    control.solve(on_model=lambda model: found.append(frozenset(map(str, model.symbols(shown=True)))))
    assert not messages
    if control.configuration.solve.enum_mode in ("brave", "cautious"):
        return found[-1:]
    return ordered(found)


def ordered(found: Iterable[Iterable[str]]) -> list[Answer]:
    return sorted(map(frozenset, found), key=sorted)


def answers(*lines: str) -> list[Answer]:
    """Answers written as clingo prints them."""
    return ordered(line.split() for line in lines)


def example(*paths: str) -> str:
    return "\n".join((ROOT / "examples" / path).read_text() for path in paths)


def generators(count: int) -> Iterator[random.Random]:
    return (random.Random(seed) for seed in range(round(count * SCALE)))


def subsets(items: Iterable[str]) -> list[Answer]:
    pool = sorted(items)
    return [frozenset(c) for size in range(len(pool) + 1) for c in itertools.combinations(pool, size)]
