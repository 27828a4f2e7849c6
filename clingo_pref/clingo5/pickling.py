"""Pickling results that hold symbols. A plain pickle of a Symbol holds its address, and crashes another process."""

from __future__ import annotations

import io
import pickle
from typing import Any

from clingo import Function, Infimum, Number, String, Supremum, Symbol, SymbolType


class Picklable:
    """A base for result classes. Symbols anywhere in their fields are pickled by value."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (type(self), dumps(vars(self)))


def dumps(value: object) -> bytes:
    """As `pickle.dumps`, with symbols by value."""
    data = io.BytesIO()
    _Pickler(data).dump(value)
    return data.getvalue()


def _restored(kind: type[Picklable], data: bytes) -> Picklable:
    result = kind.__new__(kind)
    vars(result).update(pickle.loads(data))
    return result


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        return (_symbol, (_flat(value),)) if isinstance(value, Symbol) else NotImplemented


def _flat(symbol: Symbol) -> list[object]:
    """Each term before its arguments. This has no recursion, since a term can be deeper than Python's stack."""
    flat: list[object] = []
    stack = [symbol]
    while stack:
        term = stack.pop()
        if term.type == SymbolType.Function:
            flat.append((term.name, len(term.arguments), term.positive))
            stack += reversed(term.arguments)
        elif term.type == SymbolType.Number:
            flat.append(term.number)
        else:
            flat.append(term.string if term.type == SymbolType.String else term.type)
    return flat


def _symbol(flat: list[Any]) -> Symbol:
    stack: list[Symbol] = []
    for each in reversed(flat):
        if isinstance(each, tuple):
            name, arity, positive = each
            stack.append(Function(name, [stack.pop() for _ in range(arity)], positive))
        elif isinstance(each, SymbolType):
            stack.append(Infimum if each == SymbolType.Infimum else Supremum)
        else:
            stack.append(Number(each) if isinstance(each, int) else String(each))
    return stack[0]
