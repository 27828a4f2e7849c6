"""A whole program as the user gave it: read once, with its settings decided, and ready for any number of runs."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from clingo import MessageCode
from clingo.control import Control

from ..clingo5.scripts import Scripts
from ..clingo5.terms import NAME
from ..errors import PreferenceError, ScriptError
from ..program.semantics import Semantics, parse_semantics
from . import lexing
from .arguments import checked_arguments, constants
from .dialects import ANY_WORDS, AUTO, NATIVE, NOMORE, NOMORE_WORDS, detect
from .files import BASE, TEXT_NAME, File, Reader, Section, Source, take_warnings
from .messages import Logger
from .numbers import misread_numbers
from .settings import NOT_GIVEN, PLP, Settings, parse_any_syntax
from .terms import Constants

_SCRIPT = re.compile(r"#script\s+#end\s*\.")
_PYTHON = re.compile(r"#script\s*\(\s*python\s*\)[ \t]*")
_CONST = re.compile(r"#const\b")
_MAY_DEFINE_MAIN = re.compile(r"\bmain\b|\bimport\s*\*|\bexec\b")
_MAY_STATE_PRIORITIES = re.compile(r"clingo_pref|prefer|\.load\b|parse_files|open\(")
_MAY_ADD = re.compile(
    r"\.\s*(?:add|load|load_aspif|backend)\b|Builder|\b(?:getattr|exec|eval|__import__|importlib)\b"
)
_IMPORT = re.compile(r"\bfrom\s+([\w.]+)\s+import\b|\bimport\s+([^\n;#]+)")
_NOMORE_INFO = (
    "info: name/1 and preferred/2 are read as names and priorities, in the nomore< format;"
    " --syntax=native turns that off\n"
)
_KNOWN_MODULES = {"clingo", "clingo_pref", *sys.stdlib_module_names}


class Script(NamedTuple):
    file: str
    line: int
    code: str
    given: Source
    """The file that the user named, or the text: it holds the script, or includes the file that does."""


class SourceProgram:
    """A flag or argument wins over a `pref_*` constant, and that over the default.

    >>> program = SourceProgram.read("#const pref_semantics=b. a :- &rule(r).")
    >>> program.semantics.name, program.syntax
    ('B', 'native')
    """

    def __init__(
        self,
        reader: Reader,
        sections: Sequence[Section],
        given: Settings = NOT_GIVEN,
        arguments: Sequence[str] = (),
    ) -> None:
        self.reader, self.sections, self.given, self.arguments = reader, list(sections), given, arguments
        self.written = list(sections)
        """They differ from `sections` only in plp's syntax."""
        self.settings = given.over(settings_in(sections, arguments)).checked()
        self.semantics: Semantics | None = parse_semantics(self.settings.semantics or "D")
        """A script can still choose another: see `Run.semantics`."""
        self._asked = parse_any_syntax(self.settings.syntax or AUTO)
        self.is_translated = self._asked == PLP
        """Whether `sections` stand for a program in plp's syntax. `reader` has that as it was written."""
        self._warnings: list[str] = []
        codes = (each.code for each in reader.sources if "name" in each.code)
        may_be_plp = self._asked == AUTO and any(map(NOMORE_WORDS.search, codes))
        if self.is_translated or may_be_plp:
            # Few programs need it, and it would slow the command's start.
            from . import plp

            if self.is_translated:
                self.sections, self._warnings = plp.translated(sections)
            elif warning := plp.warning_if_plp(sections):
                self._warnings.append(warning)
        for definition in constants(arguments):
            self._warnings += misread_numbers(lexing.mask(definition), lambda *_: "<cmd>")
        self._reported = False
        self.scripts = split_scripts(sections)[0]
        self._code = "\n".join(script.code for script in self.scripts)

    @classmethod
    def read(
        cls,
        text: str = "",
        files: Iterable[File] = (),
        given: Settings = NOT_GIVEN,
        arguments: Sequence[str] = (),
    ) -> SourceProgram:
        """`arguments` are clingo's options. This checks all that a library function was passed."""
        given, arguments = given.checked(), checked_arguments(arguments)
        if not isinstance(text, str):
            raise PreferenceError("error: the program must be a string\n  pass paths as files=[...]")
        reader = Reader()
        return cls(reader, reader.read(text, files), given, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return SourceProgram, (self.reader, self.written, self.given, self.arguments)

    def with_sections(self, sections: Sequence[Section], reader: Reader | None = None) -> SourceProgram:
        """Other statements under the same options. `reader` has read those that are new."""
        reader = self.reader.joined(reader) if reader else self.reader
        program = SourceProgram(reader, sections, self.given, self.arguments)
        program._reported = self._reported and reader is self.reader
        return program

    def with_facts(self, facts: Sequence[Section]) -> SourceProgram:
        """For plain facts, which change nothing that is known of the program."""
        program = object.__new__(SourceProgram)
        vars(program).update(vars(self))
        program.sections = [*self.sections, *facts]
        return program

    @property
    def has_only_plain_facts(self) -> bool:
        """Whether no statement can give a message, or change how another is compiled."""
        return not self.reader.incmode and not any(
            source.aspif
            or source.warnings
            or part != BASE
            or any(
                not source.code[slice(*each)].isspace()
                for each in lexing.statements_but_plain_facts(source.code, start, end)
            )
            for source, start, end, part in self.sections
        )

    @cached_property
    def detected(self) -> str | None:
        """NATIVE or NOMORE, or None if the sources have no name and no priority."""
        return detect(self.sections)

    @property
    def syntax(self) -> str:
        """NATIVE or NOMORE. It stays AUTO if only a script can bring priorities."""
        if self._asked == AUTO:
            return self.detected or (AUTO if self._open_ended else NATIVE)
        return NATIVE if self.is_translated else self._asked

    def report(self, log: Logger) -> None:
        """Say, once, what the user should know of how the program is read. Call this before you read `syntax`."""
        if self._reported:
            return
        self._reported = True
        for warning in (*self._warnings, *take_warnings(self.sections)):
            log(MessageCode.Other, warning + "\n")
        if self._asked == AUTO and self.detected == NOMORE:
            log(MessageCode.Other, _NOMORE_INFO)

    @property
    def is_plain(self) -> bool:
        """Whether clingo alone can run it."""
        has_none = self.syntax == NATIVE and self.detected in (None, NOMORE)
        return has_none and not self._open_ended and not self.is_translated

    @property
    def needs_nothing_of_ours(self) -> bool:
        """Whether clingo can even read it alone, from its files."""
        sources = self.reader.sources
        is_ours = self.is_translated or self.scripts or any(ANY_WORDS.search(each.code) for each in sources)
        return not (is_ours or self._warnings) and all(each.loadable for each in sources)

    @property
    def may_solve_again(self) -> bool:
        """Whether there can be more than one solve call. This is known before any script has run."""
        return self.reader.incmode or bool(_MAY_DEFINE_MAIN.search(self._code))

    @property
    def may_ground_once(self) -> bool:
        """Whether a script may call `attach` with `ground_once`."""
        return "ground_once" in self._code

    @property
    def may_add_statements(self) -> bool:
        """Whether a script's `main` could add statements, by itself or through a module that we do not know."""
        names = (name for hit in _IMPORT.finditer(self._code) for name in (hit[1] or hit[2]).split(","))
        modules = {re.split(r"[\s.]", name.strip())[0] for name in names}
        return bool(_MAY_ADD.search(self._code) or modules - _KNOWN_MODULES)

    @property
    def _open_ended(self) -> bool:
        """Whether a script may add priorities that the sources do not show."""
        if not _MAY_DEFINE_MAIN.search(self._code):
            return False
        if _MAY_STATE_PRIORITIES.search(self._code) or ANY_WORDS.search(self._code):
            return True
        return self.may_add_statements and any(ANY_WORDS.search(each.code) for each in self.reader.sources)


def settings_in(sections: Sequence[Section], arguments: Sequence[str]) -> Settings:
    """What the constants say."""
    codes = (source.code for source in {section.source for section in sections})
    has_any = any("pref_" in text for text in (*constants(arguments), *codes))
    return Settings.of_constants(constants_in(sections, arguments)) if has_any else NOT_GIVEN


def constants_in(
    sections: Sequence[Section], arguments: Sequence[str] = (), outer: Constants | None = None
) -> Constants:
    """The values of `#const` before the program is loaded. Those of `-c` and of `outer` win over them."""
    text, given = "\n".join(_definitions(sections)), list(constants(arguments))
    for word in set(NAME.findall(text)) if outer else ():
        given += [f"{word}={value}"] if outer and (value := outer(word)) is not None else []
    control = Control([f"--const={each}" for each in given], logger=lambda *_: None)
    try:
        control.add(text)
    except RuntimeError:
        # The run reports the mistake, with its place.
        return lambda _: None
    return control.get_const


def _definitions(sections: Sequence[Section]) -> Iterator[str]:
    for source, start, end, _ in split_scripts(sections)[1]:
        for first, last in lexing.statements_with(_CONST, source.code, start, end):
            yield source.text[first:last]


def split_scripts(sections: Sequence[Section]) -> tuple[list[Script], list[Section]]:
    """The Python scripts, and the rest of the sections."""
    scripts, rest = [], []
    for source, start, end, part in sections:
        for block in _SCRIPT.finditer(source.code, start, end):
            if head := _PYTHON.match(source.text, block.start(), block.end()):
                code = source.text[head.end() : source.code.index("#end", block.start())]
                scripts.append(Script(source.name, source.position(head.end())[0], code, _outermost(source)))
                rest.append(Section(source, start, block.start(), part))
                start = block.end()
        rest.append(Section(source, start, end, part))
    return scripts, rest


def _outermost(source: Source) -> Source:
    while source.included_by:
        source = source.included_by
    return source


def run_scripts(scripts: Sequence[Script], namespace: Scripts) -> None:
    """As clingo does, this takes the last file first, so that the first file's `@f` wins. A text comes after all.

    A file that needs a name from one before it, which clingo would refuse, is run again after those.
    """
    groups = [list(group) for _, group in groupby(scripts, key=lambda script: script.given)]
    later = [groups.pop()] if groups and groups[-1][0].given.name == TEXT_NAME else []
    for group in reversed(groups):
        for index, script in enumerate(group):
            try:
                namespace.execute(script.file, script.line, script.code)
            except ScriptError as problem:
                if group is groups[0] or not isinstance(problem.__cause__, NameError):
                    raise
                later.insert(0, group[index:])
                break
    for script in (script for group in later for script in group):
        namespace.execute(script.file, script.line, script.code)
