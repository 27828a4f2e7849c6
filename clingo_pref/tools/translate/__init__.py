"""Compiling priorities away: a plain program whose answer sets are the preferred ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...errors import PreferenceError
from ...frontend.arguments import check_constants
from ...frontend.messages import Logger, Messages
from ...frontend.sources import File
from ...program.semantics import parse_semantics
from ...solver.analysis import no_collection
from ...solver.program import Program
from .aspif import write_aspif
from .recording import record

__all__ = ["translate"]

OUTPUTS = ("aspif", "text", "facts")


def translate(
    text: str = "",
    files: Iterable[File] = (),
    *,
    semantics: str = "D",
    syntax: str = "auto",
    arguments: Sequence[str] = (),
    output: str = "aspif",
    logger: Logger | None = None,
) -> str:
    """A ground program without priorities that shows each preferred answer set once.

    >>> plain = translate("a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).", output="text")
    >>> ":- not _applied(r)." in plain
    True

    `output` is `aspif`, `text`, or `facts` for the input of `encodings/meta.lp`.
    `arguments` are clingo's options, such as `-c`. Warnings go to the logger, or to standard error.
    """
    parse_semantics(semantics)
    if output not in OUTPUTS:
        raise PreferenceError(f"error: unknown output {output!r}\n  choose aspif, text or facts")
    if not isinstance(text, str):
        raise PreferenceError("error: the program must be a string\n  pass paths as files=[...]")
    if isinstance(arguments, str):
        raise PreferenceError(f"error: arguments must be a list of strings\n  as in {arguments.split()!r}")
    arguments = [str(argument) for argument in arguments]
    check_constants(arguments)
    messages = Messages(arguments, logger)
    if output == "facts":
        from .facts import write_facts

        return write_facts(text, files, semantics, syntax, arguments, messages)
    program = Program.read(text, files, syntax)
    with no_collection():
        ground, snapshot = record(program, semantics, arguments, messages, named=output == "text")
        if output == "aspif":
            return write_aspif(ground, snapshot, messages)
        from .text import write_text

        return write_text(ground, snapshot)
