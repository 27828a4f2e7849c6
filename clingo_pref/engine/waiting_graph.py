"""The waiting graph: what has to come before what in a sequence of the rules.

A node is *reached* through any one of its options. An option has a condition, which must hold in the
answer set, and nodes that it waits for. To place a rule never prevents placing another, so a sequence
exists exactly when every node that is required is reached in the least fixpoint.

| node         | reached when                                                               |
| ------------ | -------------------------------------------------------------------------- |
| MAXIMAL name | each name directly above it is placed, and each derived priority is met    |
| PLACED name  | it is maximal and each of its rules is settled                             |
| SETTLED rule | it is applied and supported, unsupported, blocked, or excused by its head  |
| DERIVED atom | one of its rules is applied, supported and, if named, maximal              |
| PRIORITY     | it is false, or it is derived and the higher name is placed                |
| FAILED atom  | a helper atom is false and each of its rules is refuted                    |
| REFUTED rule | a helper's rule is unsupported or blocked                                  |
| ENOUGH rule  | the derived elements of a weight rule reach its bound                      |

This is the paper's test for a height function (Definitions 5 to 7), on a graph of linear size: edges go through
atoms and stated priorities, not from rule to rule. The round in which a node is reached is its height. For

    a :- &rule(r), not b.    b :- &rule(s), not a.    &prefer(r, s).

and the answer set {b}: MAXIMAL s waits for PLACED r, that for SETTLED r, that for DERIVED b, and that for MAXIMAL s.

Nodes are made on demand, so rules that no priority can reach cost nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..clingo5.gringo_helpers import GringoHelpers
from ..program.ground import Atom, Body, GroundRule, Literal, OrderedProgram
from ..program.semantics import Head, Semantics

Node = int
"""`index << 3 | kind`"""
DERIVED, FAILED, MAXIMAL, PLACED, SETTLED, PRIORITY, REFUTED, ENOUGH = range(8)
KIND = 7

Condition = tuple[Literal, ...]
Option = tuple[Condition, tuple[Node, ...]]

ALWAYS = 0
"""In place of a literal, for a node that is required in every answer set."""

_WIDE = 8


def node(kind: int, index: int) -> Node:
    return index << 3 | kind


def kind_of(of: Node) -> int:
    return of & KIND


def index_of(of: Node) -> int:
    """The atom, name, rule or derived priority that a node speaks of, as its kind says."""
    return of >> 3


def derived_atom(of: Node) -> Atom | None:
    """None for any other kind of node."""
    return of >> 3 if of >= 0 and of & KIND == DERIVED else None


class Threshold(NamedTuple):
    """Makes a node need options of total weight `bound`, not just one."""

    bound: int
    weights: tuple[int, ...]


class WaitingGraph:
    """An option's condition implies that the nodes it waits for are required (see `literal`)."""

    def __init__(self, program: OrderedProgram, semantics: Semantics) -> None:
        self.program = program
        self.semantics = semantics
        self.definitions = GringoHelpers(program)
        self.thresholds: dict[Node, Threshold] = {}
        """Holds a node's threshold once its options were asked for."""
        self.rules: list[tuple[Atom, Body]] = []
        """The marker and body of each named ground rule. SETTLED nodes index it."""
        self.helper_rules: list[GroundRule] = []
        """The rules that REFUTED and ENOUGH nodes index."""
        self._helper_index: dict[tuple[Atom, int], int] = {}
        self._first_rule = [0]
        normal, facts = program.ground.normal, program.ground.facts
        for markers in program.markers:
            for marker in markers:
                for body in ((),) if marker in facts else normal.get(marker, ()):
                    self.rules.append((marker, body))
            self._first_rule.append(len(self.rules))
        self._derived_above: dict[int, list[Node]] = {}
        for index, priority in enumerate(program.derived):
            self._derived_above.setdefault(priority.lower, []).append(node(PRIORITY, index))
        self._wide: dict[Node, list[Option]] = {}
        # The builders below run once or more for each rule, so they get short paths to what they read.
        self._normal, self._name_of, self._free = normal, program.name_of, self.definitions.free
        self._other, self._facts, self._chosen = (
            program.ground.other,
            program.ground.facts,
            program.ground.chosen,
        )
        self._needs_support, self._excuses = semantics.needs_support, semantics.head is not Head.NEVER

    def rules_of(self, name: int) -> range:
        return range(self._first_rule[name], self._first_rule[name + 1])

    def settled_by(self, rule: int) -> object:
        """All that matters for a rule to be settled: its body but for facts, and the heads that excuse it."""
        marker, body = self.rules[rule]
        heads = self.program.heads.get(marker) if self._excuses else None
        return frozenset(body) - self._facts, None if heads is None else tuple(heads)

    def goals(self) -> Iterator[Node]:
        """An answer set is preferred exactly when all these are reached."""
        return (node(MAXIMAL, name) for name in range(len(self.program.higher)) if self.is_outranked(name))

    def is_outranked(self, name: int) -> bool:
        return bool(self.program.higher[name]) or name in self._derived_above

    def literal(self, of: Node) -> Literal | None:
        """The literal that makes a node required. An ENOUGH node has none: only its options tell."""
        kind, index = of & KIND, of >> 3
        if kind == DERIVED:
            return index
        if kind == FAILED:
            return -index
        if kind == REFUTED:
            return -self.helper_rules[index].head[0]
        return None if kind == ENOUGH else ALWAYS

    def options(self, of: Node) -> list[Option]:
        """The options of a node. The caller must not change the list."""
        options = self._wide.get(of)
        if options is None:
            options = _BUILDERS[of & KIND](self, of >> 3)
            if len(options) > _WIDE:
                self._wide[of] = options
        return options

    def successors(self, of: Node) -> list[Node]:
        return [wait for _, waits in self.options(of) for wait in waits]

    def _maximal(self, name: int) -> list[Option]:
        placed = [higher << 3 | PLACED for higher in self.program.higher[name]]
        return [((), (*placed, *self._derived_above.get(name, ())))]

    def _placed(self, name: int) -> list[Option]:
        settled = [rule << 3 | SETTLED for rule in self.rules_of(name)]
        return [((), (name << 3 | MAXIMAL, *settled) if self.is_outranked(name) else tuple(settled))]

    def _priority(self, index: int) -> list[Option]:
        higher, lower, atoms = self.program.derived[index]
        placed = node(PLACED, higher)
        unlabelled = lower in self.program.unlabelled
        options: list[Option] = [(tuple(-atom for atom in atoms), ())]
        return options + [
            ((atom,), (placed,) if unlabelled else (placed, *self._support((atom,)))) for atom in atoms
        ]

    def _settled(self, index: int) -> list[Option]:
        marker, body = self.rules[index]
        applied = (marker,) if len(self._normal.get(marker, ())) == 1 else self._condition(body)
        options = self._failures(body)
        options.append((applied, self._support(body) if self._needs_support else ()))
        if self._excuses and marker in self.program.heads:
            heads = self.program.heads[marker]
            if not heads:
                return [((), ())]
            waits = self.semantics.head is Head.DERIVED
            options += [((head,), self._support((head,)) if waits else ()) for head in heads]
        return options

    def _derived(self, atom: Atom) -> list[Option]:
        name_of = self._name_of
        if atom in name_of:
            return self._applications(atom)
        if self.definitions.is_free(atom):
            return [((atom,), ())]
        support = self._support if self._needs_support else partial(self._without_support, atom)
        options: list[Option] = []
        bodies, rules = self.definitions.definition(atom)
        for body in bodies:
            if len(body) == 1 and body[0] in name_of and body[0] not in self._facts:
                options += self._applications(body[0])
            else:
                options.append((self._condition(body), support(body)))
        for index, rule in enumerate(rules):
            chosen = (atom, *(-other for other in self.definitions.excluders(atom, rule)))
            if rule.weights is None:
                options.append(((*chosen, *self._condition(rule.body)), support(rule.body)))
            elif 0 < rule.bound <= min(rule.weights, default=0):
                options += [((*chosen, literal), support((literal,))) for literal in rule.body]
            else:
                options.append(
                    (chosen, (node(ENOUGH, self._index(atom, ~index, rule._replace(head=(atom,)))),))
                )
        return options

    def _applications(self, marker: Atom) -> list[Option]:
        """The options of a marker. Their conditions start with it."""
        name = self._name_of[marker]
        maximal = (name << 3 | MAXIMAL,) if self.program.higher[name] or name in self._derived_above else ()
        if not self._needs_support or marker in self._facts:
            return [((marker,), maximal)]
        bodies = self._normal.get(marker, ())
        if len(bodies) == 1:
            return [((marker,), maximal + self._support(bodies[0]))]
        return [((marker, *self._condition(body)), maximal + self._support(body)) for body in bodies]

    def _enough(self, index: int) -> list[Option]:
        rule = self.helper_rules[index]
        self.thresholds[node(ENOUGH, index)] = Threshold(rule.bound, tuple(rule.weights or ()))
        waits = self.semantics.needs_support or self.program.is_helper(rule.head[0])
        return [((literal,), self._support((literal,)) if waits else ()) for literal in rule.body]

    def _failed(self, atom: Atom) -> list[Option]:
        rules = self.definitions.meaning(atom)
        if any(rule.choice or len(rule.head) > 1 for rule in rules):
            return [((-atom,), ())]
        return [
            ((-atom,), tuple(node(REFUTED, self._index(atom, *numbered)) for numbered in enumerate(rules)))
        ]

    def _refuted(self, index: int) -> list[Option]:
        rule = self.helper_rules[index]
        if rule.weights is None:
            return self._failures(rule.body)
        self.thresholds[node(REFUTED, index)] = Threshold(
            sum(rule.weights) - rule.bound + 1, tuple(rule.weights)
        )
        return [self._failure(literal) for literal in rule.body]

    def _index(self, atom: Atom, position: int, rule: GroundRule) -> int:
        index = self._helper_index.setdefault((atom, position), len(self.helper_rules))
        if index == len(self.helper_rules):
            self.helper_rules.append(rule)
        return index

    def _failures(self, body: Body) -> list[Option]:
        options = []
        for literal in body:
            if literal not in self._facts:
                options.append(self._failure(literal))
        return options

    def _failure(self, literal: Literal) -> Option:
        """A negative literal fails once its atom is derived, and a user's atom by being false."""
        atom = abs(literal)
        if atom in self._free or (atom not in self._normal and atom not in self._other):
            return (-literal,), ()
        if literal < 0:
            return (atom,), (atom << 3,)
        return (-atom,), (atom << 3 | FAILED,) if self.program.is_helper(atom) else ()

    def _condition(self, body: Body) -> Condition:
        facts = self._facts
        return tuple(body) if facts.isdisjoint(body) else tuple([each for each in body if each not in facts])

    def _support(self, body: Sequence[Literal]) -> tuple[Node, ...]:
        waits = []
        for atom in body:
            if atom < 0 or atom in self._free or atom in self._chosen:
                continue
            if atom in self._normal or atom in self._other:
                waits.append(atom << 3)
        return tuple(waits)

    def _without_support(self, atom: Atom, body: Sequence[Literal]) -> tuple[Node, ...]:
        return self._support(self.definitions.needed_without_support(atom, body))


_BUILDERS = (
    WaitingGraph._derived,
    WaitingGraph._failed,
    WaitingGraph._maximal,
    WaitingGraph._placed,
    WaitingGraph._settled,
    WaitingGraph._priority,
    WaitingGraph._refuted,
    WaitingGraph._enough,
)
