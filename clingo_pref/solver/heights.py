"""The waiting graph in one answer set: the height at which each node is reached, and what stays stuck.

Beside the nodes of `core.graph`, `~index` is the *application* of the named ground rule of that index.
A MAXIMAL node waits for the higher names of derived priorities too, and a PRIORITY only for its atom.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from ..engine.waiting_graph import (
    DERIVED,
    KIND,
    MAXIMAL,
    PLACED,
    PRIORITY,
    SETTLED,
    Condition,
    Node,
    Option,
    WaitingGraph,
    node,
)
from ..program.components import cyclic_components
from ..program.ground import Atom, Literal

APPLICATION = -1


def kind(of: Node) -> int:
    return APPLICATION if of < 0 else of & KIND


def rule_of(of: Node) -> int | None:
    """The named ground rule that a node speaks of."""
    return ~of if of < 0 else of >> 3 if of & KIND == SETTLED else None


class OpenOption(NamedTuple):
    """An option whose condition holds."""

    condition: Condition
    waits: tuple[Node, ...]
    position: int = 0
    """Among the options of its node."""
    weight: int = 1
    head: Atom = 0
    """For a DERIVED node, the one of its `Heights.twins` that this way derives."""


class Heights:
    def __init__(
        self,
        graph: WaitingGraph,
        true: set[Literal],
        unnamed: int | None = None,
        dropped: Container[int] = (),
    ) -> None:
        """`unnamed` is the name that stands for none. The grounder dropped a rule of each in `dropped`."""
        self.graph, self.true = graph, true
        self._unnamed, self._dropped = unnamed, dropped
        self.options: dict[Node, list[OpenOption]] = {}
        self.bounds: dict[Node, int] = {}
        """The weight of ways that a node needs, where that is not 1."""
        self.of_node: dict[Node, int] = {}
        """Of the nodes that are reached. Only a named rule adds to a height."""
        self.taken: dict[Node, list[OpenOption]] = defaultdict(list)
        """The ways by which a node was reached."""
        self.latest: dict[Node, int | None] = {}
        """The last named rule to be applied before a node was reached."""
        self._rules_of: dict[Atom, list[int]] = defaultdict(list)
        for index, (marker, _) in enumerate(graph.rules):
            self._rules_of[marker].append(index)
        self._by_condition: dict[Condition, int] = {}
        self._twins = {
            atom: [twin for twin in priority.atoms if twin in true]
            for priority in graph.program.derived
            if len(priority.atoms) > 1
            for atom in priority.atoms
        }
        self._explore()
        self.deadlocks = self._reach()
        """The components of stuck nodes that hold a priority. An answer set with none is preferred."""

    def name_of(self, rule: int) -> int:
        return self.graph.program.name_of[self.graph.rules[rule][0]]

    def is_applied(self, rule: int) -> bool:
        return self.true.issuperset(self.graph.rules[rule][1])

    def of_rule(self, rule: int) -> int | None:
        """None for a rule that cannot be placed."""
        maximal = self.of_node.get(node(MAXIMAL, self.name_of(rule)))
        settled = self.of_node.get(node(SETTLED, rule))
        return None if maximal is None or settled is None else max(maximal, settled) + 1

    def above(self, name: int) -> list[int]:
        """The names that are stated to outrank a name in this answer set."""
        return [wait >> 3 for wait in self.options[node(MAXIMAL, name)][0].waits if wait & KIND == PLACED]

    def twins(self, atom: Atom) -> list[Atom]:
        """Each statement has its own atom for a priority. The first true one stands for all."""
        return self._twins.get(atom) or [atom]

    def stuck_waits(self, of: Node) -> list[Node]:
        heights = self.of_node
        return [wait for way in self.options[of] for wait in way.waits if wait not in heights]

    def _explore(self) -> None:
        names = [name for name in range(len(self.graph.program.higher)) if name != self._unnamed]
        todo = [node(sort, name) for name in reversed(names) for sort in (PLACED, MAXIMAL)]
        while todo:
            current = todo.pop()
            if current not in self.options:
                self.options[current] = ways = list(self._ways(current))
                for way in ways:
                    for wait in way.waits:
                        todo += self.options[wait][0].waits if wait < 0 else (wait,)

    def _ways(self, of: Node) -> Iterator[OpenOption]:
        graph, sort = self.graph, of & KIND
        options = graph.options(of)
        if sort == MAXIMAL:
            yield OpenOption((), tuple(wait for stated in options[0][1] for wait in self._in_force(stated)))
            return
        if sort == DERIVED:
            for atom in self.twins(of >> 3):
                yield from self._derivations(atom, options if atom == of >> 3 else graph.options(atom << 3))
            return
        threshold = graph.thresholds.get(of)
        if threshold:
            self.bounds[of] = threshold.bound
        for position, (condition, waits) in enumerate(options):
            if not self.true.issuperset(condition):
                continue
            if self._twins and condition and self.twins(condition[0])[0] != condition[0]:
                continue
            waits = waits[1:] if sort == PRIORITY else waits
            yield OpenOption(condition, waits, position, threshold.weights[position] if threshold else 1)

    def _derivations(self, atom: Atom, options: list[Option]) -> Iterator[OpenOption]:
        for condition, waits in options:
            if self.true.issuperset(condition):
                if (rule := self._application(condition, waits)) is not None:
                    self.options[~rule] = [OpenOption((), waits)]
                    waits = (~rule,)
                yield OpenOption(condition, waits, head=atom)

    def _in_force(self, wait: Node) -> tuple[Node, ...]:
        if wait & KIND != PRIORITY:
            return (wait,)
        priority = self.graph.program.derived[wait >> 3]
        return () if self.true.isdisjoint(priority.atoms) else (node(PLACED, priority.higher), wait)

    def _application(self, condition: Condition, waits: tuple[Node, ...]) -> int | None:
        """The rule that an option of an atom applies. A head that only waits for the marker applies none."""
        rules = self._rules_of.get(condition[0]) if condition else None
        if not rules or node(DERIVED, condition[0]) in waits or self.name_of(rules[0]) == self._unnamed:
            return None
        if len(rules) == 1:
            return rules[0]
        if not self.graph.semantics.needs_support:
            return next(filter(self.is_applied, rules))
        if condition not in self._by_condition:
            facts = self.graph.program.ground.facts
            for rule in reversed(rules):
                marker, body = self.graph.rules[rule]
                self._by_condition[(marker, *(each for each in body if each not in facts))] = rule
        return self._by_condition[condition]

    def _reach(self) -> list[list[Node]]:
        fixpoint = _Fixpoint(self)
        while True:
            stuck = [each for each in self.options if each not in self.of_node]
            components = list(cyclic_components(stuck, self.stuck_waits))
            deadlocks = [each for each in components if any(kind(member) == MAXIMAL for member in each)]
            # A loop or a dead end with no priority in it holds by saturation, which the solver has checked.
            loops = [
                member
                for each in components
                if all(kind(member) != MAXIMAL for member in each)
                and set(each).issuperset(wait for member in each for wait in self.stuck_waits(member))
                for member in self._helpers(each)
            ]
            loops += [each for each in stuck if set(self.stuck_waits(each)) <= {each}]
            if not loops:
                return deadlocks
            fixpoint.grant(loops)

    def _helpers(self, members: list[Node]) -> list[Node]:
        is_helper = self.graph.program.is_helper
        helpers = [each for each in members if each >= 0 and (each & KIND != DERIVED or is_helper(each >> 3))]
        return [each for each in helpers if each & KIND != SETTLED] or members

    def adds_height(self, of: Node) -> bool:
        if of < 0:
            return True
        return of & KIND == PLACED and (bool(self.graph.program.markers[of >> 3]) or of >> 3 in self._dropped)


class _Fixpoint:
    """Reaches the nodes in the order of their heights."""

    def __init__(self, waiting: Heights) -> None:
        self._waiting = waiting
        self._lacking = {each: waiting.bounds.get(each, 1) for each in waiting.options}
        self._ways = [(owner, way) for owner, ways in waiting.options.items() for way in ways]
        self._missing = [len(way.waits) for _, way in self._ways]
        self._waiters: dict[Node, list[int]] = defaultdict(list)
        self._height = 0
        self._now = [each for each, rest in self._lacking.items() if rest <= 0]
        self._next: list[Node] = []
        for index, (_, way) in enumerate(self._ways):
            for wait in way.waits:
                self._waiters[wait].append(index)
            if not way.waits:
                self._take(index, None)
        self._run()

    def grant(self, nodes: list[Node]) -> None:
        self._lacking.update(dict.fromkeys(nodes, 0))
        self._now += nodes
        self._run()

    def _take(self, index: int, latest: int | None) -> None:
        owner, way = self._ways[index]
        if self._lacking[owner] > 0:
            self._waiting.taken[owner].append(way)
            self._lacking[owner] -= way.weight
            if self._lacking[owner] <= 0:
                self._waiting.latest[owner] = ~owner if owner < 0 else latest
                (self._next if self._waiting.adds_height(owner) else self._now).append(owner)

    def _run(self) -> None:
        waiting, missing = self._waiting, self._missing
        while True:
            # The list grows while it is read.
            for reached in self._now:
                waiting.of_node[reached] = self._height
                for index in self._waiters.get(reached, ()):
                    missing[index] -= 1
                    if not missing[index]:
                        self._take(index, waiting.latest.get(reached))
            self._now, self._next = self._next, []
            if not self._now:
                return
            self._height += 1
