"""Each generator, with a small count. `python -m tests.exactness.fuzz` runs them for as long as you like."""

import pytest

from ..programs import ROOT, SCALE
from . import judging
from .fuzz import GENERATORS, fuzz
from .planted import FAULTS

# How many of the programs of seed 0 have each verdict. A new error or excuse changes these counts.
VERDICTS = {
    "rule-bases-steps": {judging.AGREES: 80},
    "rule-bases": {judging.AGREES: 150},
    "defaults-padded": {judging.AGREES: 19, judging.DEAD_DEFAULT: 1},
    "defaults-steps": {judging.AGREES: 79, judging.CYCLE: 1},
    "defaults-contests": {judging.AGREES: 80},
    "defaults-variables": {judging.AGREES: 76, judging.RECURSION: 4},
    "defaults": {judging.AGREES: 78, judging.RECURSION: 2},
    "names": {judging.AGREES: 80},
    "padded": {judging.AGREES: 20},
    "steps": {judging.AGREES: 79, judging.RECURSION: 1},
    "variables": {judging.AGREES: 74, judging.RECURSION: 4, judging.CYCLE: 1, judging.CLINGO: 1},
    "rich": {judging.AGREES: 73, judging.RECURSION: 5, judging.CLINGO: 2},
    "normal": {judging.AGREES: 80},
}


@pytest.mark.parametrize("generator", list(reversed(GENERATORS)))
def test_the_verdicts_are_the_known_ones(generator):
    count, reports = sum(VERDICTS[generator].values()), []
    verdicts, _ = fuzz(generator, seed=0, count=count, shrink=1, report=reports.append)
    fuzz(generator, seed=0, first=count, count=count * (SCALE - 1), shrink=1, report=reports.append)
    assert not reports, "\n".join(reports)
    assert verdicts == VERDICTS[generator]


def test_each_planted_fault_has_its_place():
    counts = {
        name: (ROOT / "clingo_pref" / file).read_text().count(piece)
        for name, (file, piece, _) in FAULTS.items()
    }
    assert {name: count for name, count in counts.items() if count != 1} == {}
