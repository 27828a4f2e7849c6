"""The former way to call `as_written`, until `graph` has moved."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from types import SimpleNamespace

from .arguments import check_constants
from .as_written import read_as_written
from .as_written.rules import WrittenProgram
from .sources import File, Reader
from .syntax import choose

Instances = WrittenProgram


def instances(
    text: str, files: Iterable[File], syntax: str, arguments: Sequence[str], limit: int | None = None
) -> WrittenProgram:
    check_constants(arguments)
    reader = Reader()
    sections = reader.read(text, files)
    source = SimpleNamespace(
        reader=reader,
        sections=sections,
        syntax=choose(sections, syntax),
        arguments=arguments,
        report=lambda _: None,
    )
    return read_as_written(source, limit=limit)
