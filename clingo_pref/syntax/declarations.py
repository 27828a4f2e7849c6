"""How `&input` and `&output` are spelled. `cases.fields` gives their types a meaning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from clingo.ast import AST, ASTType

from .trees import Signature, functions, walk
from .words import INPUT, Word

KEY, BOOL = "key", "bool"
OPTIONAL, MANY = "optional", "many"

_ARITIES: dict[str, Sequence[int]] = {
    KEY: (0,),
    BOOL: (0,),
    "int": (0, 2),
    "decimal": (1, 3),
    "date": (0,),
    "one_of": range(1, 2**31),
    "text": (0,),
    "term": (0,),
}
_TYPES = "choose key, bool, int, int(Lo,Hi), decimal(P), decimal(P,Lo,Hi), date, one_of(a,b), text or term"


class Declaration(NamedTuple):
    """`&input(kilos, int(0,99), optional)` has the name `kilos`, the type `int` and two parameters."""

    name: str
    type: str
    parameters: list[AST]
    quantity: str
    """OPTIONAL, MANY, or empty for exactly one value."""

    @property
    def predicate(self) -> Signature:
        return self.name, 1 if self.type in (KEY, BOOL) else 2


def read(arguments: Sequence[AST]) -> Declaration:
    """A term that is no constant or function gives an empty name."""
    (name, _), (kind, parameters), *more = map(_parts, arguments)
    return Declaration(name, kind, parameters, more[0][0] if more else "")


def mistake_in(word: Word, arguments: Sequence[AST]) -> tuple[AST, str, str] | None:
    """The term that is to blame, the error, and the way out."""
    for node in (node for argument in arguments for node in walk(argument)):
        if node.ast_type == ASTType.Variable:
            return node, "a declaration cannot have a variable", "write names and types in lower case"
    name, kind, parameters, quantity = read(arguments)
    if not name or _parts(arguments[0])[1]:
        return arguments[0], "this is no name of a predicate", word.usage
    if len(parameters) not in _ARITIES.get(kind, ()):
        return arguments[1], "this is no type", _TYPES
    if kind == KEY and word is not INPUT:
        return arguments[1], "only an input can be the key", "each decision has its key already"
    if len(arguments) == 2:
        return None
    if quantity not in (OPTIONAL, MANY) or _parts(arguments[2])[1]:
        return arguments[2], "the third argument must be `optional` or `many`", word.usage
    if kind == KEY or (kind == BOOL and quantity == MANY):
        return arguments[2], f"a {kind} cannot be `{quantity}`", "remove the third argument"
    return None


def _parts(term: AST) -> tuple[str, list[AST]]:
    for negated, function in functions(term):
        if not negated and not function.external:
            return function.name, list(function.arguments)
    return "", []
