"""The fewest labels to remove from a graph of waiting so that all its nodes are reached."""

from __future__ import annotations

from clingo import Model
from clingo.control import Control

from ...solver.searching import solve

NO_LABEL = -1
MAX_SINGLE_TRIES = 4

Wait = tuple[int, int]
"""A node, and the label without which there is no need to wait for it."""
Option = tuple[int, tuple[Wait, ...]]
"""A weight, which counts once all the waits are over."""
Problem = tuple[tuple[int, tuple[Option, ...]], ...]
"""For each node the weight that it needs, and its options."""


def fewest_labels(problem: Problem, count: int, conflicts: int) -> tuple[list[int], bool, int]:
    """Of the `count` labels: those to remove, whether no fewer will do, and how many conflicts clingo spent.

    Here two nodes wait for each other, and the first wait has the label 0:

    >>> fewest_labels(((1, ((1, ((1, 0),)),)), (1, ((1, ((0, NO_LABEL),)),))), 1, conflicts=100)
    ([0], True, 0)
    """
    # clasp takes quadratic time on one long cycle, where any one label will do. So try a few first.
    candidates = _labels_still_waiting(problem, NO_LABEL)
    if not candidates:
        return [], True, 0
    for _ in range(MAX_SINGLE_TRIES):
        if candidates:
            tried = min(candidates)
            left = _labels_still_waiting(problem, tried)
            if not left:
                return [tried], True, 0
            candidates &= left
    found, optimal, spent = _solve(problem, count, ["--opt-strategy=usc", f"--solve-limit={conflicts}"])
    if not optimal:
        # That strategy gives no set until its end. To keep labels while one can gives a good one at once.
        greedy = ["--heuristic=Domain", "--dom-mod=neg,opt", "--opt-mode=enum", "--models=1"]
        found = min(
            found, _solve(problem, count, [*greedy, f"--solve-limit={conflicts + count}"])[0], key=len
        )
    return found, optimal, spent


def _labels_still_waiting(problem: Problem, removed: int) -> set[int]:
    """The labels of the waits that never end when one label is removed. None are left only if all are reached."""
    lacking_weight = [bound for bound, _ in problem]
    options: list[tuple[int, int]] = []
    lacking_waits = []
    waiters: list[list[tuple[int, int]]] = [[] for _ in problem]
    for owner, (_, own) in enumerate(problem):
        for weight, waits in own:
            kept = [(wait, label) for wait, label in waits if label == NO_LABEL or label != removed]
            for wait, label in kept:
                waiters[wait].append((len(options), label))
            options.append((owner, weight))
            lacking_waits.append(len(kept))
    ready = [option for option, count in enumerate(lacking_waits) if not count]
    for option in ready:
        owner, weight = options[option]
        lacking_weight[owner] -= weight
        if lacking_weight[owner] <= 0 < lacking_weight[owner] + weight:
            for waiter, _ in waiters[owner]:
                lacking_waits[waiter] -= 1
                if not lacking_waits[waiter]:
                    ready.append(waiter)
    stuck = (waiters[index] for index, weight in enumerate(lacking_weight) if weight > 0)
    return {label for waits in stuck for _, label in waits if label != NO_LABEL}


def _solve(problem: Problem, count: int, arguments: list[str]) -> tuple[list[int], bool, int]:
    # With its preprocessing of equivalences, clasp can let an unfounded atom pass.
    control = Control([*arguments, "--eq=0", "--warn=none"])
    with control.backend() as backend:
        removed: list[int] = [backend.add_atom() for _ in range(count)]
        reached: list[int] = [backend.add_atom() for _ in problem]
        backend.add_rule(removed, choice=True)
        backend.add_minimize(0, [(atom, 1) for atom in removed])

        def is_over(wait: int, label: int) -> int:
            if label == NO_LABEL:
                return reached[wait]
            atom: int = backend.add_atom()
            backend.add_rule([atom], [reached[wait]])
            backend.add_rule([atom], [removed[label]])
            return atom

        for atom, (bound, options) in zip(reached, problem, strict=True):
            backend.add_rule([], [-atom])
            heads = [atom if 0 < bound <= weight else backend.add_atom() for weight, _ in options]
            for head, (_, waits) in zip(heads, options, strict=True):
                backend.add_rule([head], [is_over(*wait) for wait in waits])
            if parts := [
                (head, weight) for head, (weight, _) in zip(heads, options, strict=True) if head != atom
            ]:
                backend.add_weight_rule([atom], bound, parts)
    best = list(range(count))

    def keep(model: Model) -> None:
        best[:] = [index for index, atom in enumerate(removed) if model.is_true(atom)]

    result = solve(control, (), on_model=keep)
    return best, bool(result.exhausted), int(control.statistics["solving"]["solvers"]["conflicts"])
