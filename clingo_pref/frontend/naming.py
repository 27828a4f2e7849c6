"""Reading the ground names and priorities back from the hidden atoms."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from functools import cached_property

from clingo import Control, Symbol

from ..clingo5 import c_api
from ..program.ground import Atom, DerivedPriority, GroundProgram, OrderedProgram
from .patterns import Pattern, PatternSet, overlap, pattern
from .rewriting import GUARD, PREFER, PrioritySite, Rewriter, RuleSite
from .syntax import NATIVE

Pair = tuple[int, int]
"""The higher and the lower name of a priority."""


class Naming:
    """Numbers the names of a grounded Control. Valid until that grounds again."""

    def __init__(self, control: Control, rewriter: Rewriter, ground: GroundProgram, *, heads: bool) -> None:
        self._control = control
        self._domains = c_api.Domains(control, GUARD)
        self._syntax = rewriter.syntax
        self.rule_sites = [site for site in rewriter.rules if site.syntax == self._syntax]
        self.priority_sites = rewriter.priorities[self._syntax]
        self._numbers: dict[c_api.RawSymbol | None, int] = {}
        self._helpers = _Helpers(self._domains)
        self.program = OrderedProgram(ground, self._helpers.is_helper)
        self._helpers.hidden = self.program.name_of
        self.grounded_sites: set[int] = set()
        """The numbers of the `&prefer` statements that have a ground instance."""
        self.concluded: set[Pair] = set()
        """The derived priorities that a named rule has as its head."""
        _find_defined_externals(control, ground)
        self._read_rules(rewriter.rules, heads)
        self._read_priorities(heads)
        self._raw_names = list(self._numbers)
        lowered = {priority.lower for priority in self.program.derived}
        self.program.ghosts = {name for name in lowered if self.is_ghost(name)}

    def symbol(self, name: int) -> Symbol | None:
        """None for the one name that stands for all rules that proved to be unnamed."""
        raw = self._raw_names[name]
        return None if raw is None else c_api.symbol(raw)

    @property
    def has_preferred_atoms(self) -> bool:
        ground = self.program.ground
        atoms = self._domains.atoms("preferred", 2)
        return any(atom not in ground.externals for atom, _ in atoms)

    def is_ghost(self, name: int) -> bool:
        """Whether no rule of the source can have the name."""
        return not self.program.markers[name] and not self.rule_patterns.matches(self.pattern(name))

    def pattern(self, name: int) -> Pattern:
        symbol = self.symbol(name)
        return () if symbol is None else pattern(symbol)

    def site_patterns(self, site: PrioritySite) -> tuple[Pattern, Pattern]:
        constants = self._control.get_const
        return pattern(site.higher, constants, site.parameters), pattern(
            site.lower, constants, site.parameters
        )

    @cached_property
    def rule_patterns(self) -> PatternSet:
        return PatternSet(
            pattern(site.name, self._control.get_const, site.parameters) for site in self.rule_sites
        )

    @cached_property
    def site_of(self) -> dict[Atom, RuleSite]:
        """The source rule of each marker."""
        return {marker: site for site in self.rule_sites for marker, _ in self._domains.atoms(*site.marker)}

    @cached_property
    def stated(self) -> dict[Pair, list[tuple[Atom, int | None]]]:
        """For each ground priority its atoms, each with the number of its statement where that is known."""
        stated: dict[Pair, list[tuple[Atom, int | None]]] = {}
        for atom, higher, lower, site in self._priority_atoms():
            number = None if site is None else c_api.symbol(site).number
            stated.setdefault((self._numbers[higher], self._numbers[lower]), []).append((atom, number))
        return stated

    def priority_site(self, pair: Pair) -> PrioritySite | None:
        """A statement that gives a priority, and as a fact if one does."""
        _, number = max(self.stated[pair], key=lambda entry: entry[0] in self.program.ground.facts)
        if number is not None:
            return self.priority_sites[number]
        ground = [self.pattern(name) for name in pair]
        matching = (
            site for site in self.priority_sites if all(map(overlap, ground, self.site_patterns(site)))
        )
        return next(matching, None)

    def _priority_atoms(self) -> Iterator[tuple[Atom, int, int, int | None]]:
        if self._syntax == NATIVE:
            return ((atom, terms[0], terms[1], terms[2]) for atom, terms in self._domains.atoms(*PREFER))
        return ((atom, terms[0], terms[1], None) for atom, terms in self._domains.atoms("preferred", 2))

    def _read_rules(self, sites: list[RuleSite], heads: bool) -> None:
        numbers, program = self._numbers, self.program
        markers, name_of = program.markers, program.name_of
        for site in sites:
            named, single = site.syntax == self._syntax, heads and site.single_head
            for marker, terms in self._domains.atoms(*site.marker):
                name_of[marker] = name = numbers.setdefault(terms[0] if named else None, len(markers))
                if name == len(markers):
                    markers.append([marker])
                else:
                    markers[name].append(marker)
                if single:
                    # gringo drops the link to a head that is a fact, so this stays if no link is found.
                    program.heads[marker] = ()
        if heads:
            for atom, bodies in program.ground.normal.items():
                for body in bodies:
                    if len(body) == 1 and body[0] in program.heads:
                        program.heads[body[0]] = (atom,)

    def _read_priorities(self, heads: bool) -> None:
        numbers, program, facts = self._numbers, self.program, self.program.ground.facts
        above: dict[int, list[int]] = {}
        derived: dict[Pair, list[Atom]] = {}
        sites = set()
        for atom, raw_higher, raw_lower, site in self._priority_atoms():
            higher = numbers.setdefault(raw_higher, len(numbers))
            lower = numbers.setdefault(raw_lower, len(numbers))
            sites.add(site)
            if atom not in facts:
                derived.setdefault((higher, lower), []).append(atom)
            elif lower in above:
                above[lower].append(higher)
            else:
                above[lower] = [higher]
        self.grounded_sites = {c_api.symbol(site).number for site in sites if site is not None}
        # One empty list serves all names that have nothing in it.
        empty: list[int] = []
        program.markers += [empty] * (len(numbers) - len(program.markers))
        program.higher = [above.get(name, empty) for name in range(len(numbers))]
        fixed = {
            (higher, lower) for lower in {pair[1] for pair in derived} for higher in program.higher[lower]
        }
        program.derived = [
            DerivedPriority(*pair, tuple(atoms)) for pair, atoms in derived.items() if pair not in fixed
        ]
        pair_of = {atom: pair for pair, atoms in derived.items() for atom in atoms}
        self._helpers.symbolic.update(pair_of)
        if heads and pair_of:
            # Each statement has its own atom for a priority, where the user sees one.
            for marker, head in program.heads.items():
                if head and (pair := pair_of.get(head[0])):
                    program.heads[marker] = () if pair in fixed else tuple(derived[pair])
                    self.concluded.add(pair)


def _find_defined_externals(control: Control, ground: GroundProgram) -> None:
    """A rule ends an atom's being external, unless clasp sees at once that it never applies. So ask clasp."""
    contested = {
        atom
        for atom in ground.externals - ground.defined_externals
        if atom in ground.normal or atom in ground.other
    }
    if contested:
        kept = {
            atom.literal for atom in control.symbolic_atoms if atom.literal in contested and atom.is_external
        }
        ground.defined_externals |= contested - kept


class _Helpers:
    """Tells helper atoms by their having no symbol. It reads no more of the symbols than it has to."""

    def __init__(self, domains: c_api.Domains) -> None:
        self.symbolic: set[Atom] = set()
        self.hidden: dict[Atom, int] = {}
        self._unread = deque(domains.literals(domain) for domain in domains.visible)

    def is_helper(self, atom: Atom) -> bool:
        while atom not in self.symbolic and atom not in self.hidden:
            if not self._unread:
                return True
            # Predicates take turns, so that one with a million facts does not hold up a small one.
            batches = self._unread.popleft()
            if batch := next(batches, None):
                self.symbolic.update(batch)
                self._unread.append(batches)
        return False
