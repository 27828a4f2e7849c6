"""Declarations, and the values of each type."""

from datetime import date, datetime
from decimal import Decimal, localcontext
from functools import cache

import pytest
from clingo import parse_term

from clingo_pref import PreferenceError, RuleBase, check, explain, graph, solve, trace, translate, why

from ..running import PLUGIN, printed, python, solved
from .support import ORDER, SHIPPING


@cache
def echo(kind):
    """The output `term` shows what the program gets, and `same` gives it back in its own type."""
    rules = (
        "same(K) :- x(K). term(K,true) :- x(K)."
        if "bool" in kind
        else "same(K,V) :- x(K,V). term(K,V) :- x(K,V)."
    )
    return RuleBase(
        f"#const most=9. &input(x, {kind}). &output(same, {kind}). &output(term, term, many). {rules}"
    )


@pytest.mark.parametrize(
    ("kind", "values", "terms", "back"),
    [
        ("bool", ["yes", " Y ", "TRUE", "1", 1, 1.0, True, "WAHR"], "true", True),
        ("bool", ["no", "N", "False", "0", 0, False], "", False),
        ("bool, optional", ["", None], "", False),
        (
            "int",
            ["12", " +12", "012", "12.0", "12,00", "1.2e1", "\uff11\uff12", 12, 12.0, Decimal(12)],
            "12",
            12,
        ),
        ("int", ["-2147483648", "\u22122,147,483,648"], "-2147483648", -(2**31)),
        ("int(0,most*2)", ["18"], "18", 18),
        ("int, optional", ["", " ", None, float("nan"), Decimal("nan")], "", None),
        ("int, many", ["2; 1;;2", [1, "2", None], (2, 1), {1, 2}], "1 2", [1, 2]),
        ("int, many", ["", [], None], "", []),
        ("decimal(2)", ["60.5", "60,50", "60.500", 60.5, Decimal("60.5")], "6050", Decimal("60.50")),
        ("decimal(2)", ["1,234.5", "1.234,5", "1\u00a0234,5", "1'234.50"], "123450", Decimal("1234.50")),
        ("decimal(2)", ["-0.3", "-.3", -(0.1 + 0.2)], "-30", Decimal("-0.30")),
        ("decimal(3,0,2000)", ["1.234", 1.234], "1234", Decimal("1.234")),
        (
            "date",
            [
                *(
                    "2024-06-25",
                    "2024/6/25",
                    "20240625",
                    "25.06.2024",
                    "6/25/2024",
                    "25 June 2024",
                    "25-Jun-2024",
                ),
                *(
                    "Jun 25, 2024",
                    "June 25th, 2024",
                    "2024-06-25T00:00:00",
                    date(2024, 6, 25),
                    datetime(2024, 6, 25),
                ),
            ],
            "20240625",
            date(2024, 6, 25),
        ),
        ("date", ["03/03/2024"], "20240303", date(2024, 3, 3)),
        ("one_of(full_time,none)", ["full_time", "Full Time", " FULL-TIME "], "full_time", "full_time"),
        ("one_of(true,maybe)", [True, "TRUE"], "true", "true"),
        ("text", ["caf\u00e9", " cafe\u0301"], '"caf\u00e9"', "caf\u00e9"),
        ("text", ['a").b("\\'], '"a\\").b(\\"\\\\"', 'a").b("\\'),
        (
            "term",
            ['f(1, -a, "x;y")', parse_term('f(1,-a,"x;y")')],
            'f(1,-a,"x;y")',
            parse_term('f(1,-a,"x;y")'),
        ),
        ("term, many", ['"x;y"; a'], 'a "x;y"', [parse_term("a"), parse_term('"x;y"')]),
    ],
)
def test_values(kind, values, terms, back):
    for decision in echo(kind).decide_all({"x": each} for each in values):
        assert decision.status == "ok", decision
        assert " ".join(map(str, decision.values["term"])) == terms
        assert repr(decision.values["same"]) == repr(back)


@pytest.mark.parametrize(
    ("kind", "values", "detail"),
    [
        ("bool", ["maybe", 2], "is neither yes nor no"),
        ("bool", ["", None], "empty or missing"),
        (
            "int",
            ["two", "1.5", 1.5, True, "1_000", "10\u00b2", "0x10", "1,23,4", "inf", float("inf")],
            "is no integer",
        ),
        ("int", ["2147483648", -(2**31) - 1, 10**5000, "1e999", "9" * 5000], "beyond 32 bits"),
        ("int", ["1,234"], "can be 1234 or 1.234: pass decimal_mark="),
        ("int", [[1], {"a": 1}], "is not a single value"),
        ("int(0,most)", ["10", "-1"], "is not between 0 and 9"),
        ("int, many", ["1; x"], "' x' is no integer"),
        ("decimal(2)", ["60.555", 0.001], "has more than 2 decimal places"),
        ("decimal(2)", ["21474836.48"], "beyond 32 bits"),
        ("decimal(2)", ["$5"], "is no number"),
        ("decimal(2,100,200)", ["2.01"], "is not between 1.00 and 2.00"),
        ("date", ["2023-02-29", "13/13/2024", "3/4/24", "45446", "2024-06-03 14:00"], "is no date"),
        ("date", ["03/04/2024"], "can be 2024-04-03 or 2024-03-04: pass date_order="),
        ("one_of(a,b)", ["c", "a). x(1,b"], "is none of a, b"),
        ("text", ["a\0b", "\ud800"], "cannot hold"),
        ("text", ["x" * 131_073], "is longer than 131,072 characters"),
        (
            "term",
            ["X", "a. b", "1+2", "7-2", "1\\0", "@f(1)", "1..3", "(a;b)", "3000000000", "a %"],
            "is no ground term",
        ),
        ("term", ["f(" * 101 + "a" + ")" * 101], "is nested more than 100 deep"),
    ],
)
def test_bad_input(kind, values, detail):
    for decision in echo(kind).decide_all({"x": each} for each in values):
        assert (decision.status, decision.values, decision.by) == ("bad-input", {}, {})
        assert decision.detail.startswith("x: ") and detail in decision.detail and len(decision.detail) < 200


def test_a_convention_holds_for_all_text():
    values = [
        each.values["same"]
        for each in echo("decimal(3)").decide_all(
            [{"x": "1,234"}, {"x": "1.234"}, {"x": 1.234}], decimal_mark="comma"
        )
    ]
    assert values == [Decimal("1.234"), 1234, Decimal("1.234")]
    assert echo("date").decide({"x": "03/04/2024"}, date_order="mdy").values["same"] == date(2024, 3, 4)
    assert (
        "does not fit the date order dmy" in echo("date").decide({"x": "04/13/2024"}, date_order="dmy").detail
    )
    assert echo("decimal(2)").decide({"x": "1.5"}, decimal_mark="comma").status == "bad-input"
    with pytest.raises(PreferenceError, match="choose dmy or mdy"):
        echo("date").decide({}, date_order="us")


def test_decimals_do_not_depend_on_the_callers_precision():
    with localcontext() as context:
        context.prec = 3
        assert str(echo("decimal(2)").decide({"x": "123456.780"}).values["same"]) == "123456.78"


@pytest.mark.parametrize(
    ("key", "term"),
    [
        (7, "7"),
        ("7", "7"),
        (7.0, "7"),
        ("-7", "-7"),
        ("0", "0"),
        ("007", '"007"'),
        ("pen", '"pen"'),
        (2**31, '"2147483648"'),
    ],
)
def test_keys(key, term):
    decision = RuleBase("&input(id, key). &output(k, term). k(K,K) :- id(K).").decide({"id": key})
    assert decision.key is key and str(decision.values["k"]) == term


def test_fields_are_matched_loosely_but_never_twice():
    rules = RuleBase("&input(net_income, int). &output(x, int). x(K,V) :- net_income(K,V).")
    records = [
        {" Net Income ": 1, "other": []},
        {"\ufeffNET-INCOME": 2, 5: 5},
        {"net_income": 3, "Net income": 4},
        {},
    ]
    assert [(each.key, each.values.get("x")) for each in rules.decide_all(records)] == [
        (1, 1),
        (2, 2),
        (3, None),
        (4, None),
    ]
    assert (
        rules.decide(records[2]).detail == "net_income: the record has it as 'net_income' and as 'Net income'"
    )


def test_every_bad_field_is_named():
    decision = RuleBase(files=[SHIPPING]).decide(ORDER | {"total": "", "kilos": "two"})
    assert decision.detail == "total: the field is empty or missing; kilos: 'two' is no integer"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("&input(a).", "1:2-10: error: wrong number of arguments"),
        ("&input(a, boolean).", "1:11-18: error: this is no type"),
        ("&input(a, int(1)).", "this is no type"),
        ("&input(f(1), int).", "no name of a predicate"),
        ("&input(Age, int).", "cannot have a variable"),
        ("&input(a, int, required).", "must be `optional` or `many`"),
        ("&input(a, key, optional).", "a key cannot be `optional`"),
        ("&output(a, bool, many).", "a bool cannot be `many`"),
        ("&output(a, key).", "only an input can be the key"),
        ("&input(a, int) :- b.", "cannot have a body"),
        ("b :- &input(a, int).", "cannot stand in a body"),
        ("&input(a, int). &input(a, text).", "a is declared twice"),
        ("&input((a; b), key).", "only one key"),
        ("&input(a, int(5,1)).", "this range is empty"),
        ("&input(a, int(0,many)).", "this type takes integers"),
        ("&input(a, decimal(10)).", "no number of decimal places"),
        ("&input(a, one_of(aB,ab)).", "could not name each"),
    ],
)
def test_mistakes_in_declarations(text, message):
    with pytest.raises(PreferenceError, match=message):
        RuleBase(text)


DECLARED = "&input(a, bool). &input(n, int). &output(p, bool).\np(1) :- &rule(r), not a(1), not n(1,2)."


def test_solving_takes_inputs_as_defined_and_ignores_the_rest(tmp_path):
    messages = []
    for shortcuts in True, False:
        answers = solve(DECLARED, logger=lambda _, text: messages.append(text), shortcuts=shortcuts)
        assert list(map(str, answers)) == ["p(1)"] and not messages
    (tmp_path / "p.lp").write_text(DECLARED)
    done = python("-m", "clingo", "--enable-python", PLUGIN, tmp_path / "p.lp")
    assert printed(done) == [["p(1)"]] and not done.stderr


def test_tools_pass_declarations_by():
    results = (
        why(DECLARED, atom="p(1)"),
        check(DECLARED),
        explain(DECLARED),
        trace(DECLARED),
        graph(DECLARED).dot(),
    )
    assert not any("put(" in str(each) for each in (*results, translate(DECLARED, output="text")))


def test_another_theory_keeps_the_words():
    assert solved("#theory t { x { }; &input/0: x, head }. &input { 1 }. a :- &rule(r).") == [["a"]]
