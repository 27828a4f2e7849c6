"""The subcommands. Each is a module here with `configure(parser)` and `run(options) -> exit code`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from ..errors import PreferenceError

if TYPE_CHECKING:
    from argparse import ArgumentParser

ERROR = 65
"""clingo's exit code for an error."""

TOOLS = {
    "why": "Say why an atom is in the preferred answers, or is not",
    "check": "Find undecided conflicts, shadowed rules and idle priorities",
    "explain": "Say why each answer set is or is not preferred",
    "graph": "Draw the rule dependency graph",
    "trace": "Show coloring sequences step by step",
    "translate": "Print a plain program whose answer sets are the preferred ones",
    "equiv": "Decide whether two programs are equivalent",
    "simplify": "Remove redundant rules, literals and priorities",
    "encodings": "List the installed encodings, or print the path of one",
}

_TAKE_A_TERM = ("--atom", "--with", "--without", "--around")


def _joined(arguments: Iterable[str]) -> Iterator[str]:
    """argparse would take the classically negated atom of `--atom -a` for an option."""
    words = iter(arguments)
    for word in words:
        value = next(words, None) if word in _TAKE_A_TERM else None
        if value is None:
            yield word
        else:
            yield from (word, value) if value.startswith("--") else (f"{word}={value}",)


def add_time_limit(parser: ArgumentParser) -> None:
    from argparse import ArgumentTypeError

    def seconds(value: str) -> float | None:
        if not value.replace(".", "", 1).isdecimal():
            raise ArgumentTypeError(f"{value!r} is not a number of seconds (0 means no limit)")
        return float(value) or None

    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="stop after so many seconds")


def run_tool(name: str, arguments: Sequence[str]) -> int:
    import argparse

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            self.exit(ERROR, f"{self.prog}: error: {message}\n  try '{self.prog} --help'\n")

    tool = import_module(f"{__package__}.{name}")
    parser = Parser(prog=f"clingo-pref {name}", description=f"{TOOLS[name]}.")
    tool.configure(parser)
    try:
        options = parser.parse_intermixed_args(list(_joined(arguments)))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        code: int = tool.run(options)
        sys.stdout.flush()
    except PreferenceError as problem:
        print(problem, file=sys.stderr)
        return ERROR
    except KeyboardInterrupt:
        print(f"{parser.prog}: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader left, as `head` does. Keep Python from trying again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return code
