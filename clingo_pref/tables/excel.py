"""Workbooks in xlsx, through openpyxl."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterator
from itertools import islice
from typing import IO, Any

from ..cases.spellings import folded
from ..cases.values import MAX_CELL, is_empty, text_of
from ..errors import PreferenceError, error
from .sheet import MAX_ROWS_ABOVE, Sheet, fitness, skipped, too_long


def read(name: str, file: IO[bytes], wanted: Collection[str], title: str | None) -> Sheet:
    """Of the sheet with that title, or else of the one that has the wanted columns."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise error(name, "to read xlsx takes one more package", "pip install 'clingo-pref[excel]'") from None
    try:
        with warnings.catch_warnings():
            # openpyxl warns of each style and extension that it would not save.
            warnings.simplefilter("ignore")
            values, formulas = (load_workbook(file, read_only=True, data_only=each) for each in (True, False))
            sheet, start = _chosen(name, values.worksheets, wanted, title)
            return _read(f"{name}[{sheet.title}]", sheet, formulas[sheet.title], start, wanted)
    except PreferenceError:
        raise
    except Exception as problem:
        # A damaged file can fail in zipfile, in the XML parser, or anywhere in openpyxl.
        raise error(
            name, f"this is no readable xlsx workbook: {problem}", "save it again, as xlsx or CSV"
        ) from None


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some programs state a wrong size, and openpyxl would stop there.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _chosen(name: str, sheets: list[Any], wanted: Collection[str], title: str | None) -> tuple[Any, int]:
    """The sheet, and the number of rows above its header."""
    candidates = []
    for sheet in (each for each in sheets if title in (None, each.title)):
        head = [[cell.value for cell in row] for row in islice(_cells(sheet), MAX_ROWS_ABOVE)]
        scores = [-1 if all(map(is_empty, row)) else fitness(row, wanted) for row in head] or [-1]
        candidates.append((max(scores), sheet, scores.index(max(scores))))
    most = max((score for score, _, _ in candidates), default=0)
    best = [(sheet, start) for score, sheet, start in candidates if score == most]
    if not best or (len(best) > 1 and most > 0):
        problem = "several sheets have the columns" if best else f"there is no sheet {title!r}"
        titles = (repr(each.title) for each in ([sheet for sheet, _ in best] or sheets))
        raise error(name, problem, f"pass --sheet with one of {', '.join(titles)}")
    if most < 0:
        raise error(name, "the table is empty", "give it a header, with a column for each input")
    return best[0]


def _read(name: str, sheet: Any, formulas: Any, start: int, wanted: Collection[str]) -> Sheet:
    pairs = zip(_cells(sheet), _cells(formulas), strict=True)
    above = sum(not all(is_empty(cell.value) for cell in row) for row, _ in islice(pairs, start))
    header = [text_of(cell.value) for cell in next(pairs)[0]]
    needed = [at for at, each in enumerate(header) if folded(each) in wanted]
    rows = []
    for cells, written in pairs:
        for cell, formula in ((cells[at], written[at]) for at in needed if at < len(cells)):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                way_out = "open the workbook in a spreadsheet program, and save it"
                raise error(f"{name}:{formula.coordinate}", "this formula has no stored value", way_out)
            if isinstance(cell.value, str) and len(cell.value) > MAX_CELL:
                raise too_long(f"{name}:{cell.coordinate}")
        if not all(is_empty(cell.value) for cell in cells):
            # A cell cannot shift, so one beyond the header is only a note.
            rows.append([cell.value for cell in cells[: len(header)]] + [None] * (len(header) - len(cells)))
    return Sheet(header, lambda: iter(rows), skipped(above), hints_at_point=False)
