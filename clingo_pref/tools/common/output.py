"""Writing a tool's result to a file, and showing it in a notebook."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable
from pathlib import Path

from ...errors import PreferenceError
from ...frontend.sources import File


def refuse_input(path: File, inputs: Iterable[str]) -> None:
    """Raise an error if the path is one of the input files, under whatever name. `-` is standard input."""
    for name in inputs:
        try:
            same = os.path.samestat(os.stat(path), os.fstat(0) if name == "-" else os.stat(name))
        except (OSError, ValueError):  # One of the two does not exist, so nothing can be lost.
            continue
        if same:
            raise PreferenceError(f"error: {path} is an input file\n  choose another name for the output")


def write_file(path: File, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as problem:
        raise PreferenceError(
            f"error: cannot write {path}: {problem.strerror}\n  choose another place"
        ) from None


def preformatted(lines: Iterable[str]) -> str:
    """Text as HTML, for the `_repr_html_` that a notebook calls."""
    return '<pre style="white-space: pre-wrap">' + html.escape("\n".join(lines)) + "</pre>"
