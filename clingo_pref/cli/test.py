"""`clingo-pref test`: a table of cases with the results that they should have."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from textwrap import indent
from typing import NamedTuple

from clingo import Symbol

from ..cases.fields import STATUS, Field, quoted
from ..cases.loaded import Loaded
from ..cases.records import Case, CaseReader, Layout, Row
from ..cases.spellings import BadValueError, folded
from ..cases.values import is_empty, text_of
from ..cases.verdicts import NO_VALUE, OK, STATUSES, Verdict
from ..errors import PreferenceError, error
from ..tables.deciding import Tally
from ..tables.table import Table
from ..tables.writing import as_written
from ..tools.common.output import ticker
from ..tools.why.in_case import output_atom, why_in_case
from .cases import add_deciding, decided, load, say, table_for
from .options import add_files
from .output import write_lines

_MAX_EXPLAINED = 10
"""Failures that get the whole reason. One broken rule can fail thousands of rows."""
_STATUSES = {folded(each): each for each in STATUSES}


class _Failure(NamedTuple):
    number: int
    row: Row
    lines: list[str]
    output: str | None
    """The first output that is not as expected, if the rules can be asked why."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add_deciding(parser)
    parser.epilog = "The exit code is 0 if each row passes, 1 if one fails, and 65 for an error."


def run(options: argparse.Namespace) -> int:
    loaded = load(options, options.files or ["-"], options.case_limit, all_rules=True)
    fields, unused, failures = loaded.fields, dict(loaded.rule_names), list[_Failure]()
    with table_for(options, [loaded], [STATUS, *(each.name for each in fields.outputs)]) as table:
        layout = table.layout([*fields.given, *fields.outputs])
        with ticker() as progress:
            for failed, rules in decided(
                options, loaded, table, layout, _Test(loaded, table, layout), Tally(), progress
            ):
                failures += failed
                unused = {name: line for name, line in unused.items() if name not in rules}
    for at, failure in enumerate(failures):
        write_lines([*failure.lines, *(_reason(loaded, layout, failure) if at < _MAX_EXPLAINED else ())])
    if unused:
        write_lines(
            ["These rules decided no row:", *(f"  {name}  [{line}]" for name, line in unused.items())]
        )
    say(f"{table.size - len(failures):,} passed, {len(failures):,} failed.")
    return int(bool(failures))


def _reason(loaded: Loaded, layout: Layout, failure: _Failure) -> Iterator[str]:
    """Why the expected value is not the one. If none was expected, why there is one."""
    for output in (each for each in loaded.fields.outputs if each.name == failure.output):
        (case,) = CaseReader(loaded.fields, layout).cases([failure.row], failure.number)
        expected = [] if output.has_many else _expected(output, layout, failure.row)
        try:
            with redirect_stdout(sys.stderr):
                reason = why_in_case(loaded, case, output_atom(case, output, *expected)).text()
        except (PreferenceError, TimeoutError) as problem:
            reason = f"The reason was not found: {problem}"
        yield indent(reason.replace("\n\n", "\n"), "    ") + "\n"


def _expected(output: Field, layout: Layout, row: Row) -> list[Symbol]:
    cell = row[layout.columns[output.name]]
    return output.symbols(
        as_written(cell) if isinstance(cell, str) else cell, layout.conventions.get(output.name)
    )


def _names(text: str) -> set[str]:
    return set("".join(text.split()).split(";"))


class _Test:
    """Gives the rows that fail, and the rules that decide any row."""

    def __init__(self, loaded: Loaded, table: Table, layout: Layout) -> None:
        fields = loaded.fields
        self._layout, self._key = layout, fields.key_name
        self._outputs = [(at, each) for at, each in enumerate(fields.outputs) if each.name in layout.columns]
        taken = {folded(each.name) for each in (*fields.given, *fields.outputs)}

        def column(name: str) -> int | None:
            return None if folded(name) in taken else table.column(name)

        self._status, self._by = column(STATUS), [column(f"{each.name}_by") for each in fields.outputs]
        # A test that checks nothing must not pass.
        if not table.size:
            raise error(table.name, "the table has no rows, so there is nothing to test", "add a case")
        if not self._outputs and self._status is None:
            table.require(
                [each.name for each in fields.outputs], "add a column with the values that you expect"
            )
        if unchecked := [each.name for each in fields.outputs if each.name not in layout.columns]:
            say(
                f"{table.name}: warning: it has no column {', '.join(unchecked)}, which is therefore not tested"
            )

    def __call__(
        self, rows: Sequence[Row], cases: Sequence[Case], verdicts: Sequence[Verdict]
    ) -> tuple[list[_Failure], set[str]]:
        failures = []
        for row, case, verdict in zip(rows, cases, verdicts, strict=True):
            if found := list(self._mismatches(row, verdict)):
                lines = [f"{self._key} {text_of(case.label)}: {text}" for text, _ in found]
                failures.append(
                    _Failure(case.number, row, lines, next(filter(None, (each for _, each in found)), None))
                )
        return failures, set[str]().union(*(each.rules for each in verdicts))

    def _mismatches(self, row: Row, verdict: Verdict) -> Iterator[tuple[str, str | None]]:
        """Each with the output that the rules can be asked about."""
        cell = None if self._status is None else row[self._status]
        status = _STATUSES.get(folded(text_of(cell)))
        if status is None and not is_empty(cell):
            yield f"{STATUS}: {quoted(cell)} is none of {', '.join(STATUSES)}", None
            return
        try:
            expected = {
                each.name: list(map(each.type.value, _expected(each, self._layout, row)))
                for _, each in self._outputs
            }
        except BadValueError as problem:
            yield f"the expected {problem}", None
            return
        expects_none = bool(expected) and not any(expected.values())
        if verdict.status not in ([status] if status else [OK, NO_VALUE] if expects_none else [OK]):
            asked = next((name for name, values in expected.items() if values), None)
            got = f"{verdict.status}: {verdict.detail}" if verdict.detail else verdict.status
            yield (
                f"expected the status {status or OK}, got {got}",
                asked if verdict.status == NO_VALUE else None,
            )
            return
        for at, output in self._outputs:
            value, by = (verdict.values[at], verdict.by[at]) if verdict.status == OK else (None, ())
            values = value if isinstance(value, list) else [] if value is None else [value]
            names = "" if (column := self._by[at]) is None else as_written(text_of(row[column])).strip()
            if set(values) != set(expected[output.name]):
                wanted, got = (text_of(each) or "no value" for each in (expected[output.name], values))
                text = f"expected {output.name} {wanted}, got {got}" + f" by {'; '.join(by)}" * bool(by)
                yield text, output.name if verdict.status == OK else None
            elif names and _names(names) != _names(text_of(by)):
                got = text_of(by) or "no named rule"
                yield f"expected {output.name} by {names}, got it by {got}", output.name
