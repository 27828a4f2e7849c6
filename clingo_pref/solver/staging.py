"""Grounding the stages of a `Plan`, and choosing the route of each group of defaults once its stage has come."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count

from clingo import ast
from clingo.ast import AST
from clingo.control import Control

from ..clingo5.backend import LazyBackend
from ..compiler.loading import Trees
from ..compiler.stages import Block, Plan, Stage
from ..compiler.translation import Translation, UntranslatableError, Written
from ..program.ground import GroundProgram
from ..program.semantics import Semantics
from ..readback.knowledge import has_cycle, knowledge
from ..readback.reader import ProgramReader
from ..syntax.building import NOWHERE
from ..syntax.places import STAGE
from ..syntax.trees import Signature, complement

Routes = dict[Signature, str | None]
"""For each predicate that has defaults: None if they were translated, or else the reason why not."""

Sieve = Callable[[Sequence[AST]], Sequence[AST]]
"""Gets the rules of each ground call, and returns those that are to be grounded now."""


class Staging:
    """One pass through a plan. `Preparation.prepare` deals with the defaults of the last stage.

    A sieve keeps rules back for facts that are yet to come. So each group gets a translation that is right whatever
    its bodies hold, and a group that has none raises UntranslatableError. The sieve must let all priorities through,
    and give up where a choice rule has an instance: see `Knowledge.flags_ties`.
    """

    def __init__(
        self,
        control: Control,
        reader: ProgramReader,
        ground: GroundProgram,
        semantics: Semantics | None,
        ground_part: Callable[[str], None],
        start_recording: Callable[[], None],
        sieve: Sieve | None = None,
    ) -> None:
        self._sieve = sieve
        self._control, self._reader, self._ground, self._semantics = control, reader, ground, semantics
        self._ground_part, self._start_recording = ground_part, start_recording
        self._domains, self._numbers = reader.hidden.domains, count(1)
        self._routes: Routes = {}

    def run(self, plan: Plan) -> Routes:
        """The first stage must have been grounded."""
        self._reader.concluded_priorities = plan.concluded_priorities
        for stage in plan.stages:
            waiting = self._ground_translations(stage, plan.externals)
            if not waiting:
                continue
            self._start_recording()
            self._ground_trees(
                [*plan.externals, *(tree for each in waiting for tree in (*each.trees, *each.markers))]
            )
            groups = (group for block in waiting if block.can_decide for group in block.groups)
            heads = {
                head for group in groups for each in group.predicates for head in (each, complement(each))
            }
            if heads and stage is not plan.stages[-1]:
                with LazyBackend(self._control, self._ground) as backend:
                    self._reader.finish_stage(self._control, backend, heads, decide=self._semantics)
        return self._routes

    def _ground_translations(self, stage: Stage, externals: Sequence[AST]) -> list[Block]:
        """Ground all of the stage but the blocks that take the waiting graph, and return these."""
        self._ground_trees(
            [
                probe
                for each in stage.blocks
                if isinstance(each.translation, Translation)
                for probe in (each.translation.fact_probes if self._sieve else each.translation.probes)
            ]
        )
        trees, waiting = list(stage.trees), []
        for block in stage.blocks:
            reason = None
            try:
                trees += (*self._translate(block.translation), *block.trees)
            except UntranslatableError as obstacle:
                if self._sieve:
                    raise
                reason = str(obstacle)
                waiting.append(block)
            self._routes.update(
                (predicate, reason) for group in block.groups for predicate in group.concluded
            )
        if stage.is_recorded and trees:
            self._start_recording()
            trees += externals
        self._ground_trees(trees)
        return waiting

    def _translate(self, translation: Translation | str) -> list[AST]:
        control, reader, domains = self._control, self._reader, self._domains
        if isinstance(translation, str) or control.is_conflicting:
            raise UntranslatableError(
                translation if isinstance(translation, str) else "the program has no answer"
            )
        reader.hidden.read(control)
        known = tuple(
            knowledge(
                shape,
                () if self._sieve else probed,
                domains,
                reader.order(control) if self._semantics and shape.group.orders else None,
            )
            for shape, probed in zip(translation.shapes, translation.name_probes, strict=True)
        )
        known = tuple(each._replace(flags_ties=self._sieve is not None) for each in known)
        if translation.needs_descent(known, self._semantics):
            if self._sieve:
                raise UntranslatableError("only the facts can tell whether a key depends on itself")
            edge, rules = translation.edges
            self._ground_trees(rules)
            domains.update(control)
            if has_cycle(domains, edge):
                raise UntranslatableError("a key may depend on itself")
        rules = [rule for each in translation.rules(known) for rule in self._remaining(each)]
        rules += (rule for shape in translation.shapes for rule in shape.further_rules)
        reader.leave_to_grounder(predicate for shape in translation.shapes for predicate in shape.predicates)
        reader.has_decided |= any(each.maybe for each in known)
        self._ground.may_loop |= translation.is_recursive
        return rules

    def _remaining(self, written: Written) -> list[AST]:
        """Most rule bases have no tie, and it pays to find that out first."""
        if not written.untied or self._sieve:
            return [*written.first, *written.rest]
        ties, shorter = written.untied
        self._ground_trees(written.first)
        self._domains.update(self._control)
        return written.rest if self._domains.size(ties) else shorter

    def _ground_trees(self, trees: Sequence[AST]) -> None:
        if trees := self._sieve(trees) if self._sieve else trees:
            part = f"{STAGE}{next(self._numbers)}"
            Trees([ast.Program(NOWHERE, part, []), *trees]).load(self._control)
            self._ground_part(part)
