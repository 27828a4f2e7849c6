import itertools

import pytest

from .logic import MALFORMED, atoms_of, holds, random_formula, satisfies, text
from .support import MODES, answers, example, generators, ordered, solve, subsets


def reduct(formula, true):
    if not satisfies(true, formula):
        return "false"
    if isinstance(formula, str):
        return formula
    return (formula[0], *(reduct(part, true) for part in formula[1:]))


def answer_sets(theory):
    """Ferraris's definition: the coherent sets that are minimal models of their own reduct."""
    for true in subsets(atoms_of(*theory)):
        reducts = [reduct(formula, true) for formula in theory]
        models = [smaller for smaller in subsets(true) if all(satisfies(smaller, f) for f in reducts)]
        if models == [true] and not any(f"-{atom}" in true for atom in true):
            yield holds(true)


def facts(theory):
    return " ".join(f"formula({text(formula)})." for formula in theory)


def test_random_theories_have_the_answer_sets_of_the_definition():
    for rng in generators(500):
        atoms = rng.sample(["a", "b", "p(1)", 'q(a,"b")', "-a", "-p(1)"], rng.randint(1, 5))
        theory = [random_formula(rng, atoms, rng.randint(1, 4)) for _ in range(rng.randint(1, 4))]
        theory += [("or", atom, ("neg", atom)) for atom in atoms if rng.random() < 0.2]
        assert solve("formulas", facts(theory)) == ordered(answer_sets(theory)), facts(theory)


def test_a_recursive_aggregate_has_the_answer_sets_of_its_formula():
    def fold(connective, unit, parts):
        return (connective, parts[0], fold(connective, unit, parts[1:])) if parts else unit

    compare = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__, "!=": int.__ne__}
    for rng in generators(60):
        weights = {atom: rng.randint(-2, 2) for atom in "pqr"}
        relation, bound = rng.choice(sorted(compare)), rng.randint(-1, 2)
        # Formula (7.4) of the thesis: one implication for each way to miss the bound.
        misses = [s for s in subsets(weights) if not compare[relation](sum(map(weights.get, s)), bound)]
        ways = [
            ("implies", fold("and", "true", sorted(s)), fold("or", "false", sorted(weights.keys() - s)))
            for s in misses
        ]
        links = rng.sample(list(itertools.permutations("pqr", 2)), 2)
        theory = [("implies", fold("and", "true", ways), "p"), ("or", "r", ("neg", "r"))]
        theory += [("implies", body, head) for head, body in links]
        elements = "; ".join(f"{weight},{atom} : holds({atom})" for atom, weight in weights.items())
        program = f"holds(p) :- #sum {{ {elements} }} {relation} {bound}. {{ holds(r) }}."
        program += "".join(f"holds({head}) :- holds({body})." for head, body in links)
        assert solve("formulas", facts(theory)) == solve("", program, "--warn=none"), program


@pytest.mark.parametrize(
    ("theory", "expected"),
    [
        ("", [""]),
        ("formula(false).", []),
        ("formula(or(implies(p,q),implies(q,p))). formula(p).", ["holds(p)"]),
        ("formula(implies(body_only,p)).", [""]),
        ("formula(neg(neg(p))).", []),
        ("formula(implies(neg(neg(p)),p)).", ["", "holds(p)"]),
        ("formula(or(p,q)). formula(implies(p,q)). formula(implies(q,p)).", ["holds(p) holds(q)"]),
        ("formula(p). formula(-p).", []),
        ('formula(0; 1; -1; "s"; (1,2)).', ['holds(0) holds(1) holds(-1) holds("s") holds((1,2))']),
        ("formula(p(and(a,b))).", ["holds(p(and(a,b)))"]),
    ],
)
def test_small_theories(theory, expected):
    assert solve("formulas", theory) == answers(*expected)


def test_deep_nesting():
    theory = "f(0,p(0)). f(N+1,implies(p(N+1),F)) :- f(N,F), N < 500. formula(F) :- f(500,F)."
    assert solve("formulas", theory + "formula(p(1..500)).") == ordered(
        [[f"holds(p({n}))" for n in range(501)]]
    )


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("fault", MALFORMED)
def test_a_misused_connective_is_the_only_answer(fault, mode):
    theory = f"formula(false). formula(or(p,implies(neg({fault}),true)))."
    assert solve("formulas", theory, f"--enum-mode={mode}") == answers(f"error(malformed({fault}))")


def test_examples():
    assert solve("formulas", example("formulas/nested.lp")) == answers("holds(p)", "holds(q) holds(r)")
    assert solve("formulas", example("formulas/aggregate-formula.lp")) == answers("holds(p) holds(q)")
    assert solve("", example("formulas/aggregate.lp")) == answers("p q")
