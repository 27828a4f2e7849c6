"""Reading a Control's ground atoms by predicate, each atom once, however many steps there are.

Our own atoms have names that start with `#`, which keeps them out of every output. clingo's API does not list
those either. But in clingo 5 an iterator over atoms is a plain number, with the predicate in its low half and
the atom in its high half, and so we can make our own. `public_domains` is for a clingo where that fails.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

from clingo import Function, Number, _internal
from clingo.control import Control

from ..program.ground import Atom
from .c_api import RawSymbol, raw

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]

Signature = tuple[str, int]
"""A predicate's name, with a leading `-` for classical negation, and its arity."""
Entry = tuple[Atom, Sequence[RawSymbol]]
"""An atom and its arguments."""

_NEXT = 1 << 32


class Domains:
    """Each `unread` method goes on where its last call for that predicate ended. Call `update` after grounding.

    gringo *reserves* a place for an atom that it has only seen under `not`. Such an atom has no literal yet,
    and may get one in a later step, so each reader comes back to it.
    """

    def __init__(self) -> None:
        self._atoms: Any = None
        self._flag, self._literal = _ffi.new("bool*"), _ffi.new("clingo_literal_t*")
        self._raw, self._count = _ffi.new("clingo_symbol_t*"), _ffi.new("size_t*")
        self._arguments = _ffi.new("clingo_symbol_t**")
        self._numbers: dict[Signature, int] = {}
        self._empty: list[int] = []
        self._known = 0
        self.visible: list[Signature] = []
        """The user's predicates that have an atom."""
        self._positions: dict[tuple[object, Signature], tuple[int, list[int]]] = {}
        """For each reader and predicate: how many atoms it has passed, and the reserved ones among them."""

    @property
    def predicates(self) -> Collection[Signature]:
        """All that have an atom, hidden ones too."""
        return self._numbers.keys()

    def update(self, control: Control) -> None:
        self._atoms = atoms = control.symbolic_atoms._rep
        end, name = _ffi.new("clingo_symbolic_atom_iterator_t*"), _ffi.new("char**")
        _lib.clingo_symbolic_atoms_end(atoms, end)
        count = end[0] & (_NEXT // 2 - 1)
        unknown, self._empty, self._known = [*self._empty, *range(self._known, count)], [], count
        for domain in unknown:
            if not self._has(domain):
                self._empty.append(domain)
                continue
            _lib.clingo_symbolic_atoms_symbol(atoms, domain, self._raw)
            _lib.clingo_symbol_name(self._raw[0], name)
            _lib.clingo_symbol_arguments(self._raw[0], self._arguments, self._count)
            _lib.clingo_symbol_is_negative(self._raw[0], self._flag)
            signature = "-" * self._flag[0] + _ffi.string(name[0]).decode(errors="replace"), self._count[0]
            self._numbers[signature] = domain
            if not signature[0].startswith("#"):
                self.visible.append(signature)

    def unread_atoms(self, reader: object, signature: Signature) -> Iterator[Entry]:
        atoms, literal, symbol, arguments = self._atoms, self._literal, self._raw, self._arguments
        get_literal, get_symbol = _lib.clingo_symbolic_atoms_literal, _lib.clingo_symbolic_atoms_symbol
        get_arguments, unpack, count, arity = (
            _lib.clingo_symbol_arguments,
            _ffi.unpack,
            self._count,
            signature[1],
        )
        earlier, later, reserved = self._advance(reader, signature)
        for iterators in earlier, later:
            for iterator in iterators:
                get_literal(atoms, iterator, literal)
                if atom := literal[0]:
                    get_symbol(atoms, iterator, symbol)
                    get_arguments(symbol[0], arguments, count)
                    yield atom, unpack(arguments[0], arity) if arity else ()
                else:
                    reserved.append(iterator)

    def unread_literals(self, reader: object, signature: Signature, most: int = _NEXT) -> list[Atom] | None:
        """Only the atoms, and `most` of them at a time. None if there are no more."""
        atoms, literal, get_literal = self._atoms, self._literal, _lib.clingo_symbolic_atoms_literal
        earlier, later, reserved = self._advance(reader, signature, most)
        iterators = [*earlier, *later]
        found = [literal[0] for iterator in iterators if get_literal(atoms, iterator, literal)]
        if 0 in found:
            reserved += [iterator for iterator, atom in zip(iterators, found, strict=True) if not atom]
            found = list(filter(None, found))
        return found if found or later else None

    def unread_facts(self, signature: Signature) -> Iterator[Atom]:
        atoms, flag, literal = self._atoms, self._flag, self._literal
        is_fact, get_literal = _lib.clingo_symbolic_atoms_is_fact, _lib.clingo_symbolic_atoms_literal
        for iterator in self._advance("facts", signature)[1]:
            if is_fact(atoms, iterator, flag) and flag[0] and get_literal(atoms, iterator, literal):
                yield literal[0]

    def anonymous(self) -> list[Atom]:
        """gringo's present helpers for atoms such as `p(_)`."""
        found: list[Atom] = []
        for signature in self._numbers:
            if signature[0].lstrip("-").startswith("#p_"):
                # Each step gives them new numbers, so all are read again.
                found += self.unread_literals(self, signature) or ()
                del self._positions[self, signature]
        return found

    def symbols_without_literal(
        self, signature: Signature, start: int, end: int, before: Atom
    ) -> list[RawSymbol]:
        """A predicate's atoms from `start` to `end` that have no literal below `before`."""
        domain, literal, symbols = self._numbers[signature], self._literal, []
        for iterator in range(domain + start * _NEXT, domain + end * _NEXT, _NEXT):
            _lib.clingo_symbolic_atoms_literal(self._atoms, iterator, literal)
            if not 0 < literal[0] < before:
                _lib.clingo_symbolic_atoms_symbol(self._atoms, iterator, self._raw)
                symbols.append(self._raw[0])
        return symbols

    def size(self, signature: Signature, least: int = 0) -> int:
        """How many atoms the predicate has, if it is known to have `least`."""
        domain = self._numbers.get(signature)
        if domain is None:
            return 0
        low, high = least - 1, least
        while self._has(domain + high * _NEXT):
            low, high = high, 2 * high - least + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._has(domain + middle * _NEXT) else (low, middle)
        return high

    def skip_all(self) -> None:
        """After a cleanup, which deletes atoms and moves others. Every reader must have read all before it."""
        self._positions = {key: (self.size(key[1]), []) for key in self._positions}

    def _advance(
        self, reader: object, signature: Signature, most: int = _NEXT
    ) -> tuple[list[int], range, list[int]]:
        """The iterators to try again, the new ones, and a list for those that are still reserved."""
        reserved: list[int] = []
        domain = self._numbers.get(signature)
        if domain is None:
            return [], range(0), reserved
        start, earlier = self._positions.get((reader, signature), (0, []))
        end = min(self.size(signature, start), start + most)
        self._positions[reader, signature] = end, reserved
        return earlier, range(domain + start * _NEXT, domain + end * _NEXT, _NEXT), reserved

    def _has(self, iterator: int) -> bool:
        _lib.clingo_symbolic_atoms_is_valid(self._atoms, iterator, self._flag)
        return bool(self._flag[0])


@cache
def has_known_layout() -> bool:
    """Whether this clingo's iterators are what `Domains` takes them for. It asks clingo for some, and looks."""
    control, iterator = Control(), _ffi.new("clingo_symbolic_atom_iterator_t*")
    symbols = [Function(name, [Number(number)]) for name in ("#a", "b") for number in (1, 2)]
    with control.backend() as backend:
        for each in symbols:
            backend.add_atom(each)
    found = []
    for each in symbols:
        _lib.clingo_symbolic_atoms_find(control.symbolic_atoms._rep, raw(each), iterator)
        found.append(iterator[0] & ~(_NEXT // 2) & ~(1 << 63))
    first = found[0]
    return found == [first, first + _NEXT, first + 1, first + 1 + _NEXT] and first < _NEXT
