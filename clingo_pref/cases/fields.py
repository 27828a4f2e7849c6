"""The inputs and outputs that a rule base declares."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import NamedTuple

from clingo import Symbol, SymbolType, ast
from clingo.ast import AST

from ..clingo5.terms import NAME, value_of
from ..errors import PreferenceError
from ..syntax import declarations
from ..syntax.declarations import BOOL, KEY, MANY, OPTIONAL, Declaration
from ..syntax.statements import Statement
from ..syntax.terms import Constants
from ..syntax.trees import Signature, with_terms
from ..syntax.words import INPUT
from .spellings import BadValueError, folded
from .values import Amount, Bool, Date, Key, OneOf, Term, Text, Type, is_empty, text_of

CASE, STATUS, DETAIL = "case", "status", "detail"
"""The columns that each decision has. The first numbers the cases if they have no key."""

_MAX_PLACES = 9
_SIMPLE: dict[str, type[Type]] = {KEY: Key, BOOL: Bool, "date": Date, "text": Text, "term": Term}


class Field(NamedTuple):
    name: str
    type: Type
    quantity: str = ""
    """OPTIONAL, MANY, or empty for exactly one value."""
    place: str = ""

    @property
    def is_bool(self) -> bool:
        return isinstance(self.type, Bool)

    @property
    def has_many(self) -> bool:
        return self.quantity == MANY

    @property
    def predicate(self) -> Signature:
        return self.name, 1 if isinstance(self.type, (Bool, Key)) else 2

    def symbols(self, value: object, convention: str | None) -> list[Symbol]:
        """The terms for a value of a record: none if it is empty. Raises BadValueError, which names the field."""
        values = self.type.split(value) if self.has_many else [value]
        found = []
        for each in (each for each in values if not is_empty(each)):
            try:
                found.append(self.type.symbol(each, convention))
            except BadValueError as problem:
                raise BadValueError(f"{self.name}: {quoted(each)} {problem}") from None
        return found


def quoted(value: object) -> str:
    """For a message, and so cut short."""
    shortener = reprlib.Repr()
    shortener.maxstring = 60
    return shortener.repr(value if isinstance(value, (list, dict)) else text_of(value))


class Fields:
    def __init__(self, statements: Iterable[Statement], constants: Constants) -> None:
        """The statements have no pools."""
        self.key: Field | None = None
        self.inputs: list[Field] = []
        """Without the key."""
        self.outputs: list[Field] = []
        seen: dict[tuple[bool, str], Statement] = {}
        for statement in (each for each in statements if each.is_declaration):
            declared, is_input = declarations.read(statement.arguments), statement.head_word is INPUT
            first = seen.setdefault((is_input, folded(declared.name)), statement)
            if first is statement:
                field = Field(declared.name, _type(statement, declared, constants), declared.quantity)
                self._add(statement, field._replace(place=str(statement.place)), is_input=is_input)
            elif first.arguments != statement.arguments:
                way_out = f"keep this declaration, or the one at {first.place.line}"
                raise statement.error(statement.tree, f"{declared.name} is declared twice", way_out)

    @property
    def given(self) -> list[Field]:
        """All that a record has: the key if there is one, and then the other inputs."""
        return [self.key, *self.inputs] if self.key else self.inputs

    @property
    def required(self) -> list[str]:
        """The columns that a table must have."""
        return [each.name for each in self.given if each.quantity != OPTIONAL]

    @property
    def key_name(self) -> str:
        return self.key.name if self.key else CASE

    def require_outputs(self) -> None:
        if not self.outputs:
            raise PreferenceError(
                "error: the rule base declares no output, so there is nothing to decide\n"
                "  declare what it is asked and what it answers, as in `&input(kilos, int). &output(fee, int).`"
            )

    def _add(self, statement: Statement, field: Field, *, is_input: bool) -> None:
        if not isinstance(field.type, Key):
            (self.inputs if is_input else self.outputs).append(field)
        elif self.key:
            way_out = f"keep either this key or {self.key.name}, and give the other a type such as text"
            raise statement.error(statement.tree, "a case can have only one key", way_out)
        else:
            self.key = field


def _type(statement: Statement, declared: Declaration, constants: Constants) -> Type:
    if declared.type in _SIMPLE:
        return _SIMPLE[declared.type]()
    node, parameters = statement.arguments[1], [_value(each, constants) for each in declared.parameters]
    if declared.type == "one_of":
        members = OneOf([each for each in parameters if each is not None])
        if any(each is None for each in parameters) or not members.is_distinct:
            way_out = "list constants that differ in more than their letter case"
            raise statement.error(node, "a record could not name each of these values", way_out)
        return members
    numbers = [each.number for each in parameters if each is not None and each.type == SymbolType.Number]
    if len(numbers) < len(parameters):
        raise statement.error(node, "this type takes integers", "write them out, or define each by #const")
    places = numbers.pop(0) if declared.type == "decimal" else None
    if not 0 <= (places or 0) <= _MAX_PLACES:
        raise statement.error(node, "this is no number of decimal places", f"choose 0 to {_MAX_PLACES}")
    if numbers != sorted(numbers):
        raise statement.error(node, "this range is empty", "put the lower bound first")
    return Amount(places, *numbers)


def _value(term: AST, constants: Constants) -> Symbol | None:
    values = {name: constants(name) for name in NAME.findall(str(term))}
    terms = {name: ast.SymbolicTerm(term.location, each) for name, each in values.items() if each is not None}
    return value_of(str(with_terms(term, terms)))
