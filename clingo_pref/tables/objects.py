"""JSON, as a list of objects, and JSON Lines, with one object on each line."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation

from ..cases.spellings import folded
from ..cases.values import MAX_CELL, MAX_DEPTH
from ..errors import PreferenceError, error
from .delimited import Text
from .sheet import Sheet, too_long

_Objects = Iterator[tuple[str, object]]
"""Each value after its place."""


class _Object(dict[str, object]):
    """`json` would keep only the last of two members with one name."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        super().__init__(pairs)
        self.names = tuple(name for name, _ in pairs)


def _number(text: str) -> object:
    """A float would lose digits."""
    try:
        return int(text) if len(text) < 100 and text.lstrip("-").isdigit() else Decimal(text)
    except InvalidOperation:
        return text


def read(text: Text, *, by_line: bool) -> Sheet:
    decoder = json.JSONDecoder(object_pairs_hook=_Object, parse_float=_number, parse_int=_number)
    if by_line:
        return _sheet(lambda: _lines(text, decoder))
    with text.opened() as file:
        whole = _decoded(decoder, file.read(), text.name, 1)
    if not isinstance(whole, list):
        raise error(
            text.name,
            "this is no list of objects",
            'write [{"kilos": 2}, ...], or one object on each line of a .jsonl file',
        )
    return _sheet(lambda: ((f"{text.name}: item {at}", each) for at, each in enumerate(whole, 1)))


def _lines(text: Text, decoder: json.JSONDecoder) -> _Objects:
    with text.opened() as file:
        for number, line in enumerate(text.lines(file), 1):
            if line.strip():
                yield f"{text.name}:{number}", _decoded(decoder, line.rstrip(), text.name, number)


def _decoded(decoder: json.JSONDecoder, content: str, name: str, first_line: int) -> object:
    try:
        return decoder.decode(content)
    except json.JSONDecodeError as problem:
        where = f"{name}:{first_line + problem.lineno - 1}:{problem.colno}"
        way_out = "write a list of objects; or, in a .jsonl file, one object on each line"
        raise error(where, f"this is no JSON: {problem.msg}", way_out) from None
    except RecursionError:
        raise _too_deep(name) from None


def _sheet(objects: Callable[[], _Objects]) -> Sheet:
    """The header has each name that any object has."""
    header: dict[str, str] = {}
    """The first spelling of each name, by its `folded` form."""
    checked: set[tuple[str, ...]] = set()
    for where, record in objects():
        if not isinstance(record, _Object):
            raise error(where, "this is no object", 'write each case as one, such as {"kilos": 2}')
        _check_size(record, where)
        if record.names not in checked:
            checked.add(record.names)
            seen: set[str] = set()
            for name in record.names:
                if folded(name) in seen:
                    raise error(where, f"the object has the field {name!r} twice", "keep one")
                seen.add(folded(name))
                header.setdefault(folded(name), name)
    positions = {name: position for position, name in enumerate(header)}
    at = {name: positions[folded(name)] for names in checked for name in names}

    def rows() -> Iterator[list[object]]:
        for _, record in objects():
            assert isinstance(record, _Object)
            row: list[object] = [None] * len(header)
            for name, value in record.items():
                row[at[name]] = _plain(value)
            yield row

    return Sheet(list(header.values()), rows)


def _plain(value: object) -> object:
    if isinstance(value, _Object):
        return {name: _plain(each) for name, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


def _check_size(record: _Object, where: str) -> None:
    level = list(record.values())
    for _ in range(MAX_DEPTH - 1):
        if any(isinstance(each, str) and len(each) > MAX_CELL for each in level):
            raise too_long(where)
        nested = [each for each in level if isinstance(each, (list, dict))]
        if not nested:
            return
        level = [inner for each in nested for inner in (each.values() if isinstance(each, dict) else each)]
    raise _too_deep(where)


def _too_deep(where: str) -> PreferenceError:
    return error(where, f"the JSON is nested more than {MAX_DEPTH} deep", "give each case as one flat object")
