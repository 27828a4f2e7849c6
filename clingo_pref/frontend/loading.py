"""Putting sources into a Control. Only statements that may hold a name or a priority pass through Python."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from clingo import Control, MessageCode, ast
from clingo.ast import AST, ASTType

from . import lexing, syntax
from .messages import Messages
from .parsing import Lines, Stretch, program_statement, statements
from .rewriting import Rewriter
from .safety import check_safety
from .sources import BASE, TEXT_NAME, Reader, Section, Source

_PROGRAM_WIDE = (ASTType.Definition, ASTType.Script, ASTType.TheoryDefinition, ASTType.ShowSignature)


class _Builder(ast.ProgramBuilder):
    """Takes rewritten statements. Those that a script gives to a plain builder are yet to be rewritten."""


class Loader:
    def __init__(self, rewriter: Rewriter) -> None:
        self._rewriter = rewriter
        self.lines: Lines | None = None
        """Set by an owner of the control's logger who restores the places in messages. That saves time."""
        self.prefix = ""
        """Goes before the name of each program part."""
        self.sections: list[Section] = []

    def load(self, control: Control, sections: Sequence[Section], *, again: bool = False) -> None:
        """With `again`, clingo has read the sources itself, and has their scripts, constants and theories."""
        self.sections += sections
        own_lines: dict[Source, Lines] = {}
        loaded: set[Source] = set()
        for section in sections:
            source = section.source
            if source.aspif:
                if not again:
                    load_aspif(control, source, self.lines)
                continue
            if section.start == 0 and section.part == BASE and self._is_plain_file(source):
                self._load_plain_file(control, source)
                loaded.add(source)
            if source in loaded:
                continue
            lines = self.lines or own_lines.setdefault(source, Lines())
            part = self.prefix + section.part.name
            exact = not again and (lines is self.lines or source.name == TEXT_NAME)
            if exact:
                parsed = list(lexing.statements_with(self._words(), source.code, section.start, section.end))
            else:
                parsed = list(lexing.statements_but_facts(source.code, section.start, section.end))
            if plain := list(_gaps(section, parsed)):
                text = lines.text(section, plain)
                try:
                    Control.add(control, part, section.part.parameters, text)
                except RuntimeError:
                    if lines is not self.lines:
                        # The message went to a logger that is not ours. Get it again for the exception.
                        lines.parse(text, lambda _: None)
                    raise
            if parsed:
                with _Builder(control) as builder:
                    self._rewriter.rewrite(program_statement(section, part), builder.add)
                    lines.parse(
                        lines.text(section, parsed), partial(self._take, builder.add, lines, exact, again)
                    )
                self.check_safety(lines.restore if exact else str)

    def check_safety(self, restore: Callable[[str], str] = str) -> None:
        rules, self._rewriter.open_rules = self._rewriter.open_rules, []
        if rules:
            check_safety(rules, restore)

    def _words(self) -> re.Pattern[str]:
        """What marks a statement as one for the rewriter."""
        return syntax.ANY_WORDS if self._rewriter.reads_nomore else syntax.NATIVE_WORDS

    def _is_plain_file(self, source: Source) -> bool:
        special = "#include" in source.code or "#script" in source.code or self._words().search(source.code)
        return source.loadable and not self.prefix and not special

    def _load_plain_file(self, control: Control, source: Source) -> None:
        try:
            Control.load(control, source.name)
        except RuntimeError:
            if not self.lines:
                statements([Section(source, 0, len(source.text), BASE)])
            raise

    def _take(
        self, add: Callable[[AST], None], lines: Lines, exact: bool, again: bool, statement: AST
    ) -> None:
        kind = statement.ast_type
        if kind == ASTType.Program or kind == ASTType.Comment or (again and kind in _PROGRAM_WIDE):
            return
        if exact:
            self._rewriter.rewrite_in_place(statement, add, lines.location)
        else:
            lines.relocate(statement)
            self._rewriter.rewrite_in_place(statement, add)


def _gaps(section: Section, stretches: Sequence[Stretch]) -> Iterator[Stretch]:
    """What the stretches leave of a section, but for blanks and comments."""
    start = section.start
    for end, following in (*stretches, (section.end, section.end)):
        if start < end and not section.source.code[start:end].isspace():
            yield start, end
        start = following


def load_plain(
    control: Control, files: Sequence[str], reader: Reader, sections: Sequence[Section], messages: Messages
) -> None:
    """Load a program that has no priorities, and leave as much as possible to clingo."""
    if all(source.loadable for source in reader.sources):
        for file in files:
            control.load(file)
        return
    for warning in reader.warnings:
        messages.warn(MessageCode.FileIncluded, warning + "\n")
    for section in sections:
        if section.source.aspif:
            load_aspif(control, section.source, messages.lines)
        else:
            text = messages.lines.text(section, [(section.start, section.end)])
            control.add(section.part.name, section.part.parameters, text)


def load_aspif(control: Control, source: Source, lines: Lines | None) -> None:
    if source.loadable:
        Control.load(control, source.name)
        return
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "input.aspif")
        with open(path, "wb") as file:
            file.write(source.aspif or b"")
        if lines:
            lines.copies[path] = source.name
        Control.load(control, path)
