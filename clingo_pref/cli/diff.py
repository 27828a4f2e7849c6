"""`clingo-pref diff`: whom an amendment affects, and through which rule."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from clingo import Symbol

from ..cases.fields import STATUS
from ..cases.loaded import Loaded
from ..cases.records import Case, Row
from ..cases.verdicts import OK, Verdict
from ..errors import PreferenceError, error
from ..tables.deciding import Tally
from ..tables.writing import Writer
from ..tools.common.output import ticker
from .cases import Output, add_deciding, add_output, decided, load, say, table_for

_COLUMNS = "output", "old", "new", "old_by", "new_by"


class _Side(NamedTuple):
    """What one version of the rules makes of one case."""

    key: object
    status: str
    outputs: dict[str, tuple[object, tuple[str, ...]]]
    """The value of each, and the rules that decide it."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="the rules that both versions have")
    for side in ("old", "new"):
        parser.add_argument(
            f"--{side}",
            nargs="+",
            action="extend",
            default=[],
            metavar="FILE",
            help=f"those of the {side} version alone",
        )
    add_output(parser)
    add_deciding(parser)
    parser.epilog = "The exit code is 0 if nothing changes, 1 if anything does, and 65 for an error."


def run(options: argparse.Namespace) -> int:
    bases = _, new = _versions(options)
    key, output = new.fields.key_name, Output(options, bases)
    if new.fields.key and key in _COLUMNS:
        raise error(new.fields.key.place, f"the result has another column {key}", "choose another name")
    writer, tallies, changed = Writer(output.format, [key, *_COLUMNS]), (Tally(), Tally()), 0

    def pieces(pairs: Iterator[tuple[_Side, _Side]]) -> Iterator[str]:
        nonlocal changed
        for before, after in pairs:
            if changes := list(_changes(before, after)):
                changed += 1
                yield writer.lines([after.key, *each] for each in changes)

    with table_for(options, bases) as table, output.collecting(writer) as take, ticker() as progress:
        # Each side reads the table by itself, at its own pace.
        layouts = [table.layout(each.fields.given) for each in bases]
        before, after = (
            chain.from_iterable(decided(options, each, table, layout, _report(each), tally, progress))
            for each, layout, tally in zip(bases, layouts, tallies, strict=True)
        )
        take(pieces(zip(before, after, strict=True)))
    say(f"{changed:,} of {table.size:,} case{'s' * (table.size != 1)} change{'s' * (changed == 1)}.")
    for name, tally in zip(("Old", "New"), tallies, strict=True):
        if tally[OK] < tally.total():
            say(f"{name} rules, {tally}.")
    return int(changed > 0)


def _versions(options: argparse.Namespace) -> tuple[Loaded, Loaded]:
    if not options.old and not options.new:
        raise PreferenceError("error: there is nothing to compare\n  pass --old FILE, --new FILE, or both")
    if not options.files and not (options.old and options.new):
        raise PreferenceError(
            "error: one version has no rules\n  give the files that both have before --old and --new"
        )
    if "-" in options.files or ("-" in options.old and "-" in options.new):
        raise PreferenceError(
            "error: standard input can hold the rules of only one version\n  give the others as files"
        )
    old, new = (
        load(options, [*options.files, *own], options.case_limit) for own in (options.old, options.new)
    )
    return old, new


def _report(loaded: Loaded) -> partial[list[_Side]]:
    return partial(_sides, [each.name for each in loaded.fields.outputs])


def _sides(
    names: Sequence[str], _: Sequence[Row], cases: Sequence[Case], verdicts: Sequence[Verdict]
) -> list[_Side]:
    return [
        _Side(
            case.label,
            verdict.status,
            {
                name: (_portable(value), by)
                for name, value, by in zip(names, verdict.values, verdict.by, strict=False)
            },
        )
        for case, verdict in zip(cases, verdicts, strict=True)
    ]


def _portable(value: object) -> object:
    """A Symbol cannot leave its process. An empty list is no value, as None is."""
    if isinstance(value, list):
        return list(map(_portable, value)) or None
    return str(value) if isinstance(value, Symbol) else value


def _changes(old: _Side, new: _Side) -> Iterator[tuple[object, ...]]:
    """A side that is not ok has no values to compare, so a change of status is one row."""
    if old.status != new.status:
        rules = (sorted({name for _, by in each.outputs.values() for name in by}) for each in (old, new))
        yield STATUS, old.status, new.status, *rules
        return
    for name in old.outputs | new.outputs:
        (before, old_by), (after, new_by) = (each.outputs.get(name, (None, ())) for each in (old, new))
        if before != after:
            yield name, before, after, old_by, new_by
