"""What the tools' command lines share."""

from __future__ import annotations

import argparse
import os
import sys
from typing import TextIO, TypedDict

from ..syntax.dialects import SYNTAXES
from ..syntax.settings import PLP


class Inputs(TypedDict):
    """The keyword arguments that every tool's library function takes."""

    files: list[str]
    semantics: str | None
    syntax: str | None
    arguments: list[str]


def add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="the program; - or no file reads standard input"
    )


def add_program_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--semantics", metavar="D|W|B|none", help="the semantics (default: pref_semantics, or D)"
    )
    parser.add_argument(
        "--syntax", metavar="|".join((*SYNTAXES, PLP)), help="the syntax (default: pref_syntax, or auto)"
    )
    parser.add_argument(
        "-c",
        "--const",
        action="append",
        default=[],
        metavar="NAME=TERM",
        help="replace a constant, as in clingo",
    )


def add_table(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    from ..cases.spellings import DATES, NUMBERS

    parser.add_argument(
        "--cases",
        required=required,
        metavar="TABLE",
        help="CSV, TSV, JSON, JSON Lines or xlsx; - is standard input",
    )
    parser.add_argument("--decimal-mark", choices=NUMBERS.conventions, help="settles a number such as 1,234")
    parser.add_argument("--date-order", choices=DATES.conventions, help="settles a date such as 03/04/2024")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def constants(options: argparse.Namespace) -> list[str]:
    return [word for definition in options.const for word in ("-c", definition)]


def inputs(options: argparse.Namespace) -> Inputs:
    return Inputs(
        files=options.files or ["-"],
        semantics=options.semantics,
        syntax=options.syntax,
        arguments=constants(options),
    )


def count(value: str) -> int:
    """The type of `-n`."""
    if not value.isdecimal():
        raise argparse.ArgumentTypeError(f"{value!r} is not a number of answers (0 means all)")
    return int(value)


def wants_colour(stream: TextIO | None = None) -> bool:
    return (
        (stream or sys.stdout).isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM") != "dumb"
    )
