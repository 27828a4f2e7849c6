"""Writing a graph to a file, through Graphviz's `dot` for a picture."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from ...errors import PreferenceError
from ...frontend.sources import File
from ..common.output import refuse_input, write_file
from .results import RuleGraph

PICTURES = ("svg", "png", "pdf")
MAX_RULES, MAX_EDGES = 1000, 3000
"""Beyond these, `dot` takes minutes and nobody can read the result."""
_SECONDS = 60
_NARROW = "narrow it with --around NAME, or write DOT and lay it out yourself, as with `sfdp`"


def check_target(path: File, inputs: Iterable[str]) -> str:
    """The format for a file that is none of the inputs."""
    refuse_input(path, inputs)
    extension = Path(path).suffix[1:].lower()
    if extension not in (*PICTURES, "dot", "gv"):
        raise PreferenceError(
            f"error: cannot tell the format of {path}\n  end its name in .svg, .png, .pdf, .dot or .gv"
        )
    return extension


def save(graph: RuleGraph, path: File) -> None:
    extension = check_target(path, graph.files)
    content = _picture(graph, extension) if extension in PICTURES else graph.dot().encode()
    write_file(path, content)


def _picture(graph: RuleGraph, extension: str) -> bytes:
    dot = shutil.which("dot")
    if dot is None:
        raise PreferenceError(
            f"error: {extension.upper()} needs the program `dot` of Graphviz, which is not on the PATH\n"
            "  install Graphviz (https://graphviz.org/download/), or write DOT with -o FILE.dot"
        )
    if len(graph.rules) > MAX_RULES or len(graph.edges) > MAX_EDGES:
        size = f"{len(graph.rules):,} rules and {len(graph.edges):,} edges"
        raise PreferenceError(f"error: a graph of {size} is too large for a picture\n  {_NARROW}")
    command = [dot, f"-T{extension}", *["-Gdpi=144"] * (extension == "png")]
    try:
        done = subprocess.run(command, input=graph.dot().encode(), capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise PreferenceError(f"error: `dot` found no layout in {_SECONDS} seconds\n  {_NARROW}") from None
    except OSError as problem:
        raise PreferenceError(
            f"error: cannot run {dot}: {problem.strerror}\n  install Graphviz again"
        ) from None
    if done.returncode or not done.stdout:
        reason = done.stderr.decode(errors="replace").strip() or f"exit code {done.returncode}"
        raise PreferenceError(f"error: `dot` failed: {reason}\n  {_NARROW}")
    return done.stdout
