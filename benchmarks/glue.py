"""Deciding a tariff's cases without clingo-pref, with no check of any kind.

`python -m benchmarks.glue clingo|zen TARIFF IN.csv OUT.csv` decides a table.
"""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from itertools import islice

from clingo import Control

from .tariffs import BOOL, TARIFFS, Tariff, by_hand, for_zen

Record = Mapping[str, str]
Engine = Callable[[Sequence[Record]], list[list[int]]]
"""Gives the outputs of each record, in cents."""

_BATCH = 1000
"""The fastest size that we found for clingo."""


def plain_clingo(tariff: Tariff) -> Engine:
    program = by_hand(tariff)

    def facts(at: int, record: Record) -> str:
        text = f"id({at})."
        for name, kind in tariff.inputs.items():
            value = record[name]
            if kind != BOOL:
                text += f"{name}({at},{round(float(value) * 100) if kind == 'decimal(2)' else value})."
            elif value == "yes":
                text += f"{name}({at})."
        return text

    def decide(records: Sequence[Record]) -> list[list[int]]:
        control = Control(["--warn=none"])
        control.add(program + "".join(map(facts, range(len(records)), records)))
        control.ground()
        results = [[0] * len(tariff.outputs) for _ in records]
        with control.solve(yield_=True) as models:
            # To read the text is faster than to read the symbols.
            for atom in str(next(iter(models))).split():
                name, _, arguments = atom[:-1].partition("(")
                at, value = arguments.split(",")
                results[int(at)][tariff.outputs.index(name)] = int(value)
        return results

    return decide


def zen_engine(tariff: Tariff) -> Engine:
    """zen-engine is no dependency of ours: `pip install zen-engine`."""
    decision = import_module("zen").ZenEngine().create_decision(json.dumps(for_zen(tariff)))

    def typed(kind: str, value: str) -> object:
        if kind == BOOL:
            return value == "yes"
        return round(float(value) * 100) if kind == "decimal(2)" else int(value) if kind[0] == "i" else value

    def decide(records: Sequence[Record]) -> list[list[int]]:
        cases = ({name: typed(kind, each[name]) for name, kind in tariff.inputs.items()} for each in records)
        results = (decision.evaluate(each)["result"] for each in cases)
        return [[int(each[name]) for name in tariff.outputs] for each in results]

    return decide


ENGINES = {"clingo": plain_clingo, "zen": zen_engine}


def main(engine: str, name: str, source: str, target: str) -> None:
    tariff = TARIFFS[name]
    decide = ENGINES[engine](tariff)
    with open(source, newline="") as table, open(target, "w", newline="") as output:
        records, writer = csv.DictReader(table), csv.writer(output)
        writer.writerow(["id", *tariff.outputs])
        while batch := list(islice(records, _BATCH)):
            for record, values in zip(batch, decide(batch), strict=True):
                writer.writerow([record["id"], *(f"{each / 100:.2f}" for each in values)])


if __name__ == "__main__":
    main(*sys.argv[1:])
