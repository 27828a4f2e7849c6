"""The order that the priority facts state, without its transitive closure."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

_UNSEEN, _ON_PATH = -1, -2
_SEARCH_LIMIT = 64


class CyclicOrderError(Exception):
    """Each of the names outranks the next, and the last one the first."""

    def __init__(self, names: list[int]) -> None:
        super().__init__(names)
        self.names = names


class Order:
    """Ranks the names so that a higher one has a smaller rank. Raises CyclicOrderError."""

    def __init__(self, higher: Sequence[Sequence[int]]) -> None:
        self.higher = list(higher)
        self.outranking = set(chain.from_iterable(higher))
        """The names that have a name below them."""
        self.rank = rank = [_UNSEEN] * len(higher)
        # A depth-first search ranks a name after all above it. Those that it was the first to reach
        # have the ranks from `_first` up to its own.
        self._first = first = [0] * len(higher)
        ranked = 0
        # To start from the lowest names makes those ranges long.
        lowest = (name for name in range(len(higher)) if name not in self.outranking)
        for root in chain(lowest, range(len(higher))):
            if rank[root] != _UNSEEN:
                continue
            rank[root], first[root] = _ON_PATH, ranked
            path, edges = [root], [iter(higher[root])]
            while path:
                for name in edges[-1]:
                    if rank[name] == _UNSEEN:
                        rank[name], first[name] = _ON_PATH, ranked
                        path.append(name)
                        edges.append(iter(higher[name]))
                        break
                    if rank[name] == _ON_PATH:
                        raise CyclicOrderError(path[path.index(name) :][::-1])
                else:
                    rank[path.pop()] = ranked
                    edges.pop()
                    ranked += 1

    def outranks(self, top: int, name: int) -> bool:
        rank, first, goal = self.rank, self._first, self.rank[top]
        todo, seen = [name], {name}
        for current in todo:
            if first[current] <= goal < rank[current]:
                return True
            for above in self.higher[current]:
                if above == top:
                    return True
                if rank[above] > goal and above not in seen:
                    seen.add(above)
                    todo.append(above)
        return False

    def surely_outranks(self, top: int, name: int) -> bool:
        """Whether a short search shows that `top` outranks `name`. False proves nothing."""
        rank, first = self.rank, self._first
        goal = rank[top]
        if first[name] <= goal < rank[name]:
            return True
        steps = _SEARCH_LIMIT
        todo = [name]
        while todo and steps > 0:
            for above in self.higher[todo.pop()][:steps]:
                if first[above] <= goal <= rank[above]:
                    return True
                steps -= 1
                if rank[above] > goal:
                    todo.append(above)
        return False
