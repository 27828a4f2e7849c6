"""The user's own text of a rule, and the statement that an unnamed ground rule comes from."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from clingo import Symbol
from clingo.ast import AST, ASTType, Location, Sign

from ...frontend import lexing
from ...frontend.parsing import Lines
from ...frontend.patterns import Pattern, overlap, pattern
from ...frontend.sources import BASE, Section, Source
from ...frontend.syntax import NATIVE, name_atoms, quote
from ...frontend.trees import functions, head_literals, walk
from .grounding import Grounded

_SPACE = re.compile(r"\s+")
_RULE = re.compile(r"&\s*rule\b")

Shape = tuple[bool, Pattern]
"""An atom as written: whether it is classically negated, and the rest."""


def place(location: Location) -> str:
    return f"{location.begin.filename}:{location.begin.line}"


class _Statement(NamedTuple):
    rule: AST
    location: Location
    parameters: tuple[str, ...]


class Sources:
    def __init__(self, grounded: Grounded) -> None:
        self._sections = grounded.theory.loader.sections
        self._constants = grounded.control.get_const
        self._native = grounded.theory.rewriter.syntax == NATIVE
        self._has_scripts = bool(grounded.program.scripts)
        self._by_name: dict[str, set[Source]] = defaultdict(set)
        for section in self._sections:
            self._by_name[section.source.name].add(section.source)
        self._starts: dict[Source, list[int]] = {}
        self._texts: dict[Location, str] = {}
        self._bodies: dict[int, tuple[list[Shape], list[Shape]]] = {}

    def text(self, location: Location, otherwise: str) -> str:
        """A statement as written, on one line and without comments."""
        sources = self._by_name.get(location.begin.filename, ())
        # Texts that a script adds all have the same name.
        if len(sources) != 1 or (self._has_scripts and location.begin.filename.startswith("<")):
            return otherwise
        if location not in self._texts:
            (source,) = sources
            start, end = (self._offset(source, each.line, each.column) for each in location)
            gaps = [gap.span() for gap in _SPACE.finditer(source.code, start, end)]
            edges = [start, *(edge for gap in gaps for edge in gap), end]
            text = " ".join(source.text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
            self._texts[location] = text if text.endswith((".", "]")) else otherwise
        return self._texts[location]

    def is_in_base(self, location: Location) -> bool:
        name, line, column = location.begin
        return all(
            section.part == BASE
            for section in self._sections
            if section.source.name == name
            and section.start <= self._offset(section.source, line, column) < section.end
        )

    def _offset(self, source: Source, line: int, column: int) -> int:
        if source not in self._starts:
            self._starts[source] = [0, *(hit.end() for hit in re.finditer("\n", source.text))]
        start = self._starts[source][min(line, len(self._starts[source])) - 1]
        # Columns count bytes.
        before = source.text[start : start + column - 1].encode()[: column - 1]
        return start + len(before.decode(errors="ignore"))

    def find(self, head: Symbol | None, body: Sequence[tuple[Symbol, bool]]) -> tuple[str, str] | None:
        """The text and place of an unnamed rule with this head and these signed atoms, if just one fits."""
        ground, open_ended = self._index
        candidates = ground.get(None, [])
        if head is not None:
            shape = _shape(head)
            candidates = ground.get(shape, []) + [
                number for each, number in open_ended[shape[0], shape[1][0]] if overlap(each, shape[1])
            ]
        wanted = [(_shape(atom), positive) for atom, positive in body]
        fitting = (number for number in dict.fromkeys(candidates) if self._fits(number, wanted))
        first = next(fitting, None)
        if first is None or next(fitting, None) is not None or self._has_scripts:
            return None
        rule, location, _ = self._statements[first]
        return self.text(location, quote(rule)), place(location)

    def _fits(self, number: int, wanted: list[tuple[Shape, bool]]) -> bool:
        if number not in self._bodies:
            rule, _, parameters = self._statements[number]
            positive, negative = [], []
            for literal in (rule.head, *rule.body):
                plain = literal.ast_type == ASTType.Literal and literal.atom.ast_type == ASTType.SymbolicAtom
                if not plain:
                    shapes = list(self._shapes(walk(literal), parameters))
                    positive += shapes
                    negative += shapes
                elif literal in rule.body or literal.sign != Sign.NoSign:
                    shapes = list(self._shapes([literal.atom], parameters))
                    positive += shapes * (literal.sign != Sign.Negation or literal == rule.head)
                    negative += shapes * (literal.sign != Sign.NoSign)
            self._bodies[number] = negative, positive
        return all(
            any(sign == negated and overlap(each, tokens) for sign, each in self._bodies[number][positive])
            for (negated, tokens), positive in wanted
        )

    def _shapes(self, nodes: Iterable[AST], parameters: tuple[str, ...]) -> Iterator[Shape]:
        for atom in (each for each in nodes if each.ast_type == ASTType.SymbolicAtom):
            for negated, function in functions(atom.symbol):
                arguments = [pattern(each, self._constants, parameters) for each in function.arguments]
                yield (
                    negated,
                    ((function.name, len(arguments)), *(token for each in arguments for token in each)),
                )

    @cached_property
    def _statements(self) -> list[_Statement]:
        """The unnamed rules that are no plain facts."""
        return [
            each for section in self._sections if not section.source.aspif for each in self._read(section)
        ]

    def _read(self, section: Section) -> Iterator[_Statement]:
        code = section.source.code
        stretches = lexing.statements_but_facts(code, section.start, section.end)
        # A stretch with one dot is one statement, and need not be parsed to see that it is named.
        unnamed = [
            (start, end)
            for start, end in stretches
            if not _RULE.search(code, start, end) or code.count(".", start, end) > 1
        ]
        lines = Lines()
        parsed: list[AST] = []
        lines.parse(lines.text(section, unnamed), parsed.append)
        for rule in (each for each in parsed if each.ast_type == ASTType.Rule):
            named = _RULE.search(lexing.mask(str(rule))) if self._native else len(name_atoms(rule)) == 1
            if not named:
                yield _Statement(rule, lines.location(rule.location), section.part.parameters)

    @cached_property
    def _index(self) -> tuple[dict[Shape | None, list[int]], dict[object, list[tuple[Pattern, int]]]]:
        """The statements by their ground heads (None for a constraint), and the others by predicate."""
        ground: dict[Shape | None, list[int]] = defaultdict(list)
        open_ended: dict[object, list[tuple[Pattern, int]]] = defaultdict(list)
        for number, (rule, _, parameters) in enumerate(self._statements):
            head = rule.head
            atoms = [literal.atom for literal in head_literals(head) if literal.sign == Sign.NoSign]
            shapes = list(self._shapes(atoms, parameters))
            if not shapes and head.ast_type == ASTType.Literal:
                ground[None].append(number)
            for negated, tokens in shapes:
                if None in tokens:
                    open_ended[negated, tokens[0]].append((tokens, number))
                else:
                    ground[negated, tokens].append(number)
        return ground, open_ended


@lru_cache(maxsize=64)
def _shape(atom: Symbol) -> Shape:
    return atom.negative, ((atom.name, len(atom.arguments)), *pattern(atom)[1:])
