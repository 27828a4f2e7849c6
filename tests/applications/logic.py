"""Propositional formulas as nested tuples, for the tests of formulas.lp and causal.lp."""

import random
from collections.abc import Sequence, Set

Formula = str | tuple

MALFORMED = [
    "and(a,b,c)",
    "or(a)",
    "or(a,b,c,d)",
    "implies(a)",
    "neg(a,b)",
    "-and(a,b)",
    "-neg(a)",
    "-true",
    "iff(a)",
    "-iff(a,b)",
]


def random_formula(rng: random.Random, atoms: Sequence[str], depth: int) -> Formula:
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["true", "false"] if rng.random() < 0.08 else atoms)
    connective = rng.choice(["neg", "and", "or", "implies", "iff"])
    return (
        connective,
        *(random_formula(rng, atoms, depth - 1) for _ in range(1 if connective == "neg" else 2)),
    )


def text(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    return f"{formula[0]}({','.join(map(text, formula[1:]))})"


def atoms_of(*formulas: Formula) -> set[str]:
    found = [{f} if isinstance(f, str) else atoms_of(*f[1:]) for f in formulas]
    return set().union(*found) - {"true", "false"}


def satisfies(true: Set[str], formula: Formula) -> bool:
    match formula:
        case ("neg", f):
            return not satisfies(true, f)
        case ("and", f, g):
            return satisfies(true, f) and satisfies(true, g)
        case ("or", f, g):
            return satisfies(true, f) or satisfies(true, g)
        case ("implies", f, g):
            return not satisfies(true, f) or satisfies(true, g)
        case ("iff", f, g):
            return satisfies(true, f) == satisfies(true, g)
    return formula == "true" or formula in true


def holds(true: Set[str]) -> set[str]:
    return {f"holds({atom})" for atom in true}
