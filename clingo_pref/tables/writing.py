"""Rows of results as text, in CSV, TSV, JSON or JSON Lines."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ..cases.values import is_empty, text_of
from ..errors import PreferenceError

CSV, TSV, JSON, JSON_LINES = FORMATS = "csv", "tsv", "json", "jsonl"

_FORMULA = re.compile(r"[\t\r]|(?!-\d+(?:\.\d+)?\Z)\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
"""A spreadsheet would compute a cell that starts so. A negative number is safe."""
_NEEDS_QUOTES = re.compile(r"""["',;\t\r\n]""")
"""Also for the separators and quotes that we do not write, since a spreadsheet may be set to them."""
_IS_PLAIN = re.compile(r"""[\w(][^"',;\t\r\n]*|""", re.ASCII)


def format_of(path: str | None, chosen: str | None) -> str:
    ending = os.path.splitext(path or "")[1][1:].lower()
    if not chosen and ending in ("xlsx", "xls", "ods"):
        raise PreferenceError(f"error: cannot write {ending}\n  end the name in .csv, .tsv, .json or .jsonl")
    return chosen or (ending if ending in FORMATS else JSON_LINES if ending == "ndjson" else CSV)


class Writer(NamedTuple):
    """The text is `start`, the results of `lines` with `between` between them, and `end`."""

    format: str
    header: Sequence[str]

    @property
    def start(self) -> str:
        return "[" if self.format == JSON else "" if self.format == JSON_LINES else self.lines([self.header])

    @property
    def between(self) -> str:
        return "," * (self.format == JSON)

    @property
    def end(self) -> str:
        return "\n]\n" * (self.format == JSON)

    def lines(self, rows: Iterable[Sequence[object]]) -> str:
        if self.format in (CSV, TSV):
            separator = "," if self.format == CSV else "\t"
            return "".join([separator.join(map(_cell, row)) + "\n" for row in rows])
        objects = (_json(dict(zip(self.header, row, strict=True))) for row in rows)
        return (
            ",".join(f"\n  {each}" for each in objects)
            if self.format == JSON
            else "".join(f"{each}\n" for each in objects)
        )


def _cell(value: object) -> str:
    text = value if type(value) is str else text_of(value)
    if _IS_PLAIN.fullmatch(text):
        return text
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def as_written(text: str) -> str:
    """A cell of ours without the apostrophe that keeps it from being a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def _json(value: object) -> str:
    """`json` cannot write a Decimal with its places."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(name)}: {_json(each)}" for name, each in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, (str, int)):
        return json.dumps(value, ensure_ascii=False)
    if is_empty(value):
        return "null"
    return (
        text_of(value)
        if isinstance(value, (Decimal, float)) and Decimal(value).is_finite()
        else _json(text_of(value))
    )
