"""`decide`, `test`, `diff`, and `why` for one case."""

import json
import os
import signal
import subprocess
import time

import pytest

from ..running import python
from .support import ORDERS, SHIPPING, rows, run, started

FILES = {"s_lp": SHIPPING.read_text(), "o_csv": ORDERS.read_text()}
HEADER = "order,total,kilos,to,member,voucher"
DECIDED = """order,fee,fee_by,status,detail
pen,5.00,art(1),ok,
desk,30.00,art(4),ok,
vase,,,bad-input,"kilos: 'two' is no integer"
"""
N = "&input(n, int). &output(x, int). x(K,N) :- n(K,N).\n"


def test_decide(tmp_path):
    done = run(tmp_path, "decide s.lp --cases o.csv", **FILES)
    assert (done.returncode, done.stdout, done.stderr) == (1, DECIDED, "3 cases: 2 ok, 1 bad-input.\n")
    assert run(tmp_path, "decide --cases o.csv", FILES["s_lp"]).stdout == DECIDED


def test_formats(tmp_path):
    for ending in "csv", "tsv", "json", "JSONL":
        assert run(tmp_path, f"decide s.lp --cases o.csv -o out.{ending}", **FILES).stdout == ""
    assert (
        (tmp_path / "out.csv").read_text() == DECIDED == (tmp_path / "out.tsv").read_text().replace("\t", ",")
    )
    objects = json.loads((tmp_path / "out.json").read_text(), parse_float=str)
    assert objects[0] == {"order": "pen", "fee": "5.00", "fee_by": ["art(1)"], "status": "ok", "detail": ""}
    assert objects[2]["fee"] is None
    assert [
        json.loads(each, parse_float=str) for each in (tmp_path / "out.JSONL").read_text().splitlines()
    ] == objects


def test_keep_loses_no_column(tmp_path):
    done = run(tmp_path, "decide n.lp --cases - --keep", "Status,n,,x\nsingle,4,a,b\n", n_lp=N)
    assert done.stdout == "case,Status_input,n,column_3,x_input,x,x_by,status,detail\n1,single,4,a,b,4,,ok,\n"


def test_options_of_the_program(tmp_path):
    rules = N.replace("x(K,N)", "x(K,N*rate)") + "#const rate=1.\n#script (python)\nprint('hello')\n#end."
    assert run(tmp_path, "decide n.lp --cases - -c rate=3", "n\n2\n", n_lp=rules).stdout.endswith(
        "detail\n1,6,,ok,\n"
    )
    done = run(tmp_path, "decide s.lp --cases o.csv --semantics none", **FILES)
    assert rows(done)[1]["status"] == "undecided"


@pytest.mark.parametrize("jobs", [1, 3])
def test_many_rows_keep_their_order(tmp_path, jobs):
    """They are more than one process takes."""
    numbers = list(map(str, range(21_500)))
    done = run(
        tmp_path, f"decide n.lp --cases - --jobs {jobs} --format json", "\n".join(["n", *numbers]), n_lp=N
    )
    assert [(each["case"], each["x"]) for each in json.loads(done.stdout)] == list(
        enumerate(range(21_500), 1)
    )


def test_workers_that_are_spawned(tmp_path):
    """As on macOS and Windows, where they get everything by pickling."""
    script = """import multiprocessing, sys
from clingo_pref import cli
from clingo_pref.tables import workers
if __name__ == "__main__":
    workers._PROCESSES = multiprocessing.get_context("spawn")
    for more in ["decide"], ["test"], ["diff", "--new", "more.lp"]:
        print(cli.main([more[0], "n.lp", "--cases", "n.csv", *more[1:]]))"""
    for name, text in {
        "go.py": script,
        "n.lp": N,
        "more.lp": ":- n(_,1).",
        "n.csv": "n,x\n1,1\n2,2\n",
    }.items():
        (tmp_path / name).write_text(text)
    done = python("go.py", cwd=tmp_path)
    assert done.stdout.endswith(
        "2,2,,ok,\n0\n0\ncase,output,old,new,old_by,new_by\n1,status,ok,no-answer,,\n1\n"
    ), done.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("decide s.lp --cases o.csv -o ./o.csv", "is an input file"),
        ("decide s.lp --cases o.csv -o link.csv", "is an input file"),
        ("decide top.lp --cases o.csv -o s.lp", "is an input file"),
        ("diff --old top.lp --new s.lp --cases o.csv -o top.lp", "is an input file"),
        ("why s.lp --cases o.csv --key pen --atom fee -o link.csv", "is an input file"),
        ("decide s.lp --cases o.csv -o none/out.csv", "cannot write none/out.csv"),
        ("decide s.lp --cases o.csv -o /dev/full", "No space left"),
        ("decide s.lp --cases o.csv -o out.xlsx", "cannot write xlsx"),
        ("decide s.lp --cases s.lp -o old.csv", "has no column"),
        ("decide s.lp --cases none.csv", "cannot read the table none.csv"),
        ("decide s.lp", "required: --cases"),
        ("decide --cases -", "cannot hold both"),
        ("decide s.lp --cases o.csv --jobs 0", "not a number of processes"),
        (
            "decide s.lp clash.lp --cases o.csv",
            "clash.lp:1:1-23: error: the result has another column status",
        ),
        ("test s.lp --cases o.csv", "has no column fee"),
        ("diff s.lp --cases o.csv", "nothing to compare"),
        ("diff --new s.lp --cases o.csv", "one version has no rules"),
        ("why s.lp --cases o.csv --atom fee", "go together"),
        ("why s.lp --cases o.csv --key mug --atom fee", "no case has the key 'mug'"),
        ("why s.lp --cases o.csv --key vase --atom fee", "kilos: 'two' is no integer"),
    ],
)
def test_errors_lose_nothing(tmp_path, line, message):
    files = {**FILES, "top_lp": '#include "s.lp".', "clash_lp": "&output(status, text).", "old_csv": "kept"}
    (tmp_path / "link.csv").symlink_to("o.csv")
    done = run(tmp_path, line, **files)
    assert (done.returncode, done.stdout) == (65, "") and message in done.stderr, done.stderr
    assert {each.name.replace(".", "_"): each.read_text() for each in tmp_path.iterdir()} == files | {
        "link_csv": FILES["o_csv"]
    }


def test_the_output_keeps_its_link_and_its_permissions(tmp_path):
    (tmp_path / "private.csv").touch(0o600)
    (tmp_path / "out.csv").symlink_to("private.csv")
    run(tmp_path, "decide s.lp --cases o.csv -o out.csv", **FILES)
    assert (tmp_path / "private.csv").read_text() == DECIDED and (
        tmp_path / "private.csv"
    ).stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["decide", "test", "diff"])
def test_a_file_with_the_name_of_a_tool_is_solved(tmp_path, name):
    (tmp_path / name).write_text("a.")
    assert run(tmp_path, f"{name} -V0").stdout == "a\nSATISFIABLE\n"
    assert "SATISFIABLE" not in run(tmp_path, f"{name} s.lp --cases=o.csv", **FILES).stdout


ENDLESS_JOIN = "d(1..3000) :- n(_,0). never :- d(X), d(Y), d(Z), X+Y+Z < 0-X*Y."
ENDLESS_COUNT = "c(0) :- n(_,0). c(I+1) :- c(I)."


@pytest.mark.parametrize("endless", [ENDLESS_JOIN, ENDLESS_COUNT])
def test_one_endless_row_does_not_stop_the_others(tmp_path, endless):
    done = run(tmp_path, "decide n.lp --cases - --time-limit 0.5", "n\n1\n0\n2\n", n_lp=N + endless)
    assert [each["x"] or each["status"] for each in rows(done)] == [
        "1",
        "timeout",
        "2",
    ] and done.returncode == 1


def test_one_row_that_ends_its_process_does_not_stop_the_others(tmp_path):
    script = "#script (python)\nimport os\ndef f(n): return n if n.number else os._exit(9)\n#end.\ny(@f(N)) :- n(_,N)."
    found = rows(run(tmp_path, "decide n.lp --cases -", "n\n1\n0\n2\n", n_lp=N + script))
    assert [each["x"] or each["status"] for each in found] == ["1", "timeout", "2"] and "code 9" in found[1][
        "detail"
    ]


def test_a_row_on_which_gringo_crashes(tmp_path):
    found = rows(run(tmp_path, "decide n.lp --cases -", "n\n1\n-2147483648\n", n_lp=N + "y(X) :- n(_,0-X)."))
    assert [each["status"] for each in found] == ["ok", "arithmetic"]


def test_the_file_behind_standard_output_is_not_replaced(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        started(tmp_path, f"decide {SHIPPING} --cases {ORDERS} -o /dev/stdout", stdout=log).wait()
    assert (tmp_path / "log").read_text() == "earlier\n" + DECIDED


def test_test_takes_what_decide_has_written(tmp_path):
    table = run(tmp_path, "decide s.lp --cases o.csv --keep", **FILES).stdout
    assert run(tmp_path, "test s.lp --cases -", table).returncode == 0
    done = run(tmp_path, "test s.lp --cases -", table.replace("art(4)", "art(3)"))
    assert done.stdout.startswith("order desk: expected fee by art(3), got it by art(4)\n")


def test_progress_shows_on_a_terminal_and_ctrl_c_leaves_nothing(tmp_path):
    (tmp_path / "n.lp").write_text(N + ENDLESS_JOIN)
    (tmp_path / "n.csv").write_text("n\n" + "1\n" * 1000 + "0\n")
    reader, terminal = os.openpty()
    options = {"stderr": terminal, "env": {**os.environ, "TERM": "xterm"}, "start_new_session": True}
    with started(
        tmp_path, "decide n.lp --cases n.csv -o out.csv", stdout=subprocess.PIPE, **options
    ) as process:
        os.close(terminal)
        try:
            shown, end = b"", time.monotonic() + 60
            while b"1,000 of 1,001 cases" not in shown:
                shown += os.read(reader, 1000)
                assert time.monotonic() < end
            os.killpg(process.pid, signal.SIGINT)
            # The pipe ends only when the worker has ended too.
            assert process.communicate(timeout=30)[0] == "" and process.returncode == 130
        finally:
            process.kill()
            os.close(reader)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["n.csv", "n.lp"]


def test_test_passes_and_names_the_rules_that_decided_no_row(tmp_path):
    table = f"{HEADER},Fee,status\npen,3,1,home,n,n,5,\nall,99,30,abroad,y,y,0.00,OK\nvase,3,two,home,n,n,,bad input\n"
    done = run(tmp_path, "test s.lp --cases -", table, **FILES)
    assert (done.returncode, done.stderr) == (0, "3 passed, 0 failed.\n")
    assert done.stdout.split()[5::2] == ["art(2)", "art(3)", "art(4)", "art(5)"]


def test_test_gives_each_failure_with_its_reason(tmp_path):
    cases = (
        "desk,240,30,home,y,n,0,",
        "none,3,1,home,n,n,,",
        "vase,3,two,home,n,n,,",
        "typo,3,1,home,n,n,five,",
        "odd,3,1,home,n,n,5,good",
    )
    done = run(tmp_path, "test s.lp --cases -", "\n".join([f"{HEADER},fee,status", *cases]), **FILES)
    assert (done.returncode, done.stderr) == (1, "0 passed, 5 failed.\n")
    assert [each for each in done.stdout.splitlines() if each.startswith("order")] == [
        "order desk: expected fee 0.00, got 30.00 by art(4)",
        "order none: expected fee no value, got 5.00 by art(1)",
        "order vase: expected the status ok, got bad-input: kilos: 'two' is no integer",
        "order typo: the expected fee: 'five' is no number",
        "order odd: status: 'good' is none of ok, bad-input, timeout, arithmetic, no-answer, undecided, no-value",
    ]
    assert 'art(3) is overruled by fee("desk",3000)' in done.stdout


def test_test_on_empty_cells_many_values_and_rules_for_other_atoms(tmp_path):
    rules = """&input(n, int). &input(status, text, optional). &output(x, int). &output(all, term, many).
        &output(big, bool).  small(K) :- &default(small), n(K,N), N < 3.  huge(K) :- &default(huge(N)), n(K,N), N > 99.
        x(K,N) :- small(K), n(K,N).  all(K,(-a;N)) :- x(K,N)."""
    done = run(tmp_path, "test r.lp --cases -", "n,status,x,all\n1,single,1,'-a; 1\n5,,,\n", r_lp=rules)
    assert (done.returncode, done.stdout) == (0, "These rules decided no row:\n  huge(N)  [r.lp:2]\n")
    assert "no column big, which is therefore not tested" in done.stderr
    assert run(tmp_path, "test r.lp --cases -", "n,x\n").returncode == 65


def test_diff(tmp_path):
    amendment = """fee(O,900) :- &default(art(7)), member(O). &rank(art(7),7).
        fee(O,500) :- &default(same), kilos(O,1).  :- kilos(_,9)."""
    table = FILES["o_csv"] + "box,3,9,home,no,no\n"
    done = run(tmp_path, "diff s.lp --new a.lp --cases - -j 2", table, a_lp=amendment, **FILES)
    changes = "desk,fee,30.00,9.00,art(4),art(7)\nbox,status,ok,no-answer,art(1),\n"
    assert (done.returncode, done.stdout) == (1, "order,output,old,new,old_by,new_by\n" + changes)
    assert done.stderr.startswith("2 of 4 cases change.\nOld rules, 4 cases: 3 ok, 1 bad-input.")
    assert rows(run(tmp_path, "diff s.lp --old a.lp --cases o.csv"))[0]["new"] == "30.00"
    same = run(tmp_path, "diff --old s.lp --new s.lp --cases o.csv --format json")
    assert (same.returncode, json.loads(same.stdout)) == (0, [])


def test_diff_of_versions_with_other_declarations(tmp_path):
    new = """&input(n, int). &input(b, bool). &output(x, decimal(1)). &output(y, term, optional).
        x(K,N*10) :- n(K,N).  y(K,f(1)) :- b(K)."""
    table = "n,b\n" + "1,no\n" * 2500 + "2,yes\n"
    done = run(tmp_path, "diff --old old.lp --new new.lp --cases -", table, old_lp=N, new_lp=new)
    assert done.stdout.splitlines()[1:] == ["2501,y,,f(1),,"]


@pytest.mark.parametrize("atom", ["fee", 'fee("desk",3000)', "fee(desk,3000)"])
def test_why_in_a_case(tmp_path, atom):
    result = json.loads(
        run(tmp_path, f"why s.lp --cases o.csv --key desk --atom {atom} --json", **FILES).stdout
    )
    assert (result["atom"], result["verdict"]) == ('fee("desk",3000)', "always")
    assert 'total("pen",300)' not in result["answers"][0]["atoms"]


def test_why_takes_the_number_of_a_case_and_no_key_that_two_have(tmp_path):
    assert run(tmp_path, "why n.lp --cases - --key 2 --atom x", "n\n5\n\n6\n", n_lp=N).stdout.startswith(
        "x(2,6) is in every"
    )
    done = run(
        tmp_path, "why s.lp --cases - --key pen --atom fee", FILES["o_csv"] + "pen,9,1,home,no,no\n", **FILES
    )
    assert done.returncode == 65 and "the rows 1, 4" in done.stderr
