"""The two ways to write names and priorities: `&rule` and `&prefer`, and the nomore< format."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from clingo.ast import AST, ASTType, Location, Sign

from ..errors import PreferenceError, error, span
from . import lexing
from .parsing import Lines
from .sources import Section
from .trees import functions, head_literals

AUTO, NATIVE, NOMORE = SYNTAXES = ("auto", "native", "nomore")

NATIVE_WORDS = re.compile(r"&\s*(?:rule|prefer)(?![A-Za-z0-9_'])")
NOMORE_WORDS = re.compile(r"(?:name|preferred)\s*\(")
ANY_WORDS = re.compile(f"{NATIVE_WORDS.pattern}|{NOMORE_WORDS.pattern}")
_PREFERRED = re.compile(r"preferred\s*\(")

Locate = Callable[[Location], Location]


def parse_syntax(value: str) -> str:
    if not isinstance(value, str) or value.lower() not in SYNTAXES:
        raise PreferenceError(f"error: unknown syntax {value!r}\n  choose auto, native or nomore")
    return value.lower()


def detect(sections: Iterable[Section]) -> str | None:
    """NATIVE or NOMORE, or None for a program that has no priorities in either."""
    sections = list(sections)
    if any(map(_uses_native, _mentions(sections, NATIVE_WORDS))):
        return NATIVE
    if any(any(preferred_atoms(statement)) for statement in _mentions(sections, _PREFERRED)):
        return NOMORE
    return None


def choose(sections: Iterable[Section], requested: str) -> str:
    """NATIVE or NOMORE, as `--syntax` asks."""
    requested = parse_syntax(requested)
    return (detect(sections) or NATIVE) if requested == AUTO else requested


def validate(sections: Iterable[Section]) -> None:
    """Raise for the first misuse of `&rule` or `&prefer`."""
    for section in sections:
        lines = Lines()
        parsed: list[AST] = []
        stretches = lexing.statements_with(NATIVE_WORDS, section.source.code, section.start, section.end)
        lines.parse(lines.text(section, stretches), parsed.append)
        for statement in parsed:
            for each in statement.unpool(condition=False):
                Reading(each, lines.location)


def _mentions(sections: list[Section], words: re.Pattern[str]) -> Iterator[AST]:
    """The statements that hold one of the words, parsed only as far as the caller looks."""
    for section in sections:
        for start, end in lexing.statements_with(words, section.source.code, section.start, section.end):
            parsed: list[AST] = []
            lines = Lines()
            try:
                lines.parse(section.source.text[start:end], parsed.append)
            except PreferenceError:
                # Again at its own place, for the message.
                lines.parse(lines.text(section, [(start, end)]), parsed.append)
            yield from parsed


def _uses_native(statement: AST) -> bool:
    atoms = [literal.atom for literal in body_of(statement) if literal.ast_type == ASTType.Literal]
    if statement.ast_type == ASTType.Rule:
        atoms.append(statement.head)
    return any(_keyword(atom) for atom in atoms)


def body_of(statement: AST) -> list[AST]:
    return list(statement.body) if "body" in statement.child_keys else []


def _keyword(atom: AST) -> str | None:
    """`rule` or `prefer` if the atom is one of these theory atoms."""
    if atom.ast_type != ASTType.TheoryAtom:
        return None
    name = next((function.name for _, function in functions(atom.term)), None)
    return name if name in ("rule", "prefer") else None


def unmoved(location: Location) -> Location:
    return location


class Reading:
    """The name and the priority of one statement, in the native syntax. Raises on their misuse.

    Pools in the statement must have been expanded.
    """

    def __init__(self, statement: AST, locate: Locate = unmoved) -> None:
        self.name: AST | None = None
        self.priority: tuple[AST, AST] | None = None
        """The higher and the lower name, if the head is `&prefer`."""
        self.body: list[AST] = []
        """The body without `&rule`."""
        self._statement = statement
        self._locate = locate
        kind = statement.ast_type
        if kind == ASTType.Rule:
            self._read_head(statement.head)
        for literal in body_of(statement):
            keyword = literal.ast_type == ASTType.Literal and _keyword(literal.atom)
            if not keyword:
                self.body.append(literal)
            elif keyword == "prefer":
                way_out = "derive it from a predicate of your own, as in `&prefer(A,B) :- over(A,B).`, and test that"
                raise self._error(literal, "&prefer cannot stand in a body", way_out)
            elif literal.sign != Sign.NoSign:
                raise self._error(
                    literal.atom, "&rule cannot be negated", "it names its own rule; remove the `not`"
                )
            elif kind not in (ASTType.Rule, ASTType.Minimize):
                raise self._error(literal, "only rules and weak constraints can be named", "remove the &rule")
            elif self.name is not None:
                raise self._error(literal, "a rule cannot have two names", "keep one &rule")
            else:
                (self.name,) = self._arguments(
                    literal, literal.atom, 1, "&rule takes one argument: &rule(Name)"
                )

    def _read_head(self, head: AST) -> None:
        keyword = _keyword(head)
        if keyword == "rule":
            raise self._error(
                head, "&rule cannot stand in a head", "put it in the body: `head :- &rule(Name), body.`"
            )
        if keyword:
            higher, lower = self._arguments(
                head, head, 2, "&prefer takes two arguments: &prefer(Higher,Lower)"
            )
            self.priority = higher, lower

    def _arguments(self, place: AST, atom: AST, count: int, usage: str) -> list[AST]:
        arguments = list(atom.term.arguments)
        if len(arguments) != count:
            raise self._error(place, "wrong number of arguments", usage)
        if len(atom.elements) or atom.guard is not None:
            raise self._error(place, f"nothing can follow the arguments of &{atom.term.name}", usage)
        return arguments

    def _error(self, place: AST, text: str, way_out: str) -> PreferenceError:
        return error(span(self._locate(place.location)), f"{text}:", quote(self._statement), way_out)


def _atoms(literals: Iterable[AST], name: str, arity: int) -> Iterator[AST]:
    for literal in literals:
        positive = literal.ast_type == ASTType.Literal and literal.sign == Sign.NoSign
        if positive and literal.atom.ast_type == ASTType.SymbolicAtom:
            for negated, function in functions(literal.atom.symbol):
                if not negated and function.name == name and len(function.arguments) == arity:
                    yield function


def name_atoms(statement: AST) -> list[AST]:
    """The `name/1` atoms in a rule's positive body: its names in the nomore< format."""
    return list(_atoms(statement.body, "name", 1)) if statement.ast_type == ASTType.Rule else []


def preferred_atoms(statement: AST) -> list[AST]:
    """The `preferred/2` atoms that a rule derives: its priorities in the nomore< format."""
    if statement.ast_type != ASTType.Rule:
        return []
    return list(_atoms(head_literals(statement.head), "preferred", 2))


def two_names(statement: AST, second: AST, locate: Locate = unmoved) -> PreferenceError:
    return error(
        span(locate(second.location)),
        "a rule cannot have two names:",
        quote(statement),
        "in the nomore< format each name/1 in a body names the rule; keep one, or pass --syntax=native",
    )


_EMPTY_BRACES = re.compile(r'("(?:[^"\\]|\\.)*")|(?<=[)\w]) \{ \}(?=[.;]| :-)')


def wrong_syntax(statement: AST, locate: Locate = unmoved) -> PreferenceError:
    return error(
        span(locate(statement.location)),
        "&rule and &prefer are not part of the nomore< format:",
        quote(statement),
        "write name/1 and preferred/2, or pass --syntax=native",
    )


def quote(statement: AST) -> str:
    """A statement for a message."""
    return tidy(str(statement))


def tidy(text: str) -> str:
    """A printed statement without the braces that clingo puts after `&rule(...)`."""
    if '"' not in text:
        text = text.replace(") { }", ")")
    return _EMPTY_BRACES.sub(lambda hit: hit[1] or "", text) if " { }" in text else text
