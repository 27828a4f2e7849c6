"""What `trace` and `three_valued_model` return."""

from __future__ import annotations

from dataclasses import dataclass

from clingo import Symbol

from ...clingo5.pickling import Picklable


@dataclass(frozen=True)
class TracedRule:
    label: str
    """The name, followed by `#1`, `#2`, ... if several ground rules share it. Steps use the label."""
    name: str
    """The rule's own name, or `line(N)`, or `consistent(a)` for the implicit `:- a, -a.`"""
    text: str
    location: str | None
    """`file:line`, or None for an implicit constraint."""


@dataclass(frozen=True)
class ColorChange:
    rule: str
    color: str
    """`+` applied, `-` not applied, `~` not applied for a reason that is yet to be found."""
    reason: str


@dataclass(frozen=True)
class ColoringStep:
    """One application of an operator."""

    number: int
    parent: int
    """The step whose coloring this one extends, or 0 for the empty coloring."""
    operator: str
    changes: tuple[ColorChange, ...] = ()
    choice: bool = False
    heights: tuple[tuple[str, ...], ...] = ()
    """For H*: the rules of height 1, 2, ..."""
    failure: str | None = None
    """Why the sequence ends here without an answer set."""


@dataclass(frozen=True)
class ColoringSequence(Picklable):
    """An answer set, with the steps from the empty coloring to its admissible coloring."""

    atoms: tuple[Symbol, ...]
    """Sorted, and as `#show` asks."""
    steps: tuple[ColoringStep, ...]
    choices: int


@dataclass(frozen=True)
class Trace:
    sequence: str
    semantics: str
    """`D`, `W` or `B`, or `none` if the priorities are ignored."""
    rules: tuple[TracedRule, ...]
    priorities: tuple[tuple[str, str], ...]
    """The higher and the lower name, as stated."""
    answers: tuple[ColoringSequence, ...]
    search: tuple[ColoringStep, ...]
    """Every step in the order in which it was taken, dead ends included."""
    choices: int
    exhausted: bool
    """Whether the search ran to its end, so that there is no further answer."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class ThreeValuedModel(Picklable):
    model: str
    """`fitting` or `well-founded`."""
    true: tuple[Symbol, ...]
    false: tuple[Symbol, ...]
    unknown: tuple[Symbol, ...]
    violated: tuple[str, ...]
    """The labels of the constraints whose body is true. If there is one, the program has no answer set."""
    rules: tuple[TracedRule, ...]
    steps: tuple[ColoringStep, ...]
    warnings: tuple[str, ...]
