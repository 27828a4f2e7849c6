"""The three semantics. They differ in this table alone."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from ..errors import PreferenceError


class Head(Enum):
    """When a rule's head makes its place in the sequence safe, whatever its body."""

    NEVER = "never"
    DERIVED = "once it is derived"
    TRUE = "if it is in the answer set"


class Semantics(NamedTuple):
    name: str
    needs_support: bool
    """Whether an applied rule waits for its positive body."""
    head: Head


D = Semantics("D", needs_support=True, head=Head.NEVER)
W = Semantics("W", needs_support=True, head=Head.DERIVED)
B = Semantics("B", needs_support=False, head=Head.TRUE)

SEMANTICS = (D, W, B)
"""From strong to weak: each accepts what those before it accept."""


def parse_semantics(value: str) -> Semantics | None:
    """The semantics of that name, in either letter case. `none` gives None."""
    table: dict[str, Semantics | None] = {"NONE": None, **{each.name: each for each in SEMANTICS}}
    if not isinstance(value, str) or value.upper() not in table:
        raise PreferenceError(f"error: unknown semantics {value!r}\n  choose D, W, B or none")
    return table[value.upper()]
