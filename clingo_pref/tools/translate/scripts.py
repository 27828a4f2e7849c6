"""Following a script's `main` to its one solve call."""

from __future__ import annotations

import dis
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from types import FrameType
from typing import Any, NoReturn

from clingo import Control, Symbol

from ...errors import PreferenceError, error
from ...solver.control import PreferenceControl
from ...solver.program import Program
from ...solver.scripts import call_main
from .snapshot import Snapshot

Assumptions = Sequence[tuple[Symbol, bool] | int]

_SOLVE = "solve with clingo-pref itself"
_BEYOND_RULES = {
    "register_propagator": ("registers a propagator", f"state its conditions as rules, or {_SOLVE}"),
    "remove_minimize": ("removes #minimize statements", f"do not ground them, or {_SOLVE}"),
    "replace_project": ("replaces the #project statements", f"use add_project, or {_SOLVE}"),
}


class _Done(BaseException):
    """Ends a script at its last solve call, past its `except Exception`."""


def run_main(
    program: Program,
    main: Callable[[Control], object],
    control: PreferenceControl,
    take: Callable[[Assumptions], Snapshot],
) -> Snapshot:
    """The snapshot at the solve call. It really solves only if another call may depend on the result."""
    snapshots: list[Snapshot] = []
    problems: list[PreferenceError] = []
    where = place(program, r"\bdef\s+main\b", scripts=True)

    def refuse(what: str, way_out: str) -> NoReturn:
        problems.append(error(where, f"cannot translate a script that {what}", way_out))
        raise _Done

    def solve(assumptions: Assumptions = (), *args: Any, **kwargs: Any) -> Any:
        if snapshots:
            refuse("makes more than one solve call", f"a translation is one program: keep one, or {_SOLVE}")
        assumptions = list(assumptions or ())
        try:
            snapshots.append(take(assumptions))
        except PreferenceError as problem:
            problems.append(problem)
            raise _Done from None
        if _is_last_call(program, main, control, sys._getframe(1)):
            raise _Done
        return PreferenceControl.solve(control, assumptions, *args, **kwargs)

    def watched(name: str, position: int) -> Callable[..., None]:
        def register(*args: Any, **kwargs: Any) -> None:
            if kwargs.get("replace") or any(args[position : position + 1]):
                refuse("replaces the solver", f"call {name} without replace=True")
            getattr(Control, name)(control, *args, **kwargs)

        return register

    methods = vars(control)
    methods.update({name: lambda *_, why=why, **__: refuse(*why) for name, why in _BEYOND_RULES.items()})
    methods.update(
        solve=solve,
        register_observer=watched("register_observer", 1),
        register_backend=watched("register_backend", 2),
    )
    with suppress(_Done, SystemExit):
        call_main(main, control)
    if problems:
        raise problems[0]
    if not snapshots:
        raise error(where, "the script's main makes no solve call", "call solve() where the program is whole")
    return snapshots[0]


def place(program: Program, pattern: str, *, scripts: bool = False) -> str:
    """Where the pattern first occurs in the code, or with `scripts` in the text of a file that has one."""
    for source in program.reader.sources:
        searched = source.code if not scripts else source.text if "#script" in source.code else ""
        if hit := re.search(pattern, searched):
            return source.where(*hit.span())
    return "<cmd>"


def _is_last_call(program: Program, main: object, control: Control, frame: FrameType) -> bool:
    """Whether `main` makes the only call in the scripts, in no loop, and passes the control nowhere after."""
    code = frame.f_code
    texts = [source.text for source in program.reader.sources if "#script" in source.code]
    if code is not getattr(main, "__code__", None):
        return False
    if sum(len(re.findall(r"\.\s*solve\b|\bmain\s*\(", text)) for text in texts) != 2:
        return False
    aliases = [name for name, value in {**frame.f_globals, **frame.f_locals}.items() if value is control]
    later = [each for each in dis.get_instructions(code) if each.offset > frame.f_lasti]
    for each, following in pairwise([*later, *later[-1:]]):
        if each.opcode in (*dis.hasjrel, *dis.hasjabs) and each.argval <= frame.f_lasti:
            return False
        names = each.argval if isinstance(each.argval, tuple) else (each.argval,)
        # Python compiles the condition of a `while` twice, the first time outside the loop.
        if "solve" in names:
            return False
        if any(name in aliases for name in names) and following.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
            return False
    return True
