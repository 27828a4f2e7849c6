"""The rule dependency graph. Its edges are implicit: they run through heads and names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter

from clingo import Symbol

from ...frontend import written
from ...program.semantics import D, Semantics
from .results import TracedRule


@dataclass(frozen=True, eq=False)
class Rule:
    """A vertex. Two rules with the same text are two vertices."""

    index: int
    head: str | None
    """None for a constraint, which no admissible coloring applies."""
    positive: frozenset[str]
    negative: frozenset[str]
    name: str | None
    """The name that priorities speak of."""
    shown: TracedRule

    def __str__(self) -> str:
        return self.shown.label


Rules = frozenset[Rule]


class Graph:
    """With `semantics=None` the graph has no 2-edges: the priorities are ignored."""

    def __init__(
        self, program: written.Program, semantics: Semantics | None, constraints: bool = True
    ) -> None:
        self.rules = tuple(rule for rule in _vertices(program) if constraints or rule.head is not None)
        self.all = frozenset(self.rules)
        self.constraints = frozenset(rule for rule in self.rules if rule.head is None)
        # Without priorities, the three semantics agree.
        self.semantics = semantics or D
        higher: dict[str, set[str]] = {}
        for priority in program.priorities if semantics else ():
            higher.setdefault(str(priority.lower), set()).add(str(priority.higher))
        self.higher = {
            name: higher[name] for name in TopologicalSorter(higher).static_order() if name in higher
        }
        """The names directly above each name. A name comes after those above it."""
        self.outranking = {name for names in higher.values() for name in names}


def _vertices(program: written.Program) -> Iterator[Rule]:
    rows: list[tuple[str, str | None, str | None, tuple[Symbol, ...], tuple[Symbol, ...], str | None]] = []
    for rule in program.rules:
        file, line, _ = rule.location.begin
        name = None if rule.name is None else str(rule.name)
        head = str(rule.head[0]) if rule.head else None
        rows.append((name or f"line({line})", name, head, rule.positive, rule.negative, f"{file}:{line}"))
    heads = {atom for rule in program.rules for atom in rule.head}
    for pair in program.conflicts():
        if heads.issuperset(pair):
            rows.append((f"consistent({pair[0]})", None, None, pair, (), None))
    total = Counter(row[0] for row in rows)
    seen: Counter[str] = Counter()
    for index, (title, name, head, positive, negative, location) in enumerate(rows):
        seen[title] += 1
        label = title if total[title] == 1 else f"{title}#{seen[title]}"
        body = ", ".join([*map(str, positive), *(f"not {atom}" for atom in negative)])
        text = f"{head}." if head and not body else f"{head or ''} :- {body}.".lstrip()
        shown = TracedRule(label, title, text, location)
        yield Rule(index, head, frozenset(map(str, positive)), frozenset(map(str, negative)), name, shown)
