"""Reading the hidden atoms after each grounding step."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clingo import Symbol
from clingo.control import Control

from ..clingo5 import c_api
from ..clingo5.c_api import RawSymbol
from ..clingo5.domains import Domains, Signature, has_known_layout
from ..clingo5.public_domains import PublicDomains
from ..compiler.rewriting import Rewriter
from ..compiler.sites import GUARD, NEVER, PART, PREFER, RANK, RuleSite
from ..errors import OrderError, message
from ..program.ground import Atom, GroundProgram
from ..syntax.dialects import NATIVE, NOMORE
from ..syntax.terms import Constants, constants_of
from ..syntax.words import Word

_BATCH = 256


class Markers(NamedTuple):
    """The ground instances that one step gave one rule of the source."""

    site: RuleSite
    atoms: list[Atom]
    names: list[RawSymbol]


class Priority(NamedTuple):
    atom: Atom
    higher: RawSymbol
    lower: RawSymbol
    site: RawSymbol | None
    """The number of its `&prefer` statement."""


class WordAtom(NamedTuple):
    """A ground atom of a `WordSite`."""

    atom: Atom
    arguments: Sequence[RawSymbol]


class Position(NamedTuple):
    """How much `HiddenAtoms` had read at some time."""

    markers: int = 0
    priorities: int = 0
    ranks: int = 0


class HiddenAtoms:
    """All that was ever grounded. It knows atoms by their literals, so it keeps those that a cleanup deletes."""

    def __init__(self, rewriter: Rewriter, ground: GroundProgram) -> None:
        self._rewriter, self._ground = rewriter, ground
        self.domains: Domains = Domains() if has_known_layout() else PublicDomains()
        self.guard: Atom = 0
        self.guard_is_fact = False
        self.never: Atom = 0
        self.markers: list[Markers] = []
        """The markers of named rules, and with origins of unnamed ones. Defaults are not here."""
        self._priorities: dict[str, list[Priority]] = {NATIVE: [], NOMORE: []}
        self.ranks: dict[RawSymbol, tuple[RawSymbol, RawSymbol]] = {}
        """For a name, its rank and the number of the `&rank` statement."""
        self.parts: dict[str, list[Sequence[Symbol]]] = defaultdict(list)
        """The arguments with which each part that has named rules was grounded."""
        self._word_atoms: dict[Word, list[WordAtom]] = defaultdict(list)
        self.constants: Constants = lambda _: None
        self._symbolic: set[Atom] = set()
        self._unread = deque(self.domains.visible)

    @property
    def priorities(self) -> list[Priority]:
        return self._priorities[self._rewriter.syntax]

    @property
    def nomore_atoms(self) -> list[Atom]:
        """The atoms of `preferred/2`, whether or not they are priorities."""
        return [each.atom for each in self._priorities[NOMORE]]

    def position(self) -> Position:
        return Position(len(self.markers), len(self.priorities), len(self.ranks))

    def read(self, control: Control) -> None:
        domains, rewriter = self.domains, self._rewriter
        domains.update(control)
        self.constants = constants_of(control)
        self._unread = deque(domains.visible)
        guard, never = (control.symbolic_atoms[each] for each in (GUARD, NEVER))
        self.guard, self.never = guard.literal if guard else 0, never.literal if never else 0
        self.guard_is_fact = bool(guard and guard.is_fact)
        if self.guard:
            self._ground.facts.add(self.guard)
        for site in rewriter.sites.rules:
            if site.head is None:
                atoms, names = [], []
                for atom, terms in domains.unread_atoms(self, site.marker):
                    atoms.append(atom)
                    names.append(terms[0])
                if atoms:
                    self.markers.append(Markers(site, atoms, names))
        self.note_facts(PREFER, RANK, *[("preferred", 2)] * rewriter.reads_nomore)
        start = len(self._priorities[NATIVE])
        self._priorities[NATIVE] += [
            Priority(atom, terms[0], terms[1], terms[2]) for atom, terms in domains.unread_atoms(self, PREFER)
        ]
        self._symbolic.update([each.atom for each in self._priorities[NATIVE][start:]])
        if rewriter.reads_nomore:
            found = list(domains.unread_atoms(self, ("preferred", 2)))
            self._priorities[NOMORE] += [Priority(atom, terms[0], terms[1], None) for atom, terms in found]
        for _, (name, arguments) in domains.unread_atoms(self, PART):
            self.parts[c_api.symbol(name).string].append(c_api.symbol(arguments).arguments)
        if self._ground.disjunctions:
            self._ground.anonymous.update(domains.anonymous())
        self._read_ranks(control)

    def word_atoms(self, word: Word) -> Sequence[WordAtom]:
        """All ground atoms of the word so far. Only this call reads them, so a translated default pays nothing."""
        found = self._word_atoms[word]
        for site in self._rewriter.sites.words.get(word, ()):
            self.note_facts(site.marker)
            end = site.marker[1] - len(site.statement.parameters)
            for atom, terms in self.domains.unread_atoms(self, site.marker):
                found.append(WordAtom(atom, terms[:end]))
                self._symbolic.add(atom)
        return found

    def all_word_atoms(self) -> Iterator[tuple[Atom, str, list[Symbol]]]:
        """Each with its word and its arguments, for the tools."""
        for word in list(self._rewriter.sites.words):
            for atom, arguments in self.word_atoms(word):
                yield atom, word.name, list(map(c_api.symbol, arguments))

    def note_facts(self, *predicates: Signature) -> None:
        """Ask the grounder for the facts of these predicates, if the recording may have missed some."""
        for predicate in predicates if self._ground.is_partial else ():
            self._ground.facts.update(self.domains.unread_facts(predicate))

    def is_symbolic(self, atom: Atom) -> bool:
        """Whether it is a user's atom, or stands for one of our words. This reads no more atoms than it has to."""
        while atom not in self._symbolic:
            if not self._unread:
                return False
            # Predicates take turns, so that one with a million facts does not hold up a small one.
            signature = self._unread.popleft()
            batch = self.domains.unread_literals(None, signature, _BATCH + len(self._symbolic))
            if batch is not None:
                self._symbolic.update(batch)
                self._unread.append(signature)
        return True

    def read_all_symbolic(self) -> None:
        self.is_symbolic(0)

    def _read_ranks(self, control: Control) -> None:
        ranks, facts = self.ranks, self._ground.facts
        for atom, (name, rank, site) in self.domains.unread_atoms(self, RANK):
            first, first_site = ranks.setdefault(name, (rank, site))
            if atom not in facts and not control.is_conflicting:
                raise self._rank_error(
                    site,
                    f"the rank of {c_api.symbol(name)} is not a fact",
                    "let its body hold only facts, or use &prefer for a priority that depends on the answer",
                )
            if first != rank:
                raise self._rank_error(
                    site,
                    f"{c_api.symbol(name)} has two ranks:",
                    f"{c_api.symbol(rank)}, and {c_api.symbol(first)} ({self.place_of_rank(first_site)})",
                    "keep one, or make the name say what the rank depends on",
                )

    def _rank_error(self, site: RawSymbol, text: str, *details: str) -> OrderError:
        return OrderError(message(self.place_of_rank(site), "error", text, *details))

    def place_of_rank(self, number: RawSymbol) -> str:
        return str(self._rewriter.sites.ranks[c_api.symbol(number).number].statement.place)
