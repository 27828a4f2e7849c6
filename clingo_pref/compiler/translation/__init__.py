"""Defaults as the plain rules with variables that one would write by hand, so that gringo alone grounds them.

    tax(P,I/5) :- &default(base), income(P,I).        tax(P,I/5) :- income(P,I), not #holds1(P).
    tax(P,0)   :- &default(poor), poor(P).            tax(P,0)   :- poor(P).
    &unique { tax/2 }.    &prefer(poor, base).        #holds1(P) :- poor(P).

The law: if the bodies of all rivals can be settled before any of their heads, then a default can be the first to
derive its head exactly when no default above it has a true body. `keyed` and `paired` apply that law.

Bodies can depend on the group itself in two cases. They may read only *earlier* keys (`descent`), and then the law
holds for one key after the other. Or, but for B, they may be those of the lowest defaults, for which nothing waits.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from clingo.ast import AST

from ...program.semantics import D, Semantics
from ...syntax.safety import are_safe
from ...syntax.trees import Signature
from ..groups import Group
from . import descent, keyed, paired
from .comparing import Knowledge, name_probes
from .shapes import Hidden, Shape, Surroundings, UntranslatableError, Written

__all__ = ["Knowledge", "Surroundings", "Translation", "UntranslatableError", "Written"]


class Translation:
    """Of the groups of one component. Raises UntranslatableError, now or once more is known.

    What it needs to know of the ground program comes as one `Knowledge` for each shape. It keeps its results.
    """

    def __init__(self, groups: Sequence[Group], surroundings: Surroundings) -> None:
        self.surroundings = surroundings
        self.shapes = [Shape(group, surroundings) for group in groups]
        self.is_recursive = any(
            rule.is_recursive for each in self.shapes for rule in (*each.defaults, *each.plain)
        )
        if self.is_recursive and not all(shape.is_keyed for shape in self.shapes):
            raise UntranslatableError("it depends on itself, and its conflicts have no common key")
        self.name_probes = [name_probes(shape) for shape in self.shapes]
        self.fact_probes = [
            rule for shape in self.shapes for rule in (keyed if shape.is_keyed else paired).probes(shape)
        ]
        names = (rule for probes in self.name_probes for each in probes.values() for rule in each)
        self.probes = [*self.fact_probes, *_checked(list(names))]
        """Rules to ground in a call before the others. They tell `Knowledge` what it needs, and `rules` use them."""
        self._rules: dict[tuple[Knowledge, ...], list[Written] | str] = {}

    def needs_descent(self, known: Sequence[Knowledge], semantics: Semantics | None) -> bool:
        """Whether the law holds only if `edges` have no cycle."""
        if not self.is_recursive:
            return False
        pairs = zip(self.shapes, known, strict=True)
        needs = any(keyed.needs_descent(*each, semantics or D) for each in pairs)
        return needs and not self._descends

    @cached_property
    def _descends(self) -> bool:
        return descent.by_offsets(self.shapes, self.surroundings)

    @cached_property
    def edges(self) -> tuple[Signature, list[AST]]:
        """A predicate that leads from each key to the keys that it reads, and its rules."""
        predicate = Hidden(self.shapes[0].stem).name("edge"), 2
        return predicate, _checked(descent.edge_rules(predicate[0], self.shapes[0], self.surroundings))

    def rules(self, known: tuple[Knowledge, ...]) -> list[Written]:
        if known not in self._rules:
            try:
                self._rules[known] = list(map(self._write, self.shapes, known))
            except UntranslatableError as obstacle:
                self._rules[known] = str(obstacle)
        rules = self._rules[known]
        if isinstance(rules, str):
            raise UntranslatableError(rules)
        return rules

    def _write(self, shape: Shape, known: Knowledge) -> Written:
        hidden, around = Hidden(shape.stem), self.surroundings
        if shape.is_keyed:
            written = keyed.translate(shape, known, hidden, self.shapes)
        else:
            written = paired.translate(shape, known, hidden)
        if not written.is_stratified and around.must_yield_facts and not around.chosen:
            raise UntranslatableError("a later rule needs its conclusions as facts")
        _checked([*written.first, *written.rest])
        # To ground the helpers in a call of their own is safe only if they are facts: see `Marking.external`.
        untied = written.untied if around.reads_only_facts else None
        return written._replace(first=[*hidden.declarations(), *written.first], untied=untied)


def _checked(rules: list[AST]) -> list[AST]:
    """We take bodies apart and put them together again, and gringo has the last word on what binds a variable."""
    if rules and not are_safe(rules):
        raise UntranslatableError("gringo could not bind the variables of its translation")
    return rules
