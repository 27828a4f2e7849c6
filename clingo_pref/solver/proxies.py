"""Keeping the value of an external that gringo has given a rule.

    #external i. [true]     c :- #sum { -1: e, i; 1: c } >= 0.     e :- c.

For a recursive sum or condition, gringo adds rules for the atoms in it, and clasp takes no atom with a rule for
external. Our rewriting can make a sum look recursive, so this strikes more often than in plain clingo. Such an atom
gets the rule `i :- proxy.`, and the *proxy*, a new external, gets each value that is meant for it.
"""

from __future__ import annotations

from ..clingo5.backend import LazyBackend
from ..clingo5.gringo_helpers import GringoHelpers
from ..program.ground import Atom, OrderedProgram


class Proxies:
    def __init__(self) -> None:
        self._of: dict[Atom, Atom] = {}
        self.solved: set[Atom] = set()
        """The atoms that had a proxy at the last solve call. They can get no further rule."""

    def update(self, program: OrderedProgram, backend: LazyBackend) -> bool:
        """Pass on the values that were set since the last call. Returns whether it has added a rule."""
        ground = program.ground
        lost = GringoHelpers(program).lost_externals() if ground.disjunctions else []
        for atom in lost:
            self._of[atom] = proxy = backend.new_external()
            backend.add((atom,), (proxy,))
            ground.proxied.add(atom)
        for atom, proxy in self._of.items():
            if ground.values.get(proxy) != ground.values[atom] and proxy not in ground.released:
                backend.set_external(proxy, ground.values[atom])
        return bool(lost)
