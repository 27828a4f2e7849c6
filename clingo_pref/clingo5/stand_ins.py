"""Disjunctions as they were written, read back from gringo's rules (`output/literals.cc`).

A *stand-in* is a helper that takes the place of an element with a condition or a pool. With `l :- body.`:

    a : c ; b :- body.      h ; b :- l.    a :- h, c.             h :- a, c.
    a(1;2) ; b :- body.     h ; b :- l.    a(1) :- h. a(2) :- h.  h :- a(1), a(2).

No user wrote the last rule of each line. It would derive atoms too early, and close head cycles that are none.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..program.ground import Atom, Body, GroundRule, OrderedProgram


class StandIn(NamedTuple):
    atoms: Sequence[Atom]
    """The atoms of the element."""
    rule: GroundRule
    """The disjunction, with this stand-in in its head."""


class StandIns:
    def __init__(self, program: OrderedProgram) -> None:
        self._program, self._normal, self._other = program, program.ground.normal, program.ground.other
        self._known: dict[Atom, StandIn | None] = {}
        self._sources: dict[tuple[Atom, int], set[Atom]] = {}

    def atoms(self, head: Atom) -> Sequence[Atom]:
        """The atoms that an atom in the head of a disjunction stands for."""
        stand_in = self._stand_in(head)
        return stand_in.atoms if stand_in else (head,)

    def as_written(self, atom: Atom, body: Body) -> GroundRule | None:
        """For `a :- h, c.` above, `a ; b :- l, c.` None if the body has no stand-in."""
        for helper in body if len(body) <= 2 else ():
            if stand_in := self._stand_in(helper):
                others = [each for each in stand_in.rule.head if each != helper]
                return GroundRule(
                    (atom, *others), (*stand_in.rule.body, *(each for each in body if each != helper))
                )
        return None

    def _stand_in(self, atom: Atom) -> StandIn | None:
        if len(self._normal.get(atom, ())) + len(self._other.get(atom, ())) != 2:
            return None
        if atom not in self._known:
            self._known[atom] = None
            self._known[atom] = self._read(atom)
        return self._known[atom]

    def _read(self, helper: Atom) -> StandIn | None:
        if atom_of_condition := self._with_condition(helper):
            atom, rule = atom_of_condition
            return StandIn(self._pool(atom) or (atom,), rule)
        if atoms := self._pool(helper):
            for rule in self._rules(helper):
                if self._is_disjunction(helper, rule):
                    return StandIn(atoms, rule)
                # A pool with a condition has a stand-in for each.
                if rule.body != atoms and (written := self.as_written(helper, rule.body)):
                    return StandIn(atoms, written)
        return None

    def _with_condition(self, helper: Atom) -> tuple[Atom, GroundRule] | None:
        rules = self._rules(helper)
        for back, rule in rules, rules[::-1]:
            if len(back.head) == 1 and len(back.body) == 2 and self._is_disjunction(helper, rule):
                for atom in back.body:
                    if self._follows(atom, helper, 2):
                        return atom, rule
        return None

    def _pool(self, helper: Atom) -> Body | None:
        """The atoms that derive the helper together, if it derives each of them."""
        for body in self._normal.get(helper, ()) if self._is_helper(helper) else ():
            if len(body) > 1 and all(self._follows(atom, helper, 1) for atom in body):
                return body
        return None

    def _is_disjunction(self, helper: Atom, rule: GroundRule) -> bool:
        """Whether the rule has the shape `h ; b :- l.` An equivalence has it too, but there h derives l."""
        positive = [literal for literal in rule.body if literal > 0]
        return (
            len(positive) == 1
            and not rule.choice
            and rule.weights is None
            and self._is_helper(helper)
            and self._is_helper(positive[0])
            and not self._follows(positive[0], helper, 1)
            and not self._follows(positive[0], helper, 2)
        )

    def _follows(self, atom: Atom, helper: Atom, length: int) -> bool:
        """Whether the atom has a body of that length with the helper in it."""
        if (atom, length) not in self._sources:
            bodies = self._normal.get(atom, ())
            self._sources[atom, length] = {each for body in bodies if len(body) == length for each in body}
        return helper in self._sources[atom, length]

    def _rules(self, atom: Atom) -> list[GroundRule]:
        return [
            *(GroundRule((atom,), body) for body in self._normal.get(atom, ())),
            *self._other.get(atom, ()),
        ]

    def _is_helper(self, atom: Atom) -> bool:
        return atom not in self._program.name_of and self._program.is_helper(atom)
