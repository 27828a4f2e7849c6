"""The sequence that justifies a preferred answer set: its named rules in the order of their heights."""

from __future__ import annotations

from clingo import Symbol

from ...engine.waiting_graph import DERIVED, MAXIMAL, SETTLED, Node, WaitingGraph, node
from ...program.ground import Literal
from ...program.semantics import Head
from ...solver.heights import Heights, OpenOption
from ..common.vocabulary import Vocabulary
from .results import Premise, Step

PREMISES = 100
"""The most that a step takes from aggregates and conditions, which many rules can share."""

SUPPORT, BLOCKAGE, HEAD = "support", "blockage", "head"


def role(graph: WaitingGraph, rule: int, way: OpenOption) -> str:
    """What a way of a SETTLED node stands for. Its options are the failures, the application, the heads."""
    marker, body = graph.rules[rule]
    if graph.semantics.head is not Head.NEVER and graph.program.heads.get(marker) == ():
        return HEAD
    failures = sum(literal not in graph.program.ground.facts for literal in body)
    return BLOCKAGE if way.position < failures else SUPPORT if way.position == failures else HEAD


def sequence(waiting: Heights, words: Vocabulary) -> tuple[Step, ...]:
    return _Sequence(waiting, words).steps()


class _Sequence:
    def __init__(self, waiting: Heights, words: Vocabulary) -> None:
        self._waiting, self._words = waiting, words
        self._numbers: dict[int, int] = {}
        self._leaves: dict[Node, list[Literal]] = {}

    def steps(self) -> tuple[Step, ...]:
        waiting, words = self._waiting, self._words
        # A rule that the grounder dropped stands here as the complement of its index.
        heights = {
            rule: waiting.of_rule(rule) or 0
            for rule in range(len(waiting.graph.rules))
            if waiting.name_of(rule) != words.unnamed
        }
        numbers = {symbol: name for name, symbol in enumerate(words.names)} if words.dropped else {}
        for index, (symbol, _) in enumerate(words.dropped):
            heights[~index] = 1 + (
                waiting.of_node[node(MAXIMAL, numbers[symbol])] if symbol in numbers else 0
            )
        order = sorted(heights, key=heights.__getitem__)
        self._numbers = {rule: number for number, rule in enumerate(order, 1)}
        steps = []
        above: dict[int | None, tuple[Symbol, ...]] = {None: ()}
        for rule in order:
            name = waiting.name_of(rule) if rule >= 0 else numbers.get(words.dropped[~rule][0])
            if name is not None and name not in above:
                above[name] = tuple(map(words.name, dict.fromkeys(waiting.above(name))))
            if rule >= 0:
                steps.append(self._step(rule, heights[rule], above[name]))
            else:
                symbol, site = words.dropped[~rule]
                steps.append(
                    Step(symbol, words.written(site), heights[rule], False, "dropped", (), False, above[name])
                )
        return tuple(steps)

    def _step(self, rule: int, height: int, after: tuple[Symbol, ...]) -> Step:
        waiting, words = self._waiting, self._words
        applied = waiting.is_applied(rule)
        # The ways are in the order in which a reader expects them, with the head last.
        way = next(
            way
            for way in waiting.options[node(SETTLED, rule)]
            if all(waiting.of_node.get(wait, height) < height for wait in way.waits)
        )
        purpose = role(waiting.graph, rule, way)
        literals, abridged = self._premises(way, with_condition=purpose != SUPPORT)
        if purpose == BLOCKAGE:
            blocked = any(literal > 0 for literal in literals) or (not literals and way.condition[0] > 0)
            reason = "blocked" if blocked else "unsupported"
        else:
            reason = "applied" if purpose == SUPPORT else "head"
        premises = tuple(
            self._premise(literal, height) for literal in sorted(literals, key=lambda each: each < 0)
        )
        name, source = words.name(waiting.name_of(rule)), words.rule(waiting.graph.rules[rule][0])
        return Step(name, source, height, applied, reason, premises, abridged, after)

    def _premises(self, way: OpenOption, *, with_condition: bool) -> tuple[list[Literal], bool]:
        words = self._words
        own = [literal for literal in way.condition if with_condition and words.is_visible(abs(literal))]
        inner: list[Literal] = []
        for wait in way.waits:
            if atom := words.atom_of(wait):
                own.append(atom)
            elif len(inner) <= PREMISES:
                inner += self._inner(wait)
        return list(dict.fromkeys(own + inner[:PREMISES])), len(inner) > PREMISES

    def _inner(self, helper: Node) -> list[Literal]:
        """The user's literals by which a helper was reached."""
        if helper not in self._leaves:
            leaves: dict[Literal, None] = {}
            todo, seen = [helper], {helper}
            for current in todo:
                for way in self._waiting.taken.get(current, ()):
                    leaves.update((each, None) for each in way.condition if self._words.is_visible(abs(each)))
                    fresh = [wait for wait in way.waits if wait not in seen and not self._words.atom_of(wait)]
                    todo += [wait for wait in fresh if wait >= 0]
                    seen.update(fresh)
                if len(leaves) > PREMISES:
                    break
            self._leaves[helper] = list(leaves)[: PREMISES + 1]
        return self._leaves[helper]

    def _premise(self, literal: Literal, height: int) -> Premise:
        waiting, words = self._waiting, self._words
        derived = node(DERIVED, literal)
        # Under B a head counts by being true, and may be derived only later.
        rule = (
            waiting.latest.get(derived)
            if literal > 0 and waiting.of_node.get(derived, height) < height
            else None
        )
        if rule is None:
            return Premise(words.atom(abs(literal)), literal > 0)
        direct = any(
            words.owner(way.condition) == waiting.graph.rules[rule][0] for way in waiting.taken[derived]
        )
        return Premise(words.atom(literal), True, self._numbers[rule], direct)
