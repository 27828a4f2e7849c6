"""Steering clear of faults in clasp 3.4's preprocessing.

Its search for equivalences gives about one small random program in 5,000 a wrong model, or loses one, with
or without priorities. Markers add equivalent atoms, so it can strike a program that plain clingo gets right.
"""

from __future__ import annotations

from typing import Any

from clingo import Control

from ..program.ground import GroundProgram

SMALL = 500
"""Up to this many derived atoms. A hard search on a larger program can take three times as long without."""


def reserve_atoms(control: Control) -> None:
    """Make clasp aware of every atom so far, by a fact with a higher number than all.

    It never hears of an atom that only a rule such as `p :- a, not a` has. It would give that number to an
    atom of its own, and then report the wrong solver literal for `p`.
    """
    if not control.is_conflicting:
        with control.backend() as backend:
            backend.add_rule([backend.add_atom()])


class Preprocessing:
    def __init__(self) -> None:
        self._own: str | None = None
        """The control's own setting, while ours replaces it."""

    def adjust(self, control: Control, ground: GroundProgram) -> None:
        """Turn the preprocessing off while the program is small."""
        settings: Any = control.configuration.asp
        avoid = len(ground.normal) + len(ground.other) <= SMALL
        if avoid and self._own is None:
            self._own, settings.eq = settings.eq, "0"
        elif not avoid and self._own is not None:
            self._own, settings.eq = None, self._own

    def prevent_repeats(self, control: Control, ground: GroundProgram) -> None:
        """Without the preprocessing, clasp can leave a disjunction's own variable free, and so repeat a model.

        A projection onto all atoms cures that. It cannot be taken back, so it is for a control's only solve call.
        """
        settings: Any = control.configuration.solve
        enumerates = settings.project == "no" and settings.enum_mode in ("auto", "bt", "record")
        if self._own not in (None, "0") and ground.disjunctions and enumerates and not ground.theory_atoms:
            control.add_project([*ground.normal, *ground.other, *ground.externals])
            settings.project = "project"
