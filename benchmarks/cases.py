"""Deciding cases, beside hand-written clingo and zen-engine. Run `python -m benchmarks.cases`, on Linux.

zen-engine is left out unless it is installed. Every result is checked against that of the hand-written program.
"""

from __future__ import annotations

import argparse
import compileall
import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter, sleep
from typing import NamedTuple

from clingo_pref import RuleBase

from .glue import ENGINES, Record
from .measuring import HERE, OURS, print_header, print_row
from .tariffs import TARIFFS, Tariff, records, with_defaults

REPEATS = 3
SINGLE_CASES = 1000
PEERS = ["clingo", *["zen"] * bool(find_spec("zen"))]


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the process and its workers."""
    megabytes: float
    """The peak of their sum, in which shared pages count once."""


def one_decision() -> None:
    print_header("one decision", "RuleBase", "plain clingo", "ratio", "zen-engine", "loading")
    for name, tariff in TARIFFS.items():
        start = perf_counter()
        rules, cases = RuleBase(with_defaults(tariff)), list(records(tariff, SINGLE_CASES))
        rules.decide(cases[0])
        loading = perf_counter() - start

        def ours(batch: Sequence[Record], rules: RuleBase = rules) -> list[list[int]]:
            return [[int(each * 100) for each in rules.decide(batch[0]).values.values()]]

        engines = [ours, *(ENGINES[each](tariff) for each in PEERS)]
        turns = [[_each_in_turn(engine, cases) for engine in engines] for _ in range(REPEATS)]
        if any(results != turns[0][1][1] for _, results in turns[0]):
            raise SystemExit(f"the engines disagree on {name}")
        own, plain, *zen = (
            min(seconds for seconds, _ in runs) * 1000 / len(cases) for runs in zip(*turns, strict=True)
        )
        print_row(
            name,
            f"{own:.2f} ms",
            f"{plain:.2f} ms",
            f"{own / plain:.1f}",
            *(f"{each:.2f} ms" for each in zen),
            *["-"] * (not zen),
            f"{loading:.2f} s",
        )


def _each_in_turn(
    engine: Callable[[Sequence[Record]], object], cases: Sequence[Record]
) -> tuple[float, list[object]]:
    start = perf_counter()
    results = [engine([case]) for case in cases]
    return perf_counter() - start, results


def other_costs() -> None:
    print_header("in a library", "a case that is decided alone", "memory kept for each case")
    for name, tariff in TARIFFS.items():
        text, cases = with_defaults(tariff), list(records(tariff, 30_000))
        general = RuleBase(f"{text} &prefer({tariff.outputs[0]}(2), {tariff.outputs[0]}(1)) :- id(_).")
        general.decide(cases[0])
        seconds, _ = _each_in_turn(partial(_decide_all, general), cases[:100])
        rules = RuleBase(text)
        _decide_all(rules, cases[:5000])
        before = _megabytes(os.getpid())
        _decide_all(rules, cases[5000:])
        kept = (_megabytes(os.getpid()) - before) * 1024 / len(cases[5000:])
        print_row(name, f"{seconds * 10:.0f} ms", f"{kept:.1f} kB")


def _decide_all(rules: RuleBase, cases: Sequence[Record]) -> None:
    if any(each.status != "ok" for each in rules.decide_all(cases)):
        raise SystemExit("a case has no decision")


def tables(folder: Path, rows: int) -> None:
    print_header(f"{rows:,} rows", "decide", "plain clingo", "ratio", "zen-engine", "--jobs 2 is faster by")
    for name, tariff in TARIFFS.items():
        decide, table = _prepared(folder, tariff, rows)
        commands = [
            [*decide, "-o"],
            [*decide, "--jobs=2", "-o"],
            *(["benchmarks.glue", each, name, table] for each in PEERS),
        ]
        outputs = [str(folder / f"{at}.csv") for at in range(len(commands))]
        turns = [
            [_measured([*each, out]) for each, out in zip(commands, outputs, strict=True)]
            for _ in range(REPEATS)
        ]
        if len({tuple(_values(each, tariff)) for each in outputs}) > 1:
            raise SystemExit(f"the engines disagree on {name}")
        own, _, plain, *zen = (min(each.cpu_seconds for each in runs) for runs in zip(*turns, strict=True))
        one, two, *_ = (min(each.seconds for each in runs) for runs in zip(*turns, strict=True))
        print_row(
            name,
            f"{own:.2f} s",
            f"{plain:.2f} s",
            f"{own / plain:.2f}",
            f"{zen[0]:.2f} s" if zen else "-",
            f"{one / two:.2f}",
        )


def memory(folder: Path, rows: int) -> None:
    print_header("memory", f"{rows:,} rows", f"{10 * rows:,} rows", "ratio")
    for name, tariff in TARIFFS.items():
        small, large = (
            _measured(
                [*_prepared(folder, tariff, each)[0], "-o", str(folder / "out.csv")], samples=True
            ).megabytes
            for each in (rows, 10 * rows)
        )
        print_row(name, f"{small:.0f} MB", f"{large:.0f} MB", f"{large / small:.2f}")


def _prepared(folder: Path, tariff: Tariff, rows: int) -> tuple[list[str], str]:
    """The arguments that decide a new table, and its path."""
    rules, table = folder / "rules.lp", folder / "cases.csv"
    rules.write_text(with_defaults(tariff))
    with table.open("w", newline="") as file:
        writer = csv.DictWriter(file, ["id", *tariff.inputs])
        writer.writeheader()
        writer.writerows(records(tariff, rows))
    return [OURS, "decide", str(rules), "--cases", str(table)], str(table)


def _values(path: str, tariff: Tariff) -> Iterator[tuple[str, ...]]:
    with open(path, newline="") as file:
        yield from (tuple(row[name] for name in ("id", *tariff.outputs)) for row in csv.DictReader(file))


def _measured(arguments: Sequence[str], *, samples: bool = False) -> Usage:
    """To take `samples` of the memory costs time."""
    start, peak = perf_counter(), 0.0
    process = subprocess.Popen([sys.executable, "-m", *arguments], cwd=HERE, stderr=subprocess.DEVNULL)
    while not (ended := os.wait4(process.pid, os.WNOHANG if samples else 0))[0]:
        peak = max(peak, _megabytes(process.pid))
        sleep(0.02)
    _, process.returncode, usage = ended
    if process.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed")
    return Usage(perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def _megabytes(process: int) -> float:
    total = 0.0
    with suppress(OSError, IndexError):
        total = int(Path(f"/proc/{process}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) / 1024
        total += sum(
            map(_megabytes, map(int, Path(f"/proc/{process}/task/{process}/children").read_text().split()))
        )
    return total


def main() -> None:
    # An installed wheel comes compiled, and a checkout may not.
    compileall.compile_dir(HERE / OURS, quiet=1)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("other", "one", "tables", "memory"))
    parser.add_argument("--rows", type=int, default=100_000)
    options = parser.parse_args()
    if options.only in (None, "other"):
        other_costs()
    if options.only in (None, "one"):
        one_decision()
    with tempfile.TemporaryDirectory() as folder:
        for section in (each for each in (tables, memory) if options.only in (None, each.__name__)):
            section(Path(folder), options.rows)


if __name__ == "__main__":
    main()
