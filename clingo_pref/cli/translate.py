"""`clingo-pref translate`: a plain program whose answer sets are the preferred ones."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..tools.translate import translate
from .options import add_files, add_program_options, inputs
from .output import write

_STDOUT, _STDERR = 1, 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Without --text or --facts the output is aspif, which clasp and clingo read."
    add_files(parser)
    form = parser.add_mutually_exclusive_group()
    for output, summary in (
        ("text", "print a readable program"),
        ("facts", "print a normal program as the facts that meta.lp takes"),
    ):
        form.add_argument(f"--{output}", dest="output", action="store_const", const=output, help=summary)
    add_program_options(parser)


def run(options: argparse.Namespace) -> int:
    with _output_to_stderr():
        translation = translate(**inputs(options), output=options.output or "aspif")
    write(translation)
    return 0


@contextmanager
def _output_to_stderr() -> Iterator[None]:
    """A script can also print past `sys.stdout`, by a process that it starts."""
    sys.stdout.flush()
    saved = os.dup(_STDOUT)
    os.dup2(_STDERR, _STDOUT)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, _STDOUT)
        os.close(saved)
