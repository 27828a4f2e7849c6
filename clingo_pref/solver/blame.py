"""Telling, at little cost, whether it is the priorities that leave a program with no answer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import PreferenceError
from ..frontend.arguments import constants
from .control import PreferenceControl
from .program import Program

_CONFLICTS = 1000
_SHARE = 20
"""The second search may take a few conflicts, and a twentieth of those that the first one took."""


def priorities_are_to_blame(program: Program, solved: PreferenceControl, arguments: Sequence[str]) -> bool:
    """True if a short search finds an answer set once the priorities are ignored."""
    enforcement = solved.theory.enforcement
    if not enforcement or not enforcement.constrains:
        return False
    limit = _CONFLICTS + int(solved.statistics["solving"]["solvers"]["conflicts"]) // _SHARE
    settings: Any = solved.configuration.solve
    options = [f"--solve-limit={limit}", f"--opt-mode={settings.opt_mode}", "--models=1", "--warn=none"]
    try:
        control = program.without_scripts().control(
            "none", arguments=[*(f"--const={each}" for each in constants(arguments)), *options]
        )
        return bool(control.solve().satisfiable)
    except (PreferenceError, RuntimeError):
        return False
