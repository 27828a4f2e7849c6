"""Keeping a height function alive while the solver assigns and backtracks."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence

from .unfounded import Network

Source = Collection[int]
"""The options through which a node is reached."""


class SourcePointers:
    """A source for every node that can still be reached. Each solver thread has its own.

    Sources never wait for each other in a cycle, so their depth is a height function. Work is done
    only where the condition of a source turns false.
    """

    def __init__(
        self, network: Network, options_of: Mapping[int, Sequence[int]], false: Iterable[int]
    ) -> None:
        self._network = network
        self._options_of = options_of
        self.false = set(false)
        self.unreached = set(range(len(network.literals)))
        self._sources: list[Source] = [()] * len(network.literals)
        self._missing = list(map(len, network.waits))
        self._trail: list[tuple[int, Source]] = []
        self._batches: list[tuple[Sequence[int], int]] = []
        self._find_sources(range(len(network.literals)))

    def falsify(self, literals: Sequence[int]) -> list[int]:
        """Note literals that turned false. Returns the nodes that this puts out of reach."""
        self._batches.append((literals, len(self._trail)))
        owners, waiters, sources = self._network.owners, self._network.waiters, self._sources
        broken: list[int] = []
        for literal in literals:
            self.false.add(literal)
            broken += self._options_of.get(literal, ())
        lost = []
        for option in broken:
            node = owners[option]
            if option in sources[node]:
                self._trail.append((node, sources[node]))
                self._set(node, None)
                lost.append(node)
                broken += waiters[node]
        if not lost:
            return lost
        self._find_sources(lost)
        return [node for node in lost if node in self.unreached]

    def undo(self, count: int) -> None:
        """Take back the last `count` literals."""
        while count > 0 and self._batches:
            literals, size = self._batches.pop()
            count -= len(literals)
            self.false.difference_update(literals)
            while len(self._trail) > size:
                self._set(*self._trail.pop())

    def _set(self, node: int, source: Source | None) -> None:
        self._sources[node] = source or ()
        if (source is None) != (node in self.unreached):
            step = 1 if source is None else -1
            self.unreached ^= {node}
            for option in self._network.waiters[node]:
                self._missing[option] += step

    def _find_sources(self, nodes: Iterable[int]) -> None:
        network = self._network
        queue = deque(nodes)
        open_nodes, queued = set(queue), set(queue)
        while queue:
            node = queue.popleft()
            queued.remove(node)
            source = self._source(node)
            if source is None:
                continue
            open_nodes.remove(node)
            self._set(node, source)
            for option in network.waiters[node]:
                owner = network.owners[option]
                if not self._missing[option] and owner in open_nodes and owner not in queued:
                    queued.add(owner)
                    queue.append(owner)

    def _source(self, node: int) -> Source | None:
        network = self._network
        lacking = network.bounds[node]
        used = []
        for option in network.options[node]:
            if lacking <= 0:
                break
            if not self._missing[option] and network.conditions[option] not in self.false:
                used.append(option)
                lacking -= network.weights[option]
        if lacking > 0:
            return None
        return used if len(used) < 2 else set(used)
