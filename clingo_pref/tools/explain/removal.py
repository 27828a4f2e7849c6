"""A smallest set of stated priorities without which an answer set is preferred.

Without them every node is reached, so each deadlock can take all outside it as reached, and is solved alone.
"""

from __future__ import annotations

from collections.abc import Sequence

from clingo import Control, Model

from ...engine.waiting_graph import MAXIMAL, PLACED, Node
from ...frontend.naming import Pair
from ...solver.heights import Heights, index_of, kind

CONFLICTS = 20_000
"""What clingo may spend on the deadlocks of one answer set. Each further one gets a hundredth of it."""

_TRIES = 4

Shape = tuple[tuple[int, tuple[tuple[int, tuple[tuple[int, int], ...]], ...]], ...]
"""For each node its bound and its ways. A way has a weight and waits, each with its priority or -1."""


def smallest_removal(
    heights: Heights, shown: Sequence[Node], conflicts: int = CONFLICTS
) -> tuple[list[Pair], bool]:
    """The priorities, and whether it is proven that fewer will not do. The cycle `shown` is tried first."""
    on_cycle = set(shown)
    removed: list[Pair] = []
    solved: dict[Shape, list[int]] = {}
    proven, least = True, conflicts // 100
    for members in heights.deadlocks:
        shape, pairs = _shape(heights, sorted(members, key=lambda each: (each not in on_cycle, each)))
        if shape not in solved:
            solved[shape], optimal, spent = _minimise(shape, len(pairs), max(conflicts, least, 1))
            proven &= optimal
            conflicts -= spent
        removed += [pairs[index] for index in solved[shape]]
    return removed, proven


def _shape(heights: Heights, members: list[Node]) -> tuple[Shape, list[Pair]]:
    index = {member: number for number, member in enumerate(members)}
    pairs: dict[Pair, int] = {}

    def priority(owner: Node, wait: Node) -> int:
        if kind(owner) != MAXIMAL:
            return -1
        higher = (
            index_of(wait) if kind(wait) == PLACED else heights.graph.program.derived[index_of(wait)].higher
        )
        return pairs.setdefault((higher, index_of(owner)), len(pairs))

    shape = tuple(
        (
            heights.bounds.get(member, 1),
            tuple(
                (
                    option.weight,
                    tuple((index[wait], priority(member, wait)) for wait in option.waits if wait in index),
                )
                for option in heights.options[member]
            ),
        )
        for member in index
    )
    return shape, list(pairs)


def _minimise(shape: Shape, count: int, conflicts: int) -> tuple[list[int], bool, int]:
    """The priorities to remove, whether they are fewest, and the conflicts spent."""
    # clasp takes quadratic time on one long cycle, where any one priority will do.
    candidates = _holding(shape, -1)
    if not candidates:
        return [], True, 0
    for _ in range(_TRIES):
        if candidates:
            tried = min(candidates)
            left = _holding(shape, tried)
            if not left:
                return [tried], True, 0
            candidates &= left
    found, optimal, spent = _solve(shape, count, ["--opt-strategy=usc", f"--solve-limit={conflicts}"])
    if not optimal:
        # Cores give no set until the end. To keep priorities while one can gives a good one at once.
        greedy = ["--heuristic=Domain", "--dom-mod=neg,opt", "--opt-mode=enum", "--models=1"]
        found = min(found, _solve(shape, count, [*greedy, f"--solve-limit={conflicts + count}"])[0], key=len)
    return found, optimal, spent


def _holding(shape: Shape, removed: int) -> set[int]:
    """The priorities that still wait when one is removed. There are none only if all nodes are reached."""
    lacking = [bound for bound, _ in shape]
    owners: list[tuple[int, int]] = []
    missing = []
    waiters: list[list[tuple[int, int]]] = [[] for _ in shape]
    for owner, (_, options) in enumerate(shape):
        for weight, waits in options:
            kept = [(wait, priority) for wait, priority in waits if priority < 0 or priority != removed]
            for wait, priority in kept:
                waiters[wait].append((len(owners), priority))
            owners.append((owner, weight))
            missing.append(len(kept))
    ready = [option for option, count in enumerate(missing) if not count]
    for option in ready:
        owner, weight = owners[option]
        lacking[owner] -= weight
        if lacking[owner] <= 0 < lacking[owner] + weight:
            for waiter, _ in waiters[owner]:
                missing[waiter] -= 1
                if not missing[waiter]:
                    ready.append(waiter)
    stuck = (waiters[index] for index, rest in enumerate(lacking) if rest > 0)
    return {priority for edges in stuck for _, priority in edges if priority >= 0}


def _solve(shape: Shape, count: int, arguments: list[str]) -> tuple[list[int], bool, int]:
    # With its preprocessing of equivalences, clasp can let an unfounded atom pass.
    control = Control([*arguments, "--eq=0", "--warn=none"])
    with control.backend() as backend:
        removed: list[int] = [backend.add_atom() for _ in range(count)]
        reached: list[int] = [backend.add_atom() for _ in shape]
        backend.add_rule(removed, choice=True)
        backend.add_minimize(0, [(atom, 1) for atom in removed])

        def passed(wait: int, priority: int) -> int:
            if priority < 0:
                return reached[wait]
            atom: int = backend.add_atom()
            backend.add_rule([atom], [reached[wait]])
            backend.add_rule([atom], [removed[priority]])
            return atom

        for atom, (bound, options) in zip(reached, shape, strict=True):
            backend.add_rule([], [-atom])
            heads = [atom if 0 < bound <= weight else backend.add_atom() for weight, _ in options]
            for head, (_, waits) in zip(heads, options, strict=True):
                backend.add_rule([head], [passed(*wait) for wait in waits])
            if parts := [
                (head, option[0]) for head, option in zip(heads, options, strict=True) if head != atom
            ]:
                backend.add_weight_rule([atom], bound, parts)
    best = list(range(count))

    def keep(model: Model) -> None:
        best[:] = [index for index, atom in enumerate(removed) if model.is_true(atom)]

    result = control.solve(on_model=keep)
    return best, bool(result.exhausted), int(control.statistics["solving"]["solvers"]["conflicts"])
