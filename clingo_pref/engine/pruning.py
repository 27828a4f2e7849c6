"""Dropping the options of a rule that could only be taken after the rule itself is placed.

    a :- &rule(r), not b.    b :- &rule(s), not a.    &prefer(r, s).

`r` is settled if it is applied, or blocked by `b`. But only `s` derives `b`, and `s` comes after `r`. So one option
is left, and "`r` is applied" is a requirement that needs no propagator.
"""

from __future__ import annotations

from collections import Counter

from .order import Order
from .waiting_graph import DERIVED, ENOUGH, KIND, MAXIMAL, SETTLED, Node, Option, WaitingGraph

_MAX_DEPTH = 8
_FREE_VISITS = 4
"""So often an atom's derivations are followed although they exceed the budget. That keeps the work linear."""
_CHEAP = 8
"""For a rule with fewer options to look at, that is faster than to look for a rule like it."""
_MAX_REMEMBERED = 1 << 15
"""Neighbouring rules wait for the same atoms. To keep the options of all would double the memory."""


class Pruner:
    """Follows a rule's options a few steps back, to the names that they wait for.

    An option that waits for a lower name is dead. Where only some derivations of an atom are dead,
    the option is split into the others.
    """

    def __init__(self, graph: WaitingGraph, order: Order, budget: int) -> None:
        self._graph = graph
        self._options, self._thresholds = graph.options, graph.thresholds
        self._ranks, self._outranks = order.rank, order.surely_outranks
        self._allowance = budget
        self._name = self._rank = self._budget = 0
        self._too_deep: set[Node] = set()
        """Nodes below which a search has given up, as in a positive loop. The next one would too."""
        self._recent: dict[Node, list[Option]] = {}
        self._visits: Counter[Node] = Counter()
        self._hard: dict[object, int] = {}
        """For the body of each rule that was costly to prune, or may deadlock: the last name that had it."""
        self.may_deadlock = False
        """False if the last rule waits only for names that rank before its own. Such rules form no cycle."""

    def live_options(self, rule: int, name: int) -> tuple[list[Option], bool]:
        """The options of a rule's SETTLED node that can be taken in time, and whether any was dropped.

        Ask for higher names first. A rule that is settled in the same ways as one above it holds nothing up.
        """
        key = self._graph.settled_by(rule) if self._hard else None
        if key in self._hard and self._outranks(self._hard[key], name):
            self._hard[key], self.may_deadlock = name, True
            return [((), ())], False
        self._name, self._rank, self._budget = name, self._ranks[name], self._allowance
        self.may_deadlock = False
        if len(self._recent) > _MAX_REMEMBERED:
            self._recent.clear()
        options = self._options(rule << 3 | SETTLED)
        live = self._prune(options, 0)
        assert live is not None
        if self._allowance > 1 and (self.may_deadlock or self._budget < self._allowance - _CHEAP):
            self._hard[self._graph.settled_by(rule)] = name
        return live, live is not options

    def _prune(self, options: list[Option], depth: int) -> list[Option] | None:
        """Follow each option to what it waits for, and keep those that wait for no name below the rule's.

        Returns the very list that it was given if nothing changes, and else a new one. If only some options of
        an awaited node are dead, the option is split into one for each of the others. Below the top it returns
        None when the budget or the depth has run out. Sets `may_deadlock` wherever it could not be sure.
        """
        live: list[Option] = []
        changed = False
        for option in options:
            split: tuple[Node, list[Option]] | None = None
            unknown = False
            for wait in option[1]:
                if wait & KIND == MAXIMAL:
                    if self._ranks[wait >> 3] > self._rank:
                        if self._outranks(self._name, wait >> 3):
                            break
                        self.may_deadlock = True
                    continue
                remaining = None
                if depth < _MAX_DEPTH and wait & KIND != ENOUGH and wait not in self._too_deep:
                    inner = self._recent.get(wait)
                    if inner is None:
                        inner = self._recent[wait] = self._options(wait)
                    if len(inner) >= self._allowance > 1 and not depth and self._visits[wait] < _FREE_VISITS:
                        self._visits[wait] += 1
                        self._budget += len(inner) - _CHEAP
                    if len(inner) < self._budget and wait not in self._thresholds:
                        self._budget -= len(inner) + 1
                        remaining = self._prune(inner, depth + 1)
                        if remaining is inner:
                            continue
                        if remaining is None:
                            self._too_deep.add(wait)
                        elif not remaining:
                            break
                if remaining is None or split:
                    unknown = self.may_deadlock = True
                else:
                    split = wait, remaining
            else:
                if unknown and depth:
                    return None
                if split and not unknown:
                    live += _split(option, *split)
                    changed = True
                else:
                    live.append(option)
                continue
            changed = True
        return live if changed else options


def _split(option: Option, wait: Node, remaining: list[Option]) -> list[Option]:
    condition, waits = option
    # Each derivation of an atom implies the atom.
    implied = wait >> 3 if wait & KIND == DERIVED else 0
    if len(waits) == 1 and condition == (implied,):
        return remaining
    condition = tuple([literal for literal in condition if literal != implied])
    others = tuple([other for other in waits if other != wait])
    return [(condition + more, others + further) for more, further in remaining]
