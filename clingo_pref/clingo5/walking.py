"""Going through a syntax tree by the C API. It is most of what compiling does, and `clingo.ast` is far slower at it."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from functools import cache
from typing import Any

from clingo import _internal
from clingo.ast import AST, ASTType

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_wrap: Callable[[Any], AST] = AST
"""The wrapper takes over the reference that the C API hands out."""

_KINDS = {each.value: each for each in ASTType}
_ONE, _OPTIONAL, _MANY = (
    getattr(_lib, f"clingo_ast_attribute_type_{each}") for each in ("ast", "optional_ast", "ast_array")
)


def walk(root: AST, leaves: Container[ASTType] = (), *, only: ASTType | None = None) -> Iterator[AST]:
    """The nodes of a tree, parents first, from left to right. It does not look into those of the kinds `leaves`."""
    stack, buffers = [root], _Buffers()
    while stack:
        node = stack.pop()
        kind = buffers.kind(node)
        if only is None or _KINDS[kind] is only:
            yield node
        if not leaves or _KINDS[kind] not in leaves:
            stack += reversed(buffers.children(node, kind))


def children(node: AST) -> list[AST]:
    buffers = _Buffers()
    return buffers.children(node, buffers.kind(node))


class _Buffers:
    def __init__(self) -> None:
        self._kind, self._size = _ffi.new("clingo_ast_type_t*"), _ffi.new("size_t*")
        self._child = _ffi.new("clingo_ast_t**")

    def kind(self, node: AST) -> int:
        _lib.clingo_ast_get_type(node._rep, self._kind)
        return self._kind[0]  # type: ignore[no-any-return]

    def children(self, node: AST, kind: int) -> list[AST]:
        rep, child, found = node._rep, self._child, []
        for attribute, shape in attributes(kind):
            if shape == _ONE and _lib.clingo_ast_attribute_get_ast(rep, attribute, child):
                found.append(_wrap(child[0]))
            elif shape == _OPTIONAL and _lib.clingo_ast_attribute_get_optional_ast(rep, attribute, child):
                found += [] if child[0] == _ffi.NULL else [_wrap(child[0])]
            elif shape == _MANY and _lib.clingo_ast_attribute_size_ast_array(rep, attribute, self._size):
                for index in range(self._size[0]):
                    _lib.clingo_ast_attribute_get_ast_at(rep, attribute, index, child)
                    found.append(_wrap(child[0]))
        return found


@cache
def attributes(kind: int) -> list[tuple[int, int]]:
    """The attributes of a kind of node, each with its type."""
    constructor = _lib.g_clingo_ast_constructors.constructors[kind]
    arguments = (constructor.arguments[index] for index in range(constructor.size))
    return [(argument.attribute, argument.type) for argument in arguments]
