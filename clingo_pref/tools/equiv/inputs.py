"""Reading the programs once, since a pipe cannot be read again, and choosing their syntax."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clingo import Symbol

from ...errors import PreferenceError
from ...frontend.sources import File, Reader, Section
from ...frontend.syntax import AUTO, NATIVE, NOMORE, detect, parse_syntax

Given = str | os.PathLike[str] | Iterable[File]
"""A program's text, a path, or several files."""

BOOKKEEPING = "name/1 and preferred/2 belong to the nomore< format, and are not compared as atoms"


class Input(NamedTuple):
    sections: Sequence[Section]
    syntax: str
    reader: Reader


def is_bookkeeping(atom: Symbol) -> bool:
    return atom.match("name", 1) or atom.match("preferred", 2)


def text_and_files(given: Given) -> tuple[str, list[File]]:
    if isinstance(given, str):
        return given, []
    return "", [given] if isinstance(given, os.PathLike) else list(given)


def read(programs: Sequence[tuple[str, list[File]]], syntax: str) -> list[Input]:
    syntax = parse_syntax(syntax)
    if sum(any(os.fspath(file) == "-" for file in files) for _, files in programs) > 1:
        raise PreferenceError(
            "error: standard input can hold only one of the programs\n  put the other in a file"
        )
    readers = [Reader() for _ in programs]
    sections = [reader.read(*program) for reader, program in zip(readers, programs, strict=True)]
    found = [detect(each) if syntax == AUTO else syntax for each in sections]
    # A nomore< program that has lost its last priority is still one, beside its other version.
    fallback = NOMORE if NOMORE in found else NATIVE
    return [Input(*each) for each in zip(sections, [own or fallback for own in found], readers, strict=True)]
