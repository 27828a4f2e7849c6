"""Plot time against size: `python -m benchmarks.growth FILE.svg`. It needs the extra `plot`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module

from .measuring import CLINGO, OURS, side_by_side
from .programs import family, linear_translation, plp_translation, without_priorities

SIZES = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
CURVES: dict[str, tuple[str, Callable[[str], str]]] = {
    "plp's translation": (CLINGO, plp_translation),
    "linear translation": (CLINGO, linear_translation),
    "clingo-pref": (OURS, str),
    "clingo, priorities removed": (CLINGO, without_priorities),
}
ENOUGH = 2.5
"""A curve ends once it has passed this many seconds."""


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    pyplot = import_module("matplotlib.pyplot")
    pyplot.rcParams["svg.fonttype"] = "none"
    figure, panels = pyplot.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
    for name, panel in zip(("art", "defaults"), panels, strict=True):
        for label, (module, rewrite) in CURVES.items():
            seconds: list[float] = []
            for size in SIZES:
                if not seconds or seconds[-1] < (0.8 if rewrite is plp_translation else ENOUGH):
                    seconds.append(
                        side_by_side([(module, rewrite(family(name, size)))], repeats=2)[0].seconds
                    )
            panel.loglog(
                SIZES[: len(seconds)], seconds, "o-", label=label, linewidth=2.5 if module == OURS else 1
            )
        panel.set(title=name, xlabel="n")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("seconds, whole process")
    panels[1].legend(frameon=False, fontsize="small", loc="upper left")
    figure.savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
