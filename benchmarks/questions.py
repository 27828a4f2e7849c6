"""What `why` and `check` cost, against solving the same rule base. Run `python -m benchmarks.questions`."""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .measuring import HERE, OURS, print_header, print_row
from .programs import rule_base

QUESTIONS = (
    ("tax", 50_000, "tax(25,39595)"),
    ("layers", 30_000, "value(600,60)"),
    ("firewall", 3_000, "accept(7)"),
    ("bookings", 20_000, "granted(15000)"),
)
TARGETS = {"tax": (3, 10)}
"""How many times as long as solving `why` and `check` may take."""
REPEATS = 3


def cpu_seconds(arguments: Sequence[str], codes: Sequence[int]) -> float:
    """The best of a few runs of the whole process, which must end with one of the exit codes."""
    times = []
    for _ in range(REPEATS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(
            [sys.executable, "-m", OURS, *arguments], capture_output=True, text=True, cwd=HERE
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode not in codes or not done.stdout:
            raise SystemExit(f"{' '.join(arguments)} failed:\n{done.stderr}")
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def main(names: Sequence[str]) -> int:
    """The exit code is 1 if a target is missed."""
    missed = False
    print_header("rule base", "n", "solving", "why", "check")
    for name, size, atom in (each for each in QUESTIONS if not names or each[0] in names):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{name}.lp")
            path.write_text(rule_base(name, size, "with defaults"))
            solving = cpu_seconds([str(path)], (10, 30))
            asking = cpu_seconds(["why", str(path), "--atom", atom], (0,))
            checking = cpu_seconds(["check", str(path)], (0, 1))
        cells = []
        for seconds, limit in zip((asking, checking), TARGETS.get(name, (0, 0)), strict=True):
            missed |= bool(limit) and seconds > limit * solving
            cells.append(
                f"{seconds:.2f} s, {seconds / solving:.1f} times" + f" (at most {limit})" * bool(limit)
            )
        print_row(name, f"{size:,}", f"{solving:.2f} s", *cells)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
