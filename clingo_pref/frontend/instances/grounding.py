"""Running clingo on the encoded statements, and reading their instances back."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from clingo import Control, Function, MessageCode, Observer, Symbol, SymbolType, ast
from clingo.ast import AST

from ...errors import PreferenceError, error, span
from .. import parsing
from ..arguments import check_constants
from ..syntax import quote
from ..written import Rule
from .schemas import POSSIBLE, Schema


def too_large(limit: int, loops: bool = False) -> PreferenceError:
    counting = ", counting those that only a positive loop supports" if loops else ""
    return PreferenceError(
        f"error: the program is too large: this tool takes at most {limit:,} ground rules{counting}\n"
        "  try a smaller instance; clingo-pref itself and `clingo-pref explain` have no such limit"
    )


class _Brake(Observer):
    """Stops a grounding that is far beyond the limit, and may have no end."""

    def __init__(self, limit: int) -> None:
        self._left = 100 * limit
        self.stopped = False

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._left -= 1
        if self._left < 0:
            self.stopped = True
            raise RuntimeError


class Grounding:
    def __init__(
        self, schemas: list[Schema], constants: list[AST], arguments: Sequence[str], limit: int | None
    ) -> None:
        check_constants(arguments)
        self._schemas, self._constants, self._arguments, self._limit = schemas, constants, arguments, limit
        self.warnings: list[str] = []
        self._runs = 0

    def run(self, encoding: Iterable[AST]) -> None:
        problems: list[str] = []
        warnings: list[str] = []

        def log(code: MessageCode, text: str) -> None:
            if code == MessageCode.RuntimeError:
                problems.append(self._reword(text))
            elif code == MessageCode.OperationUndefined:
                warnings.append(text.rstrip())

        brake = _Brake(self._limit or 0)
        try:
            self._control = Control([*self._arguments, "--warn=no-atom-undefined"], logger=log)
            # Only the grounder's atoms are read, so the solver gets nothing.
            self._control.register_observer(brake if self._limit else Observer(), replace=True)
            with ast.ProgramBuilder(self._control) as builder:
                for statement in (*self._constants, *encoding):
                    builder.add(statement)
            self._control.ground([("base", [])])
        except RuntimeError as problem:
            if self._limit and brake.stopped:
                raise too_large(self._limit, self._runs > 0) from None
            reason = "error: " + re.sub(r"^In context '<libclingo>': ", "", str(problem))
            raise parsing.failure(dict.fromkeys(problems or [reason])) from None
        # A second run tries terms that the user's program never meets.
        if not self._runs:
            self.warnings = warnings
        self._runs += 1

    def _reword(self, text: str) -> str:
        """An error about unsafe variables with the user's rule in place of its encoding."""
        where, unsafe, _ = text.partition(": error: unsafe variables in:")
        schema = next((each for each in self._schemas if span(each.place) == where), None)
        if not unsafe or schema is None:
            return text
        names = re.findall(r"note: '(.+)' is unsafe", text)
        names = sorted({name for name in names if name[0] not in "'#"}) or ["_"]
        way_out = f"bind {', '.join(names)} by a positive atom of the body"
        return str(error(where, "unsafe variables in:", quote(schema.statement), way_out))

    def _symbols(self, name: str, arity: int) -> Iterator[list[Symbol]]:
        return (atom.symbol.arguments for atom in self._control.symbolic_atoms.by_signature(name, arity))

    def possible(self, atom: Symbol) -> bool:
        """False if the atom is in no answer set. True promises nothing."""
        copy = Function(POSSIBLE + "-" * atom.negative + atom.name, atom.arguments)
        return self._control.symbolic_atoms[copy] is not None

    def universe(self) -> list[Symbol]:
        """The terms in the program's text and in its instances, with their subterms."""
        stack = [term for (group,) in self._symbols("term", 1) for term in group.arguments]
        terms = set()
        while stack:
            term = stack.pop()
            if term not in terms:
                terms.add(term)
                stack += term.arguments if term.type == SymbolType.Function else []
        return sorted(terms)

    def records(self) -> dict[str, list[Rule]]:
        """The instances of each kind of schema, in the order of the source and then of their terms."""
        rules: dict[str, list[Rule]] = defaultdict(list)
        matches = defaultdict(list)
        for record, atom in sorted(self._symbols("match", 2)):
            matches[record].append(atom)
        found = defaultdict(list)
        for (record,) in self._symbols("record", 1):
            terms = record.arguments
            found[terms[0].number].append((record, terms))
        for index, schema in enumerate(self._schemas):
            constants = [atom.constant for atom in schema.atoms()]
            start = int(schema.head is not None)
            middle = start + len(schema.positive)
            for record, (_, name, *terms) in sorted(found[index]):
                atoms = [
                    term if fixed is None else fixed for fixed, term in zip(constants, terms, strict=False)
                ]
                rule = Rule(
                    name=None if schema.name is None else name.arguments[0],
                    head=tuple(atoms[0].arguments if schema.kind == "show" else atoms[:start]),
                    choice=False,
                    positive=tuple(dict.fromkeys(atoms[start:middle])),
                    negative=tuple(dict.fromkeys(atoms[middle:] + matches.get(record, []))),
                    double=(),
                    sizes=None,
                    location=schema.place,
                    statement=schema.statement,
                )
                rules[schema.kind].append(rule)
        if self._limit and len(rules["rule"]) > self._limit:
            raise too_large(self._limit, self._runs > 1)
        return rules
