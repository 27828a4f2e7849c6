"""The sketch of any program, from the rules that the grounder leaves. Helper atoms are seen through."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from clingo import Observer

from ...engine.waiting_graph import WaitingGraph
from ...program.ground import Atom, Literal, Rule
from ..common.grounding import Grounded
from ..common.results import SourceRule
from ..common.vocabulary import Vocabulary
from .sketch import Sketch, Vertex

_NEVER = Rule((), (), weights=(), bound=1)


class Constraints(Observer):
    """The solver's own record leaves them out."""

    def __init__(self) -> None:
        self.rules: list[Rule] = []

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if not head and not choice:
            self.rules.append(Rule((), list(body)))

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        if not head and not choice:
            literals, weights = [literal for literal, _ in body], [weight for _, weight in body]
            self.rules.append(Rule((), literals, weights=weights, bound=lower_bound))


def general_sketch(
    grounded: Grounded, words: Vocabulary, graph: WaitingGraph, constraints: Constraints
) -> Sketch:
    vertices = list(_Reader(words, graph).vertices(constraints.rules))
    names = list(dict.fromkeys([*words.names, *(rule.name for rule in words.named.dropped)]))
    numbers = {symbol: name for name, symbol in enumerate(names)}
    for rule in words.named.dropped:
        vertices.append(
            Vertex((), (), _NEVER, partial(_as_written, words.written(rule.site)), numbers[rule.name])
        )
    return Sketch(vertices, grounded.naming.program, names, words.symbols, lambda solved: solved)


def _as_written(rule: SourceRule) -> tuple[str, str | None]:
    return rule.text, rule.location


class _Reader:
    def __init__(self, words: Vocabulary, graph: WaitingGraph) -> None:
        self._words, self._graph = words, graph
        self._ground = graph.program.ground
        self._leaves: dict[Literal, list[Literal]] = {}

    def vertices(self, constraints: list[Rule]) -> Iterator[Vertex]:
        words = self._words
        parts: dict[Atom | None, list[Rule]] = defaultdict(list)
        for rule in (*self._with_heads(), *filter(self._is_written, constraints)):
            parts[words.owner(rule.body)].append(rule)
        for index, (marker, body) in enumerate(self._graph.rules):
            name = self._graph.program.name_of[marker]
            if name != words.unnamed:
                # A condition in the head is a dependency too.
                conditions = [literal for rule in parts[marker] if rule.head for literal in rule.body]
                own = Rule((), body, any(rule.choice for rule in parts[marker]))
                describe = partial(
                    self._named, marker, own, own.choice and not all(rule.head for rule in parts[marker])
                )
                literals = self._literals([*body, *conditions])
                yield Vertex(words.heads.get(marker, ()), literals, own, describe, name, index)
        for rule in parts[None]:
            heads = list(filter(words.is_visible, rule.head))
            yield Vertex(heads, self._literals(rule.body), rule, partial(self._unnamed, heads, rule))

    def _with_heads(self) -> Iterator[Rule]:
        seen = set()
        for atom in self._words.visible():
            rules = [rule for rule in self._words.rules_for(atom) if not rule.choice]
            for rule in rules + [rule for rule in self._ground.other.get(atom, ()) if rule.choice]:
                if len(rule.head) == 1:
                    yield rule
                elif id(rule) not in seen:
                    seen.add(id(rule))
                    yield rule

    def _is_written(self, constraint: Rule) -> bool:
        """False for the constraints that we add, and those that gringo adds for classical negation."""
        if constraint.weights is not None:
            return True
        symbols = [self._words.symbols.get(literal) for literal in constraint.body]
        if len(symbols) == 2 and symbols[0] is not None and symbols[1] is not None:
            first, second = symbols[0], symbols[1]
            if (first.name, first.arguments, first.positive) == (
                second.name,
                second.arguments,
                second.negative,
            ):
                return False
        return not any(-literal in self._ground.facts for literal in constraint.body)

    def _literals(self, body: Iterable[Literal]) -> list[Literal]:
        return list(dict.fromkeys(leaf for literal in body for leaf in self._flatten(literal)))

    def _flatten(self, start: Literal) -> list[Literal]:
        if self._words.is_visible(abs(start)):
            return [start]
        if start not in self._leaves:
            leaves, todo, seen = [], [start], {start}
            for literal in todo:
                if self._words.is_visible(abs(literal)):
                    leaves.append(literal)
                elif self._graph.program.name_of.get(literal, self._words.unnamed) == self._words.unnamed:
                    sign = 1 if literal > 0 else -1
                    inner = [
                        sign * each for rule in self._words.rules_for(abs(literal)) for each in rule.body
                    ]
                    todo += [each for each in dict.fromkeys(inner) if each not in seen]
                    seen.update(inner)
            self._leaves[start] = leaves
        return self._leaves[start]

    def _named(self, marker: Atom, rule: Rule, has_bounds: bool) -> tuple[str, str | None]:
        source, heads = self._words.rule(marker), self._words.heads.get(marker)
        # The grounder keeps neither a head that is a fact nor the bounds of a choice.
        is_ground = (heads or source.text.startswith(":-")) and not has_bounds
        return self._words.printer.rule(heads or (), rule) if is_ground else source.text, source.location

    def _unnamed(self, heads: Sequence[Atom], rule: Rule) -> tuple[str, str | None]:
        return self._words.printer.rule(heads, rule), self._words.unnamed_rule(heads, rule).location
