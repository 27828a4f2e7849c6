"""The few places that call clingo's C API directly. Nothing else depends on clingo 5's internals.

clingo's Python classes cost several microseconds for each rule, atom or literal, and they do not list
atoms whose names start with `#`, which is how our helper atoms stay out of every output.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from types import TracebackType
from typing import Any

from clingo import Backend, Control, Observer, PropagateInit, Symbol, _internal

from ..program.ground import Atom, GroundProgram, Rule

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_check: Callable[[bool], None] = _internal._handle_error

RawSymbol = int
"""A symbol as clingo stores it. Equal symbols are equal integers."""


def symbol(raw: RawSymbol) -> Symbol:
    return Symbol(raw)  # type: ignore[no-untyped-call]


def fail_with(message: str) -> None:
    """Set the message that clingo reports when the running callback fails."""
    _lib.clingo_set_error(_lib.clingo_error_runtime, message.encode(errors="replace"))


def raised_by_clingo(problem: Exception) -> bool:
    trace = problem.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    return type(problem) is RuntimeError and trace is not None and trace.tb_frame.f_code is _check.__code__


def runs_python() -> bool:
    """Whether clingo has an interpreter for `#script (python)`."""
    return bool(_lib.clingo_script_version(b"python") != _ffi.NULL)


class _RareStatements(Observer):
    def __init__(self, program: GroundProgram) -> None:
        self._program = program

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        literals, weights = [literal for literal, _ in body], [weight for _, weight in body]
        self._program.add(Rule(head, literals, choice, weights, lower_bound))

    def external(self, atom: int, value: object) -> None:
        self._program.externals.add(atom)

    def theory_atom(self, atom_id_or_zero: int, term_id: int, elements: Sequence[int]) -> None:
        self._program.theory_atoms.add(atom_id_or_zero)

    def theory_atom_with_guard(
        self,
        atom_id_or_zero: int,
        term_id: int,
        elements: Sequence[int],
        operator_id: int,
        right_hand_side_id: int,
    ) -> None:
        self._program.theory_atoms.add(atom_id_or_zero)


class _AllStatements(_RareStatements):
    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._program.add(Rule(head, body, choice))


def record(control: Control, program: GroundProgram) -> None:
    """Have every rule that the control grounds from now on added to the program."""
    normal, add_fact, unpack = program.normal, program.facts.add, _ffi.unpack
    errors = control._error

    def rule(choice: bool, head: Any, head_size: int, body: Any, body_size: int, _: int) -> bool:
        if not head_size or program.paused:
            return True
        if head_size == 1 and not choice:
            program.changed = True
            if not body_size:
                add_fact(head[0])
            else:
                normal[head[0]].append((body[0],) if body_size == 1 else unpack(body, body_size))
        else:
            program.add(Rule(unpack(head, head_size), unpack(body, body_size) if body_size else (), choice))
        return True

    def pass_on(kind: type[BaseException], value: BaseException, traceback: TracebackType) -> bool:
        errors.error = kind, value, traceback
        _lib.clingo_set_error(_lib.clingo_error_unknown, b"error in callback")
        return False

    try:
        callback = _ffi.callback(
            "bool(bool, uint32_t*, size_t, int32_t*, size_t, uintptr_t)", rule, onerror=pass_on
        )
    except MemoryError:
        # Hardened systems allow no callbacks made at run time.
        control.register_observer(_AllStatements(program))
        return
    observer = _ffi.new("clingo_ground_program_observer_t*")
    observer.rule = _ffi.cast("void*", callback)
    control._mem.append(callback)
    _check(_lib.clingo_control_register_observer(control._rep, observer, False, _ffi.NULL))
    control.register_observer(_RareStatements(program))


class Domains:
    """The ground atoms by predicate, hidden ones too. Valid until the control grounds again.

    In clingo 5 an iterator holds a predicate's number in its low half and an atom's in its high half.
    """

    _NEXT = 1 << 32

    def __init__(self, control: Control, known: Symbol) -> None:
        """`known` is the only atom of its predicate. It serves to verify the layout."""
        self._atoms = atoms = control.symbolic_atoms._rep
        self._flag, self._raw = _ffi.new("bool*"), _ffi.new("clingo_symbol_t*")
        self._literal = _ffi.new("clingo_literal_t*")
        self._arguments, self._count = _ffi.new("clingo_symbol_t**"), _ffi.new("size_t*")
        iterator = _ffi.new("clingo_symbolic_atom_iterator_t*")
        _check(_lib.clingo_symbolic_atoms_end(atoms, iterator))
        self.by_signature: dict[tuple[str, int], int] = {}
        """The predicates that have an atom, without those under classical negation."""
        self.visible: list[int] = []
        name = _ffi.new("char**")
        for domain in range(iterator[0] & (self._NEXT // 2 - 1)):
            if self._has(domain):
                _lib.clingo_symbolic_atoms_symbol(atoms, domain, self._raw)
                _lib.clingo_symbol_name(self._raw[0], name)
                _lib.clingo_symbol_arguments(self._raw[0], self._arguments, self._count)
                _lib.clingo_symbol_is_positive(self._raw[0], self._flag)
                text = _ffi.string(name[0]).decode(errors="replace")
                if self._flag[0]:
                    self.by_signature[text, self._count[0]] = domain
                if not text.startswith("#"):
                    self.visible.append(domain)
        if self.size(self.by_signature.get((known.name, len(known.arguments)), -1)) != 1:
            raise RuntimeError(
                "this build of clingo stores its atoms in a way that clingo-pref does not know"
            )

    def size(self, domain: int) -> int:
        if domain < 0:
            return 0
        low, high = 0, 1
        while self._has(domain + high * self._NEXT):
            low, high = high, high * 2
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self._has(domain + middle * self._NEXT) else (low, middle)
        return high

    def atoms(self, name: str, arity: int) -> Iterator[tuple[Atom, Sequence[RawSymbol]]]:
        """The atoms of a predicate that can be true, each with its arguments. These cannot be iterated or sliced."""
        domain = self.by_signature.get((name, arity), -1)
        atoms, literal, raw, arguments, count = (
            self._atoms,
            self._literal,
            self._raw,
            self._arguments,
            self._count,
        )
        get_literal, get_symbol = _lib.clingo_symbolic_atoms_literal, _lib.clingo_symbolic_atoms_symbol
        get_arguments = _lib.clingo_symbol_arguments
        for iterator in self._iterators(domain):
            get_literal(atoms, iterator, literal)
            if atom := literal[0]:
                get_symbol(atoms, iterator, raw)
                get_arguments(raw[0], arguments, count)
                yield atom, arguments[0]

    def literals(self, domain: int) -> Iterator[list[Atom]]:
        """The atoms of a predicate, in batches that grow."""
        atoms, literal, get_literal = self._atoms, self._literal, _lib.clingo_symbolic_atoms_literal
        iterators = self._iterators(domain)
        start = 0
        while batch := iterators[start : 2 * start + 64]:
            yield [literal[0] for iterator in batch if get_literal(atoms, iterator, literal)]
            start += len(batch)

    def _iterators(self, domain: int) -> range:
        return range(domain, domain + self.size(domain) * self._NEXT, self._NEXT)

    def _has(self, iterator: int) -> bool:
        _lib.clingo_symbolic_atoms_is_valid(self._atoms, iterator, self._flag)
        return bool(self._flag[0])


def solver_literals(init: PropagateInit) -> Callable[[int], int]:
    """A fast `init.solver_literal`."""
    rep, result, get = init._rep, _ffi.new("clingo_literal_t*"), _lib.clingo_propagate_init_solver_literal

    def solver_literal(literal: int) -> int:
        if not get(rep, literal, result):
            _check(False)
        return result[0]  # type: ignore[no-any-return]

    return solver_literal


def add_rules(backend: Backend, rules: Iterable[Rule]) -> None:
    """A fast loop over `backend.add_rule` and `backend.add_weight_rule`."""
    rep, add = backend._rep, _lib.clingo_backend_rule
    for head, body, choice, weights, bound in rules:
        if weights is not None:
            backend.add_weight_rule(head, bound, list(zip(body, weights, strict=True)), choice)
        elif not add(rep, choice, head, len(head), body, len(body)):
            _check(False)


def add_clauses(init: PropagateInit, clauses: Sequence[Sequence[int]]) -> bool:
    """A fast loop over `init.add_clause`. False if the program has become unsatisfiable."""
    rep, result, add = init._rep, _ffi.new("bool*"), _lib.clingo_propagate_init_add_clause
    for clause in clauses:
        if not add(rep, clause, len(clause), result):
            _check(False)
        if not result[0]:
            return False
    return True
