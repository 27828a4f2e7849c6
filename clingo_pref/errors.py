"""The exception for a user's mistake, and messages in clingo's form."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from clingo.ast import Location

MAX_WARNINGS = 20
"""Of one kind at a time. A slip in a table of facts can come in each row."""


class PreferenceError(RuntimeError):
    """A mistake in a program or an argument. Its text is what the command prints.

    It is a RuntimeError, as clingo's own errors are.
    """


class OrderError(PreferenceError):
    """The priorities that are facts form a cycle, or the ranks are no order. Other facts may not cause that."""


class ScriptError(PreferenceError):
    """The user's own Python code failed."""


def span(location: Location) -> str:
    """A location as clingo prints it: `file:line:column-column`."""
    begin, end = location
    text = f"{begin.filename}:{begin.line}:{begin.column}"
    if begin.line != end.line:
        return f"{text}-{end.line}:{end.column}"
    return text if begin.column == end.column else f"{text}-{end.column}"


def message(where: str, kind: str, text: str, *details: str) -> str:
    """A message of some kind (error, warning, info), with a line for each detail."""
    return "\n  ".join((f"{where}: {kind}: {text}", *details))


def failure(messages: Iterable[str]) -> PreferenceError:
    """One exception for the error messages that clingo logged."""
    return PreferenceError("\n\n".join(each.rstrip() for each in messages))


def error(where: str, text: str, *details: str) -> PreferenceError:
    return PreferenceError(message(where, "error", text, *details))
