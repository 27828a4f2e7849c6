"""Solve calls that Ctrl-C can interrupt."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeVar

from clingo import Model
from clingo.control import Control

from ...solver.searching import Search

T = TypeVar("T")


def models(control: Control, assumptions: Sequence[int] = ()) -> Generator[Model, None, None]:
    with Search(control, assumptions) as search:
        yield from search


def first_model(control: Control, assumptions: Sequence[int], read: Callable[[Model], T]) -> T | None:
    with closing(models(control, assumptions)) as found:
        return next(map(read, found), None)
