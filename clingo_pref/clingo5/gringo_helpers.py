"""The ways to derive each atom, read from what gringo makes of disjunctions, conditions and aggregates."""

from __future__ import annotations

from collections.abc import Sequence

from ..program.components import cyclic_components
from ..program.ground import Atom, Body, OrderedProgram, Rule


class GringoHelpers:
    """For each atom, its rules with no disjunction left and none of gringo's scaffolding.

    For a recursive condition, or a recursive aggregate that is no plain bound, gringo adds *saturation*
    rules `q; l :- not not x`, and *equivalences* that derive the user's atoms back from helpers. No user
    wrote these, so they must not derive anything here. Without a head cycle they change no answer set.
    """

    def __init__(self, program: OrderedProgram) -> None:
        self._program = program
        self._ground = ground = program.ground
        self._scaffolded = ground.has_weights or bool(ground.disjunctions)
        self._head_cycle: dict[Atom, int] | None = None
        given = ground.theory_atoms | (ground.externals - ground.defined_externals)
        self.free = ground.facts | given if given else ground.facts
        """The atoms that are free even if they have rules."""
        self._carries_head: dict[Atom, bool] = {}

    def is_free(self, atom: Atom) -> bool:
        """Whether the atom is derived from the start if it is true."""
        return atom in self.free or (atom not in self._ground.normal and atom not in self._ground.other)

    def bodies(self, atom: Atom) -> Sequence[Body]:
        """The bodies of the atom's normal rules."""
        bodies = self._ground.normal.get(atom, ())
        if not self._scaffolded:
            return bodies
        if self._ground.disjunctions:
            if self._stands_in_disjunction(atom):
                # gringo also derives it back from the element, to keep the disjunction minimal.
                return ()
            bodies = [body for body in bodies if not self._is_echo(atom, body)]
        head = (atom,)
        return [
            body
            for body in bodies
            if (len(body) > 1 and body[0] > 0 < body[1]) or not self._is_equivalence(head, body)
        ]

    def rules(self, atom: Atom) -> list[Rule]:
        """The atom's choice rules, weight rules and shifted disjunctions, each with it as the only head."""
        rules = []
        for rule in self._ground.other.get(atom, ()):
            if rule.choice or len(rule.head) == 1:
                rules.append(rule._replace(head=(atom,)))
            elif not self._is_saturation(rule) and not self._is_equivalence(rule.head, rule.body):
                rules.append(rule)
        return rules

    def rivals(self, atom: Atom, rule: Rule) -> list[Atom]:
        """The head atoms that keep a disjunction from deriving the atom."""
        if len(rule.head) == 1:
            return []
        cycles = self._head_cycles()
        return [
            other for other in rule.head if other != atom and cycles.get(other, -1) != cycles.get(atom, -2)
        ]

    def carries_head(self, atom: Atom) -> bool:
        """Whether the atom is a marker, or a helper between a rule's body and its head atoms."""
        if atom in self._program.name_of:
            return True
        known = self._carries_head.get(atom)
        if known is None:
            bodies = self._ground.normal.get(atom, ())
            named = any(literal in self._program.name_of for body in bodies for literal in body)
            known = (named and self._program.is_helper(atom)) or self._stands_in_disjunction(atom)
            self._carries_head[atom] = known
        return known

    def doubtful(self) -> list[list[Atom]]:
        """The positive loops that hold by saturation alone. No order of derivation explains them."""
        saturated = [rule.head for rule in self._ground.disjunctions if self._is_saturation(rule)]
        if not saturated:
            return []
        cycles = self._head_cycles()
        loops: dict[int, list[Atom]] = {
            cycles[a]: [] for a, b in saturated if cycles.get(a, -1) == cycles.get(b, -2)
        }
        for atom, loop in cycles.items():
            if loop in loops:
                loops[loop].append(atom)
        return list(loops.values())

    def _head_cycles(self) -> dict[Atom, int]:
        if self._head_cycle is None:
            heads = (atom for rule in self._ground.disjunctions for atom in rule.head)
            components = cyclic_components(heads, self._ground.positive_bodies)
            self._head_cycle = {
                atom: index for index, component in enumerate(components) for atom in component
            }
        return self._head_cycle

    def _stands_in_disjunction(self, atom: Atom) -> bool:
        """Whether the atom is gringo's stand-in for a conditional element of a disjunction."""
        return any(
            len(rule.head) > 1
            and not rule.choice
            and not self._is_saturation(rule)
            and not self._is_equivalence(rule.head, rule.body)
            for rule in self._ground.other.get(atom, ())
        ) and self._program.is_helper(atom)

    def _is_saturation(self, rule: Rule) -> bool:
        if len(rule.head) != 2 or len(rule.body) != 1 or rule.body[0] > 0 or rule.choice:
            return False
        return any(
            self._negates(helper, other) and self._program.is_helper(helper)
            for helper, other in (rule.head, rule.head[::-1])
        )

    def _negates(self, atom: Atom, other: Atom) -> bool:
        return any(len(body) == 1 and body[0] == -other for body in self._ground.normal.get(atom, ()))

    def _is_echo(self, atom: Atom, body: Body) -> bool:
        """Whether this is `q :- x` of a saturation, where the aggregate x has q as an element."""
        return (
            len(body) == 1
            and any(map(self._is_saturation, self._ground.other.get(atom, ())))
            and any(
                rule.weights is not None and atom in rule.body for rule in self._ground.other.get(body[0], ())
            )
            and self._program.is_helper(atom)
        )

    def _is_equivalence(self, head: Sequence[Atom], body: Body) -> bool:
        """Whether the rule derives, from a helper, the conjunct or the disjuncts that define it."""
        positive = [literal for literal in body if literal > 0]
        if len(positive) != 1:
            return False
        definitions = self._ground.normal.get(positive[0], ())
        if len(definitions) == 1:
            matches = len(head) == len(body) == 1 and len(definitions[0]) > 1 and head[0] in definitions[0]
            matches = matches and not self._stands_in_disjunction(positive[0])
        else:
            matches = (
                len(definitions) == len(head) + len(body) - 1 > 1
                and all(len(definition) == 1 for definition in definitions)
                and {definition[0] for definition in definitions if definition[0] > 0} == set(head)
            )
        return matches and self._program.is_helper(positive[0])
