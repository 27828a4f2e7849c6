"""The command `clingo-pref`."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from .tools import is_tool, run_tool


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (for as long as the process lives)
    # clingo writes UTF-8 whatever the locale, and so do we.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if is_tool(arguments):
        return run_tool(arguments[0], arguments[1:])
    from .solve import run_clingo

    return run_clingo(arguments)
