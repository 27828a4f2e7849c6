"""Solve calls that Ctrl-C can interrupt."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeVar

from clingo import Model
from clingo.control import Control

T = TypeVar("T")

Progress = Callable[[str], None]
"""Is told, in a few words, what the search is busy with."""


def quiet(_: str) -> None:
    """Nobody follows the progress."""


def models(control: Control, assumptions: Sequence[int] = ()) -> Generator[Model, None, None]:
    # Python handles a signal only between its own instructions, so clingo searches in a thread.
    with control.solve(assumptions, yield_=True, async_=True) as handle:
        while True:
            handle.resume()
            while not handle.wait(0.1):
                pass
            model = handle.model()
            if model is None:
                return
            yield model


def first_model(control: Control, assumptions: Sequence[int], read: Callable[[Model], T]) -> T | None:
    with closing(models(control, assumptions)) as found:
        return next(map(read, found), None)
