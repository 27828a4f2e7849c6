"""Times `equiv` and `simplify` on random programs: `python -m benchmarks.equivalence`."""

from __future__ import annotations

import argparse
import random
import time
from collections.abc import Iterator

from clingo_pref.tools.equiv import equiv, simplify

SEMANTICS = ("D", "W", "B")


def random_program(rng: random.Random, atoms: int, rules: int) -> list[str]:
    """Named normal rules with two or three body literals, and a priority for every other rule."""
    statements = []
    for number in range(rules):
        head, *body = rng.sample(range(atoms), rng.choice((3, 4)))
        literals = [f"{'not ' * (rng.random() < 0.5)}p({atom})" for atom in body]
        statements.append(f"p({head}) :- &rule(n({number})), {', '.join(literals)}.")
    pairs = (sorted(rng.sample(range(rules), 2)) for _ in range(rules // 2))
    return statements + [f"&prefer(n({higher}),n({lower}))." for higher, lower in pairs]


def rows(atoms: int, rules: int, programs: int) -> Iterator[tuple[str, float]]:
    """The time of each job on each program under each semantics."""
    for seed in range(programs):
        rng = random.Random(seed)
        statements = random_program(rng, atoms, rules)
        program = "\n".join(statements)
        # To prove equivalence is the hard case, so the second program is another spelling or a near miss.
        others = {
            "renamed and shuffled": "\n".join(rng.sample(statements, len(statements))).replace("n(", "m("),
            "one priority less": "\n".join(statements[:-1]),
        }
        for semantics in SEMANTICS:
            for notion in ("strong", "n-strong"):
                start = time.perf_counter()
                others["simplified"] = simplify(program, notion=notion, semantics=semantics).program
                yield f"simplify --notion {notion}", time.perf_counter() - start
            for notion in ("strong", "n-strong", "ordinary"):
                for kind, other in others.items():
                    start = time.perf_counter()
                    equiv(program, other, notion=notion, semantics=semantics, arguments=["--warn=none"])
                    yield f"equiv --notion {notion}, {kind}", time.perf_counter() - start


def many_answers(size: int) -> Iterator[tuple[str, float]]:
    """Programs with 2^size preferred answer sets, and a copy that lacks one of them."""
    facts = f"i(1..{size}). {{ c(I) }} :- i(I). #show a/1. #show b/1. #show c/1."
    ranked = facts + (
        "a(I) :- &rule(a(I)), i(I), c(I), not b(I). b(I) :- &rule(b(I)), i(I), not a(I)."
        "&prefer(a(I),b(I)) :- i(I)."
    )
    plain = facts + "a(I) :- c(I). b(I) :- i(I), not c(I)."
    for kind, other in (
        ("the same", plain),
        ("one missing", plain + r":- c(I) : i(I), I\2 = 0; b(I) : i(I), I\2 = 1."),
    ):
        for semantics in SEMANTICS:
            start = time.perf_counter()
            verdict = equiv(ranked, other, notion="ordinary", semantics=semantics)
            assert verdict.equivalent == (other == plain)
            yield f"equiv --notion ordinary, 2^{size} answers, {kind}", time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--atoms", type=int, default=50)
    parser.add_argument("--rules", type=int, default=100)
    parser.add_argument("--programs", type=int, default=5)
    options = parser.parse_args()
    times: dict[str, list[float]] = {}
    for job, seconds in (*rows(options.atoms, options.rules, options.programs), *many_answers(options.atoms)):
        times.setdefault(job, []).append(seconds)
    print("| job | median s | slowest s |\n| --- | ---: | ---: |")
    for job, runs in times.items():
        print(f"| {job} | {sorted(runs)[len(runs) // 2]:.2f} | {max(runs):.2f} |")


if __name__ == "__main__":
    main()
