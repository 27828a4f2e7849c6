"""Words for why a rule got its color, and why a sequence cannot go on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...paper.coloring import MINUS, PENDING, PLUS, Coloring, derivable, maximal
from ...paper.dependency_graph import DependencyGraph
from ...paper.operators import Operator, U
from ...paper.program import Rule, Rules, heads
from ...program.semantics import Semantics
from .results import ColorChange
from .unordered import N, V


def listing(rules: Sequence[Rule], most: int = 5) -> str:
    more = f" and {len(rules) - most} more" if len(rules) > most else ""
    return ", ".join(map(str, rules[:most])) + more


def _why_not(graph: DependencyGraph, c: Coloring, rules: Iterable[Rule]) -> list[str | None]:
    """For each rule, what makes it unsupported or blocked."""
    left, derived = derivable(graph, c), heads(c.plus)
    reasons: list[str | None] = []
    for rule in rules:
        if missing := rule.positive - left:
            reasons.append(f"unsupported: no rule is left for {min(missing)}")
        elif blocking := rule.negative & derived:
            reasons.append(f"blocked by {min(each for each in c.plus if each.head in blocking)}")
        else:
            reasons.append(None)
    return reasons


def changes(
    graph: DependencyGraph, operator: Operator, before: Coloring, after: Coloring
) -> list[ColorChange]:
    """What one application of a deterministic operator did."""
    found = [
        ColorChange(
            str(rule), PLUS, "supported and unblocked" if rule.positive or rule.negative else "a fact"
        )
        for rule in sorted(after.plus - before.plus)
    ]
    minus = sorted(after.minus - before.minus)
    if operator in (U, V, N):
        reason = "left over" if operator is N else "outside the maximal support graph"
        return found + [ColorChange(str(rule), MINUS, reason) for rule in minus]
    reasons = _why_not(graph, before, minus) if minus else []
    return found + [ColorChange(str(rule), MINUS, str(why)) for rule, why in zip(minus, reasons, strict=True)]


def undefined(graph: DependencyGraph, c: Coloring, rules: Sequence[Rule], semantics: Semantics) -> str:
    """Why P or U is not defined on a coloring."""
    rule = rules[0]
    color = c.color(rule)
    if color == PLUS:
        (why,) = _why_not(graph, c, [rule])
        return f"{rule} is + but {why or 'outside the maximal support graph'}"
    if color == PENDING:
        return f"{rule} is ~ but supported" + ("" if semantics.needs_support else " and unblocked")
    if rule.head is None:
        return f"the constraint {rule} is violated"
    return f"{rule} is - but supported and unblocked"


def no_height(graph: DependencyGraph, placed: Rules, total: Coloring) -> str:
    """Why H* stops after `placed`: what a maximal rule without a height waits for."""
    stuck = sorted(maximal(graph, placed) - placed)
    # Rules that only depend on the deadlock would hide it.
    rule = next((rule for rule in stuck if rule.name in graph.outranking), stuck[0])
    needed = rule.positive - heads(total.plus & placed) if rule in total.plus else rule.negative
    providers = listing(sorted(each for each in total.plus if each.head in needed))
    need = "support from" if rule in total.plus else "to be blocked by"
    return f"no height for {rule}, which needs {need} {providers} first"


def stuck(graph: DependencyGraph, c: Coloring) -> str:
    """Why a coloring that allows no further choice is not total."""
    if uncolored := sorted(graph.rules - c.colored()):
        return f"no choice is left for {listing(uncolored)}"
    return f"no reason was found for ~ on {listing(sorted(c.pending))}"
