"""Making syntax trees through clingo's C API, for programs that are written out rule by rule.

The classes of `clingo.ast` take ten times as long. See `c_api` for the rest of the C API.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from clingo import Tuple_, _internal
from clingo.ast import AST

from .terms import VARIABLE, without_strings
from .walking import attributes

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

# A named normal rule or a priority, as clingo prints it, with no aggregate, arithmetic, pool or interval.
_TERMS = r"""[\w'(),]*(?:(?<=[(,])-[0-9][\w'(),]*)*"""
_ATOM_TEXT = rf"-?[_']*[a-z]{_TERMS}"
_LITERAL = rf"(?:not ){{0,2}}(?:{_ATOM_TEXT}|{_TERMS} [<>=!]=? {_TERMS})"
_ONE_TERM = r"""[\w']+(?:\([\w',]*(?:\([\w',]*\)[\w',]*)*\))?"""
_RULE = re.compile(
    rf"(?:{_ATOM_TEXT}|#false) :- (?P<before>(?:{_LITERAL}; )*)&rule\((?P<name>{_ONE_TERM})\)(?:; {_LITERAL})*\."
)
_PRIORITY = re.compile(rf"&prefer\(({_ONE_TERM}),({_ONE_TERM})\)(?: :- {_LITERAL}(?:; {_LITERAL})*)?\.")


def simple_rule(text: str) -> tuple[int, str] | None:
    """The position of `&rule` and the name, if the printed statement is a named rule that the editor can take."""
    match = _RULE.fullmatch(_code(text))
    return (match["before"].count(";"), match["name"]) if match else None


def simple_priority(text: str) -> tuple[str, str] | None:
    """The two names, if the printed statement is a `&prefer` that the editor can take."""
    match = _PRIORITY.fullmatch(_code(text))
    return (match[1], match[2]) if match else None


def _code(text: str) -> str:
    """The text with a variable's name for each string, which can stand for any. Empty if it has a real variable."""
    code = without_strings(text)
    has_variable = (not code.islower() or "_" in code) and VARIABLE.search(code)
    return "" if has_variable else code.replace('""', "String")


class Editor:
    """Holds the buffers for the calls, so each thread needs its own."""

    def __init__(self) -> None:
        self._node, self._place = _ffi.new("clingo_ast_t**"), _ffi.new("clingo_location_t*")
        self._kind, self._size = _ffi.new("clingo_ast_type_t*"), _ffi.new("size_t*")
        self._body, self._symbol = _ffi.new("clingo_ast_t*[1]"), _ffi.new("clingo_symbol_t*")

    def first_line(self, statement: AST) -> int:
        _check(_lib.clingo_ast_attribute_get_location(statement._rep, _LOCATION, self._place))
        return int(self._place.begin_line)

    def has_literal_head(self, rule: AST) -> bool:
        _lib.clingo_ast_get_type(self._child(rule._rep, _HEAD), self._kind)
        return bool(self._kind[0] == _lib.clingo_ast_type_literal)

    def without_literal(self, rule: AST, index: int) -> AST:
        shorter = self._copy(rule._rep)
        _check(_lib.clingo_ast_attribute_delete_ast_at(shorter, _BODY, index))
        return _wrap(shorter)

    def split_rule(self, rule: AST, index: int, marker: str, guard: AST | None) -> tuple[AST, AST]:
        """`marker(N) :- ..., guard, ...` and `head :- marker(N)`, for `head :- ..., &rule(N), ...`"""
        rep, node = rule._rep, self._node
        term = self._child(self._child(self._element(rep, _BODY, index), _ATOM), _TERM)
        self._body[0] = named = self._literal(rep, self._copy(term), marker)
        head = self._child(rep, _HEAD)
        _check(_lib.clingo_ast_build(_lib.clingo_ast_type_rule, node, self._place, head, self._body, _ONE))
        link, marking = _wrap(node[0]), self._with_head(rep, named)
        if guard is None:
            _check(_lib.clingo_ast_attribute_delete_ast_at(marking, _BODY, index))
        else:
            _check(_lib.clingo_ast_attribute_set_ast_at(marking, _BODY, index, guard._rep))
        return _wrap(marking), link

    def hide_priority(self, rule: AST, predicate: str, number: int) -> AST:
        """The rule with the head `predicate(A,B,number,())` in place of `&prefer(A,B)`."""
        rep, node = rule._rep, self._node
        term = self._copy(self._child(self._child(rep, _HEAD), _TERM))
        literal = self._literal(rep, term, predicate)
        _lib.clingo_symbol_create_number(number, self._symbol)
        for index, symbol in (2, _ffi.cast("clingo_symbol_t", self._symbol[0])), (3, _NO_PARAMETERS):
            _check(_lib.clingo_ast_build(_lib.clingo_ast_type_symbolic_term, node, self._place, symbol))
            _check(_lib.clingo_ast_attribute_insert_ast_at(term, _ARGUMENTS, index, node[0]))
            _release(node[0])
        return _wrap(self._with_head(rep, literal))

    def relocate(self, statement: AST, file: str, offset: int) -> None:
        """Give every node the file's name, and take the offset from its lines."""
        name, place = _ffi.new("char[]", file.encode()), self._place
        stack = [statement._rep]
        while stack:
            rep = stack.pop()
            _lib.clingo_ast_get_type(rep, self._kind)
            for attribute, kind in attributes(self._kind[0]):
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

    def _copy(self, original: Any) -> Any:
        """A new node with the same children. The caller owns it."""
        if not _lib.clingo_ast_copy(original, self._node):
            _check(False)
        return self._node[0]

    def _with_head(self, rule: Any, head: Any) -> Any:
        """A copy of the rule, which takes over the ownership of the head."""
        copy = self._copy(rule)
        _check(_lib.clingo_ast_attribute_set_ast(copy, _HEAD, head))
        _release(head)
        return copy

    def _literal(self, statement: Any, term: Any, name: str) -> Any:
        """A literal that takes over the term, and renames it. The caller owns the literal.

        Leaves the statement's location in the buffer.
        """
        node, build = self._node, _lib.clingo_ast_build
        _check(
            _lib.clingo_ast_attribute_set_string(term, _NAME, name.encode())
            and _lib.clingo_ast_attribute_get_location(statement, _LOCATION, self._place)
            and build(_lib.clingo_ast_type_symbolic_atom, node, term)
        )
        atom = node[0]
        _check(build(_lib.clingo_ast_type_literal, node, self._place, _NO_SIGN, atom))
        _release(atom)
        _release(term)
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
