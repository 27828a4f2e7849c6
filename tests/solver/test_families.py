"""The benchmark families give their stated counts, and the answers of the hand-written translation."""

import clingo
import pytest

from benchmarks.programs import family, linear_translation

from ..running import STRATEGIES, models, solved

COUNTS = [
    ("art", 21, 1), ("art2", 20, 1), ("indset", 20, 1), ("kercomp", 12, 1), ("collad", 8, 1), ("ham1", 6, 5),
    ("ham2", 6, 60), ("defaults", 14, 1), ("taxonomy", 40, 1), ("written", 10, 1),
    ("hard", 12, None), ("cyc", 3, None), ("rooms", 5, None),
]  # fmt: skip


@pytest.mark.parametrize(("name", "size", "count"), COUNTS)
def test_family(name, size, count):
    baseline = clingo.Control(["0", "--warn=none"])
    baseline.add(linear_translation(family(name, size)))
    baseline.ground()
    expected = models(baseline)
    assert count in (None, len(expected))
    for strategy in STRATEGIES:
        assert solved(family(name, size), strategy=strategy) == expected
