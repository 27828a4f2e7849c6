"""Table 1 of "Graphs and colorings for answer set programming", and the thesis's DH and D<."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...errors import PreferenceError
from ...paper import operators
from ...paper.coloring import MINUS, PENDING, PLUS, Coloring, supported
from ...paper.dependency_graph import DependencyGraph
from ...paper.operators import Operator, U, choosable
from ...paper.program import Rule, Rules
from ...program.semantics import D, Semantics
from . import unordered
from .unordered import N, P, V


class Stage(NamedTuple):
    """A deterministic step: the closure under some operators. On a total coloring it is a check."""

    name: str
    operators: tuple[Operator, ...]


class Choice(NamedTuple):
    """A choice operator with its color, and the rules on which the search tries it."""

    letter: str
    color: str
    operator: Callable[[DependencyGraph, Coloring, Rule, str], Coloring]
    candidates: Callable[[DependencyGraph, Coloring], Rules]


class Formation(NamedTuple):
    """Propagate, and again after each choice. When no choice is left, finish."""

    formula: str
    propagate: Stage | None
    choices: tuple[Choice, ...]
    """In the order in which they are tried."""
    finish: tuple[Stage, ...] = ()
    both_colors: bool = False
    """Whether a rule that failed as + is chosen as -."""
    semantics: Semantics | None = None
    """None for a formation that ignores priorities."""
    heights: bool = False
    """Whether H* checks the total coloring."""


def _uncolored(graph: DependencyGraph, c: Coloring) -> Rules:
    return graph.rules - c.colored()


def _supported(graph: DependencyGraph, c: Coloring) -> Rules:
    return supported(graph, c) - c.colored()


def _not_supported(graph: DependencyGraph, c: Coloring) -> Rules:
    return _uncolored(graph, c) - supported(graph, c)


def _holding_up_others(graph: DependencyGraph, c: Coloring, semantics: Semantics) -> Rules:
    """The rules that are worth coloring ~. One that outranks nothing can be left to propagation."""
    rules = frozenset(
        rule for rule in choosable(graph, c, PENDING, semantics) if rule.name in graph.outranking
    )
    # B offers supported rules too. Only another rule with the same head can excuse those.
    left = Counter(rule.head for rule in graph.rules - c.minus - c.pending - graph.constraints)
    return rules - {rule for rule in rules & supported(graph, c) if left[rule.head] < 2}


C_PLUS, C_MINUS = (Choice("C", color, unordered.C, _uncolored) for color in (PLUS, MINUS))
D_PLUS, D_MINUS = (Choice("D", color, unordered.D, _supported) for color in (PLUS, MINUS))
# D- alone cannot reach the answer set of `a :- not b. b :- a, not a.`, against Corollary 5.37.
LAST_RESORT = Choice("C", MINUS, unordered.C, _not_supported)

ONLY_P, ONLY_U, ONLY_N = Stage("P", (P,)), Stage("U", (U,)), Stage("N", (N,))
P_STAR, PU_STAR, PV_STAR = Stage("P*", (P,)), Stage("(PU)*", (P, U)), Stage("(PV)*", (P, V))

TABLE_1 = {
    "I": Formation("[C]^k, checked by P and U", None, (C_PLUS,), (ONLY_P, ONLY_U), both_colors=True),
    "II": Formation("[(PU)* o C]^k o (PU)*", PU_STAR, (C_PLUS,), both_colors=True),
    "II+": Formation("[(PU)* o C+]^k o (PU)*", PU_STAR, (C_PLUS,)),
    "II-": Formation("[(PU)* o C-]^k o (PU)*", PU_STAR, (C_MINUS,)),
    "III+": Formation("U o P* o [C+]^k", None, (C_PLUS,), (P_STAR, ONLY_U)),
    "III-": Formation("P* o [C-]^k", None, (C_MINUS,), (P_STAR,)),
    "IV": Formation("N o [D]^k, checked by P", None, (D_PLUS,), (ONLY_N, ONLY_P), both_colors=True),
    "IV+": Formation("N o [D+]^k, checked by P", None, (D_PLUS,), (ONLY_N, ONLY_P)),
    "V": Formation(
        "N o [P* o D]^k o P*, checked by P", P_STAR, (D_PLUS,), (ONLY_N, ONLY_P), both_colors=True
    ),
    "V+": Formation("N o [P* o D+]^k o P*, checked by P", P_STAR, (D_PLUS,), (ONLY_N, ONLY_P)),
    "VI": Formation("[(PV)* o D]^k o (PV)*", PV_STAR, (D_PLUS,), both_colors=True),
    "VI+": Formation("[(PV)* o D+]^k o (PV)*", PV_STAR, (D_PLUS,)),
    "VI-": Formation("[(PV)* o D-]^k o (PV)*", PV_STAR, (D_MINUS, LAST_RESORT)),
}


def formations(semantics: Semantics) -> dict[str, Formation]:
    """Table 1, and the two sequences that respect priorities (the thesis's Theorems 4.1.14 and 4.1.15)."""
    ordered_p, ordered_d = (
        partial(operators.P, semantics=semantics),
        partial(operators.D, semantics=semantics),
    )
    maximal_first = (
        Choice("D", PLUS, ordered_d, partial(choosable, color=PLUS, semantics=semantics)),
        Choice("D", PENDING, ordered_d, partial(_holding_up_others, semantics=semantics)),
    )
    check = Formation(
        "[P* o C]^k o P*, checked by H*",
        Stage("P*", (ordered_p,)),
        (C_PLUS,),
        both_colors=True,
        semantics=semantics,
        heights=True,
    )
    guide = Formation(
        "[(PU)* o D]^k o (PU)*", Stage("(PU)*", (ordered_p, U)), maximal_first, semantics=semantics
    )
    return {**TABLE_1, "check": check, "guide": guide}


FORMULAS = {name: formation.formula for name, formation in formations(D).items()}


def parse_sequence(value: str) -> str:
    """The name of a sequence, given in either letter case."""
    names = {name.upper(): name for name in FORMULAS}
    if not isinstance(value, str) or value.upper() not in names:
        raise PreferenceError(f"error: unknown sequence {value!r}\n  choose one of {', '.join(FORMULAS)}")
    return names[value.upper()]
