"""Turning a gap between two programs into rules to add, and having the solver confirm them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from clingo import Symbol

from ... import api
from ...errors import error
from ...program.semantics import Semantics
from .editing import edited
from .inputs import Input
from .rules import RuleBase
from .search import MODEL, SEQUENCE, Gap


class Witness(NamedTuple):
    text: str
    answer: tuple[Symbol, ...]
    side: int
    """The program that has the answer once the text is added."""


def build(gap: Gap, bases: Sequence[RuleBase], semantics: Semantics | None) -> Witness:
    """`semantics` is None if there are no priorities."""
    facts = gap.there if gap.kind == MODEL else gap.here
    rest = sorted(gap.there - facts)
    lines = [f"{atom}." for atom in sorted(facts - _derived_anyway(facts, gap.there, bases))]
    at_once = semantics is not None and not semantics.needs_support
    # A ring derives all of the rest as soon as a program derives any of it. Under B it does more: its
    # heads count as derived from the start. That hides a gap in the sequence, and is needed for any other.
    if (gap.kind != SEQUENCE) if at_once else len(rest) > 1:
        lines += (f"{atom} :- {rest[index - 1]}." for index, atom in enumerate(rest))
    if any(base.shows for base in bases):
        atoms = (atom for base in bases for atom in base.atoms())
        signatures = {f"{'-' * atom.negative}{atom.name}/{len(atom.arguments)}" for atom in atoms}
        lines += (f"#show {signature}." for signature in sorted(signatures))
    side = 1 - gap.side if gap.kind == MODEL else gap.side
    return Witness("".join(f"{line}\n" for line in lines), tuple(sorted(gap.there)), side)


def _derived_anyway(
    facts: frozenset[Symbol], there: frozenset[Symbol], bases: Sequence[RuleBase]
) -> set[Symbol]:
    """Facts that both programs derive from the others, by rules that wait for no priority."""
    free = []
    for base in bases:
        lower = {priority.lower for priority in base.priorities}
        free.append(dict.fromkeys(rule.content for rule in base.rules if rule.name not in lower))
    derived: set[Symbol] = set()
    needed: set[Symbol] = set()
    for content in free[0]:
        usable = content in free[1] and content.is_normal and not content.is_loop and content.applies(there)
        if usable and content.head | content.positive <= facts and needed.isdisjoint(content.head):
            derived |= content.head
            needed |= content.positive
    return derived


def confirm(
    witness: Witness,
    inputs: Sequence[Input],
    bases: Sequence[RuleBase],
    semantics: str,
    arguments: Sequence[str],
) -> None:
    answer = set(witness.answer)
    atoms = dict.fromkeys(atom for base in bases for atom in base.atoms())
    exactly = "".join(f":- {'not ' * (atom in answer)}{atom}.\n" for atom in atoms)
    for side, each in enumerate(inputs):
        text = f"{edited(each.sections)}\n{witness.text}{exactly}"
        options = [*arguments, "--eq=0"]
        answers = api.solve(
            text, semantics=semantics, syntax=each.syntax, arguments=options, logger=lambda *_: None
        )
        if any(True for _ in answers) != (side == witness.side):
            raise error(
                "<cmd>",
                "the programs seem to differ, but the solver does not confirm this witness:",
                *witness.text.splitlines(),
                "define each constant alike in both programs; if they are, please report this as a bug",
            )
