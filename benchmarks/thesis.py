"""The experiments of Konczak's thesis: `python -m benchmarks.thesis`.

First all answers at its largest sizes, and beyond. Then its comparison of DH with D<, which on the reference route are
the strategies `check` and `guide`.
"""

from __future__ import annotations

import re
from math import factorial

from .measuring import OURS, Job, Run, print_header, print_row, side_by_side
from .programs import family

# The family, its size, its number of preferred answer sets, and the seconds allowed.
ROWS = [
    ("art", 100, 1, 2),
    ("art2", 100, 1, 2),
    ("kercomp", 100, 1, 2),
    ("indset", 40, 1, 2),
    ("collad", 40, 1, 2),
    ("ham1", 8, 7, 2),
    ("ham2", 8, factorial(7) // 2, 2),
    ("art", 10_000, 1, 5),
    ("indset", 10_000, 1, 5),
]
SEARCHES = [
    ("art", 100),
    ("art2", 100),
    ("kercomp", 100),
    ("indset", 40),
    ("collad", 40),
    ("ham1", 8),
    ("ham2", 8),
]
STRATEGIES = ("check", "guide")


def all_answers() -> None:
    print_header("family", "n", "answers", "seconds", "target")
    for name, size, count, allowed in ROWS:
        (run,) = side_by_side([(OURS, family(name, size))], ["0"])
        if not len(run.answers) == len(set(run.answers)) == count:
            raise SystemExit(f"{name} {size}: {len(run.answers)} answers, not {count}")
        print_row(name, f"{size:,}", f"{count:,}", f"{run.seconds:.2f}", f"under {allowed}")


def check_against_guide() -> None:
    figures = ("choices", "conflicts", "seconds")
    print_header("family", "n", *(f"{strategy}: {figure}" for strategy in STRATEGIES for figure in figures))
    for name, size in SEARCHES:
        program = family(name, size)
        jobs = [Job(OURS, program, ["--no-shortcuts", f"--strategy={strategy}"]) for strategy in STRATEGIES]
        usual, *runs = side_by_side([Job(OURS, program), *jobs], ["0", "--stats"], repeats=1)
        if any(sorted(map(sorted, run.answers)) != sorted(map(sorted, usual.answers)) for run in runs):
            raise SystemExit(f"{name} {size}: the routes disagree")
        cells = ((_count(run, "Choices"), _count(run, "Conflicts"), f"{run.seconds:.2f}") for run in runs)
        print_row(name, size, *(cell for each in cells for cell in each))


def _count(run: Run, figure: str) -> str:
    """One of the solver's own statistics. Ours are indented."""
    (number,) = re.findall(rf"^{figure} *: (\d+)", run.output, re.MULTILINE)
    return f"{int(number):,}"


if __name__ == "__main__":
    all_answers()
    check_against_guide()
