"""Whole-process time and peak memory of clingo and clingo-pref."""

from __future__ import annotations

import compileall
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

OURS, CLINGO = "clingo_pref", "clingo"

# A child's peak memory starts from its parent's, so a small process starts each run and reports on it.
# A translation can grow quadratically and fill the memory, so a run is stopped after a minute.
_LAUNCHER = """
import os, resource, sys, time
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
start = time.perf_counter()
child = os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ)
usage = os.wait4(child, 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answers: list[frozenset[str]]


@cache
def _compile() -> None:
    """An installed wheel comes compiled, and a checkout may not."""
    spec = find_spec(OURS)
    assert spec and spec.origin
    compileall.compile_dir(os.path.dirname(spec.origin), quiet=1)


def side_by_side(
    jobs: Sequence[tuple[str, str]], arguments: Sequence[str] = (), repeats: int = 3
) -> list[Run]:
    """The best run of each module on its program. They take turns, so that a busy spell hits all alike."""
    _compile()
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{index}.lp" for index in range(len(jobs))]
        for path, (_, program) in zip(paths, jobs, strict=True):
            path.write_text(program)
        runs: list[list[Run]] = [[] for _ in jobs]
        for _ in range(repeats):
            for (module, _), path, done in zip(jobs, paths, runs, strict=True):
                if not done or done[0].seconds < 10:
                    done.append(_run(module, path, arguments))
    return [min(done, key=lambda run: run.seconds) for done in runs]


def _run(module: str, path: Path, arguments: Sequence[str]) -> Run:
    command = [sys.executable, "-S", "-c", _LAUNCHER, "-m", module, str(path), "--warn=none", *arguments]
    with path.with_suffix(".out").open("w+") as output:
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True, check=True)
        output.seek(0)
        printed = output.read()
    if "SATISFIABLE" not in printed:
        raise SystemExit(f"{module} failed:\n{done.stderr}")
    seconds, peak = done.stderr.split()[-2:]
    answers = [frozenset(line.split()) for line in re.findall(r"^Answer: .*\n(.*)", printed, re.MULTILINE)]
    return Run(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10), answers)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
