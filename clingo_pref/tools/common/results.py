"""How the results of tools quote a rule, a priority and a cycle of waiting."""

from __future__ import annotations

from dataclasses import dataclass

from clingo import Symbol

from ...clingo5.pickling import Picklable


@dataclass(frozen=True)
class SourceRule:
    text: str
    """The rule as written, or its ground form if it has no `location`."""
    location: str | None
    """`file:line`"""
    heads: tuple[str, ...]
    """The head atoms of the ground rule, but for those that are facts."""


@dataclass(frozen=True)
class StatedPriority(Picklable):
    higher: Symbol
    lower: Symbol
    location: str | None


@dataclass(frozen=True)
class Wait(Picklable):
    """A rule of a cycle. It waits for the next, and the last one for the first."""

    name: Symbol
    label: str
    """What the sentences call it: its name, with its head in brackets if other rules share the name."""
    rule: SourceRule | None
    """None for a name that labels no ground rule."""
    kind: str
    """`priority`, or what it needs `atom` for: `support`, `blockage`, `head`, or `order` for a `&prefer`."""
    reason: str
    """A sentence that has this rule as its subject."""
    atom: str | None = None
    priorities: tuple[StatedPriority, ...] = ()
    """Those that lead up from this rule to the next."""
    through: tuple[SourceRule, ...] = ()
    """The unnamed rules that lead back from `atom` to the next rule."""
    closed: tuple[str, ...] = ()
    """Sentences on why each other way out is closed."""
