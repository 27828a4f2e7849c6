"""Each status, the rules that decide, and the functions for amounts and dates."""

import decimal
from datetime import date, timedelta
from decimal import Decimal
from itertools import product

import pytest
from clingo import Number

from clingo_pref import PreferenceError, RuleBase

from ..running import solved
from .support import FUNCTIONS, ORDER, SHIPPING, decided, statuses

AB = "&input((a; b), bool). &output(x, int). &unique { x/2 }.\n"
NONE, A, B, BOTH = ({"a": a, "b": b} for b, a in product((False, True), repeat=2))
N = "&input(n, int). &output(x, int, optional).\n"


def test_one_case_does_not_spoil_the_others():
    rules = (
        "x(K,1) :- &default(one), a(K).\nx(K,2) :- &default(two), b(K).\n:- a(K), not b(K). &input(id, key)."
    )
    found = decided(AB + rules, *(each | {"id": 5} for each in (NONE, A, B, BOTH, {"a": 1}, B)))
    assert [(each.status, each.detail) for each in found] == [
        ("no-value", "x: no rule gives it a value"),
        ("no-answer", "<block>:4: :- a(K), not b(K). requires b(5), given a(5)"),
        ("ok", ""),
        ("undecided", "x is 1 by one, or 2 by two"),
        ("bad-input", "b: the field is empty or missing"),
        ("ok", ""),
    ]


@pytest.mark.parametrize(
    ("rules", "detail"),
    [
        (
            ":- n(K,N), N > 3.\n:- n(K,N), N > 9.\n:- n(_,N), N > 4, not y(N).",
            "<block>:2: :- n(K,N), N > 3. rules out n(1,5);"
            " <block>:4: :- n(_,N), N > 4, not y(N). requires y(5), given n(1,5)",
        ),
        # An answer set that meets the constraint is there, and is not preferred.
        (
            "y :- &default(a). -y :- &default(b). &prefer(a,b).\n:- y, n(_,5).",
            "<block>:3: :- y, n(_,5). rules out y, n(1,5)",
        ),
        (
            "{ c }.\n:- c.\n:- not c, n(_,5).",
            "<block>:3: :- c. rules out c; <block>:4: :- not c, n(_,5). rules out not c, n(1,5)",
        ),
        (
            "y :- n(_,5).\n-y.",
            "<block>:2: y :- n(_,5). concludes y, against -y; <block>:3: -y. concludes -y, against y",
        ),
        ("y :- n(_,5), not y.", "<block>:2: y :- n(_,5), not y. lies on the loop"),
    ],
)
def test_no_answer_names_the_statements_that_clash(rules, detail):
    found = decided(N + rules + " &input(id, key).", *({"id": 1, "n": each} for each in (1, 5, 2)))
    assert [(each.status, each.detail) for each in found] == [("ok", ""), ("no-answer", detail), ("ok", "")]


def test_a_cycle_that_only_the_lack_of_any_case_would_make():
    rules = (
        "x(K,1) :- &default(p), a(K). x(K,2) :- &default(q), a(K). &prefer(p,q). &prefer(q,p) :- not a(_)."
    )
    assert [each.status for each in RuleBase(AB + rules).decide_all([A, B])] == ["ok", "no-answer"]


def test_two_values_in_one_answer_are_undecided():
    (found,) = decided(N + "x(K,1) :- &default(one), n(K,_).\nx(K,2) :- n(K,_).", {"n": 0})
    assert (found.status, found.detail) == ("undecided", "x is both 1 by one and 2 by the rule at <block>:3")


def test_answers_that_agree_on_the_outputs_decide():
    (found,) = decided(
        N + "{ c; d(1..40) }. x(K,1) :- &default(yes), n(K,_), c. x(K,1) :- &default(no), n(K,_), not c.",
        {"n": 0},
    )
    assert (found.values, found.by) == ({"x": 1}, {"x": ("no", "yes")})


def test_only_optimal_answers_count():
    rules = N + "1 { x(K,1..5) } 1 :- n(K,_). #minimize { |2*X-N| : x(K,X), n(K,N) }."
    assert [(each.status, each.values) for each in decided(rules, {"n": 6}, {"n": 5})] == [
        ("ok", {"x": 3}),
        ("undecided", {}),
    ]


def test_deciding_rules_are_the_highest_that_give_the_value():
    (both,) = decided(SHIPPING.read_text(), ORDER | {"voucher": True})
    assert both.by == {"fee": ("art(6)",)}
    rules = """&input((a; b), bool). &output(ok, bool).
        ok(K) :- &default(all), a(K).  -ok(K) :- &default((z; y; low)), b(K).  -ok(K) :- &default(lifted), b(K).
        &except(lifted).  &prefer((z; y), low).  &prefer((low; lifted), all)."""
    found = [(each.values["ok"], each.by["ok"]) for each in decided(rules, NONE, A, BOTH)]
    assert found == [(False, ()), (True, ("all",)), (False, ("y", "z"))]


def test_a_priority_of_one_case_is_not_that_of_another():
    rules = (
        AB
        + """x(K,1) :- &default(p), k(K).  x(K,2) :- &default(q), k(K).  k(1..4).
        &prefer(p,q) :- a(_).  &prefer(q,p) :- b(_)."""
    )
    found = list(RuleBase(rules).decide_all([NONE, A, B, BOTH]))
    assert [each.values.get("x") or each.status for each in found] == ["undecided", 1, 2, "no-answer"]
    assert "cycle" in found[3].detail


@pytest.mark.parametrize(
    ("output", "value", "detail"),
    [
        ("int(0,5)", "6", "is not between 0 and 5"),
        ("decimal(2)", "free", "is no number"),
        ("date", "20240230", "is no date"),
        ("one_of(a)", "b", "is none of a"),
    ],
)
def test_a_value_of_another_type_is_none(output, value, detail):
    (found,) = decided(f"&input(id, key). &output(x, {output}, optional). x(K,{value}) :- id(K).", {"id": 1})
    assert found.status == "no-value" and found.detail.startswith(
        f"x: the rules give {value}, which {detail}"
    )


@pytest.mark.parametrize(
    ("rules", "good", "bad", "detail"),
    [
        ("x(K,N*2150/10000) :- n(K,N).", 900_000, 6_000_000, "6000000*2150 overflows 32 bits"),
        ("x(K,90/N) :- &default(r), n(K,N).", 3, 0, "90/0 is undefined"),
        ("x(K,(-2147483647-1)/N) :- n(K,N).", 1, -1, "(-2147483648)/(-1) overflows 32 bits"),
        ("x(K,N\\M) :- n(K,N), M = N/|N|.", -(2**31) + 1, -(2**31), "|(-2147483648)| overflows 32 bits"),
        ("x(K,1) :- n(K,N), N*N > 0, N*N*N > 0.", 1000, 65536, "65536*65536 overflows 32 bits"),
        ("x(K,4-N) :- &rule(r), n(K,N). &prefer(s,r).", 1, -(2**31) + 4, "4-(-2147483644) overflows 32 bits"),
        ("x(K,N**N) :- n(K,N).", 9, 10, "10**10 overflows 32 bits"),
        ("x(K,2**N) :- n(K,N).", 30, 31, "2**31 overflows 32 bits"),
        ("x(K,V+1) :- n(K,N), v(N,V). v(1,1; 2,none).", 1, 2, "none+1 is undefined"),
        ("x(K,1) :- n(K,N), v(N,V), not y(1..V). v(1,1; 2,none).", 1, 2, "1..none is undefined"),
        ("x(K,M) :- n(K,M+5).", 0, -(2**31), "2147483643+5 overflows 32 bits"),
        ("x(K,1) :- n(K,N), 0 < I, I < 3, I*N > 5.", 9, 2**30, "2*1073741824 overflows 32 bits"),
        ("x(K,1) :- n(K,N), N*(1..2) > 5.", 9, 2**30, "1073741824*2 overflows 32 bits"),
        ("x(K,1) :- n(K,N), N*I > 0 : I = 1..2.", 9, 2**30, "1073741824*2 overflows 32 bits"),
        (
            "x(K,1) :- n(K,N), #count { I : I = 1..3 } < N+N.",
            9,
            2**30,
            "1073741824+1073741824 overflows 32 bits",
        ),
        ("&except(r) :- n(_,N), 10/N < 1. x(K,1) :- &default(r), n(K,_).", 1, 0, "10/0 is undefined"),
        ("#const rate=2150. x(K,N*rate) :- n(K,N).", 5, 10**7, "10000000*2150 overflows 32 bits"),
        (
            "x(K,S) :- n(K,N), S = #sum { N,I : I = 1..3 }.",
            7 * 10**8,
            9 * 10**8,
            "#sum overflows 32 bits, at 2700000000",
        ),
        (
            "x(K,S) :- n(K,N), S = #sum { N,I : I = 1..3; -N,c }.",
            10**9,
            11 * 10**8,
            "#sum overflows 32 bits, at 2200000000",
        ),
        ("x(K,S) :- n(K,N), S = #sum { V : v(N,V) }. v(1,1; 2,none).", 1, 2, "the weight none is undefined"),
        ("x(K,1) :- n(K,_). :~ n(_,N), v(N,V). [V] v(1,1; 2,none).", 1, 2, "[none@0] is undefined"),
        (
            "y(K) :- &default(r), n(K,_). :- &conflict, y(K), n(K,N), N*N < 5.",
            5,
            65536,
            "65536*65536 overflows 32 bits",
        ),
        (
            "y(K,(1;2)) :- &default(r), n(K,_). :- &conflict, y(K,A), y(K,B), n(K,N), A < B, N*B < 0.",
            5,
            2**30,
            "1073741824*2 overflows 32 bits",
        ),
        # The wrong value removes the only answer, or one that would have made the case undecided.
        ("{ c }. :- not c. y. -y :- c, n(_,N), N*N < 0.", 5, 50000, "50000*50000 overflows 32 bits"),
        (
            "{ c }. y(0). y(1) :- c, n(_,N), N*N < 0. &unique { y/1 }.",
            5,
            50000,
            "50000*50000 overflows 32 bits",
        ),
        ("{ c }. 1 { y(1..3) } N*N :- c, n(_,N).", 5, 50000, "50000*50000 overflows 32 bits"),
        ("{ c }. 1 { y(V) : V = 100/N } :- c, n(_,N).", 5, 0, "100/0 is undefined"),
        (
            "c :- not d, n(_,_). d :- not c. y :- c, not y, n(_,N), N*N < 0.",
            5,
            50000,
            "50000*50000 overflows 32 bits",
        ),
        (
            "x(K,N*N) :- &rule(r), n(K,N). &prefer(s,r). :- x(_,V), V <= 0.",
            5,
            65536,
            "65536*65536 overflows 32 bits",
        ),
        (
            "{ c }. y(N*N) :- c, n(_,N). :- y(V), V <= 0. x(K,1) :- n(K,_).",
            5,
            65536,
            "65536*65536 overflows 32 bits",
        ),
        ("{ c }. :~ c, n(_,N). [-N*N] x(K,1) :- c, n(K,_).", 5, 50000, "(-50000)*50000 overflows 32 bits"),
    ],
)
def test_arithmetic_that_goes_wrong(rules, good, bad, detail):
    found = decided(N + rules, {"n": good}, {"n": bad}, {"n": good})
    assert [(each.status, each.detail) for each in found] == [
        ("ok", ""),
        ("arithmetic", f"<block>:2: {detail}"),
        ("ok", ""),
    ]


@pytest.mark.parametrize(
    "rules",
    [
        "x(K,90/N) :- n(K,N), N != 0.",
        "x(K,1) :- n(K,N), 90/N > 1, N-1 >= 0.",
        "x(K,Y) :- n(K,N), Y = 90/N, M = N*2, M > 0.",
        "x(K,90/N) :- &default(r), n(K,N). &except(r) :- n(_,0).",
        "x(K,1) :- &default(r), n(K,N), 90/N > 1. &except(r, x(K,1)) :- n(K,0).",
        "{ c(0..1) } = 1. :- c(0). x(K,N/C) :- n(K,N), c(C).",
        "x(K,S) :- n(K,_), S = #sum { 100/Z : n(K,Z) }, C = #count { Z : n(K,Z), Z > 0 }, C > 0.",
        "y(K) :- &default(r), n(K,N), N > 0. :- &conflict, y(K), n(K,N), 10/N > 1.",
        "c :- &rule(p), not d. d :- &rule(q), not c. &prefer(p,q). x(K,1/N) :- n(K,N), d.",
        "x(K,-2147483648) :- n(K,_).",
        "x(K,(N-65536)*32768) :- n(K,N).",
        "y(-V) :- n(_,_), V = f(1).",
        "b(-1,-a,-(1,2)). -b(1).",
    ],
)
def test_arithmetic_that_does_not_count(rules):
    assert statuses(N + rules, {"n": 0}) == ["ok"]


@pytest.mark.parametrize(
    "statement",
    [
        "big(50000*50000).",
        "#const big = 2000000000+2000000000.",
        'b(-"a").',
        "b(1, -#inf).",
        'b(1; - ("a")).',
        'b(--"a").',
        '#const c = "a". b(-c).',
    ],
)
def test_arithmetic_that_reads_no_input_spoils_each_case(statement):
    assert statuses(N + statement, {"n": 0}, {"n": 1}) == ["arithmetic"] * 2


@pytest.mark.parametrize(
    ("rules", "detail"),
    [
        ("{ c(1..3) } = 1. y :- n(_,N), #sum { N+I : c(I) } > N+1.", "a #sum (<block>:2)"),
        ("{ c }. :~ c, n(_,N), I = 1..3. [N,I]", "a #minimize overflows"),
        (
            """p(I,N) :- &default(I), n(_,N), I = 1..3. &rank(I,I) :- I = 1..3.
            :- &conflict, p(I,_), p(I+1,_).  small :- S = #sum { N,I : p(I,N) }, S < 100.""",
            "#sum",
        ),
    ],
)
def test_weights_that_overflow_only_if_all_count(rules, detail):
    """gringo and clasp add them all up, and would fail or err."""
    large, small = RuleBase(N + rules).decide_all([{"n": 10**9}, {"n": 1}])
    assert (large.status, small.status) == ("arithmetic", "ok") and detail in large.detail


def test_a_constant_from_the_arguments_is_examined_in_place_of_the_programs():
    rules = N + "#const cap = 50000*100000. x(K,cap) :- n(K,_)."
    assert statuses(rules, {"n": 1}, arguments=["-c", "cap=5"]) == ["ok"]
    assert (
        decided(rules, {"n": 1}, arguments=["-c", "cap=2**31"])[0].detail
        == "<cmd>:1: 2**31 overflows 32 bits"
    )
    with pytest.raises(PreferenceError, match="does not fit"):
        decided(rules, {"n": 1}, arguments=["-c", "cap=5000000000"])


def test_a_case_whose_arithmetic_goes_wrong_gets_no_reason():
    with pytest.raises(PreferenceError, match="70000\\*70000 overflows"):
        RuleBase(N + "x(K,N*N) :- n(K,N).").decide({"n": 70000}).why("x")


def test_a_function_that_raises_is_undefined_for_its_case_alone():
    class Functions:
        def inverse(self, number):
            return Number(100 // number.number)

    rules = N + "x(K,@inverse(N)) :- &default(r), n(K,N), not off(K). off(K) :- n(K,0), lifted."
    found = decided(rules, {"n": 5}, {"n": 0}, {"n": 4}, context=Functions())
    assert [each.values.get("x") for each in found] == [20, None, 25]
    assert found[1].detail.startswith("<block>:2: @inverse(0) fails with ZeroDivisionError")
    assert statuses(rules + "lifted.", {"n": 0}, context=Functions()) == ["ok"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("&input(n, int).", "declares no output"),
        (N + "x(K,@shar(N)) :- n(K,N).", "<block>:2:5-13: error: there is no function @shar"),
        (N + "x(K,1) :- n(K,N), N < 3000000000.", "<block>:2:23-33: error: this integer does not fit"),
        (N + "#include <incmode>.", "solved once"),
    ],
)
def test_rule_bases_that_cannot_decide(rules, message):
    with pytest.raises(PreferenceError, match=message):
        decided(rules, {"n": 1})


def test_an_output_that_nothing_concludes_gets_a_warning():
    messages = []
    RuleBase(
        "&input(a, bool). &output(ok, bool). ok(K,yes) :- a(K), typo(K).",
        logger=lambda _, text: messages.append(text),
    )
    assert (
        len(messages) == 2
        and "typo(K)" in messages[0]
        and "no rule concludes this output:\n  ok(K)" in messages[1]
    )


@pytest.mark.parametrize(
    "endless",
    [
        "c(K,0) :- n(K,0). c(K,I+1) :- c(K,I).",
        "1 { at(P,1..13) } 1 :- P = 1..14, n(_,0). :- at(P,H), at(Q,H), P < Q.",
    ],
)
def test_the_timeout_holds_for_each_case(endless):
    rules = RuleBase(N + "x(K,N) :- n(K,N)." + endless, timeout=1)
    found = list(rules.decide_all({"n": each} for each in (1, 2, 0, 3)))
    assert [each.values.get("x") or each.status for each in found] == [1, 2, "timeout", 3]


def call(terms):
    (answer,) = solved("".join(f"v({at},{term})." for at, term in enumerate(terms)), files=[FUNCTIONS])
    values = dict(map(int, atom[2:-1].split(",")) for atom in answer)
    return [values[at] for at in range(len(terms))]


def test_shares_round_as_pythons_decimals_do():
    roundings = "down", "up", "floor", "ceiling", "half_up", "half_down", "half_even"
    calls = list(product((-25, -15, -7, 0, 5, 14, 15, 16, 25, 2 * 10**9), (1, -1), (10, -10), roundings))
    expected = [
        int((Decimal(amount * times) / by).to_integral_value(getattr(decimal, f"ROUND_{rounding.upper()}")))
        for amount, times, by, rounding in calls
    ]
    assert call([f"@share({','.join(map(str, each))})" for each in calls]) == expected


def test_days_and_years():
    start = date(2020, 2, 29)
    days = [0, 1, 365, 366, 1460, 1461, -365, -366]
    ends = [f"{start + timedelta(each):%Y%m%d}" for each in days]
    assert call([f"@days(20200229,{end})" for end in ends]) == days
    assert call([f"@years(20200229,{end})" for end in ends]) == [0, 0, 0, 1, 3, 4, 0, -1]


def test_a_share_fits_where_its_product_does_not():
    rules = """&input(net, decimal(2)). &input(rate, int). &output(vat, decimal(2)).
        vat(K,@share(N,R,1000,half_up)) :- net(K,N), rate(K,R)."""
    fits, too_large = decided(
        rules, {"net": "60000.00", "rate": 215}, {"net": "60000.00", "rate": 10**6}, files=[FUNCTIONS]
    )
    assert fits.values == {"vat": Decimal("12900.00")}
    assert too_large.status == "arithmetic" and "6000000000 overflows 32 bits" in too_large.detail
    with pytest.raises(PreferenceError, match="nearest is no rounding"):
        call(["@share(1,1,1,nearest)"])
