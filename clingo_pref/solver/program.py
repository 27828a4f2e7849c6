"""A whole program, read once, that can be put into any number of Controls."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clingo import Control

from ..errors import PreferenceError
from ..frontend.arguments import check_constants
from ..frontend.messages import Logger, Messages
from ..frontend.sources import File, Reader, Section
from ..frontend.syntax import AUTO, NATIVE, NOMORE, detect, parse_syntax
from . import scripts
from .control import PreferenceControl, convert
from .driver import drive
from .theory import Theory

_SCRIPT = re.compile(r"#script\s+#end\s*\.")
_ADDS_STATEMENTS = re.compile(r"clingo_pref|prefer|&\s*rule|\.load\b|parse_files|open\(")


class Loaded(NamedTuple):
    control: PreferenceControl
    messages: Messages
    scripts: scripts.Scripts


class Program:
    def __init__(self, reader: Reader, sections: list[Section], syntax: str) -> None:
        self.reader = reader
        self.sections = sections
        self.has_scripts = any("#script" in source.code for source in reader.sources)
        self.detected = detect(sections)
        """NATIVE or NOMORE, or None if the sources have no name and no priority."""
        self.open_ended = self.has_scripts and any(
            _ADDS_STATEMENTS.search(source.text) for source in reader.sources if "#script" in source.code
        )
        """Whether a script may add priorities that the sources do not show."""
        undecided = AUTO if self.open_ended else NATIVE
        self.syntax = (self.detected or undecided) if syntax == AUTO else syntax

    @classmethod
    def read(cls, text: str = "", files: Iterable[File] = (), syntax: str = AUTO) -> Program:
        syntax = parse_syntax(syntax)
        if not isinstance(text, str):
            raise PreferenceError("error: the program must be a string\n  pass paths as files=[...]")
        reader = Reader()
        return cls(reader, reader.read(text, files), syntax)

    @property
    def is_plain(self) -> bool:
        """Whether clingo alone can run it."""
        return not self.open_ended and (
            self.detected is None or (self.detected, self.syntax) == (NOMORE, NATIVE)
        )

    def without_scripts(self) -> Program:
        """The same program for a second Control. Its scripts have run, and must not run twice."""
        sections = []
        for source, start, end, part in self.sections:
            for script in _SCRIPT.finditer(source.code, start, end):
                sections.append(Section(source, start, script.start(), part))
                start = script.end()
            sections.append(Section(source, start, end, part))
        program = copy.copy(self)
        program.sections = sections
        return program

    def load_into(
        self, control: Control, messages: Messages, semantics: str, strategy: str = "auto"
    ) -> Loaded:
        """The control's logger must be `messages.log`."""
        theory = Theory(semantics, syntax=self.syntax, strategy=strategy, logger=messages.warn)
        theory.reader = self.reader.copy()
        theory.loader.lines = messages.lines
        converted = convert(control, theory)
        with scripts.running(self.has_scripts, messages.lines) as found:
            theory.add_sections(converted, self.sections)
        return Loaded(converted, messages, found)

    def load(
        self,
        semantics: str,
        *,
        strategy: str = "auto",
        arguments: Sequence[str] = (),
        logger: Logger | None = None,
    ) -> Loaded:
        """A new Control that holds the program. Wrap its calls in `messages.failures()`."""
        if isinstance(arguments, str):
            raise PreferenceError(
                f"error: arguments must be a list of strings\n  as in {arguments.split()!r}"
            )
        arguments = [str(argument) for argument in arguments]
        check_constants(arguments)
        messages = Messages(arguments, logger)
        with messages.failures():
            return self.load_into(Control(arguments, logger=messages.log), messages, semantics, strategy)

    def control(
        self,
        semantics: str,
        *,
        strategy: str = "auto",
        arguments: Sequence[str] = (),
        logger: Logger | None = None,
    ) -> PreferenceControl:
        """A new Control, grounded and prepared.

        A program with a `main` or in incremental mode is run to its end, and stands as at its last solve call.
        """
        control, messages, found = self.load(semantics, strategy=strategy, arguments=arguments, logger=logger)
        control.locked = True
        with messages.failures():
            if found.main:
                scripts.call_main(found.main, control)
            elif self.reader.incmode:
                drive(control, incmode=True)
            else:
                control.ground()
            control.theory.prepare(control)
        return control
