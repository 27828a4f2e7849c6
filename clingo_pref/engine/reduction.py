"""Splitting the graph into what is settled before the search, and the components where a deadlock can lie."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..program import shortcuts
from ..program.components import cyclic_components
from ..program.ground import Atom, Literal
from .circles import CircularDerivations
from .order import Order
from .pruning import Pruner
from .waiting_graph import (
    ALWAYS,
    DERIVED,
    ENOUGH,
    FAILED,
    KIND,
    MAXIMAL,
    PRIORITY,
    SETTLED,
    Condition,
    Node,
    Option,
    Threshold,
    WaitingGraph,
    node,
)

_MAX_ENTRIES = 64

Requirement = tuple[Condition, ...]
"""One of these conditions must hold."""


class Component(NamedTuple):
    """Nodes that can be left waiting for each other, numbered from 0. Equal ones say the same."""

    literals: tuple[Literal | None, ...]
    """As `WaitingGraph.literal`."""
    options: tuple[tuple[Option, ...], ...]
    thresholds: tuple[tuple[int, Threshold], ...]


class Reduction(NamedTuple):
    """An answer set is preferred if it meets the requirements, and each component's required nodes are reached."""

    requirements: list[Requirement]
    components: list[Component]
    entangled: set[int]
    """The derived priorities whose derivation lies in a component."""


def reduce(graph: WaitingGraph, order: Order, budget: int = shortcuts.ALL.pruning_budget) -> Reduction:
    """What is left for the solver to enforce. The graph must have no `saturated_loop`.

    1. Prune the options of each rule that outranks another. Where one goes, the rest is a requirement.
    2. Find the strongly connected components with a priority in them. Only there can nodes wait for ever.
    3. In each, drop circular derivations, which may break it up.
    4. Cut each one out of the graph, and require that it can be entered.
    """
    program = graph.program
    pruner = Pruner(graph, order, budget)
    requirements: list[Requirement] = []
    known: dict[Node, list[Option]] = {}
    outranking = order.outranking.union(priority.higher for priority in program.derived)
    for name in sorted(outranking, key=order.rank.__getitem__):
        for rule in graph.rules_of(name):
            options, pruned = pruner.live_options(rule, name)
            if pruned:
                requirements.append(tuple([condition for condition, _ in options]))
            if pruner.may_deadlock:
                known[rule << 3 | SETTLED] = options
    roots = [*known, *(node(PRIORITY, index) for index in range(len(program.derived)))]

    def successors(of: Node) -> list[Node]:
        options = known.get(of)
        if options is None:
            if of & KIND == SETTLED:
                options, _ = pruner.live_options(of >> 3, program.name_of[graph.rules[of >> 3][0]])
            else:
                options = graph.options(of)
            known[of] = options
        return [wait for _, waits in options for wait in waits]

    # A loop with no priority in it is the solver's own business: an answer set has no unfounded atom.
    deadlocks = list(filter(has_priority, cyclic_components(roots, successors)))
    circles = CircularDerivations(graph, known)
    components = []
    for members in deadlocks:
        changed = circles.drop(set(members)) if budget else set()
        for part in _split(members, changed, known) if changed else [members]:
            component = _component(graph, part, known)
            entry = _entry_requirement(component)
            if entry:
                requirements.append(entry)
            if not entry or len(component.literals) > 1:
                components.append(component)
    return Reduction(requirements, components, entangled_priorities(graph, deadlocks))


def has_priority(members: Iterable[Node]) -> bool:
    return any(member & KIND == MAXIMAL for member in members)


def entangled_priorities(graph: WaitingGraph, deadlocks: Iterable[Iterable[Node]]) -> set[int]:
    """The derived priorities whose derivation lies in one of these components."""
    derived = graph.program.derived
    inside = set().union(*deadlocks) if derived else set()
    return {
        index
        for index, priority in enumerate(derived)
        if any(node(DERIVED, atom) in inside for atom in priority.atoms)
    }


def saturated_loop(graph: WaitingGraph) -> list[Atom] | None:
    """The atoms of a loop that holds by saturation and lies on a cycle with a priority, if there is one."""
    loops = {
        node(kind, atom): loop
        for loop in graph.definitions.saturated_loops()
        for atom in loop
        for kind in (DERIVED, FAILED)
        if graph.program.is_helper(atom)
    }
    for members in filter(has_priority, cyclic_components(loops, graph.successors)):
        for member in members:
            if member in loops:
                return loops[member]
    return None


def size(graph: WaitingGraph) -> tuple[int, int]:
    """How many nodes and edges the priorities can reach."""
    seen = set(graph.goals())
    todo = list(seen)
    edges = 0
    while todo:
        successors = graph.successors(todo.pop())
        edges += len(successors)
        todo += (fresh := set(successors) - seen)
        seen |= fresh
    return len(seen), edges


def _split(members: list[Node], changed: set[Node], options: dict[Node, list[Option]]) -> list[list[Node]]:
    """What is left of a component. That an atom is true no longer shows it derived, once it lost an option."""
    inside = set(members)

    def successors(of: Node) -> list[Node]:
        return [wait for _, waits in options[of] for wait in waits if wait in inside]

    loops = list(cyclic_components(members, successors))
    alone = sorted(changed.difference(*loops))
    kept = (loop for loop in loops if any(member in changed or member & KIND == MAXIMAL for member in loop))
    return [*kept, *([member] for member in alone)]


def _component(graph: WaitingGraph, members: list[Node], options: dict[Node, list[Option]]) -> Component:
    """Cut the edges that leave: their conditions already say that the node outside is required."""
    inside = set(members)
    # No condition can speak for an ENOUGH node, so it comes along.
    inside.update(
        [
            wait
            for member in members
            for _, waits in options[member]
            for wait in waits
            if wait & KIND == ENOUGH
        ]
    )
    cut = {
        member: [
            (condition, tuple([wait for wait in waits if wait in inside]))
            for condition, waits in options[member]
        ]
        for member in sorted(inside)
    }
    alias = _aliases(graph, cut)
    index = {member: number for number, member in enumerate(member for member in cut if member not in alias)}
    kept = list(index)
    index.update({member: index[target] for member, target in alias.items()})
    return Component(
        tuple(map(graph.literal, kept)),
        tuple(
            tuple([(condition, tuple({index[wait] for wait in waits})) for condition, waits in cut[member]])
            for member in kept
        ),
        tuple((index[member], graph.thresholds[member]) for member in kept if member in graph.thresholds),
    )


def _entry_requirement(component: Component) -> Requirement | None:
    """The requirement that some option holds which waits for nothing inside the component.

    One node has to be reached first, so this is necessary whenever a node is required. For a component of one
    node it is also sufficient. None if it would be too long, or a node needs no option.
    """
    conditions = tuple(
        [condition for options in component.options for condition, waits in options if not waits]
    )
    if len(conditions) > _MAX_ENTRIES or any(threshold.bound <= 0 for _, threshold in component.thresholds):
        return None
    if ALWAYS in component.literals:
        return conditions
    required = next(literal for literal in component.literals if literal)
    return (-required,), *conditions


def _aliases(graph: WaitingGraph, options: dict[Node, list[Option]]) -> dict[Node, Node]:
    """Nodes that only wait for one other that is always required, such as a name with one rule, mapped to it."""
    step = {
        member: own[0][1][0]
        for member, own in options.items()
        if len(own) == 1 and not own[0][0] and len(own[0][1]) == 1
        if graph.literal(member) == graph.literal(own[0][1][0]) == ALWAYS
    }
    alias: dict[Node, Node] = {}
    for start in list(step):
        path = []
        current = start
        while current in step:
            path.append(current)
            current = step.pop(current)
        target = alias.get(current, current)
        alias.update((member, target) for member in path if member != target)
    return alias
