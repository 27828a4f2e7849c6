"""Time the possible and necessary winners of random elections: ``python -m benchmarks.voting``."""

import argparse
import itertools
import random
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import clingo

ENCODING = Path(__file__).parent.parent / "encodings" / "voting.lp"
SHAPES = ("pairs", "top", "chain", "chains")


def ballot(rng: random.Random, order: list[int], shape: str, known: float) -> Iterator[tuple[int, int]]:
    """The pairs that a voter reveals of `order`; `known` runs from 0 (none) to 1 (all)."""
    kept = [candidate for candidate in order if rng.random() < known]
    if shape == "pairs":
        yield from (pair for pair in itertools.combinations(order, 2) if rng.random() < known)
    elif shape == "top":
        yield from (pair for pair in itertools.combinations(order, 2) if pair[0] in order[: len(kept)])
    else:
        yield from itertools.pairwise(kept)
        if shape == "chains":
            yield from itertools.pairwise(candidate for candidate in order if candidate not in kept)


def election(seed: int, candidates: int, voters: int, shape: str, known: float) -> str:
    """Facts for an election in which the voters agree more or less, depending on the seed."""
    rng = random.Random(f"{seed} {shape} {known}")
    agreement = rng.choice([0.0, 0.1, 0.2, 0.4, 0.8])
    merit = {candidate: agreement * rng.gauss(0, 2) for candidate in range(1, candidates + 1)}
    facts = [f"candidate(1..{candidates}). voter(1..{voters})."]
    for voter in range(1, voters + 1):
        order = sorted(merit, key=lambda candidate: merit[candidate] + rng.gauss(0, 1))
        facts += [f"prefers({voter},{a},{b})." for a, b in ballot(rng, order, shape, known)]
    return "\n".join(facts)


def winners(facts: str, mode: str, limit: float) -> tuple[set[clingo.Symbol] | None, float]:
    """The brave or cautious winners, None if the search passes `limit` seconds, and the time taken."""
    start = time.perf_counter()
    control = clingo.Control(["0", f"--enum-mode={mode}"])
    control.load(str(ENCODING))
    control.add(facts)
    control.ground([("base", [])])
    estimates: list[set[clingo.Symbol]] = []
    with control.solve(
        on_model=lambda m: estimates.append(set(m.symbols(shown=True))), async_=True
    ) as search:
        finished = search.wait(limit)
        search.cancel()
    return estimates[-1] if finished else None, time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--candidates", type=int, default=6)
    parser.add_argument("--voters", type=int, default=30)
    parser.add_argument("--profiles", type=int, default=3, help="elections for each row")
    parser.add_argument("--limit", type=float, default=30, help="seconds before a search is given up")
    options = parser.parse_args()

    print("Seconds to ground and solve: median, worst")
    print(f"{'ballots':8}{'known':>6}{'possible':>16}{'necessary':>16}{'given up':>10}")
    failures = 0
    for shape, known in itertools.product(SHAPES, (0.1, 0.3, 0.5, 0.7, 0.9)):
        rows = []
        given_up = 0
        for seed in range(options.profiles):
            facts = election(seed, options.candidates, options.voters, shape, known)
            possible, brave = winners(facts, "brave", options.limit)
            necessary, cautious = winners(facts, "cautious", options.limit)
            rows.append((brave, cautious))
            if possible is None or necessary is None:
                given_up += 1
            elif not necessary <= possible:
                sys.exit(f"a necessary winner is not possible: {shape}, {known}, seed {seed}")
        cells = "".join(f"{statistics.median(t):10.2f}{max(t):6.2f}" for t in zip(*rows, strict=True))
        print(f"{shape:8}{known:6}{cells}{given_up:10}", flush=True)
        failures += given_up
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
