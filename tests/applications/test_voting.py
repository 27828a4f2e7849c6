import itertools
import math
from collections import Counter

import clingo
import pytest

from .support import MODES, ROOT, answers, example, generators, ordered, solve


def completions(candidates, pairs):
    orders = itertools.permutations(candidates)
    return [order for order in orders if all(order.index(a) < order.index(b) for a, b in pairs)]


def winners(candidates, profile):
    scores = {
        "borda": {c: sum(len(order) - 1 - order.index(c) for order in profile) for c in candidates},
        "plurality": {c: sum(order[0] == c for order in profile) for c in candidates},
    }
    found = {(rule, c) for rule, score in scores.items() for c in score if score[c] == max(score.values())}
    for c in candidates:
        support = [sum(order.index(c) < order.index(d) for order in profile) for d in candidates if d != c]
        if all(2 * votes > len(profile) for votes in support):
            found.add(("condorcet", c))
    return frozenset(f"winner({rule},{c})" for rule, c in found)


def outcomes(candidates, ballots):
    profiles = itertools.product(*(completions(candidates, pairs) for pairs in ballots))
    return ordered(winners(candidates, profile) for profile in profiles)


def facts(candidates, ballots):
    lines = [f"candidate({c})." for c in candidates] + [f"voter(1..{len(ballots)})."]
    lines += [f"prefers({v},{a},{b})." for v, pairs in enumerate(ballots, 1) for a, b in pairs]
    return " ".join(lines)


def random_election(rng):
    candidates = rng.sample(["a", "b", "1", "-2", '"c"', "f(a)"], rng.choice([1, 2, 3, 3, 4, 4, 5, 6]))
    ballots, sizes = [], []
    for _ in range(rng.randint(0, 7)):
        order, known = rng.sample(candidates, len(candidates)), rng.random()
        pairs = [pair for pair in itertools.combinations(order, 2) if rng.random() < known]
        size = len(completions(candidates, pairs))
        if size * math.prod(sizes) > 300:
            pairs, size = list(itertools.pairwise(order)), 1
        ballots.append(pairs)
        sizes.append(size)
    return candidates, ballots


def possible(text, encodings="voting"):
    return solve(encodings, text, "--enum-mode=brave")[0]


def necessary(text, encodings="voting"):
    return solve(encodings, text, "--enum-mode=cautious")[0]


def under(rule, atoms):
    return {atom.removeprefix(f"winner({rule},")[:-1] for atom in atoms if atom.startswith(f"winner({rule},")}


def test_random_elections_have_one_answer_for_each_completion():
    for rng in generators(100):
        election = random_election(rng)
        text, expected = facts(*election), outcomes(*election)
        assert solve("voting", text) == expected, text
        assert possible(text) == frozenset.union(*expected), text
        assert necessary(text) == frozenset.intersection(*expected), text


def test_an_election_that_clingo_miscounts_when_summed_atoms_are_derived():
    election = "bac", [["ba", "bc"], ["ba", "ac"], ["ba", "ca"], ["ca", "ab"], ["cb"], ["ba", "ac"]]
    assert solve("voting", facts(*election)) == outcomes(*election)


def test_candidates_and_ballots_need_not_be_facts():
    text = "candidate(a; b). { candidate(c); voter(2) }. voter(1). { prefers(1,a,b) }."
    expected = Counter()
    for candidates, first, others in itertools.product(["ab", "abc"], [[], ["ab"]], [[], [[]]]):
        expected.update(outcomes(candidates, [first, *others]))
    assert Counter(solve("voting", text)) == expected


def test_more_candidates_than_the_counting_arguments_cover():
    text = "candidate(1..12). voter(1..2). prefers(1,C,C+1) :- C = 1..11. prefers(2,C,C+1) :- C = 2..11."
    assert under("borda", possible(text)) == {"1", "2"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("voter(1).", ""),
        ("candidate(a).", "winner(borda,a) winner(plurality,a) winner(condorcet,a)"),
        ("candidate(a; b).", "winner(borda,a) winner(borda,b) winner(plurality,a) winner(plurality,b)"),
    ],
)
def test_empty_elections(text, expected):
    assert solve("voting", text) == answers(expected)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("fault", "errors"),
    [
        ("prefers(1,a,a).", "error(cycle(1,a))"),
        ("prefers(1,a,b; 1,b,c; 1,c,a).", "error(cycle(1,a)) error(cycle(1,b)) error(cycle(1,c))"),
        ("prefers(1,z,a; 2,a,y).", "error(unknown_candidate(z)) error(unknown_candidate(y))"),
        ("prefers(3,a,b).", "error(unknown_voter(3))"),
    ],
)
def test_errors_are_the_only_answer(fault, errors, mode):
    assert solve("voting", f"candidate(a; b; c). voter(1; 2). {fault}", f"--enum-mode={mode}") == answers(
        errors
    )


def test_example_36():
    text = facts("123", [["12", "23"], ["23", "31"], ["21", "13"]])
    assert solve("voting", text) == answers("winner(borda,2) winner(plurality,2) winner(condorcet,2)")


@pytest.mark.parametrize(("p", "q"), [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (5, 2), (2, 5)])
def test_examples_37_and_38(p, q):
    text = facts("1234", [["12", "24", "13", "34"]] * p + [["32", "21"]] * q)
    can, must = possible(text), necessary(text)
    assert under("plurality", can) == ({"1"} if p > q else {"1", "3", "4"} if 2 * p >= q else {"3", "4"})
    assert under("plurality", must) == ({"1"} if p >= q else set())
    assert under("condorcet", can) == ({"1"} if p > q else {"3", "4"} if q > p else set())
    assert under("condorcet", must) == ({"1"} if p > q else set())
    # The thesis lets 2 win under Borda whenever 2q >= p, but each of the q gives 3 a point more.
    assert ("2" in under("borda", can)) == (q <= p <= 2 * q)


def test_score_bounds_admit_too_many_and_miss_some():
    text = facts("abc", [["ab"]])
    assert under("borda", possible(text)) == under("plurality", possible(text)) == {"a", "c"}
    assert under("borda", necessary(facts("abc", [["ab"], ["ac"]]))) == {"a"}


def test_a_counting_argument_is_found_within_a_budget_of_conflicts():
    # Candidate 1 gets at most 70 of the 450 points. That is below average, yet it can beat any one rival.
    control = clingo.Control(["--solve-limit=2000"])
    control.load(str(ROOT / "encodings" / "voting.lp"))
    control.add("candidate(1..6). voter(1..30). prefers(1..16,2..6,1). :- not winner(borda,1).")
    control.ground([("base", [])])
    assert control.solve().unsatisfiable


def test_manipulation():
    text = example("voting/manipulation.lp")
    (found,) = solve("voting", text)
    assert "ballot(ally(1),b,c,a)" in found
    assert under("borda", found) == {"b"}
    assert solve("voting", text, "-c", "size=0") == []
