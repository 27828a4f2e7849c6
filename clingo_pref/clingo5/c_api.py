"""Direct calls to clingo's C API, where its Python classes would cost microseconds for each rule or literal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from types import TracebackType
from typing import Any

from clingo import Observer, PropagateInit, Symbol, TruthValue, _internal
from clingo.control import Control

from ..program.ground import GroundProgram, GroundRule

_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
_lib: Any = _internal._lib  # type: ignore[attr-defined]
_check: Callable[[bool], None] = _internal._handle_error

_CLAIMED = _ffi.new("char*")

RawSymbol = int
"""A symbol as clingo stores it. Equal symbols are equal integers."""


def symbol(raw: RawSymbol) -> Symbol:
    return Symbol(raw)  # type: ignore[no-untyped-call]


def raw(value: Symbol) -> RawSymbol:
    return value._rep  # type: ignore[no-any-return]


class Terms:
    """Makes symbols. It holds the buffer for the calls, so each thread needs its own."""

    def __init__(self) -> None:
        self._made = _ffi.new("clingo_symbol_t*")

    def number(self, value: int) -> RawSymbol:
        _lib.clingo_symbol_create_number(value, self._made)
        return self._made[0]  # type: ignore[no-any-return]

    def string(self, text: str) -> RawSymbol:
        if not _lib.clingo_symbol_create_string(text.encode(), self._made):
            _check(False)
        return self._made[0]  # type: ignore[no-any-return]

    def tuple(self, terms: Sequence[RawSymbol]) -> RawSymbol:
        if not _lib.clingo_symbol_create_function(b"", terms, len(terms), True, self._made):
            _check(False)
        return self._made[0]  # type: ignore[no-any-return]


def functors(values: Iterable[RawSymbol]) -> Iterator[tuple[str, int] | None]:
    """For each its name, with its sign, and its arity. None for a number or a string."""
    name, negative = _ffi.new("char**"), _ffi.new("bool*")
    arguments, count = _ffi.new("clingo_symbol_t**"), _ffi.new("size_t*")
    # clingo keeps each name once, so its address tells it.
    text = cache(lambda address: _ffi.string(address).decode(errors="replace"))
    for value in values:
        if _lib.clingo_symbol_type(value) != _lib.clingo_symbol_type_function:
            yield None
            continue
        _lib.clingo_symbol_name(value, name)
        _lib.clingo_symbol_is_negative(value, negative)
        _lib.clingo_symbol_arguments(value, arguments, count)
        yield "-" * negative[0] + text(name[0]), count[0]


def sort_symbols(symbols: Iterable[RawSymbol]) -> list[RawSymbol]:
    """In clingo's order."""
    distinct, number = list(symbols), _ffi.new("int*")
    if all(_lib.clingo_symbol_type(each) == _lib.clingo_symbol_type_number for each in distinct):
        return sorted(distinct, key=lambda each: _lib.clingo_symbol_number(each, number) and number[0])
    return sorted(distinct, key=symbol)


def claim(control: Control) -> bool:
    """Mark the control as having our theory. False if it has one already."""
    taken = any(each is _CLAIMED for each in control._mem)
    control._mem.append(_CLAIMED)
    return not taken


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


class _Directives(Observer):
    def __init__(self, program: GroundProgram) -> None:
        self._program = program

    def external(self, atom: int, value: TruthValue) -> None:
        if not atom:
            # The user has set or released an external that a cleanup had deleted.
            return
        self._program.externals.add(atom)
        if atom not in self._program.released:
            self._program.values[atom] = value.value
        self._program.changed |= atom in self._program.proxied
        if value == TruthValue.Release:
            self._program.released.add(atom)

    def project(self, atoms: Sequence[int]) -> None:
        self._program.projected.update(atoms)

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._program.has_edges = True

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


class _WeightRules(Observer):
    def __init__(self, program: GroundProgram) -> None:
        self._program = program

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        literals, weights = [literal for literal, _ in body], [weight for _, weight in body]
        if not self._program.paused:
            self._program.add(GroundRule(head, literals, choice, weights, lower_bound))


class _AllRules(_WeightRules):
    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if not self._program.paused:
            self._program.add(GroundRule(head, body, choice))


def record_directives(control: Control, program: GroundProgram) -> None:
    """Have the externals, theory atoms and the like that the control grounds from now on added to the program."""
    control.register_observer(_Directives(program))


def record_rules(control: Control, program: GroundProgram) -> None:
    """The same for the rules. It costs a call into Python for each, and cannot be undone."""
    normal, add_fact, unpack = program.normal, program.facts.add, _ffi.unpack

    def rule(choice: bool, head: Any, head_size: int, body: Any, body_size: int, _: int) -> bool:
        if head_size == 1 and not choice and not program.paused and (atom := head[0]) >= program.first_new:
            program.changed = True
            if not body_size:
                add_fact(atom)
            else:
                normal[atom].append((body[0],) if body_size == 1 else unpack(body, body_size))
        elif (head_size or program.constraints is not None) and not program.paused:
            heads = unpack(head, head_size) if head_size else ()
            program.add(GroundRule(heads, unpack(body, body_size) if body_size else (), choice))
        return True

    if _observe_rules(control, "bool(bool, uint32_t*, size_t, int32_t*, size_t, uintptr_t)", rule):
        control.register_observer(_WeightRules(program))
    else:
        control.register_observer(_AllRules(program))


def poll_while_grounding(control: Control, go_on: Callable[..., bool]) -> None:
    """Call `go_on` for each ground rule, with arguments to ignore. It returns True, or stops the grounder by raising.

    Python handles Ctrl-C only while it runs, so even a function that does nothing is of use.
    """

    class Slow(Observer):
        def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
            go_on()

    if not _observe_rules(control, "bool(bool, uintptr_t, size_t, uintptr_t, size_t, uintptr_t)", go_on):
        control.register_observer(Slow())


def _observe_rules(control: Control, signature: str, rule: Callable[..., bool]) -> bool:
    """False on a hardened system, which allows no callbacks made at run time."""
    errors = control._error

    def pass_on(kind: type[BaseException], value: BaseException, traceback: TracebackType) -> bool:
        errors.error = kind, value, traceback
        _lib.clingo_set_error(_lib.clingo_error_unknown, b"error in callback")
        return False

    try:
        callback = _ffi.callback(signature, rule, onerror=pass_on)
    except MemoryError:
        return False
    observer = _ffi.new("clingo_ground_program_observer_t*")
    observer.rule = _ffi.cast("void*", callback)
    control._mem.append(callback)
    _check(_lib.clingo_control_register_observer(control._rep, observer, False, _ffi.NULL))
    return True


def solver_literals(init: PropagateInit) -> Callable[[int], int]:
    """A fast `init.solver_literal`."""
    rep, result, get = init._rep, _ffi.new("clingo_literal_t*"), _lib.clingo_propagate_init_solver_literal

    def solver_literal(literal: int) -> int:
        if not get(rep, literal, result):
            _check(False)
        return result[0]  # type: ignore[no-any-return]

    return solver_literal


def add_clauses(init: PropagateInit, clauses: Sequence[Sequence[int]]) -> bool:
    """A fast loop over `init.add_clause`. False if the program has become unsatisfiable."""
    rep, result, add = init._rep, _ffi.new("bool*"), _lib.clingo_propagate_init_add_clause
    for clause in clauses:
        if not add(rep, clause, len(clause), result):
            _check(False)
        if not result[0]:
            return False
    return True
