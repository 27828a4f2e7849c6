"""Grounding a whole program in stages, so that gringo can build on what is decided.

    income(1..9999,...).                               stage 0: it yields only facts, so we need not record it
    tax(P,I/5) :- &default(base), income(P,I).         stage 0 has its body, and stage 1 decides its head
    total(S) :- S = #sum { T,P : tax(P,T) }.           stage 2: it sees the winners as facts, and no loser

gringo itself grounds predicates in the order of their dependencies, so to cut that order into several calls
changes nothing else. Predicates go by their names alone. To see a dependency where there is none is harmless.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clingo import ast
from clingo.ast import AST, ASTType, Sign

from ..engine.order import Order
from ..program.components import cyclic_components
from .marking import without_strings
from .sites import GUARD, NEVER, PART, PREFER, RANK, UNIQUE, Sites
from .trees import NOWHERE, atom_literal, head_literals, signatures

_ARGUMENTS = re.compile(r"\([^()]*\)")
_NAME = re.compile(r"(?<![\w'#])(?:#(?:rule\d+|guard|never)|_*[a-z][\w']*)")
_NOT_POSITIVE = re.compile(r"\bnot\b|\{|: ")
_NOTHING = "#nothing"
_UNGROUNDED = ASTType.Definition, ASTType.Defined, ASTType.ShowSignature, ASTType.Program


class Stage(NamedTuple):
    statements: list[AST]
    decides: set[str]
    """The predicates whose defaults can be decided once this stage is grounded."""


class _Unit:
    """A statement, with the predicates that it defines and uses."""

    def __init__(self, statement: AST) -> None:
        self.statement, kind = statement, statement.ast_type
        code = without_strings(str(statement))
        while (shorter := _ARGUMENTS.sub("", code)) != code:
            code = shorter
        head = statement.head if kind == ASTType.Rule else None
        atoms = [] if head is None else [each for each in head_literals(head) if each.sign == Sign.NoSign]
        self.heads = set().union(*map(signatures, [statement.atom] if kind == ASTType.External else atoms))
        self.defines = {name.removeprefix("-") for name, _ in self.heads}
        self.is_normal = head is not None and head.ast_type == ASTType.Literal and bool(self.defines)
        body = code.partition(":-")[2] if self.is_normal else code
        self.uses = set(_NAME.findall(body)) - (self.defines if kind == ASTType.External else set())
        self.is_positive = not _NOT_POSITIVE.search(body)
        self.is_link = self.is_normal and body.endswith("#never.") and not body.endswith("not #never.")
        """Whether it only tells gringo that the head of a default may be true."""


def stages(statements: Iterable[AST], sites: Sites) -> list[Stage]:
    """There are at least two. The first has only rules that gringo turns into facts."""
    statements = list(statements)
    units = [_Unit(each) for each in statements if each.ast_type not in _UNGROUNDED]
    concluded = {site.head[0].removeprefix("-") for site in sites.rules if site.head}
    level, recursive = _levels(units, concluded, sites)
    result = [Stage([], set()) for _ in range(max(1, *level.values(), 0) + 2)]
    for name in concluded:
        result[level[name]].decides.add(name)
    stage_of = {unit: _stage(unit, level, concluded) for unit in units}
    # gringo takes a hidden atom of an earlier call for certain, so a marker goes with the rule that uses it.
    users = {name: unit for unit in units for name in unit.uses if name.startswith("#rule")}
    for unit in reversed(units):
        for user in (users[name] for name in unit.defines & users.keys() if stage_of[unit]):
            stage_of[unit] = stage_of[user]
    ours = [unit for unit in units if unit.defines & {GUARD.name, NEVER.name}]
    for unit in (unit for unit in units if unit not in ours):
        statement = unit.statement
        if unit.is_link and len(statement.body) == 2 and not unit.defines & {*recursive, PREFER[0]}:
            # Nothing needs this head before it is decided. Without the link, gringo never hears of a loser.
            statement = statement.update(body=[*statement.body, atom_literal(_NOTHING)])
        result[stage_of[unit]].statements.append(statement)
    result = [stage for index, stage in enumerate(result) if index < 2 or stage.statements]
    for stage in result[1:]:
        stage.statements[:0] = [unit.statement for unit in ours]
    # gringo would warn of a shown predicate that a later stage defines.
    heads = {(_NOTHING, 0)}.union(*(unit.heads for unit in units))
    result[0].statements[:0] = [each for each in statements if each.ast_type in _UNGROUNDED] + [
        ast.Defined(NOWHERE, name.removeprefix("-"), arity, not name.startswith("-"))
        for name, arity in sorted(heads)
    ]
    return result


def _stage(unit: _Unit, level: dict[str, int], concluded: set[str]) -> int:
    if unit.defines:
        return level[next(iter(unit.defines))]
    return max([1, *(level.get(name, 0) + (name in concluded) for name in unit.uses)])


def _levels(units: Sequence[_Unit], concluded: set[str], sites: Sites) -> tuple[dict[str, int], set[str]]:
    """The stage of each predicate that has a rule, and those that depend on themselves."""
    needs: dict[str, set[str]] = defaultdict(set)
    for unit in units:
        for name in unit.defines:
            needs[name] |= unit.uses | (unit.defines - {name})
    for name in concluded:
        # To decide a default takes the whole order, and every conflict that its head stands in.
        needs[name] |= {PREFER[0], RANK[0], UNIQUE[0], PART[0]} - {name}
        needs[name] |= {
            site.marker[0]
            for site in sites.conflicts
            if any(name == atom.removeprefix("-") for atom, _ in site.atoms)
        }
        needs[name] |= {
            site.written[0]
            for site in sites.rules
            if site.written and site.head and site.head[0].removeprefix("-") == name
        }
    names = list(needs)
    number = {name: index for index, name in enumerate(names)}
    edges = [[number[each] for each in needs[name] if each in number] for name in names]
    leader = {
        each: cycle[0] for cycle in cyclic_components(number.values(), edges.__getitem__) for each in cycle
    }
    recursive = {name for name in names if number[name] in leader or name in needs[name]}
    group = [leader.get(index, index) for index in range(len(names))]
    levels = [0] * len(names)
    for unit in units:
        for name in unit.defines:
            own = group[number[name]]
            loops = any(group[number[each]] == own for each in unit.uses if each in number)
            levels[own] |= not unit.is_normal or (loops and not unit.is_positive)
    below: list[list[int]] = [[] for _ in names]
    for index, targets in enumerate(edges):
        below[group[index]] += [target for target in targets if group[target] != group[index]]
    rank = Order([[group[each] for each in targets] for targets in below]).rank
    for own in sorted(range(len(names)), key=rank.__getitem__):
        levels[own] = max(
            [levels[own], *(levels[group[each]] + (names[each] in concluded) for each in below[own])]
        )
    return {name: levels[group[number[name]]] for name in names}, recursive
