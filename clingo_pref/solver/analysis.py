"""From a grounded Control to its waiting graph, with the errors that can be found on the way."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from clingo import Control
from clingo.ast import AST

from ..engine.order import CyclicOrderError, Order
from ..engine.reduction import doubtful_loop
from ..engine.waiting_graph import WaitingGraph
from ..frontend import diagnostics
from ..frontend.naming import Naming
from ..program.semantics import Semantics


class Analysis(NamedTuple):
    naming: Naming
    order: Order
    graph: WaitingGraph


def analyse(
    control: Control, naming: Naming, semantics: Semantics, statements: Callable[[], Iterable[AST]]
) -> Analysis:
    """`statements` gives the source, and is called only to locate an error."""
    try:
        order = Order(naming.program.higher)
    except CyclicOrderError as cycle:
        raise diagnostics.cycle_error(naming, cycle.names) from None
    graph = WaitingGraph(naming.program, semantics)
    loop = doubtful_loop(graph)
    if loop:
        raise diagnostics.doubtful_error(control, loop, statements())
    return Analysis(naming, order, graph)


@contextmanager
def no_collection() -> Iterator[None]:
    """Pause the cycle collector, which would scan the growing tables again and again. They have no cycles."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
