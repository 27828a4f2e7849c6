"""`clingo-pref trace`: coloring sequences step by step, and the three-valued models."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable

from ..tools.trace import three_valued_model, trace
from ..tools.trace.rendering import model_json, model_lines, trace_json, trace_lines
from ..tools.trace.sequences import FORMULAS
from ..tools.trace.tracing import MAX_RULES, MAX_STEPS, MODELS
from .options import add_files, add_json, add_program_options, count, inputs, wants_colour
from .output import write_json, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(
        [
            "sequences (read from right to left; only check and guide respect priorities):",
            *(f"  {name:6} {formula}" for name, formula in FORMULAS.items()),
            "",
            "A rule is colored + if it is applied, - if it is not, and ~ while the reason for - is open.",
            f"The program must be normal, and have at most {MAX_RULES:,} ground rules.",
        ]
    )
    add_files(parser)
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--sequence", metavar="S", help="the coloring sequence, see below (default: guide)")
    what.add_argument("--model", metavar="|".join(MODELS), help="compute this three-valued model instead")
    parser.add_argument(
        "-n",
        dest="limit",
        type=count,
        default=1,
        metavar="N",
        help="stop after N answer sets; 0 means all (default: 1)",
    )
    parser.add_argument("--no-dead-ends", action="store_true", help="show only the sequences that succeed")
    parser.add_argument(
        "--max-steps",
        type=_steps,
        metavar="N",
        help=f"give up after N steps; 0 means never (default: {MAX_STEPS}, fewer for a large program)",
    )
    add_program_options(parser)
    add_json(parser)


def _steps(value: str) -> int:
    if not value.isdecimal():
        raise argparse.ArgumentTypeError(f"{value!r} is not a number of steps (0 means no limit)")
    return int(value)


def run(options: argparse.Namespace) -> int:
    if options.model is not None:
        model = three_valued_model(**inputs(options), model=options.model)
        _warn(model.warnings)
        if options.json:
            write_json(model_json(model))
        else:
            write_lines(model_lines(model, colour=wants_colour()))
        return 0
    sequence = "guide" if options.sequence is None else options.sequence
    result = trace(**inputs(options), sequence=sequence, limit=options.limit, max_steps=options.max_steps)
    _warn(result.warnings)
    dead_ends = not options.no_dead_ends
    if options.json:
        write_json(trace_json(result, dead_ends=dead_ends))
    else:
        write_lines(trace_lines(result, dead_ends=dead_ends, colour=wants_colour()))
    return 0


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(warning, file=sys.stderr)
