"""Changing what a Control does, for whoever holds it. Each change is to one object, never to clingo's classes."""

from __future__ import annotations

import sys
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from clingo import _internal, ast
from clingo.control import Control

from ..errors import PreferenceError

C = TypeVar("C", bound=Control)
_ffi: Any = _internal._ffi  # type: ignore[attr-defined]
Add = Callable[[ast.AST], None]


def unwrapped(control: Any) -> Control:
    """The real Control behind a wrapper such as clorm's, which passes all its calls on to that."""
    inner = control if isinstance(control, Control) else getattr(control, "control_", None)
    if inner is None:
        raise PreferenceError(f"error: {control!r} is no Control\n  pass a clingo.Control")
    return control if inner is control else unwrapped(inner)


def same_solver(one: object, other: Control) -> bool:
    return bool(getattr(one, "_rep", None) == other._rep)


def has_foreign_propagator(control: Control) -> bool:
    """Whether someone else has registered a propagator written in Python. The control keeps each one alive."""
    handles = (each for each in control._mem if isinstance(each, _ffi.CData))
    kept = (_ffi.from_handle(each) for each in handles if _ffi.typeof(each) is _ffi.typeof("void*"))
    return any(
        not type(each.data).__module__.startswith("clingo_pref.")
        and any(hasattr(each.data, method) for method in ("init", "propagate", "check", "decide"))
        for each in kept
        if isinstance(each, _internal._CBData)
    )


def wrap(control: Control, name: str, around: Callable[[Control, Callable[[], None]], None]) -> None:
    """Have one method of this control call `around(control, call)`, where `call` does what was asked for."""
    # A cycle through the control would keep the solver alive until the next collection.
    weak = weakref.ref(control)

    def method(*args: Any, **kwargs: Any) -> None:
        if (own := weak()) is not None:
            around(own, lambda: getattr(type(own), name)(own, *args, **kwargs))

    vars(control)[name] = method


def view(control: Control, kind: type[C]) -> C:
    """Another Python object for the same solver. The first one owns the solver, and must outlive it."""
    other = kind(control._rep)
    other._mem, other._error = control._mem, control._error
    return other


def mix_in(control: Control, kind: type[C]) -> C:
    """Give the control the methods of `kind`. If it is of a subclass, that one's `super()` reaches them."""
    rep = vars(control).pop("_rep")
    own = type(control)
    control.__class__ = (
        kind if own is Control else type(own.__name__, (own, kind), {"__module__": own.__module__})
    )
    control._rep = rep
    assert isinstance(control, kind)
    return control


class WatchesBuilders(Control):
    """A Control that sees what a `ProgramBuilder` adds to it.

    A builder calls no method of its control. It only reads `_rep`, so that is where we meet it.
    """

    def _build(self, statement: ast.AST, add: Add) -> None:
        add(statement)

    @property
    def _rep(self) -> Any:
        frame = sys._getframe(1)
        # A wrapper's own frame can lie between.
        for caller in (frame, frame.f_back):
            if caller and caller.f_code is ast.ProgramBuilder.__init__.__code__:
                intercept_builder(caller.f_locals["self"], self._build)
        return vars(self)["_rep"]

    @_rep.setter
    def _rep(self, value: Any) -> None:
        vars(self)["_rep"] = value


def intercept_builder(builder: ast.ProgramBuilder, build: Callable[[ast.AST, Add], None]) -> None:
    """Have `builder.add(statement)` call `build(statement, add)`."""
    # A cycle through the builder would keep the solver alive until the next collection.
    weak = weakref.proxy(builder)
    add = type(builder).add
    vars(builder)["add"] = lambda statement: build(statement, lambda each: add(weak, each))
