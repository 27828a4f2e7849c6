"""Normal logic programs (section 2)."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass

Atom = str
Name = str


@dataclass(frozen=True, eq=False)
class Rule:
    """`head :- positive, not negative.` Two rules with the same text are two rules."""

    number: int
    """Its place in the program, by which rules are sorted."""
    head: Atom | None
    """None for a constraint, which no answer set applies."""
    positive: frozenset[Atom] = frozenset()
    negative: frozenset[Atom] = frozenset()
    name: Name | None = None
    """What priorities call it. Rules can share a name."""
    label: str = ""
    """What it prints as, if not as r1, r2, ..."""

    def __lt__(self, other: Rule) -> bool:
        return self.number < other.number

    def __repr__(self) -> str:
        return self.label or f"r{self.number}"


Rules = frozenset[Rule]


def heads(rules: Iterable[Rule]) -> set[Atom]:
    return {rule.head for rule in rules if rule.head is not None}


def generating_rules(rules: Iterable[Rule], atoms: Set[Atom]) -> Rules:
    """R(X): the rules whose body holds in a set of atoms.

    >>> from .examples import PENGUIN
    >>> sorted(generating_rules(PENGUIN.rules, {"p", "b", "f'"}))
    [r1, r2, r4]
    """
    return frozenset(rule for rule in rules if rule.positive <= atoms and rule.negative.isdisjoint(atoms))
