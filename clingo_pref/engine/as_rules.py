"""A reduction as plain rules, for a solver that has no propagator."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..program.ground import Atom, GroundRule, Literal
from .reduction import Component, Requirement
from .waiting_graph import ALWAYS


def requirement_rules(requirement: Requirement, new_atom: Callable[[], Atom]) -> Iterator[GroundRule]:
    if not all(requirement):
        return
    body = []
    for condition in requirement:
        # A constraint reads `not not a` as `a`, so single literals need no atom.
        literal = condition[0] if len(condition) == 1 else new_atom()
        if len(condition) > 1:
            yield GroundRule((literal,), condition)
        body.append(-literal)
    yield GroundRule((), body)


def component_rules(
    component: Component, new_atom: Callable[[], Atom], *guard: Literal
) -> Iterator[GroundRule]:
    """An atom for each node, true if it is reached, and constraints that hold while the guard does.

    The new atoms follow from the old ones, so no answer set is repeated.
    """
    reached = [new_atom() for _ in component.literals]
    thresholds = dict(component.thresholds)
    for index, (literal, options) in enumerate(zip(component.literals, component.options, strict=True)):
        head = (reached[index],)
        bodies = [[*condition, *[reached[wait] for wait in waits]] for condition, waits in options]
        if index in thresholds:
            elements = [body[0] if len(body) == 1 else new_atom() for body in bodies]
            yield from (
                GroundRule((atom,), body)
                for atom, body in zip(elements, bodies, strict=True)
                if len(body) != 1
            )
            yield GroundRule(head, elements, weights=thresholds[index].weights, bound=thresholds[index].bound)
        else:
            for body in bodies:
                yield GroundRule(head, body)
        if literal is not None:
            yield GroundRule(
                (), [-reached[index], *guard] if literal == ALWAYS else [-reached[index], literal, *guard]
            )
