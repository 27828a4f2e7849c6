"""Turning DOT into a picture, through the program `dot` of Graphviz."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from ...errors import PreferenceError
from ...frontend.sources import File
from ..common.output import refuse_input

PICTURES = ("svg", "png", "pdf")
MAX_LAYOUT_SECONDS = 60


def output_format(path: File, inputs: Iterable[str]) -> str:
    """The format that a file's name asks for. The file must be none of the inputs."""
    refuse_input(path, inputs)
    extension = Path(path).suffix[1:].lower()
    if extension not in (*PICTURES, "dot", "gv"):
        raise PreferenceError(
            f"error: cannot tell the format of {path}\n  end its name in .svg, .png, .pdf, .dot or .gv"
        )
    return extension


def picture(dot_text: str, extension: str, hint: str) -> bytes:
    """`hint` says how to get a smaller graph, for the message if `dot` gives up."""
    dot = shutil.which("dot")
    if dot is None:
        raise PreferenceError(
            f"error: {extension.upper()} needs the program `dot` of Graphviz, which is not on the PATH\n"
            "  install Graphviz (https://graphviz.org/download/), or write DOT with -o FILE.dot"
        )
    command = [dot, f"-T{extension}", *(["-Gdpi=144"] if extension == "png" else [])]
    try:
        done = subprocess.run(
            command, input=dot_text.encode(), capture_output=True, timeout=MAX_LAYOUT_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise PreferenceError(
            f"error: `dot` found no layout in {MAX_LAYOUT_SECONDS} seconds\n  {hint}"
        ) from None
    except OSError as problem:
        raise PreferenceError(
            f"error: cannot run {dot}: {problem.strerror}\n  install Graphviz again"
        ) from None
    if done.returncode or not done.stdout:
        reason = done.stderr.decode(errors="replace").strip() or f"exit code {done.returncode}"
        raise PreferenceError(f"error: `dot` failed: {reason}\n  {hint}")
    return done.stdout
