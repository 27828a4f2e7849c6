"""The rules of a program as vertices of the dependency graph, each with a label of its own."""

from __future__ import annotations

from collections import Counter

from ...frontend import written
from ...paper.program import Rule
from .results import TracedRule


def vertices(program: written.Program) -> dict[Rule, TracedRule]:
    rows = []
    for rule in program.rules:
        file, line, _ = rule.location.begin
        name = None if rule.name is None else str(rule.name)
        head = str(rule.head[0]) if rule.head else None
        rows.append((name or f"line({line})", name, head, rule.positive, rule.negative, f"{file}:{line}"))
    heads = {atom for rule in program.rules for atom in rule.head}
    for pair in program.conflicts():
        if heads.issuperset(pair):
            rows.append((f"consistent({pair[0]})", None, None, pair, (), ""))
    total = Counter(row[0] for row in rows)
    seen: Counter[str] = Counter()
    found = {}
    for number, (title, name, head, positive, negative, location) in enumerate(rows):
        seen[title] += 1
        label = title if total[title] == 1 else f"{title}#{seen[title]}"
        body = ", ".join([*map(str, positive), *(f"not {atom}" for atom in negative)])
        text = f"{head}." if head and not body else f"{head or ''} :- {body}.".lstrip()
        vertex = Rule(number, head, frozenset(map(str, positive)), frozenset(map(str, negative)), name, label)
        found[vertex] = TracedRule(label, title, text, location or None)
    return found
