"""Each generator, with a small count. `python -m tests.exactness.fuzz` runs them for as long as you like."""

import pytest

from ..programs import SCALE
from .fuzz import GENERATORS, fuzz
from .judging import AGREES, MISMATCH


@pytest.mark.parametrize("generator", GENERATORS)
def test_no_mismatch(generator):
    count, reports = (20 if "padded" in generator else 80) * SCALE, []
    counts = fuzz(generator, seed=0, count=count, shrink=1, report=reports.append)
    assert not reports, "\n".join(reports)
    assert all(verdict != MISMATCH for _, verdict in counts)
    assert sum(number for (_, verdict), number in counts.items() if verdict == AGREES) >= 0.8 * count
