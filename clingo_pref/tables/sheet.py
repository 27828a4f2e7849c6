"""What the readers of all formats return, and how they find the header."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ..cases.spellings import folded
from ..cases.values import MAX_CELL, text_of
from ..errors import PreferenceError, error

MAX_ROWS_ABOVE = 100
"""The header is looked for in so many rows."""


class Sheet(NamedTuple):
    header: list[str]
    rows: Callable[[], Iterator[list[object]]]
    """Each call starts anew. No row is blank, or shorter than the header."""
    notes: Sequence[str] = ()
    """What the user should know of how the file was read."""
    hints_at_point: bool = True
    """False if the file may well come from a place where 1.234 is a thousand and more."""


def fitness(cells: Sequence[object], wanted: Collection[str]) -> int:
    """How well a row would do as the header: the number of wanted names in it. These are `folded`."""
    return len({folded(text_of(each)) for each in cells}.intersection(wanted))


def skipped(count: int) -> list[str]:
    return [f"skipped {count} line{'s' * (count > 1)} above the header"] * bool(count)


def too_long(where: str) -> PreferenceError:
    return error(
        where,
        f"a cell has more than {MAX_CELL:,} characters",
        "shorten it, or look for a quote that is not closed",
    )
