"""From the rows of a table, and from mappings, to cases. A value becomes a term, and never a rule."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from clingo import Function, Number, Symbol, Tuple_

from ..clingo5 import c_api
from ..clingo5.c_api import RawSymbol
from ..errors import PreferenceError
from ..syntax.files import BASE, Section, Source
from .fields import Field, Fields, quoted
from .spellings import DATES, NUMBERS, BadValueError, Notation, folded
from .values import is_empty, tidy

Row = Sequence[object]

_MAX_REMEMBERED = 10_000
"""Texts for each field. Most columns repeat a few values."""


class Case(NamedTuple):
    number: int
    key: object
    """As the record has it, or else the number."""
    terms: Sequence[RawSymbol]
    """The key, and one term for each input. That is a tuple of its values if the input is optional or has many."""
    mistakes: str = ""
    """If there are any, the case has no terms."""

    @property
    def label(self) -> object:
        """The key for a table of results."""
        return tidy(self.key) if isinstance(self.key, str) else self.key


class Layout(NamedTuple):
    """Where a row has its fields, and how they are written. Both are by the field's name."""

    columns: Mapping[str, int]
    conventions: Mapping[str, str | None]
    width: int
    """No row is shorter."""


class _Column(dict[str, RawSymbol]):
    """The terms of one field, by their texts."""

    def __init__(self, field: Field, convention: str | None) -> None:
        self._field, self._convention = field, convention

    def __missing__(self, text: str) -> RawSymbol:
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        term = self[text] = self.term(text)
        return term

    def term(self, value: object) -> RawSymbol:
        field = self._field
        symbols = field.symbols(value, self._convention)
        if not symbols and not field.quantity:
            raise BadValueError(f"{field.name}: the field is empty or missing")
        return c_api.raw(Tuple_(symbols) if field.quantity else symbols[0])


class CaseReader:
    def __init__(self, fields: Fields, layout: Layout) -> None:
        self._width = layout.width
        self._columns = [
            (layout.columns.get(each.name), _Column(each, layout.conventions.get(each.name)))
            for each in fields.given
        ]
        self._key = layout.columns.get(fields.key.name) if fields.key else None

    def case(self, row: Row, number: int) -> Case:
        terms, mistakes = [] if self._key is not None else [c_api.raw(Number(number))], []
        for at, column in self._columns:
            value = "" if at is None else row[at]
            try:
                terms.append(column[value] if type(value) is str else column.term(value))
            except BadValueError as problem:
                mistakes.append(str(problem))
        if len(row) > self._width and (extra := [each for each in row[self._width :] if not is_empty(each)]):
            mistakes = [f"the row has more cells than the header, from {quoted(extra[0])} on"]
        key = number if self._key is None else row[self._key]
        return Case(number, key, (), "; ".join(mistakes)) if mistakes else Case(number, key, terms)

    def cases(self, rows: Sequence[Row], first: int) -> list[Case]:
        """`first` is the number of the first row."""
        return [self.case(row, number) for number, row in enumerate(rows, first)]


class RecordReader:
    """For mappings, whose keys can differ from one to the next."""

    def __init__(self, fields: Fields, decimal_mark: str | None, date_order: str | None) -> None:
        chosen: dict[Notation[Any], str | None] = {NUMBERS: decimal_mark, DATES: date_order}
        for notation, convention in chosen.items():
            if convention is not None and convention not in notation.conventions:
                raise PreferenceError(
                    f"error: unknown {notation.option.replace('-', ' ')} {convention!r}\n"
                    f"  choose {' or '.join(notation.conventions)}"
                )
        given = fields.given
        conventions = {each.name: chosen[each.type.notation] for each in given if each.type.notation}
        columns = {each.name: at for at, each in enumerate(given)}
        self._rows = CaseReader(fields, Layout(columns, conventions, len(given)))
        self._names = [folded(each.name) for each in given]
        self._keys_of = lru_cache(maxsize=64)(self._find_keys)

    def case(self, record: Any, number: int) -> Case:
        if not callable(getattr(record, "keys", None)):
            raise PreferenceError(
                f"error: a case must be a mapping from fields to values, not {type(record).__name__}\n"
                "  pass a dict for each case; for a pandas frame, pass frame.to_dict('records')"
            )
        keys = tuple(record.keys())
        found, mistakes = self._keys_of(keys)
        row = [None if key is None else record[key] for key in found]
        # `csv.DictReader` has the cells beyond the header under None.
        if None in keys and isinstance(record[None], list):
            row += record[None]
        case = self._rows.case(row, number)
        return case._replace(terms=(), mistakes=mistakes) if mistakes else case

    def _find_keys(self, keys: tuple[object, ...]) -> tuple[list[str | None], str]:
        """The key for each field, and the mistakes among the keys."""
        spellings: dict[str, list[str]] = {name: [] for name in self._names}
        for key in (each for each in keys if isinstance(each, str)):
            # Behind a byte-order mark, `csv` leaves the quotes on the first name.
            spellings.get(folded(key).strip('"'), []).append(key)
        twice = (
            f"{name}: the record has it as {' and as '.join(map(repr, own))}"
            for name, own in spellings.items()
            if len(own) > 1
        )
        return [own[0] if own else None for own in spellings.values()], "; ".join(twice)


def section_of(fields: Fields, case: Case) -> Section:
    """The facts of a case as clingo prints them, for the tools that quote their sources."""
    source = Source("<case>", "".join(f"{fact}.\n" for fact in _facts(fields, case)))
    source.warnings = []
    return Section(source, 0, len(source.text), BASE)


def _facts(fields: Fields, case: Case) -> Iterator[Symbol]:
    key, *terms = map(c_api.symbol, case.terms)
    if fields.key:
        yield Function(fields.key.name, [key])
    for field, term in zip(fields.inputs, terms, strict=True):
        for value in term.arguments if field.quantity else [term]:
            if not field.is_bool:
                yield Function(field.name, [key, value])
            elif value.number:
                yield Function(field.name, [key])
