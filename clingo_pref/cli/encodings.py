"""`clingo-pref encodings`: where the shipped programs are."""

from __future__ import annotations

import argparse

from ..tools.encodings import encoding_path, list_encodings
from .options import add_json
from .output import write_json, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="print the path of this encoding")
    add_json(parser)


def run(options: argparse.Namespace) -> int:
    summaries = list_encodings()
    if options.name:
        name = encoding_path(options.name).stem
        summaries = {name: summaries[name]}
    if options.json:
        rows = [
            {"name": name, "path": str(encoding_path(name)), "summary": text}
            for name, text in summaries.items()
        ]
        write_json({"encodings": rows})
    elif options.name:
        write_lines([encoding_path(options.name)])
    else:
        width = max(map(len, summaries))
        for name, text in summaries.items():
            write_lines([f"{name:{width}}  {text}"])
    return 0
