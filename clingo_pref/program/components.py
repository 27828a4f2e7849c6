"""Strongly connected components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

_DONE = 1 << 60


def cyclic_components(
    roots: Iterable[int], successors: Callable[[int], Iterable[int]]
) -> Iterator[list[int]]:
    """The components of two or more nodes that the roots reach, each after those that it reaches.

    Tarjan's algorithm with a stack of its own. `successors` is called once for each node.
    """
    low: dict[int, int] = {}
    waiting: list[int] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        waiting.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, index, edges = path[-1]
            for target in edges:
                reach = low.get(target)
                if reach is None:
                    low[target] = len(waiting)
                    path.append((target, len(waiting), iter(successors(target))))
                    waiting.append(target)
                    break
                if reach < low[node]:
                    low[node] = reach
            else:
                path.pop()
                if low[node] < index:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])
                elif waiting[-1] == node:
                    low[waiting.pop()] = _DONE
                else:
                    component = waiting[index:]
                    del waiting[index:]
                    low.update(dict.fromkeys(component, _DONE))
                    yield component
