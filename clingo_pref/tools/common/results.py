"""How the results of tools quote a rule and a priority."""

from __future__ import annotations

from dataclasses import dataclass

from clingo import Symbol


@dataclass(frozen=True)
class SourceRule:
    text: str
    """The rule as written, or its ground form if it has no `location`."""
    location: str | None
    """`file:line`"""
    heads: tuple[str, ...]
    """The head atoms of the ground rule, but for those that are facts."""


@dataclass(frozen=True)
class StatedPriority:
    higher: Symbol
    lower: Symbol
    location: str | None
