"""Backtracking over the coloring sequences of one formation.

The papers leave open which rule a choice takes, and many sequences end in the same coloring. To meet each
answer set once, the search remembers the choices that it has *searched* to their end: every answer set
that agrees with one of them has been found.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...errors import PreferenceError
from ...paper.coloring import (
    COLORS,
    EMPTY,
    MINUS,
    PLUS,
    Coloring,
    Undefined,
    blocked,
    is_total,
    supported,
    unblocked,
    unsupported,
)
from ...paper.dependency_graph import DependencyGraph
from ...paper.height_function import layers
from ...paper.operators import excused, rounds
from ...paper.program import Rule, heads
from ...program.semantics import D, Head
from . import reasons
from .results import ColorChange, ColoringStep
from .sequences import ONLY_U, Choice, Formation, Stage


class _Node(NamedTuple):
    coloring: Coloring
    step: int
    searched: Coloring = EMPTY
    """The choices that were searched to the end. A rule can be in more than one of its sets."""
    next: tuple[Choice, Rule] | None = None
    """The choice to make here, if it is decided already."""


class Search:
    def __init__(self, graph: DependencyGraph, formation: Formation, max_steps: int) -> None:
        self.steps: list[ColoringStep] = []
        self._graph, self._formation = graph, formation
        # Without priorities, the three semantics agree.
        self._semantics = formation.semantics or D
        self._max_steps, self._work = max_steps, 0
        self._stack: list[_Node] = []

    @property
    def exhausted(self) -> bool:
        return not self._stack

    def path(self) -> tuple[ColoringStep, ...]:
        """The sequence that ends in the latest step."""
        steps = self.steps[-1:]
        while steps[-1].parent:
            steps.append(self.steps[steps[-1].parent - 1])
        return tuple(reversed(steps))

    def colorings(self) -> Iterator[Coloring]:
        """Each admissible coloring once, right after its last step."""
        self._descend(_Node(EMPTY, 0))
        while self._stack:
            node = self._stack.pop()
            if chosen := node.next or self._select(node):
                self._choose(node, *chosen)
            elif total := self._finish(node):
                yield total

    def _descend(self, node: _Node) -> None:
        stage = self._formation.propagate
        reached = self._apply(stage, node) if stage else node
        if reached and not self._leads_back(reached):
            self._stack.append(reached)

    def _select(self, node: _Node) -> tuple[Choice, Rule] | None:
        """The first rule that allows a choice. One that can block a searched rule goes before the others."""
        graph, c = self._graph, node.coloring
        undecided = (node.searched.plus | node.searched.minus) - c.colored()
        wanted = {atom for rule in undecided for atom in rule.negative if self._formation.propagate}
        for choice in self._formation.choices:
            rules = choice.candidates(graph, c) - node.searched[COLORS.index(choice.color)]
            if choice.color == PLUS and not self._formation.both_colors:
                rules -= graph.constraints
            if rules:
                rule = min(rules, key=lambda rule: (rule.head not in wanted, rule.number))
                if choice.color == PLUS and rule in graph.constraints:
                    return choice._replace(color=MINUS), rule
                return choice, rule
        return None

    def _choose(self, node: _Node, choice: Choice, rule: Rule) -> None:
        if not self._formation.both_colors:
            rest = node._replace(searched=node.searched.adding(rule, choice.color))
            guided = self._formation.semantics and choice.color == PLUS
            if not (guided and self._is_unavoidable(node.coloring, rule)) and not self._repeats(rest):
                self._stack.append(rest)
        elif choice.color == PLUS:
            self._stack.append(node._replace(next=(choice._replace(color=MINUS), rule)))
        c = choice.operator(self._graph, node.coloring, rule, choice.color)
        change = ColorChange(str(rule), choice.color, "choice")
        self._record(ColoringStep(0, node.step, choice.letter + choice.color, (change,), choice=True))
        self._descend(_Node(c, len(self.steps), node.searched))

    def _is_unavoidable(self, c: Coloring, rule: Rule) -> bool:
        """Whether every preferred answer set from here on applies a rule, as only lower rules could block it."""
        left = self._graph.rules - c.minus - c.pending - {rule}
        if self._semantics.head is not Head.NEVER and rule.head in heads(left):
            return False
        blockers = heads(left - self._graph.below([rule]))
        return rule in supported(self._graph, c) and rule.negative.isdisjoint(blockers)

    def _finish(self, node: _Node) -> Coloring | None:
        graph, formation = self._graph, self._formation
        stages = formation.finish
        if formation.heights and not self._semantics.needs_support:
            # Under B, a height function does not rule out circular support.
            stages += (ONLY_U,)
        for stage in stages:
            if not (reached := self._apply(stage, node)):
                return None
            node = reached
        c = node.coloring
        if not is_total(graph, c):
            self._fail(node, reasons.stuck(graph, c))
            return None
        if self._leads_back(node) or (formation.heights and not self._has_heights(node)):
            return None
        return c

    def _apply(self, stage: Stage, node: _Node) -> _Node | None:
        c, changes, failure = node.coloring, [], None
        try:
            for operator, extended in rounds(self._graph, c, *stage.operators):
                changes += reasons.changes(self._graph, operator, c, extended)
                c = extended
        except Undefined as problem:
            failure = reasons.undefined(self._graph, c, problem.rules, self._semantics)
        self._record(ColoringStep(0, node.step, stage.name, tuple(changes), failure=failure))
        return None if failure else _Node(c, len(self.steps), node.searched)

    def _has_heights(self, node: _Node) -> bool:
        found = layers(self._graph, node.coloring, self._semantics)
        placed = frozenset[Rule]().union(*found)
        failure = (
            None if placed == self._graph.rules else reasons.no_height(self._graph, placed, node.coloring)
        )
        heights = tuple(tuple(map(str, sorted(layer))) for layer in found)
        self._record(ColoringStep(0, node.step, "H*", heights=heights, failure=failure))
        return not failure

    def _repeats(self, node: _Node) -> list[Rule]:
        """The searched choices that every answer set from here on would agree with."""
        graph, c, searched = self._graph, node.coloring, node.searched
        rules = (searched.plus & c.plus) | (searched.minus & c.minus)
        if searched.pending:
            rules |= searched.pending & excused(graph, c, self._semantics)
        if self._formation.propagate and (searched.plus or searched.minus):
            # From here on, a searched rule has the other color.
            known = Coloring(c.plus | searched.minus, c.minus | searched.plus, c.pending)
            rules |= searched.plus & supported(graph, known) & unblocked(graph, known)
            rules |= searched.minus & (unsupported(graph, known) | blocked(graph, known))
        return sorted(rules)

    def _leads_back(self, node: _Node) -> bool:
        rules = self._repeats(node)
        if rules:
            self._fail(
                node,
                f"this leads back to the choice {node.searched.color(rules[0])} {rules[0]}, which was searched",
            )
        return bool(rules)

    def _fail(self, node: _Node, failure: str) -> None:
        # After backtracking, running out of choices is no news.
        if node.step == len(self.steps):
            self.steps[-1] = replace(self.steps[-1], failure=failure)

    def _record(self, step: ColoringStep) -> None:
        self._work += max(1, len(step.changes) + sum(map(len, step.heights)))
        if self._work > self._max_steps > 0:
            raise PreferenceError(
                f"error: the search takes more than {self._max_steps:,} steps\n"
                "  try fewer answers, a smaller program or a sequence that propagates more, such as VI;\n"
                "  or raise the limit with --max-steps"
            )
        self.steps.append(replace(step, number=len(self.steps) + 1))
