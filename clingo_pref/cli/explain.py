"""`clingo-pref explain`: why each answer set is or is not preferred."""

from __future__ import annotations

import argparse
import sys
from contextlib import redirect_stdout

from ..tools.explain import explain
from ..tools.explain.explaining import LIMIT
from ..tools.explain.explanation import explanation_json, explanation_lines
from .options import add_files, add_json, add_program_options, count, inputs, wants_colour
from .output import write_json, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument(
        "-n",
        dest="limit",
        type=count,
        default=LIMIT,
        metavar="N",
        help=f"explain N answer sets, preferred ones first; 0 means all (default: {LIMIT}, one of each kind)",
    )
    add_selection(parser)
    parser.add_argument("--full", action="store_true", help="do not shorten long lists")
    add_program_options(parser)
    add_json(parser)


def add_selection(parser: argparse.ArgumentParser) -> None:
    """Add `--with` and `--without`."""
    for word, verb in (("with", "hold"), ("without", "lack")):
        parser.add_argument(
            f"--{word}",
            dest=f"{word}_atoms",
            action="append",
            default=[],
            metavar="ATOM",
            help=f"take only answer sets that {verb} this atom; may be repeated",
        )


def run(options: argparse.Namespace) -> int:
    # What the program's scripts print is no part of the result.
    with redirect_stdout(sys.stderr):
        explanation = explain(
            **inputs(options),
            limit=options.limit,
            with_atoms=options.with_atoms,
            without_atoms=options.without_atoms,
        )
    if options.json:
        write_json(explanation_json(explanation))
    else:
        write_lines(explanation_lines(explanation, full=options.full, colour=wants_colour()))
    return 0
