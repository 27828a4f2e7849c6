"""A ground program with names and priorities, as integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

Atom = int
Literal = int
"""An atom, or its negative for default negation."""
Body = Sequence[Literal]


class Rule(NamedTuple):
    """A rule as in aspif. With weights, its body holds once the true literals weigh `bound`."""

    head: Sequence[Atom]
    body: Body
    choice: bool = False
    weights: Sequence[int] | None = None
    bound: int = 0


class GroundProgram:
    """The rules that can derive an atom, by their heads. Constraints derive nothing and are left out."""

    def __init__(self) -> None:
        self.facts: set[Atom] = set()
        self.normal: defaultdict[Atom, list[Body]] = defaultdict(list)
        """The bodies of normal rules. They are most of a program, so they get the cheapest form."""
        self.other: defaultdict[Atom, list[Rule]] = defaultdict(list)
        self.disjunctions: list[Rule] = []
        self.has_weights = False
        self.externals: set[Atom] = set()
        self.defined_externals: set[Atom] = set()
        """Those that a rule has come to define. Whoever builds a graph keeps this up to date."""
        self.theory_atoms: set[Atom] = set()
        self.chosen: set[Atom] = set()
        """The heads of choice rules that have only facts in their bodies."""
        self.changed = False
        self.paused = False
        """Set while rules are added that no rule of the user's depends on. They need not be recorded."""

    def add(self, rule: Rule) -> None:
        self.changed = True
        if len(rule.head) == 1 and not rule.choice and rule.weights is None:
            if rule.body:
                self.normal[rule.head[0]].append(rule.body)
            else:
                self.facts.add(rule.head[0])
            return
        for atom in set(rule.head):
            self.other[atom].append(rule)
        if rule.choice and rule.weights is None and self.facts.issuperset(rule.body):
            self.chosen.update(rule.head)
        if len(rule.head) > 1 and not rule.choice:
            self.disjunctions.append(rule)
        self.has_weights |= rule.weights is not None and bool(rule.head)

    def positive_bodies(self, atom: Atom) -> list[Atom]:
        bodies = [*self.normal.get(atom, ()), *(rule.body for rule in self.other.get(atom, ()))]
        return [literal for body in bodies for literal in body if literal > 0]


class DerivedPriority(NamedTuple):
    """A priority that is no fact. It holds if one of the atoms does."""

    higher: int
    lower: int
    atoms: tuple[Atom, ...]


class OrderedProgram:
    """A ground program with its names, numbered from 0, and the priorities among them.

    A named rule `head :- body` is in the program as `marker :- body` and `head :- marker`.
    """

    def __init__(self, ground: GroundProgram, is_helper: Callable[[Atom], bool]) -> None:
        self.ground = ground
        self.is_helper = is_helper
        """Whether the grounder made an atom up, for an aggregate, a condition or the like."""
        self.name_of: dict[Atom, int] = {}
        """The name of each marker."""
        self.markers: list[list[Atom]] = []
        """The markers of each name."""
        self.heads: dict[Atom, tuple[Atom, ...]] = {}
        """For a marker whose head is a single atom: the atoms that stand for it, or none if it is a fact."""
        self.higher: list[list[int]] = []
        """For each name, the names that facts put directly above it."""
        self.derived: list[DerivedPriority] = []
        self.ghosts: set[int] = set()
        """Names that no rule of the source can have, among those below a derived priority."""
