"""Each generator, with a small count. `python -m tests.exactness.fuzz` runs them for as long as you like."""

import pytest

from ..programs import SCALE
from .fuzz import GENERATORS, fuzz
from .judging import AGREES, MISMATCH

WAITING = pytest.mark.xfail(reason="not exact yet")


@pytest.mark.parametrize(
    "generator",
    [pytest.param(name, marks=[WAITING] * (name != "normal")) for name in GENERATORS if name[:3] != "def"],
)
def test_no_mismatch(generator):
    count, reports = (30 if "padded" in generator else 100) * SCALE, []
    counts = fuzz(generator, seed=0, count=count, shrink=0, report=reports.append)
    assert not [key for key in counts if key[1] == MISMATCH], "\n".join(reports)
    assert sum(number for (_, verdict), number in counts.items() if verdict == AGREES) > 0.85 * count
