"""The speed and memory targets, with every answer checked: `python -m benchmarks.targets [SECTION ...]`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from statistics import geometric_mean

import clingo

from .measuring import CLINGO, OURS, Run, print_header, print_row, side_by_side
from .programs import family, linear_translation, plp_translation, without_priorities

NINE = [
    ("art", 4000),
    ("art2", 10_000),
    ("indset", 10_000),
    ("kercomp", 400),
    ("collad", 5000),
    ("ham2", 9),
    ("defaults", 5000),
    ("hard", 250),
    ("cyc", 4000),
]
OTHER_SHAPES = [("taxonomy", 1000), ("rooms", 1000), ("written", 10_000)]

# The one answer, where the linear translation is too slow to check it.
KNOWN: dict[str, Callable[[int], set[str]]] = {
    "art": lambda size: {f"a({index})" for index in range(size, 0, -2)},
    "defaults": lambda size: {f"p({index})" for index in range(1, size + 1) if index % 2 == 0},
    "facts": lambda _: {"a"},
    "kercomp": lambda _: {"in(1)"},
}


def require(holds: bool, name: str, size: int) -> None:
    if not holds:
        raise SystemExit(f"{name} {size}: wrong answer")


def accepts(program: str, answer: frozenset[str]) -> bool:
    """Whether a plain program has an answer set that shows just these atoms."""
    control = clingo.Control(["--warn=none"])
    control.add(program)
    control.ground()
    shown = re.findall(r"#show (\w+)/(\d+)", program)
    atoms = [atom for name, arity in shown for atom in control.symbolic_atoms.by_signature(name, int(arity))]
    assumptions = [
        (atom.symbol, str(atom.symbol) in answer) for atom in atoms if atom.literal or atom.is_fact
    ]
    return answer <= {str(atom.symbol) for atom in atoms} and bool(control.solve(assumptions).satisfiable)


def label(name: str, size: int) -> str:
    return f"{name} {size:,}"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def against_plp() -> None:
    print_header("program", "clingo-pref, s", "plp's translation, s", "times faster", "at least 50")
    for name, size in ("art", 600), ("indset", 1500):
        program = family(name, size)
        ours, theirs = side_by_side([(OURS, program), (CLINGO, plp_translation(program))])
        require(ours.answers == theirs.answers, name, size)
        gain = theirs.seconds / ours.seconds
        print_row(
            label(name, size),
            f"{ours.seconds:.2f}",
            f"{theirs.seconds:.1f}",
            f"{gain:.0f}",
            verdict(gain >= 50),
        )


def _against_linear(sizes: list[tuple[str, int]]) -> list[float]:
    print_header("program", "clingo-pref, s", "linear translation, s", "ratio", "priorities removed, s")
    ratios = []
    for name, size in sizes:
        program = family(name, size)
        linear = linear_translation(program)
        jobs = [(OURS, program), (CLINGO, linear), (CLINGO, without_priorities(program))]
        ours, theirs, plain = side_by_side(jobs, ["0"] if name == "ham2" else [])
        same = sorted(map(sorted, ours.answers)) == sorted(map(sorted, theirs.answers))
        require(same or (len(ours.answers) == 1 and accepts(linear, ours.answers[0])), name, size)
        ratios.append(ours.seconds / theirs.seconds)
        figures = (f"{figure:.2f}" for figure in (ours.seconds, theirs.seconds, ratios[-1], plain.seconds))
        print_row(label(name, size), *figures)
    return ratios


def against_linear() -> None:
    ratios = _against_linear(NINE)
    mean, worst = geometric_mean(ratios), max(ratios)
    print(f"\nGeometric mean {mean:.2f} (at most 0.7: {verdict(mean <= 0.7)}),", end=" ")
    print(f"largest {worst:.2f} (at most 2: {verdict(worst <= 2)}).")


def other_shapes() -> None:
    _against_linear(OTHER_SHAPES)


def _pair(name: str, size: int) -> tuple[Run, Run]:
    program = family(name, size)
    ours, plain = side_by_side([(OURS, program), (CLINGO, without_priorities(program))], repeats=5)
    require(ours.answers == [KNOWN[name](size)], name, size)
    return ours, plain


def against_clingo() -> None:
    print_header("program", "against", "clingo-pref", "the other", "time", "memory", "target", "")

    def row(
        program: str, against: str, ours: Run, other: Run, times: float, memory: float = 0, slack: float = 0
    ) -> None:
        time_ratio, memory_ratio = ours.seconds / other.seconds, ours.megabytes / other.megabytes
        met = ours.seconds <= times * other.seconds + slack and (not memory or memory_ratio <= memory)
        target = (
            f"{times:g}x" + f" + {slack * 1000:g} ms" * bool(slack) + f", {memory:g}x memory" * bool(memory)
        )
        runs = (f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in (ours, other))
        print_row(program, against, *runs, f"{time_ratio:.2f}x", f"{memory_ratio:.2f}x", target, verdict(met))

    for name, size in ("kercomp", 400), ("facts", 150_000):
        program = without_priorities(family(name, size))
        ours, plain = side_by_side([(OURS, program), (CLINGO, program)], repeats=5)
        require(ours.answers == plain.answers, name, size)
        row(f"{label(name, size)}, no priorities", "plain clingo", ours, plain, 1.1, slack=0.05)
    row("kercomp 400", "priorities removed", *_pair("kercomp", 400), 1.3)
    row("facts 150,000", "priorities removed", *_pair("facts", 150_000), 1.5)
    for name, size in ("art", 100_000), ("defaults", 30_000):
        ours, plain = _pair(name, size)
        row(label(name, size), "priorities removed", ours, plain, 10, 5)
        row(label(name, size), "a tenth of the size", ours, _pair(name, size // 10)[0], 12, 12)


SECTIONS = {"plp": against_plp, "linear": against_linear, "shapes": other_shapes, "clingo": against_clingo}


def main() -> None:
    chosen = sys.argv[1:] or list(SECTIONS)
    if not set(chosen) <= set(SECTIONS):
        raise SystemExit(f"usage: python -m benchmarks.targets [{' '.join(SECTIONS)}]")
    for name in chosen:
        SECTIONS[name]()


if __name__ == "__main__":
    main()
