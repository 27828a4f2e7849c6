import itertools

import pytest

from .support import MODES, answers, example, generators, ordered, solve
from .test_voting import necessary, outcomes, possible, under


def schedule(dates, groups, busy, required):
    """Definition 6.3.1, and the diagnosis of 6.3.2."""
    absent = [(g, d) for g in groups for d in dates if sum((p, d) not in busy for p in groups[g]) < required]
    meetings = set(dates) - {d for _, d in absent}
    if meetings:
        return {f"meeting({d})" for d in meetings}
    return {
        *([] if dates else ["no_date"]),
        *(f"small_group({g})" for g in groups if len(groups[g]) < required),
        *(f"absent({g},{d})" for g, d in absent),
        *(f"missing({p},{g},{d})" for g, d in absent for p in groups[g] if (p, d) in busy),
    }


def random_problem(rng, most_dates):
    dates = [f"d{i}" for i in range(rng.randint(0, most_dates))]
    groups = {f"g{i}": rng.sample("pqrs", rng.randint(1, 4)) for i in range(rng.randint(0, 3))}
    people = sorted(set().union(*groups.values()))
    busy = [pair for pair in itertools.product(people, dates) if rng.random() < 0.35]
    return dates, groups, busy, rng.choice([0, 1, 1, 2, 2, 3])


def facts(dates, groups, busy, required):
    lines = [f"required({required}).", *(f"date({d})." for d in dates)]
    lines += [f"member({p},{g})." for g in groups for p in groups[g]]
    return " ".join(lines + [f"unavailable({p},{d})." for p, d in busy])


def test_random_problems_have_the_meetings_or_the_diagnosis():
    for rng in generators(300):
        problem = random_problem(rng, 4)
        assert solve("meeting", facts(*problem)) == ordered([schedule(*problem)]), facts(*problem)


def test_random_votes_on_the_meetings():
    for rng in generators(50):
        problem = dates, groups, busy, _ = random_problem(rng, 3)
        shown = schedule(*problem)
        meetings = [d for d in dates if f"meeting({d})" in shown]
        orders = {p: rng.sample(dates, rng.randint(0, len(dates))) for g in groups for p in groups[g]}
        text = facts(*problem) + example("meeting/vote.lp")
        text += "".join(f"wish({p},{a},{b})." for p in orders for a, b in itertools.pairwise(orders[p]))
        voters = [p for p in orders if any((p, d) not in busy for d in meetings)]
        ballots = [list(itertools.pairwise(d for d in orders[p] if d in meetings)) for p in voters]
        expected = ordered(shown | winners for winners in outcomes(meetings, ballots))
        assert solve("meeting voting", text) == expected, text


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("fault", "error"),
    [
        ("", "missing_required"),
        ("required(1; 2).", "conflicting_required(1,2)"),
        ("required(-1).", "bad_required(-1)"),
        ("required(two).", "bad_required(two)"),
        ("required(1). unavailable(z,mon).", "unknown_person(z)"),
        ("required(1). unavailable(p,sun).", "unknown_date(sun)"),
    ],
)
def test_errors_are_the_only_answer(fault, error, mode):
    text = f"date(mon). member(p,g). {fault}"
    assert solve("meeting", text, f"--enum-mode={mode}") == answers(f"error({error})")
    text += example("meeting/vote.lp")
    assert solve("meeting voting", text, f"--enum-mode={mode}") == answers(f"error({error})")


def test_no_date_is_a_diagnosis_and_not_an_error():
    assert solve("meeting", "required(1). member(p,g). unavailable(p,mon).") == answers("no_date")


def test_example_39():
    text = example("meeting/groups.lp", "meeting/busy.lp")
    assert solve("meeting", text) == answers("meeting(d1) meeting(d2) meeting(d3)")


def test_example_40():
    text = example("meeting/groups.lp", "meeting/busy.lp", "meeting/busier.lp")
    expected = [f"absent(g3,d{i}) missing(p3{1 if i <= 3 else 2},g3,d{i})" for i in range(1, 7)]
    assert solve("meeting", text) == answers(" ".join(expected))


def test_example_41():
    text = example("meeting/groups.lp", "meeting/wishes.lp", "meeting/vote.lp")
    can, must = possible(text, "meeting voting"), necessary(text, "meeting voting")
    assert under("borda", can) == {"d1", "d2", "d3"}
    assert under("borda", must) == set()
    for rule in ("plurality", "condorcet"):
        assert under(rule, can) == under(rule, must) == {"d1"}


@pytest.mark.parametrize(
    ("wish", "error"),
    [("p,mon,mon", "cycle(p,mon)"), ("z,mon,tue", "unknown_person(z)"), ("p,mon,sun", "unknown_date(sun)")],
)
def test_a_faulty_wish_stops_the_vote(wish, error):
    text = f"date(mon; tue). member(p,g). required(1). wish({wish})." + example("meeting/vote.lp")
    assert solve("meeting voting", text) == answers(f"meeting(mon) meeting(tue) error({error})")
