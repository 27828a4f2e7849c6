"""Checking the arguments of the tools' library functions."""

from __future__ import annotations

from collections.abc import Iterable

from clingo import Symbol, parse_term

from ...errors import PreferenceError


def parse_atoms(atoms: Iterable[str | Symbol]) -> tuple[Symbol, ...]:
    return tuple(map(parse_symbol, [atoms] if isinstance(atoms, (str, Symbol)) else atoms))


def parse_symbol(given: str | Symbol, what: str = "atom") -> Symbol:
    if isinstance(given, Symbol):
        return given
    try:
        return parse_term(str(given).strip().removesuffix("."), logger=lambda code, text: None)
    except (RuntimeError, UnicodeError):
        raise PreferenceError(
            f"error: not a ground {what}: {str(given)!r}\n"
            f"  give one {what} with no variables, such as 'p(a,1)'"
        ) from None


def check_count(count: int, what: str) -> None:
    if not isinstance(count, int) or count < 0:
        raise PreferenceError(f"error: {what} must be a whole number, not {count!r}\n  give 0 or more")
