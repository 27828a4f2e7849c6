"""Lists in English."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

MAX_LISTED = 6


def listing(words: Iterable[str], last: str = "and") -> str:
    """`a, b and c`, with a count in place of too many."""
    items = list(dict.fromkeys(words))
    if len(items) > MAX_LISTED:
        items[MAX_LISTED - 1 :] = [f"{len(items) - MAX_LISTED + 1:,} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def selection_text(with_atoms: Sequence[object], without_atoms: Sequence[object]) -> str:
    """` with a and without b`, or nothing."""
    parts = [
        f" {word} {listing(map(str, atoms), last)}"
        for word, last, atoms in (("with", "and", with_atoms), ("without", "or", without_atoms))
        if atoms
    ]
    return " and".join(parts)
