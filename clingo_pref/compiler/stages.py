"""Grounding a whole program in stages, so that each can build on what is known by then.

    income(1..9999,...).  &prefer(poor,base).        first: the facts, and with them the order
    tax(P,I/5) :- &default(base), income(P,I).       then: the defaults for tax/2, by either route
    total(S) :- S = #sum { T,P : tax(P,T) }.         last: it sees the winners as facts, and no loser

gringo itself grounds predicates in the order of their dependencies, so to cut that order into several calls
changes nothing else. To record a rule for the waiting graph is slow, and cannot be turned off again. So all that
depends on no priority comes before the rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import NamedTuple

from clingo import ast
from clingo.ast import AST, ASTType, Sign

from ..program.shortcuts import Shortcuts
from ..syntax import words
from ..syntax.building import NOWHERE, atom_literal, tuple_of
from ..syntax.trees import Signature, atom_of, is_atom, is_flat
from .dependencies import Component, Dependencies, predicates_in, unsigned
from .fact_dependence import grows_without_facts, is_sensitive
from .groups import Group, Unit, groups_in, units_of
from .rewriting import Rewritten
from .sites import NOTHING, PREFER, ConflictSite
from .translation import Surroundings, Translation, UntranslatableError

_DECLARATIONS = (
    ASTType.Definition,
    ASTType.Defined,
    ASTType.ShowSignature,
    ASTType.Script,
    ASTType.TheoryDefinition,
)
_FACTS, _UNRECORDED, _RECORDED = range(3)
"""The three phases."""


class Block(NamedTuple):
    """The groups of one component. They take the same route."""

    groups: list[Group]
    translation: Translation | str
    """Or else the reason why they take the waiting graph."""
    trees: list[AST]
    """The component's other statements."""
    markers: list[AST]
    """The defaults and conflicts, as the waiting graph needs them."""
    can_decide: bool
    """Whether a later stage may learn which of the defaults apply."""


class Stage(NamedTuple):
    trees: list[AST]
    blocks: list[Block]
    is_recorded: bool


class Plan(NamedTuple):
    first: list[AST]
    """What is grounded with the facts. It yields nothing but facts."""
    stages: list[Stage]
    externals: list[AST]
    """The guard and `#never`. Each ground call with a marker must declare them anew."""
    concluded_priorities: set[int]
    """The sites of the priorities that defaults conclude. A cycle through one is no error, but leaves no answer."""


def plan(
    rewritten: Sequence[Rewritten],
    declarations: Sequence[AST],
    constants: Container[str],
    shortcuts: Shortcuts,
) -> Plan:
    first = [each for each in declarations if each.ast_type != ASTType.External]
    rules = []
    for each in rewritten:
        statement = each.statement
        if (
            statement.is_fact
            or statement.is_declaration
            or statement.head_word is words.UNIQUE
            or statement.tree.ast_type in _DECLARATIONS
        ):
            first += each.trees
        else:
            rules.append(each)
    units = units_of(rules, constants)
    unique = {
        predicate
        for each in rewritten
        if each.statement.head_word is words.UNIQUE
        for predicate in each.statement.listed
    }
    planner = _Planner(units, unique, constants, shortcuts)
    stages = planner.stages()
    # gringo would warn of a predicate that only a later stage defines.
    heads = {NOTHING}.union(*(unit.statement.derives for unit in units))
    first += [
        ast.Defined(NOWHERE, name.removeprefix("-"), arity, name[0] != "-") for name, arity in sorted(heads)
    ]
    first += stages.pop((_FACTS, 0)).trees if (_FACTS, 0) in stages else []
    externals = [each for each in declarations if each.ast_type == ASTType.External]
    return Plan(
        first,
        [stages[level] for level in sorted(stages)],
        externals,
        {unit.priority for unit in units if unit.concludes and unit.priority is not None},
    )


class _Planner:
    def __init__(
        self, units: Sequence[Unit], unique: set[Signature], constants: Container[str], shortcuts: Shortcuts
    ) -> None:
        self._units, self._unique, self._constants, self._shortcuts = units, unique, constants, shortcuts
        self._graph = graph = Dependencies(
            (unit.defines, unit.reads | unit.orders if unit.concludes else unit.reads) for unit in units
        )
        self._units_of: dict[Component, list[Unit]] = defaultdict(list)
        for unit in (unit for unit in units if unit.defines):
            self._units_of[graph.component[min(unit.defines)]].append(unit)
        self._groups_of: dict[Component, list[Group]] = defaultdict(list)
        for group in groups_in(units):
            self._groups_of[graph.component[min(group.predicates)]].append(group)
        self._certain: set[Signature] = set()
        """The predicates whose atoms are all facts. It grows as the components are placed, and so does the next."""
        self._chosen: set[Signature] = set()
        """The predicates that depend on a choice, even if no defaults tie."""

        # A rank must be a fact, and a cycle of priorities that are facts is an error. Neither may rest on a decision.
        ordering = [
            unit
            for unit in units
            if unit.statement.head_word in (words.PREFER, words.RANK) and not unit.concludes
        ]
        sensitive = [unit for unit in units if is_sensitive(unit.statement)]
        self._kept_open = graph.upstream(each for unit in (*ordering, *sensitive) for each in unit.reads)
        """The predicates that must look to the grounder as they would in a single call."""

        rule_orders = set().union(*(unit.orders for unit in units if unit.is_marked))
        self._waiting = [unit for unit in units if unit.is_marked or unit.orders & rule_orders]
        """The statements that may wait for more than their rivals, or be waited for by more."""

    def stages(self) -> dict[tuple[int, int], Stage]:
        """By their phase, and then by the number of groups that have to come before."""
        levels: dict[Component, tuple[int, int]] = {}
        level_of: dict[Unit, tuple[int, int]] = {}
        stages: dict[tuple[int, int], Stage] = {}

        def stage(level: tuple[int, int]) -> Stage:
            return stages.setdefault(level, Stage([], [], level[0] == _RECORDED))

        least = (
            _UNRECORDED if self._shortcuts.late_recording and not self._may_have_disjunctions() else _RECORDED
        )
        for component in self._graph.components:
            needed = self._graph.needed_by(component)
            block = self._block(component) if component in self._groups_of else None
            phase = max([self._phase(component, block, least), *(levels[each][0] for each in needed)])
            after = (levels[each][1] + bool(block or each in self._groups_of) for each in needed)
            levels[component] = level = phase, max([bool(block), *after])
            if phase == _FACTS:
                self._certain |= component
            if self._is_choice(component) or any(each & self._chosen for each in needed):
                self._chosen |= component
            if block:
                stage(level).blocks.append(block)
            else:
                level_of.update(dict.fromkeys(self._units_of[component], level))
        # A constraint that fails stops the grounder, and would hide a mistake in a later stage.
        phase, depth = max([(least, 0), *levels.values()])
        last = phase, depth + bool(stage((phase, depth)).blocks)
        for unit in self._units:
            if unit in level_of or not unit.defines:
                stage(level_of.get(unit, last)).trees.extend(unit.trees)
        return {level: each for level, each in stages.items() if each.trees or each.blocks}

    def _phase(self, component: Component, block: Block | None, least: int) -> int:
        """The earliest that its own statements allow."""
        units = self._units_of[component]
        if block:
            return _RECORDED if isinstance(block.translation, str) else least
        if any(unit.is_marked for unit in units):
            return _RECORDED
        if not self._is_choice(component) and all(
            each <= self._certain for each in self._graph.needed_by(component)
        ):
            return _FACTS
        # The recording must see a positive loop (`clasp_faults`), and all rules for a head in a conflict.
        has_loop = any(
            each.sign != Sign.Negation for each in self._recursive_literals(component) if is_flat(each)
        )
        in_conflict = (unit.site.atoms for unit in self._units if isinstance(unit.site, ConflictSite))
        is_head = component & unsigned(self._unique) and any(
            component & unsigned(each) for each in in_conflict
        )
        return _RECORDED if has_loop or is_head else least

    def _is_choice(self, component: Component) -> bool:
        """Whether its own statements can leave an atom open, even if all that they read is decided."""
        units = self._units_of[component]
        if any(unit.is_marked or not _is_normal(unit) for unit in units):
            return True
        return component not in self._groups_of and not all(map(is_atom, self._recursive_literals(component)))

    def _recursive_literals(self, component: Component) -> list[AST]:
        units = (unit for unit in self._units_of[component] if unit.reads & component)
        return [
            each for unit in units for each in unit.statement.conditions if predicates_in(each) & component
        ]

    def _may_have_disjunctions(self) -> bool:
        """gringo makes some of its own for a recursive aggregate or condition."""
        heads = (
            unit.statement.tree.head for unit in self._units if unit.statement.tree.ast_type == ASTType.Rule
        )
        literals = (
            each for component in list(self._units_of) for each in self._recursive_literals(component)
        )
        return any(head.ast_type == ASTType.Disjunction for head in heads) or not all(map(is_flat, literals))

    def _block(self, component: Component) -> Block:
        groups, units = self._groups_of[component], self._units_of[component]
        ours = {unit for group in groups for unit in (*group.defaults, *group.conflicts)}
        can_decide = component.isdisjoint(self._kept_open)
        hides_losers = (
            can_decide and PREFER not in component and not any(unit.reads & component for unit in units)
        )
        markers = [
            _without_effect(tree, unit) if hides_losers else tree
            for unit in units
            if unit in ours
            for tree in unit.trees
        ]
        trees = [tree for unit in units if unit not in ours for tree in unit.trees]
        try:
            translation: Translation | str = self._obstacle(component) or self._translation(component)
        except UntranslatableError as obstacle:
            translation = str(obstacle)
        return Block(groups, translation, trees, markers, can_decide)

    def _obstacle(self, component: Component) -> str | None:
        if not self._shortcuts.translation:
            return "the translation is off"
        if component & self._kept_open:
            return "a priority, an external or another theory depends on it"
        if any(unit.is_marked for unit in self._units_of[component]):
            return "a &rule concludes it, or is on a cycle with it"
        if any(group.orders & component for group in self._groups_of[component]):
            return "its priorities depend on it"
        if self._lies_between(component):
            return "it lies between rules that may wait for each other"
        return None

    def _lies_between(self, component: Component) -> bool:
        """Whether a deadlock could run through it. The waiting graph would not see what its translation waits for."""
        before, after = self._graph.upstream(component) - component, self._graph.downstream(component)
        awaited = (*self._waiting, *(unit for unit in self._units if unit.priority is not None))
        return any(unit.defines & before for unit in self._waiting) and any(
            unit.reads & after and not unit.defines & component for unit in awaited
        )

    def _translation(self, component: Component) -> Translation:
        groups, units = self._groups_of[component], self._units_of[component]
        later = self._graph.downstream(component) - component
        readers = (
            unit for unit in self._units if unit.reads & (later | component) and not unit.defines & component
        )
        reads = set().union(*(unit.reads for unit in units))
        surroundings = Surroundings(
            cycle=component,
            statements=[unit.spelled_out for unit in units if not isinstance(unit.site, ConflictSite)],
            unique=self._unique,
            constants=self._constants,
            certain=reads & self._certain,
            chosen=reads & self._chosen,
            reads_only_facts=reads - component <= self._certain,
            must_yield_facts=any(grows_without_facts(unit.statement, self._graph) for unit in readers),
            may_repeat_calls=self._shortcuts.repeated_calls,
        )
        return Translation(groups, surroundings)


def _is_normal(unit: Unit) -> bool:
    statement = unit.statement
    if statement.tree.ast_type != ASTType.Rule or statement.has_other_theory:
        return False
    return bool(statement.head_word) or statement.tree.head.ast_type == ASTType.Literal


def _without_effect(tree: AST, default: Unit) -> AST:
    """Nothing needs a default's head before it is decided. If its link grounds nothing, gringo hears of no loser."""
    first = atom_of(tree.body[0]) if tree.ast_type == ASTType.Rule and len(tree.body) else None
    if not first or not default.site or first[0] != default.site.marker:
        return tree
    return tree.update(body=[*tree.body, atom_literal(NOTHING[0], [tuple_of(())])])
