"""A table of cases. All of it is read once before any case is decided, so its errors come first."""

from __future__ import annotations

import difflib
import os
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import IO, Any, NamedTuple

from ..cases.fields import Field
from ..cases.records import Layout, Row
from ..cases.spellings import NUMBERS, POINT, Notation, folded
from ..cases.values import text_of
from ..errors import PreferenceError, error
from . import delimited, excel, objects
from .sheet import Sheet

_ROWS_AT_A_TIME = 1000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_NAMES_SHOWN = 20


class Choices(NamedTuple):
    """What the user has said of a table."""

    conventions: Mapping[Notation[Any], str | None] = {}
    sheet: str | None = None


class Table:
    def __init__(self, name: str, sheet: Sheet, choices: Choices) -> None:
        self.name, self.header, self.notes = name, sheet.header, sheet.notes
        self._sheet, self._choices = sheet, choices
        self.size = 0
        """The number of its rows, once `layout` was called."""

    def rows(self) -> Iterator[Row]:
        return self._sheet.rows()

    def column(self, name: str) -> int | None:
        found = [at for at, each in enumerate(self.header) if folded(each) == folded(name)]
        if len(found) > 1:
            numbers = " and ".join(str(at + 1) for at in found)
            raise error(self.name, f"the columns {numbers} are both called {name}", "rename or remove one")
        return found[0] if found else None

    def require(self, names: Iterable[str], way_out: str) -> None:
        """Raise unless it has these columns. JSON with no object has no header that could lack one."""
        missing = [name for name in names if self.column(name) is None]
        if missing and (self.header or next(self.rows(), None) is not None):
            spellings = {folded(each): each for each in self.header}
            near = (
                (name, each) for name in missing for each in difflib.get_close_matches(name, spellings, 1)
            )
            shown = ", ".join(repr(each[:40]) for each in self.header[:_MAX_NAMES_SHOWN])
            raise error(
                self.name,
                f"the table has no column {', '.join(missing)}",
                f"its header has {shown or 'no names'}" + ", ..." * (len(self.header) > _MAX_NAMES_SHOWN),
                *(f"is {spellings[each]!r} meant for {name}?" for name, each in near),
                way_out,
            )

    def layout(self, fields: Sequence[Field]) -> Layout:
        """Where the table has the fields, and how it writes them. Raises if it leaves that in doubt."""
        columns = {each.name: at for each in fields if (at := self.column(each.name)) is not None}
        noted = [each for each in fields if each.name in columns and each.type.notation]
        conventions = {each.name: self._choices.conventions.get(_notation(each)) for each in noted}
        self.size, shortest, doubts = 0, sys.maxsize, dict[Field, str]()
        for chunk in self.chunks():
            self.size, shortest = self.size + len(chunk), min(shortest, *map(len, chunk))
            for field in (each for each in noted if not conventions[each.name] and each not in doubts):
                notation, texts = _notation(field), _texts(chunk, columns[field.name], field)
                suspects = texts if notation.doubtful.search("\n".join(texts)) else ()
                if doubt := next(
                    (each for each in suspects if len(set(notation.readings(each).values())) > 1), None
                ):
                    doubts[field] = doubt
        evidence = self._evidence(noted, columns) if doubts else {}
        for field, doubt in doubts.items():
            conventions[field.name] = self._convention(field, doubt, evidence)
        return Layout(columns, conventions, len(self.header), shortest)

    def chunks(self, size: int = _ROWS_AT_A_TIME) -> Iterator[list[Row]]:
        rows = self.rows()
        return iter(lambda: list(islice(rows, size)), [])

    def _evidence(self, fields: Sequence[Field], columns: Mapping[str, int]) -> dict[Field, set[str]]:
        """For each field, the conventions that are the only ones to read some text of it."""
        evidence: dict[Field, set[str]] = defaultdict(set)
        for chunk in self.chunks():
            for field in fields:
                readings = map(_notation(field).readings, _texts(chunk, columns[field.name], field))
                evidence[field].update(*(each for each in readings if len(each) == 1))
        return evidence

    def _convention(self, field: Field, doubt: str, evidence: Mapping[Field, set[str]]) -> str | None:
        """The field's own column settles the doubt if it can, and else the other columns do."""
        notation = _notation(field)
        others = (found for each, found in evidence.items() if _notation(each) is notation)
        found = evidence[field] or set[str]().union(*others)
        if len(found) == 1:
            return next(iter(found))
        if notation is NUMBERS and not found and self._sheet.hints_at_point:
            texts = (
                each for chunk in self.chunks() for each in _texts(chunk, self.column(field.name) or 0, field)
            )
            doubt = next((each for each in texts if "," in each and len(notation.readings(each)) > 1), "")
            if not doubt:
                return POINT
        readings = notation.readings(doubt)
        raise error(
            self.name,
            f"{doubt!r} in the column {field.name} can be {' or '.join(map(text_of, readings.values()))}",
            "other rows are written in both ways" if found else "no other row tells which",
            "pass " + " or ".join(f"--{notation.option}={each}" for each in readings),
        )


def _notation(field: Field) -> Notation[Any]:
    assert field.type.notation
    return field.type.notation


def _texts(rows: Iterable[Row], column: int, field: Field) -> Collection[str]:
    """The distinct values that are text, in their order. Others, such as JSON's numbers, leave no doubt."""
    values: Iterable[object] = [row[column] for row in rows]
    if field.has_many:
        values = (each for cell in values for each in field.type.split(cell))
    return dict.fromkeys([each.strip() for each in values if isinstance(each, str)])


@contextmanager
def opened(path: str, wanted: Iterable[str], choices: Choices) -> Iterator[Table]:
    """`-` is standard input. The header is the row that has most of the `wanted` names."""
    with ExitStack() as stack:
        try:
            file: IO[bytes] = _standard_input() if path == "-" else stack.enter_context(open(path, "rb"))
            if path == "-" or not os.path.isfile(path):
                # A pipe can be read only once.
                source, file = file, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(source, file)
        except OSError as problem:
            raise PreferenceError(f"error: cannot read the table {path}: {problem.strerror}") from None
        yield Table(path, _sheet(path, file, set(map(folded, wanted)), choices.sheet), choices)


def _standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise PreferenceError("error: cannot read the table: standard input is closed")
    return sys.stdin.buffer


def _sheet(name: str, file: IO[bytes], wanted: Collection[str], title: str | None) -> Sheet:
    """The content tells the format, and the name's ending only where that is in doubt."""
    file.seek(0)
    start, ending = file.read(len(_ZIP)), os.path.splitext(name)[1].lower()
    if start == _ZIP:
        return excel.read(name, file, wanted, title)
    if start == _OLD_EXCEL:
        raise error(
            name, "this workbook is in the old xls format, or has a password", "save it as xlsx or CSV"
        )
    if title is not None:
        raise error(name, "only a workbook has sheets", "leave out --sheet")
    text = delimited.Text(name, file)
    with text.opened() as content:
        first = content.read(4096).lstrip()[:1]
    is_json = ending in (".json", ".jsonl", ".ndjson") or (
        first in ("[", "{") and ending not in (".csv", ".tsv")
    )
    if is_json and first:
        return objects.read(text, by_line=first == "{")
    return delimited.read(text, wanted)
