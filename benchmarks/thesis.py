"""All answers at the largest sizes of Konczak's thesis, and beyond: `python -m benchmarks.thesis`."""

from __future__ import annotations

from math import factorial

from .measuring import OURS, print_header, print_row, side_by_side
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


def main() -> None:
    print_header("family", "n", "answers", "seconds", "target")
    for name, size, count, allowed in ROWS:
        (run,) = side_by_side([(OURS, family(name, size))], ["0"])
        if not len(run.answers) == len(set(run.answers)) == count:
            raise SystemExit(f"{name} {size}: {len(run.answers)} answers, not {count}")
        print_row(name, f"{size:,}", f"{count:,}", f"{run.seconds:.2f}", f"under {allowed}")


if __name__ == "__main__":
    main()
