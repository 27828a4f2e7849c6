"""Numbers, dates, and yes and no, as people and spreadsheets write them. Nothing here guesses."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

T = TypeVar("T")

POINT, COMMA = "point", "comma"
DAY_FIRST, MONTH_FIRST = "dmy", "mdy"

# After English come the words that spreadsheets in other languages save.
_YES = "yes y true t 1 ja oui sí si sim wahr vrai verdadero verdadeiro vero waar"
_NO = "no n false f 0 nein nee non não falsch faux falso onwaar"
TRUTH = {**dict.fromkeys(_YES.split(), True), **dict.fromkeys(_NO.split(), False)}

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TO_ASCII = _FULL_WIDTH | str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_GAPS = re.compile(r"[\s_-]+")


class BadValueError(Exception):
    """The text continues a sentence about the value: "is no integer"."""


def folded(text: str) -> str:
    """What is left of a name without its letter case and its spacing.

    >>> folded(" Net-Income "), folded("net  income")
    ('net_income', 'net_income')
    """
    return _GAPS.sub("_", unicodedata.normalize("NFKC", text).replace("\ufeff", "").strip().casefold())


class Notation(Generic[T]):
    """A kind of value that is written by one of two *conventions*, such as a decimal point or a decimal comma."""

    def __init__(
        self,
        option: str,
        conventions: tuple[str, str],
        read: Callable[[str], Mapping[str, T]],
        doubtful: str,
    ) -> None:
        self.option, self.conventions, self._read = option, conventions, read
        self.doubtful = re.compile(doubtful)
        """Is found in each text that has two readings. It saves reading the others."""

    def readings(self, text: str) -> Mapping[str, T]:
        """The value under each convention that allows the text."""
        return self._read(text if text.isascii() else text.translate(_TO_ASCII))

    def value(self, text: str, convention: str | None) -> T | None:
        """None if the text has no reading. With no convention, it must not have two."""
        readings = self.readings(text)
        if convention is not None:
            if readings and convention not in readings:
                raise BadValueError(f"does not fit the {self.option.replace('-', ' ')} {convention}")
            return readings.get(convention)
        if len(set(readings.values())) > 1:
            ways = " or ".join(f"{self.option.replace('-', '_')}={each!r}" for each in self.conventions)
            raise BadValueError(f"can be {' or '.join(map(str, readings.values()))}: pass {ways}")
        return next(iter(readings.values()), None)


def _number_pattern(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(
        rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d{{1,3}})?", re.ASCII
    )


_NUMBER_PATTERNS = {POINT: _number_pattern(".", ","), COMMA: _number_pattern(",", ".")}


def _numbers(text: str) -> dict[str, Decimal]:
    hits = ((mark, pattern.fullmatch(text)) for mark, pattern in _NUMBER_PATTERNS.items())
    return {mark: Decimal(text.replace(hit["gap"] or " ", "").replace(",", ".")) for mark, hit in hits if hit}


_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_MIDNIGHT = re.compile(r"[T ]0?0:00(?::00(?:\.0+)?)?(?:Z|[-+]00:?00)?$| 12:00(?::00)? AM$")
_YEAR, _GAP, _NAME = r"(?P<year>\d{4})", r"(?:[-/.,] ?| )", r"(?P<month>[A-Za-z]+)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>\d\d?)"
_EITHER = DAY_FIRST, MONTH_FIRST
_DATE_PATTERNS = [
    (re.compile(pattern, re.ASCII), conventions)
    for pattern, conventions in (
        (rf"{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}", _EITHER),
        (rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)", _EITHER),
        (rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}", _EITHER),
        (rf"{_NAME}{_GAP}{_DAY}{_GAP}{_YEAR}", _EITHER),
        (rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}", (DAY_FIRST,)),
        (rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}", (MONTH_FIRST,)),
    )
]


def _dates(text: str) -> dict[str, date]:
    text, readings = _MIDNIGHT.sub("", text), dict[str, date]()
    for pattern, conventions in _DATE_PATTERNS:
        if hit := pattern.fullmatch(text):
            with suppress(ValueError):
                month = _MONTH_NUMBERS.get(hit["month"].lower()) or int(hit["month"])
                readings |= dict.fromkeys(conventions, date(int(hit["year"]), month, int(hit["day"])))
            if conventions is _EITHER:
                break
    return readings


NUMBERS = Notation("decimal-mark", (POINT, COMMA), _numbers, r"[.,]\d{3}(?!\d)")
DATES = Notation("date-order", _EITHER, _dates, r"[-/., ]\d{4}")
