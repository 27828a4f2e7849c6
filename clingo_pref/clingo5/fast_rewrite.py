"""Changes to syntax trees through clingo's C API, for programs that are written out rule by rule.

The classes of `clingo.ast` take ten times as long. See `c_api` for the rest of the C API.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from clingo import Number, Tuple_, _internal
from clingo.ast import AST, Location, Position

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_check = _internal._handle_error
_own: Callable[[Any], AST] = AST

_HEAD, _BODY, _ATOM, _TERM, _NAME, _ARGUMENTS, _LOCATION = (
    getattr(_lib, f"clingo_ast_attribute_{name}")
    for name in ("head", "body", "atom", "term", "name", "arguments", "location")
)
_NO_SIGN, _ONE = _ffi.cast("int", 0), _ffi.cast("size_t", 1)
_NO_PARAMETERS = Tuple_([])

# A named normal rule or a priority, as clingo prints it, with no arithmetic, pool or interval.
_TERMS = r"""(?:[\w'"(),]|(?<=[(,])-(?=[0-9]))*"""
_PLAIN_ATOM = rf"-?[_']*[a-z]{_TERMS}"
_LITERAL = rf"(?:not ){{0,2}}{_PLAIN_ATOM}"
_ONE_TERM = r"""[\w'"]+(?:\((?:[\w'",]|\([\w'",]*\))*\))?"""
_RULE = re.compile(
    rf"(?P<head>{_PLAIN_ATOM}|#false) :- (?P<before>(?:{_LITERAL}; )*)&rule\((?P<name>{_ONE_TERM})\)(?:; {_LITERAL})*\."
)
_PRIORITY = re.compile(rf"&prefer\(({_ONE_TERM}),({_ONE_TERM})\)(?: :- {_LITERAL}(?:; {_LITERAL})*)?\.")


class Plain(NamedTuple):
    """A named rule that the editor can take, told by its printed text with the strings emptied."""

    position: int
    """That of `&rule` in the body."""
    has_head: bool
    name: str

    @staticmethod
    def rule(code: str) -> Plain | None:
        match = _RULE.fullmatch(code)
        return Plain(match["before"].count(";"), match["head"] != "#false", match["name"]) if match else None

    @staticmethod
    def priority(code: str) -> tuple[str, str] | None:
        """The two names."""
        match = _PRIORITY.fullmatch(code)
        return (match[1], match[2]) if match else None


class Editor:
    """Holds the buffers for the calls, so each thread needs its own."""

    def __init__(self) -> None:
        self._node, self._place = _ffi.new("clingo_ast_t**"), _ffi.new("clingo_location_t*")
        self._kind, self._size = _ffi.new("clingo_ast_type_t*"), _ffi.new("size_t*")
        self._term: AST
        """That of the theory atom that was read last."""

    def location(self, statement: AST) -> Location:
        place = self._place
        _check(_lib.clingo_ast_attribute_get_location(statement._rep, _LOCATION, place))
        file = _ffi.string(place.begin_file).decode()
        return Location(
            Position(file, place.begin_line, place.begin_column),
            Position(file, place.end_line, place.end_column),
        )

    def name_of_rule(self, rule: AST, index: int) -> AST:
        """The N of `&rule(N)`, which has that index in the body."""
        literal = self._element(rule._rep, _BODY, index)
        atom = self._child(literal._rep, _ATOM)
        self._term = self._child(atom._rep, _TERM)
        return self._element(self._term._rep, _ARGUMENTS, 0)

    def without_literal(self, rule: AST, index: int) -> AST:
        _check(_lib.clingo_ast_attribute_delete_ast_at(rule._rep, _BODY, index))
        return rule

    def split_rule(self, rule: AST, index: int, marker: str, guard: AST | None) -> AST:
        """Change `head :- ..., &rule(N), ...` into `marker(N) :- ..., guard, ...`, after `name_of_rule`.

        Returns the rule `head :- marker(N)`.
        """
        rep = rule._rep
        head, named = self._child(rep, _HEAD), self._literal(rep, self._term, marker)
        body = _ffi.new("clingo_ast_t*[]", [named._rep])
        link = self._build(_lib.clingo_ast_type_rule, self._place, head._rep, body, _ONE)
        _check(_lib.clingo_ast_attribute_set_ast(rep, _HEAD, named._rep))
        if guard is None:
            self.without_literal(rule, index)
        else:
            _check(_lib.clingo_ast_attribute_set_ast_at(rep, _BODY, index, guard._rep))
        return link

    def _names_of_priority(self, rule: AST) -> tuple[AST, AST]:
        """The A and B of the head `&prefer(A,B)`."""
        head = self._child(rule._rep, _HEAD)
        self._term = self._child(head._rep, _TERM)
        return self._element(self._term._rep, _ARGUMENTS, 0), self._element(self._term._rep, _ARGUMENTS, 1)

    def hide_priority(self, rule: AST, predicate: str, number: int) -> tuple[AST, AST]:
        """Change the head `&prefer(A,B)` into `predicate(A,B,number,())`. Returns A and B."""
        rep, names = rule._rep, self._names_of_priority(rule)
        literal = self._literal(rep, self._term, predicate)
        for index, symbol in (2, Number(number)), (3, _NO_PARAMETERS):
            value = _ffi.cast("clingo_symbol_t", symbol._rep)
            term = self._build(_lib.clingo_ast_type_symbolic_term, self._place, value)
            _check(_lib.clingo_ast_attribute_insert_ast_at(self._term._rep, _ARGUMENTS, index, term._rep))
        _check(_lib.clingo_ast_attribute_set_ast(rep, _HEAD, literal._rep))
        return names

    def relocate(self, statement: AST, file: str, offset: int) -> None:
        """Give every node the file's name, and take the offset from its lines."""
        name, place = _ffi.new("char[]", file.encode()), self._place
        stack = [statement]
        while stack:
            node = stack.pop()
            rep = node._rep
            _lib.clingo_ast_get_type(rep, self._kind)
            for attribute, kind in _attributes(self._kind[0]):
                if kind == _lib.clingo_ast_attribute_type_location:
                    _lib.clingo_ast_attribute_get_location(rep, attribute, place)
                    # The parser shares some nodes, and these must move only once.
                    if _ffi.string(place.begin_file) == b"<string>":
                        place.begin_file = place.end_file = name
                        place.begin_line = max(place.begin_line - offset, 1)
                        place.end_line = max(place.end_line - offset, 1)
                        _check(_lib.clingo_ast_attribute_set_location(rep, attribute, place))
                elif kind == _lib.clingo_ast_attribute_type_ast:
                    stack.append(self._child(rep, attribute))
                elif kind == _lib.clingo_ast_attribute_type_optional_ast:
                    _check(_lib.clingo_ast_attribute_get_optional_ast(rep, attribute, self._node))
                    if self._node[0] != _ffi.NULL:
                        stack.append(_own(self._node[0]))
                elif kind == _lib.clingo_ast_attribute_type_ast_array:
                    _lib.clingo_ast_attribute_size_ast_array(rep, attribute, self._size)
                    stack += [self._element(rep, attribute, index) for index in range(self._size[0])]

    def _literal(self, statement: Any, function: AST, name: str) -> AST:
        """Rename a function, and make a literal of it. Leaves the statement's location in the buffer."""
        _check(_lib.clingo_ast_attribute_set_string(function._rep, _NAME, name.encode()))
        _check(_lib.clingo_ast_attribute_get_location(statement, _LOCATION, self._place))
        atom = self._build(_lib.clingo_ast_type_symbolic_atom, function._rep)
        return self._build(_lib.clingo_ast_type_literal, self._place, _NO_SIGN, atom._rep)

    def _build(self, kind: int, *arguments: Any) -> AST:
        _check(_lib.clingo_ast_build(kind, self._node, *arguments))
        return _own(self._node[0])

    def _child(self, parent: Any, attribute: int) -> AST:
        _check(_lib.clingo_ast_attribute_get_ast(parent, attribute, self._node))
        return _own(self._node[0])

    def _element(self, parent: Any, attribute: int, index: int) -> AST:
        _check(_lib.clingo_ast_attribute_get_ast_at(parent, attribute, index, self._node))
        return _own(self._node[0])


@cache
def _attributes(kind: int) -> list[tuple[int, int]]:
    constructor = _lib.g_clingo_ast_constructors.constructors[kind]
    arguments = (constructor.arguments[index] for index in range(constructor.size))
    return [(argument.attribute, argument.type) for argument in arguments]
