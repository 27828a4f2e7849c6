import itertools

import pytest

from .support import MODES, answers, example, generators, ordered, solve

ORDERS = (321, 231, 123, 132, 312, 213)


def rankings(constraints, ties):
    """Each ranking once, as the level of each constraint; level 0 is the highest."""
    for levels in itertools.product(range(len(constraints)), repeat=len(constraints)):
        used = set(levels)
        if used == set(range(len(used))) and (ties or len(used) == len(levels)):
            yield dict(zip(constraints, levels, strict=True))


def winners(marks, level):
    """Definition 6.4.2, which is 6.4.1 on a strict ranking."""

    def beats(y, x):
        return any(
            marks[y][c] < marks[x][c]
            and all(marks[y][d] <= marks[x][d] for d in level if level[d] <= level[c])
            for c in level
        )

    return {x for x in marks if not any(beats(y, x) for y in marks)}


def pairs(level):
    return {f"outranks({c},{d})" for c in level for d in level if level[c] < level[d]}


def written(*lines):
    """Rankings such as "a > b = c"."""
    strata = [[stratum.split(" = ") for stratum in line.split(" > ")] for line in lines]
    return ordered(pairs({c: i for i, stratum in enumerate(s) for c in stratum}) for s in strata)


@pytest.mark.parametrize("ties", [0, 1])
def test_random_tableaux_have_the_rankings_of_the_definition(ties):
    for rng in generators(200):
        constraints = ["c", "1", "max(io)", '"*coda"'][: rng.randint(0, 4)]
        marks = {
            x: {c: rng.choice([0, 0, 1, 2, 10]) for c in constraints} for x in "vwxyz"[: rng.randint(1, 5)]
        }
        levels = list(rankings(constraints, ties))
        observed = winners(marks, rng.choice(levels)) if rng.random() < 0.8 else {rng.choice(list(marks))}
        known = {pair for pair in sorted(pairs(rng.choice(levels))) if rng.random() < 0.25}
        facts = [f"candidate({x})" for x in marks] + [f"constraint({c})" for c in constraints]
        facts += [f"observed({x})" for x in observed] + sorted(known)
        facts += [
            f"violations({x},{c},{n})" for x in marks for c, n in marks[x].items() if n or rng.random() < 0.3
        ]
        text = ". ".join(facts) + "."
        expected = [pairs(v) for v in levels if known <= pairs(v) and winners(marks, v) == observed]
        assert solve("optimality", text, "-c", f"ties={ties}") == ordered(expected), text


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("fault", "errors"),
    [
        ("", "error(nothing_observed)"),
        ("observed(z).", "error(unknown_candidate(z))"),
        ("observed(x). violations(z,c,1).", "error(unknown_candidate(z))"),
        ("observed(x). violations(x,z,1).", "error(unknown_constraint(z))"),
        ("observed(x). outranks(z,c; c,w).", "error(unknown_constraint(z)) error(unknown_constraint(w))"),
        ("observed(x). violations(x,c,0..1).", "error(conflicting_violations(x,c))"),
        ("observed(x). violations(x,c,-1).", "error(bad_violations(x,c,-1))"),
        ("observed(x). violations(x,c,many).", "error(bad_violations(x,c,many))"),
        ("observed(x). outranks(c,c).", "error(cycle(c))"),
        ("observed(x). outranks(c,d; d,c).", "error(cycle(c)) error(cycle(d))"),
        ("observed(x). #const ties = yes. [override]", "error(bad_ties(yes))"),
    ],
)
def test_errors_are_the_only_answer(fault, errors, mode):
    text = f"candidate(x; y). constraint(c; d; e). {fault}"
    assert solve("optimality", text, f"--enum-mode={mode}") == answers(errors)


def test_a_constraint_of_the_user_sees_the_whole_ranking():
    assert solve("optimality", "constraint(c; d). :- outranks(c,d).") == written("d > c")


@pytest.mark.parametrize("ties", [0, 1])
@pytest.mark.parametrize("heard", ORDERS)
def test_tables_6_1_and_6_2(heard, ties):
    table = {
        321: ["comp_h > h_comp > h_vcomp", "comp_h > h_vcomp > h_comp"],
        123: ["h_vcomp > comp_h > h_comp"],
    }
    table[321] += ["comp_h > h_vcomp = h_comp"] * ties
    found = solve("optimality", example("optimality/clusters.lp"), f"-cheard={heard}", f"-cties={ties}")
    assert found == written(*table.get(heard, []))


@pytest.mark.parametrize("stress", [1, 2, 3])
@pytest.mark.parametrize("heard", ORDERS)
def test_focus_in_st_gallen(heard, stress):
    low = ["h_vcomp > focus = comp_h", "h_vcomp > focus > comp_h", "h_vcomp > comp_h > focus"]
    high = ["focus > h_vcomp > comp_h"]
    table = {(123, 1): [*low, *high, "focus = h_vcomp > comp_h"], (123, 2): low, (123, 3): low}
    table |= {(213, 2): high, (312, 3): high}
    found = solve(
        "optimality", example("optimality/focus.lp"), f"-cheard={heard}", f"-cstress={stress}", "-cties=1"
    )
    assert found == written(*table.get((heard, stress), []))


def test_what_every_explanation_shares():
    found = solve("optimality", example("optimality/clusters.lp"), "--enum-mode=cautious")
    assert found == answers("outranks(comp_h,h_comp) outranks(comp_h,h_vcomp)")
