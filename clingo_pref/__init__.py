"""Priorities among rules for clingo.

The names in `__all__` are public. They are imported on first use, which keeps the command's start quick.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import PreferenceError

if TYPE_CHECKING:
    from .api import Answer, solve
    from .plugin import attach
    from .solver.theory import PreferenceTheory
    from .tools.encodings import encoding_path, list_encodings

__version__ = "0.1.0"

_HOMES = {
    "api": ("Answer", "solve"),
    "plugin": ("attach",),
    "solver.theory": ("PreferenceTheory",),
    "tools.encodings": ("encoding_path", "list_encodings"),
}

__all__ = [
    "Answer",
    "PreferenceError",
    "PreferenceTheory",
    "attach",
    "encoding_path",
    "list_encodings",
    "solve",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
