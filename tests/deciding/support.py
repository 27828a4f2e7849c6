import csv
import io
import subprocess
import sys
from collections import Counter

from clingo_pref import RuleBase

from ..programs import ROOT
from ..running import command

EXAMPLES = ROOT / "examples"
SHIPPING, ORDERS = EXAMPLES / "shipping.lp", EXAMPLES / "orders.csv"
FUNCTIONS = ROOT / "encodings" / "functions.lp"
ORDER = {"order": 7, "total": "60.00", "kilos": 2, "to": "home", "member": False, "voucher": False}


def quiet(*_):
    pass


def decided(text, *records, **options):
    """The decisions, which must be the same in a batch, one by one, and on the reference route."""
    rules, reference = (RuleBase(text, logger=quiet, shortcuts=each, **options) for each in (True, False))
    found = list(rules.decide_all(records))
    outcomes = [(each.status, each.detail, each.values, each.by) for each in found]
    for others in map(rules.decide, records), reference.decide_all(records):
        assert [(each.status, each.detail, each.values, each.by) for each in others] == outcomes
    return found


def statuses(text, *records, **options):
    return [each.status for each in decided(text, *records, **options)]


def run(folder, line, stdin="", **files):
    """Run a command in a folder, with files such as `rules_lp=...`. It must never end in a traceback."""
    for name, content in files.items():
        path = folder / ".".join(name.rsplit("_", 1))
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    done = command(*line.split(), stdin=stdin, cwd=folder)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def started(folder, line, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "clingo_pref", *line.split()], cwd=folder, text=True, **options
    )


def rows(done):
    return list(csv.DictReader(io.StringIO(done.stdout, newline="")))


def report(mismatches):
    """For a long random run, whose seed and count are the arguments of the process."""
    counts = Counter()
    for mismatch in mismatches(int(sys.argv[1]), int(sys.argv[2]), counts):
        counts["mismatches"] += 1
        print(mismatch, end="\n\n", flush=True)
    print(dict(counts))
