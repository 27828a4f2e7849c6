"""From an ordered program to its waiting graph, with the errors that can be found on the way."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple

from clingo.control import Control

from ..engine.order import CyclicOrderError, Order
from ..engine.reduction import saturated_loop
from ..engine.waiting_graph import WaitingGraph
from ..program.semantics import D, Head, Semantics
from ..readback import diagnostics
from ..readback.naming import Naming
from ..syntax.statements import Statement


class Analysis(NamedTuple):
    naming: Naming
    order: Order
    graph: WaitingGraph


def analyse(
    control: Control,
    naming: Naming,
    semantics: Semantics | None,
    statements: Callable[[], Iterable[Statement]],
) -> Analysis:
    """With no semantics, the graph has no priorities. `statements` gives the source, to locate an error."""
    program = naming.program
    if semantics is None:
        program = copy(program)
        program.higher, program.derived = [[] for _ in program.higher], []
        return Analysis(naming, Order(program.higher), WaitingGraph(program, D))
    if isinstance(naming.order, CyclicOrderError):
        raise diagnostics.cycle_error(naming, naming.order.names)
    if semantics.head is not Head.NEVER:
        naming.read_heads()
    graph = WaitingGraph(program, semantics)
    if loop := saturated_loop(graph):
        raise diagnostics.saturation_error(control, loop, statements())
    return Analysis(naming, Order(program.higher) if naming.defaults else naming.order, graph)


@contextmanager
def no_collection() -> Iterator[None]:
    """Pause the cycle collector, which would scan the growing tables again and again."""
    # Only a thread that will turn it on again may turn it off.
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
