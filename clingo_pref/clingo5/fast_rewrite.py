"""Changes to syntax trees through clingo's C API, for programs that are written out rule by rule.

The classes of `clingo.ast` take ten times as long. See `c_api` for the rest of the C API.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from clingo import Tuple_, _internal
from clingo.ast import AST, Location, Position

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_check = _internal._handle_error
_release = _lib.clingo_ast_release
_wrap: Callable[[Any], AST] = AST

_HEAD, _BODY, _ATOM, _TERM, _NAME, _ARGUMENTS, _LOCATION = (
    getattr(_lib, f"clingo_ast_attribute_{name}")
    for name in ("head", "body", "atom", "term", "name", "arguments", "location")
)
_NO_SIGN, _ONE = _ffi.cast("int", 0), _ffi.cast("size_t", 1)
_NO_PARAMETERS = _ffi.cast("clingo_symbol_t", Tuple_([])._rep)

# A named normal rule or a priority, as clingo prints it, with no arithmetic, pool or interval.
_TERMS = r"""[\w'"(),]*(?:(?<=[(,])-[0-9][\w'"(),]*)*"""
_PLAIN_ATOM = rf"-?[_']*[a-z]{_TERMS}"
_LITERAL = rf"(?:not ){{0,2}}{_PLAIN_ATOM}"
_ONE_TERM = r"""[\w'"]+(?:\([\w'",]*(?:\([\w'",]*\)[\w'",]*)*\))?"""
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
        self._body, self._symbol = _ffi.new("clingo_ast_t*[1]"), _ffi.new("clingo_symbol_t*")
        self._term: Any = None
        """That of the theory atom that was read last."""

    def location(self, statement: AST) -> Location:
        place = self._place
        _check(_lib.clingo_ast_attribute_get_location(statement._rep, _LOCATION, place))
        file = _ffi.string(place.begin_file).decode()
        return Location(
            Position(file, place.begin_line, place.begin_column),
            Position(file, place.end_line, place.end_column),
        )

    def has_literal_head(self, rule: AST) -> bool:
        _lib.clingo_ast_get_type(self._child(rule._rep, _HEAD), self._kind)
        return bool(self._kind[0] == _lib.clingo_ast_type_literal)

    def name_of_rule(self, rule: AST, index: int) -> AST:
        """The N of `&rule(N)`, which has that index in the body."""
        self._term = self._child(self._child(self._element(rule._rep, _BODY, index), _ATOM), _TERM)
        return _own(self._element(self._term, _ARGUMENTS, 0))

    def without_literal(self, rule: AST, index: int) -> AST:
        _check(_lib.clingo_ast_attribute_delete_ast_at(rule._rep, _BODY, index))
        return rule

    def split_rule(self, rule: AST, index: int, marker: str, guard: AST | None) -> AST:
        """Change `head :- ..., &rule(N), ...` into `marker(N) :- ..., guard, ...`, after `name_of_rule`.

        Returns the rule `head :- marker(N)`.
        """
        rep, node = rule._rep, self._node
        head = self._child(rep, _HEAD)
        self._body[0] = named = self._literal(rep, marker)
        _check(_lib.clingo_ast_build(_lib.clingo_ast_type_rule, node, self._place, head, self._body, _ONE))
        link = _wrap(node[0])
        _check(_lib.clingo_ast_attribute_set_ast(rep, _HEAD, named))
        if guard is None:
            self.without_literal(rule, index)
        else:
            _check(_lib.clingo_ast_attribute_set_ast_at(rep, _BODY, index, guard._rep))
        _release(named)
        return link

    def hide_priority(self, rule: AST, predicate: str, number: int) -> tuple[AST, AST]:
        """Change the head `&prefer(A,B)` into `predicate(A,B,number,())`. Returns A and B."""
        rep, node = rule._rep, self._node
        self._term = term = self._child(self._child(rep, _HEAD), _TERM)
        literal = self._literal(rep, predicate)
        _check(_lib.clingo_ast_attribute_set_ast(rep, _HEAD, literal))
        _release(literal)
        _lib.clingo_symbol_create_number(number, self._symbol)
        for index, symbol in (2, _ffi.cast("clingo_symbol_t", self._symbol[0])), (3, _NO_PARAMETERS):
            _check(_lib.clingo_ast_build(_lib.clingo_ast_type_symbolic_term, node, self._place, symbol))
            _check(_lib.clingo_ast_attribute_insert_ast_at(term, _ARGUMENTS, index, node[0]))
            _release(node[0])
        return _own(self._element(term, _ARGUMENTS, 0)), _own(self._element(term, _ARGUMENTS, 1))

    def relocate(self, statement: AST, file: str, offset: int) -> None:
        """Give every node the file's name, and take the offset from its lines."""
        name, place = _ffi.new("char[]", file.encode()), self._place
        stack = [statement._rep]
        while stack:
            rep = stack.pop()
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
                        stack.append(self._node[0])
                        _release(self._node[0])
                elif kind == _lib.clingo_ast_attribute_type_ast_array:
                    _lib.clingo_ast_attribute_size_ast_array(rep, attribute, self._size)
                    stack += [self._element(rep, attribute, index) for index in range(self._size[0])]

    def _literal(self, statement: Any, name: str) -> Any:
        """A literal of the last theory atom's term, renamed. The caller must release it.

        Leaves the statement's location in the buffer.
        """
        node, build = self._node, _lib.clingo_ast_build
        _check(
            _lib.clingo_ast_attribute_set_string(self._term, _NAME, name.encode())
            and _lib.clingo_ast_attribute_get_location(statement, _LOCATION, self._place)
            and build(_lib.clingo_ast_type_symbolic_atom, node, self._term)
        )
        atom = node[0]
        _check(build(_lib.clingo_ast_type_literal, node, self._place, _NO_SIGN, atom))
        _release(atom)
        return node[0]

    def _child(self, parent: Any, attribute: int) -> Any:
        """A borrowed node: it lives as long as its parent has it."""
        if not _lib.clingo_ast_attribute_get_ast(parent, attribute, self._node):
            _check(False)
        _release(child := self._node[0])
        return child

    def _element(self, parent: Any, attribute: int, index: int) -> Any:
        """A borrowed node too."""
        if not _lib.clingo_ast_attribute_get_ast_at(parent, attribute, index, self._node):
            _check(False)
        _release(element := self._node[0])
        return element


def _own(borrowed: Any) -> AST:
    _lib.clingo_ast_acquire(borrowed)
    return _wrap(borrowed)


@cache
def _attributes(kind: int) -> list[tuple[int, int]]:
    constructor = _lib.g_clingo_ast_constructors.constructors[kind]
    arguments = (constructor.arguments[index] for index in range(constructor.size))
    return [(argument.attribute, argument.type) for argument in arguments]
