"""`RuleBase` and `Decision`: in threads, in other processes, and beside pandas, Dask and a web server."""

import csv
import io
import json
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from http.client import HTTPConnection
from itertools import count, islice

import pandas as pd
import pytest

from clingo_pref import PreferenceError, RuleBase, solve

from ..running import python
from .support import EXAMPLES, FUNCTIONS, ORDER, ORDERS, SHIPPING, quiet


@pytest.fixture(scope="module")
def rules():
    return RuleBase(files=[SHIPPING])


def test_a_decision(rules):
    decision = rules.decide(ORDER)
    assert (decision.key, decision.status, decision.detail) == (7, "ok", "")
    assert str(decision.values["fee"]) == "0.00" and decision.by == {"fee": ("art(3)",)}
    assert len({decision, rules.decide(ORDER), rules.decide(ORDER | {"kilos": 30})}) == 2


def test_a_decision_shows_itself_in_a_notebook(rules):
    assert "<td>fee</td><td>0.00</td><td>art(3)</td>" in rules.decide(ORDER)._repr_html_()
    page = rules.decide(ORDER | {"order": "<b>", "kilos": "<script>"})._repr_html_()
    assert "order &lt;b&gt;: bad-input" in page and "<script>" not in page


def test_why(rules):
    decision = rules.decide(ORDER | {"order": "pen"})
    assert (decision.why("fee").atom, decision.why("fee").verdict) == ('fee("pen",0)', "always")
    assert "art(1) is overruled" in decision.why("fee", "5.00").text()
    for question, message in (("fees",), "choose one of fee"), (("fee", "x"), "is no number"):
        with pytest.raises(PreferenceError, match=message):
            decision.why(*question)
    with pytest.raises(PreferenceError, match="bad input"):
        rules.decide({}).why("fee")


def test_why_there_is_no_value():
    text = """&input(n, int). &output(x, int). &unique { x/2 }. :- n(_,9).
        x(K,1) :- &default(a), n(K,N), N > 3.  x(K,2) :- &default(b), n(K,N), N > 5."""
    none, two, clash = (
        each.why("x") for each in RuleBase(text).decide_all({"n": each} for each in (1, 6, 9))
    )
    assert (none.atom, none.verdict) == ("x(1,_)", "never") and "a fails: 1 > 3" in none.text()
    assert (two.verdict, clash.verdict) == ("sometimes", "no-answer")


def test_decide_all_is_lazy_and_keeps_the_order(rules):
    numbers = count()
    decisions = rules.decide_all(ORDER | {"order": each, "kilos": each % 40} for each in numbers)
    assert next(decisions).key == 0 and next(numbers) == 1
    assert [each.key for each in islice(decisions, 3000)] == list(range(2, 3002))


def test_a_record_that_is_used_again_is_read_in_time(rules):
    def records(record):
        for kilos in range(21, 30):
            record["kilos"] = kilos
            yield record

    assert [each.values["fee"] for each in rules.decide_all(records(dict(ORDER)))] == list(range(21, 30))


def test_many_single_decisions(rules):
    assert [rules.decide(ORDER | {"kilos": 21 + at}).values["fee"] for at in range(450)] == list(
        range(21, 471)
    )


def test_rows_of_a_dict_reader(rules):
    text = (
        '\ufeff"Order",total,kilos,to,member,voucher\n007,3,1,home,no,no\nshort,3\nlong,3,50,1,home,no,no\n'
    )
    found = list(rules.decide_all(csv.DictReader(io.StringIO(text))))
    assert [(each.key, each.status) for each in found] == [
        ("007", "ok"),
        ("short", "bad-input"),
        ("long", "bad-input"),
    ]
    assert "more cells than the header" in found[2].detail


@pytest.mark.parametrize("convert", [lambda frame: frame, pd.DataFrame.convert_dtypes])
def test_records_of_a_pandas_frame(convert):
    rules = RuleBase(
        """&input(id, key). &input(n, decimal(2), optional). &input(d, date, optional). &input(b, bool, optional).
        &output(n, decimal(2), optional). &output(d, date, optional). &output(b, bool)."""
    )
    frame = convert(
        pd.read_csv(io.StringIO("id,n,d,b\n1,19.99,2024-06-03,True\n2,,,\n,1,,False"), parse_dates=["d"])
    )
    for records in frame.to_dict("records"), [row for _, row in frame.iterrows()]:
        full, empty, no_key = rules.decide_all(records)
        assert full.values == {"n": Decimal("19.99"), "d": date(2024, 6, 3), "b": True}
        assert empty.values == {"n": None, "d": None, "b": False} and no_key.status == "bad-input"
    with pytest.raises(PreferenceError, match="to_dict"):
        list(rules.decide_all(frame))


def test_the_files_are_read_once(tmp_path):
    (tmp_path / "facts.lp").write_text("rate(5).")
    (tmp_path / "rules.lp").write_text(
        '#include "facts.lp". &input(n, int). &output(x, int). x(K,N*R) :- n(K,N), rate(R).'
    )
    rules = RuleBase(files=[tmp_path / "rules.lp"])
    for path in tmp_path.iterdir():
        path.unlink()
    for each in rules, pickle.loads(pickle.dumps(rules)):
        assert (
            each.decide({"n": 2}).values == {"x": 10} and each.decide({"n": 2}).why("x").verdict == "always"
        )
        assert "x(1,15)" in str(next(each.solve("n(1,3).")))


def test_threads_share_a_rule_base():
    # An odd weight is undecided, and so takes the general route.
    text = SHIPPING.read_text() + "fee(O,1) :- &default(odd), kilos(O,K), K \\ 2 = 1."
    shared, records = RuleBase(text), [ORDER | {"order": each, "kilos": each} for each in range(40)]
    expected = list(RuleBase(text).decide_all(records))

    def work(_):
        return (
            list(map(shared.decide, records)),
            list(shared.decide_all(records)),
            len(list(shared.solve("order(1)."))),
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(4))) == [(expected, expected, 1)] * 4


def test_worker_processes_get_a_rule_base_and_return_decisions():
    text = "&input(n, int). &output(t, term). t(K,f(@share(N,1,2,up))) :- &default(r), n(K,N)."
    rules = RuleBase(text, files=[FUNCTIONS], logger=lambda *_: None)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        found = list(pool.map(rules.decide, [{"n": 3}, {"n": "x"}]))
    assert found == [rules.decide({"n": 3}), rules.decide({"n": "x"})]
    assert str(found[0].values["t"]) == "f(2)" and found[0].why("t").verdict == "always"


@pytest.mark.parametrize(
    "more",
    [
        "",
        "bird(tweety). penguin(tweety).",
        'bird("a b"; 1..2).',
        "bird(a). &prefer(b,p).",
        "-flies(a). bird(a).",
    ],
)
def test_solve_takes_more_statements_and_needs_no_declarations(more):
    text = "flies(X) :- &default(b), bird(X). -flies(X) :- &default(p), penguin(X). {c}. #const n=1. n(n)."
    options = {"semantics": "W", "arguments": ["-c", "n=2"], "logger": quiet}
    rules = RuleBase(text, **options)
    for _ in range(2):
        answers = rules.solve(more)
        assert set(answers) == set(solve(text + more, **options)) and answers.exhausted


def test_mistakes_are_raised_when_the_rules_are_loaded():
    for text in "p(X) :- &default(r).", "p :- ", "&output(x, bool). a :- &rule(r). &prefer(r,r).":
        with pytest.raises(PreferenceError):
            RuleBase(text, logger=quiet)
    with pytest.raises(PreferenceError, match="<block>:1:3"):
        list(RuleBase("a.").solve("p(X)."))


def test_the_example_for_dask():
    done = python(EXAMPLES / "partitions.py", ORDERS)
    assert done.stdout.splitlines()[1:] == [
        "pen,5.00,art(1),ok,",
        "desk,30.00,art(4),ok,",
        "vase,,,bad-input,kilos: 'two' is no integer",
    ], done.stderr


def test_the_example_of_a_service():
    with subprocess.Popen(
        [sys.executable, EXAMPLES / "service.py", SHIPPING], stdout=subprocess.PIPE
    ) as server:
        try:
            port, replies = int(server.stdout.readline()), []
            for body in json.dumps(ORDER), "{}", "[]", "{":
                connection = HTTPConnection("127.0.0.1", port, timeout=30)
                connection.request("POST", "/", body)
                response = connection.getresponse()
                replies.append((response.status, json.load(response).get("values")))
        finally:
            server.kill()
    assert replies == [(200, {"fee": "0.00"}), (422, {}), (400, None), (400, None)]
