"""A Control's backend, opened only if there is something to add, and fed through the C API for speed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import cache
from itertools import count
from typing import Any

from clingo import TruthValue, _internal
from clingo.control import Control

from ..errors import PreferenceError
from ..program.ground import Atom, Body, GroundProgram, GroundRule

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]


@cache
def _name(predicate: str) -> bytes:
    return predicate.removeprefix("-").encode()


class LazyBackend(ExitStack):
    """Use it in a `with` block. To open the backend makes clingo warn of predicates that have no atom yet.

    A control that already knows that it has no answer takes no more rules. Then they are only recorded.
    """

    def __init__(self, control: Control, ground: GroundProgram, *, usable: bool = True) -> None:
        """It is not `usable` once the solve call has begun."""
        super().__init__()
        self.is_usable = usable
        self._control, self._ground = control, ground
        self._backend: Any = None
        self._rep: Any = None
        self._atom, self._symbol = _ffi.new("clingo_atom_t*"), _ffi.new("clingo_symbol_t*")
        self._spare = count(1 << 27)
        self._conflicting = control.is_conflicting

    def new_atom(self) -> Atom:
        if not self._rep and not self._open():
            return next(self._spare)
        if not _lib.clingo_backend_add_atom(self._rep, _ffi.NULL, self._atom):
            _internal._handle_error(False, self._control._error)
        return self._atom[0]  # type: ignore[no-any-return]

    def atom_for(self, predicate: str, arguments: Sequence[int]) -> Atom:
        if not self._rep and not self._open():
            return next(self._spare)
        name, symbol = _name(predicate), self._symbol
        if not (
            _lib.clingo_symbol_create_function(name, arguments, len(arguments), predicate[0] != "-", symbol)
            and _lib.clingo_backend_add_atom(self._rep, symbol, self._atom)
        ):
            _internal._handle_error(False, self._control._error)
        return self._atom[0]  # type: ignore[no-any-return]

    def new_external(self) -> Atom:
        atom = self.new_atom()
        self.set_external(atom, TruthValue.False_.value)
        return atom

    def set_external(self, atom: Atom, value: int) -> None:
        if self._rep or self._open():
            self._backend.add_external(atom, TruthValue(value))

    def add(self, head: Sequence[Atom], body: Body, choice: bool = False) -> None:
        if not self._rep and not self._open():
            if not self._ground.paused:
                self._ground.add(GroundRule(head, body, choice))
        elif not _lib.clingo_backend_rule(self._rep, choice, head, len(head), body, len(body)):
            _internal._handle_error(False, self._control._error)

    def add_all(self, rules: Iterable[GroundRule]) -> None:
        for head, body, choice, weights, bound in rules:
            if weights is None:
                self.add(head, body, choice)
            elif self._rep or self._open():
                self._backend.add_weight_rule(head, bound, list(zip(body, weights, strict=True)), choice)

    def _open(self) -> bool:
        if not self.is_usable:
            raise PreferenceError(
                "error: this program gets some of its rules in prepare()\n"
                "  call it between ground() and solve(), after you have set the externals"
            )
        if not self._conflicting:
            # To open it renews gringo's helpers for `p(_)`, whose rules must be recorded.
            paused, self._ground.paused = self._ground.paused, False
            self._backend = self.enter_context(self._control.backend())
            self._ground.paused = paused
            self._rep = self._backend._rep
        return not self._conflicting
