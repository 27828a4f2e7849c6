"""The user's words for the integers of a ground program. Helper atoms have none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from clingo import Symbol

from ...engine.waiting_graph import DERIVED, Node, WaitingGraph
from ...frontend.naming import Pair
from ...frontend.patterns import Pattern, overlap
from ...frontend.sites import PrioritySite, RuleSite
from ...frontend.syntax import NATIVE
from ...program.ground import Atom, Body, Literal, Rule
from ...solver.heights import index_of, kind
from ...solver.sequence import NamedRules
from .grounding import Grounded
from .printing import RulePrinter
from .results import SourceRule, StatedPriority
from .sources import Sources, place

Patterns = tuple[Pattern, Pattern]


class Vocabulary:
    def __init__(self, grounded: Grounded, graph: WaitingGraph) -> None:
        self._grounded, self._graph = grounded, graph
        self._naming = naming = grounded.naming
        self._program = naming.program
        self.sources = Sources(grounded)
        self.named = NamedRules(naming, grounded.control.get_const)
        self.named.dropped = [
            each for each in self.named.dropped if self.sources.is_in_base(each.site.location)
        ]
        self.names, self.unnamed = self.named.names, self.named.unnamed
        facts = self._program.ground.facts
        self.symbols: dict[Atom, Symbol] = {
            literal: atom.symbol
            for atom in grounded.control.symbolic_atoms
            if (literal := atom.literal) and literal not in facts
        }
        # In the nomore< format a priority is the user's own atom preferred/2, which has a symbol already.
        hidden = self._program.derived if grounded.theory.rewriter.syntax == NATIVE else []
        self._priorities = {
            atom: (priority.higher, priority.lower) for priority in hidden for atom in priority.atoms
        }
        self.printer = RulePrinter(self._spelling, self.rules_for, facts)
        self._rules: dict[Atom, SourceRule] = {}

    def name(self, name: int) -> Symbol:
        symbol = self.names[name]
        assert symbol is not None
        return symbol

    def is_visible(self, atom: Atom) -> bool:
        return atom in self.symbols or atom in self._priorities

    def visible(self) -> list[Atom]:
        return sorted([*self.symbols, *self._priorities])

    def atom_of(self, of: Node) -> Atom | None:
        """The user's atom that a node derives."""
        return index_of(of) if kind(of) == DERIVED and self.is_visible(index_of(of)) else None

    def atom(self, atom: Atom) -> str:
        if atom in self.symbols:
            return str(self.symbols[atom])
        return "&prefer({},{})".format(*map(self.name, self._priorities[atom]))

    def _spelling(self, atom: Atom) -> str | None:
        return self.atom(atom) if self.is_visible(atom) else None

    def priority(self, pair: Pair, true: set[Literal]) -> StatedPriority:
        """With the place of a statement that gives it in this answer set."""
        number = next((number for atom, number in self._naming.stated[pair] if atom in true), None)
        site = self._nomore_site(pair) if number is None else self._naming.priority_sites[number]
        where = place(site.locate(site.location)) if site else None
        return StatedPriority(self.name(pair[0]), self.name(pair[1]), where)

    def _nomore_site(self, pair: Pair) -> PrioritySite | None:
        """The statement for a `preferred/2` atom: one that spells it out, or else the only one that fits."""
        ground, open_ended = self._nomore_sites
        wanted = self._naming.pattern(pair[0]), self._naming.pattern(pair[1])
        fitting = ground.get(wanted) or [site for each, site in open_ended if all(map(overlap, wanted, each))]
        return fitting[0] if wanted in ground or len(fitting) == 1 else None

    @cached_property
    def _nomore_sites(self) -> tuple[dict[Patterns, list[PrioritySite]], list[tuple[Patterns, PrioritySite]]]:
        ground: dict[Patterns, list[PrioritySite]] = {}
        open_ended = []
        for site in self._naming.priority_sites:
            patterns = self._naming.site_patterns(site)
            if any(None in each for each in patterns):
                open_ended.append((patterns, site))
            else:
                ground.setdefault(patterns, []).append(site)
        return ground, open_ended

    def rule(self, marker: Atom) -> SourceRule:
        if marker not in self._rules:
            self._rules[marker] = self.written(self._naming.site_of[marker], self.heads.get(marker, ()))
        return self._rules[marker]

    def written(self, site: RuleSite, heads: Iterable[Atom] = ()) -> SourceRule:
        text = self.sources.text(site.location, site.text)
        return SourceRule(text, place(site.location), tuple(map(self.atom, heads)))

    def label(self, marker: Atom) -> str:
        """A rule's name, with its head where other rules share the name."""
        name = self._program.name_of[marker]
        if len(self._program.markers[name]) == 1:
            return str(self.name(name))
        rule = self.rule(marker)
        return f"{self.name(name)} [{rule.heads[0] if rule.heads else rule.location}]"

    def owner(self, body: Body) -> Atom | None:
        """The marker of the named rule whose head a ground rule with this body belongs to."""
        todo, seen = [body], set()
        while todo:
            for atom in todo.pop():
                name = self._program.name_of.get(atom)
                if name is not None and name != self.unnamed:
                    return atom
                if atom > 0 and atom not in seen and self._carries_head(atom):
                    seen.add(atom)
                    todo += [rule.body for rule in self.rules_for(atom)]
        return None

    def _carries_head(self, atom: Atom) -> bool:
        if self.is_visible(atom) or atom in self._program.ground.facts:
            return False
        return self._graph.definitions.carries_head(atom)

    def rules_for(self, atom: Atom) -> list[Rule]:
        definitions = self._graph.definitions
        return [Rule((atom,), body) for body in definitions.bodies(atom)] + definitions.rules(atom)

    @cached_property
    def heads(self) -> dict[Atom, list[Atom]]:
        """The user's atoms that each marker's rule can derive."""
        heads: dict[Atom, dict[Atom, None]] = defaultdict(dict)
        for atom in self.visible():
            for rule in self.rules_for(atom):
                if marker := self.owner(rule.body):
                    heads[marker][atom] = None
        return {marker: list(atoms) for marker, atoms in heads.items()}

    def unnamed_rule(self, heads: Sequence[Atom], rule: Rule) -> SourceRule:
        """A ground rule with these of the user's atoms as its head."""
        body = self.printer.unwrapped(rule)
        atoms = [(self.symbols[abs(each)], each > 0) for each in body.body if abs(each) in self.symbols]
        found: tuple[str, str] | None
        if heads and heads[0] in self._priorities:
            stated = self._naming.stated[self._priorities[heads[0]]]
            site = self._naming.priority_sites[next(n or 0 for atom, n in stated if atom == heads[0])]
            location = site.locate(site.location)
            found = self.sources.text(location, self.printer.rule(heads, rule)), place(location)
        else:
            found = self.sources.find(self.symbols[heads[0]] if heads else None, atoms)
        text, where = found or (self.printer.rule(heads, rule), None)
        return SourceRule(text, where, tuple(map(self.atom, heads)))
