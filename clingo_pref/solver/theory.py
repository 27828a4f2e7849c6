"""The object that ties a Control to the rewriter, the analysis and the propagator."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from time import perf_counter
from typing import TYPE_CHECKING

from clingo import MessageCode, Model, PropagateInit, StatisticsMap, Symbol
from clingo.ast import AST, ASTType
from clingo.control import Control

from ..clingo5 import c_api, clasp_faults, public_domains
from ..clingo5.backend import LazyBackend
from ..clingo5.controls import same_solver
from ..clingo5.domains import has_known_layout
from ..engine import reduction
from ..engine.pruning import BUDGET
from ..errors import PreferenceError
from ..frontend import diagnostics, parsing
from ..frontend.loading import Loader
from ..frontend.messages import Logger, print_message
from ..frontend.naming import Naming
from ..frontend.rewriting import Rewriter
from ..frontend.sources import Reader, Section
from ..frontend.syntax import AUTO, NATIVE, detect, parse_syntax
from ..program import shortcuts
from ..program.ground import Atom, GroundProgram, Rule
from ..program.semantics import Semantics, parse_semantics
from .analysis import Analysis, analyse, no_collection
from .cleanup import Cleanup
from .enforcement import Enforcement, fit_to_options
from .propagator import Plan
from .settings import PROPAGATE, parse_setting, parse_strategy
from .steps import Steps

if TYPE_CHECKING:
    from .sequence import PlacedRule

Parts = Sequence[tuple[str, Sequence[Symbol]]]


class Theory:
    """Rewrites what one Control is given, records what it grounds, and enforces the priorities."""

    budget = BUDGET

    def __init__(
        self,
        semantics: str = "D",
        *,
        syntax: str = "auto",
        strategy: str = "auto",
        logger: Logger | None = None,
        origins: bool = False,
    ) -> None:
        """With `origins`, each ground rule can tell which statement it comes from."""
        self.semantics = parse_semantics(semantics)
        self._strategy = parse_strategy(strategy)
        self.log = logger or print_message
        self.prints = False
        """Whether clingo itself prints the models."""
        self.reader, self.recorded = Reader(), GroundProgram()
        self.rewriter = Rewriter(parse_syntax(syntax), origins=origins)
        self.loader = Loader(self.rewriter)
        self._steps = Steps(self.rewriter, self.recorded)
        self.hidden = self._steps.hidden
        self._cleanup = Cleanup(self.hidden, self.recorded, self._codes)
        self._preprocessing = clasp_faults.Preprocessing()
        self._control: weakref.ref[Control] | None = None
        self.enforcement: Enforcement | None = None
        self._given: list[AST] = []
        self._naming: Naming | None = None
        """That of the whole program, until it changes."""
        self._sequence_of: Callable[[Model], list[PlacedRule]] | None = None
        self._prepared: object = None
        self._is_last = self._solved = self._just_solved = False
        self._fixed: set[Atom] = set()
        """The guard and `#never`, once the solver knows their values for good."""
        self._unrecorded = False
        """Whether the recording has yet to start."""
        self._next_atom: Atom = 0
        self._warned: set[object] = set()
        self._statistics: dict[str, float] = {}

    def configure(self, key: str, value: str) -> None:
        """Set `semantics`, `syntax` or `strategy`."""
        parse_setting(key, value)
        if key == "semantics":
            semantics = parse_semantics(value)
            if self._solved and semantics != self.semantics:
                raise PreferenceError(
                    "error: the semantics cannot change after a solve call\n  use a new Control"
                )
            self.semantics = semantics
        elif key == "strategy":
            self._strategy = parse_strategy(value)
        elif (syntax := parse_syntax(value)) != self.rewriter.requested:
            if self.loader.sections or self.rewriter.sites:
                raise PreferenceError(
                    "error: the syntax cannot change once statements were added\n  set it first"
                )
            self.rewriter.requested = syntax

    def register(self, control: Control, *, cleans_up: bool = False, grounds_once: bool = False) -> None:
        """Call this before the control gets any rule.

        `cleans_up` promises the calls of `before_change`. `grounds_once` promises one call of `ground`, for the base
        part, and that no rule reaches the control in any other way before.
        """
        if self._control:
            if self._control() is control:
                return
            raise PreferenceError(
                "error: this PreferenceTheory already has a Control\n  make one theory for each"
            )
        if not c_api.claim(control):
            raise PreferenceError("error: this Control already has a PreferenceTheory\n  use that one")
        self._control = weakref.ref(control)
        # See `cleanup`: it is for us to say when.
        control.enable_cleanup = False
        self._cleanup.harmless = cleans_up and not self.rewriter.origins
        self.recorded.constraints = [] if self._cleanup.harmless else None
        self.recorded.on_redefinition = self._on_redefinition
        self._unrecorded = grounds_once
        if not grounds_once:
            c_api.record(control, self.recorded)
        self.enforcement = Enforcement(control, self._before_solving)
        if not has_known_layout():
            control.add(public_domains.THEORY)

    def add_sections(
        self, control: Control, sections: Sequence[Section], *, again: bool = False, whole: bool = False
    ) -> None:
        """`whole` promises that no statement will follow. For `again`, see `Loader.load`."""
        self._require(control)
        warnings, self.reader.warnings = self.reader.warnings, []
        for warning in () if again else warnings:
            self.log(MessageCode.FileIncluded, warning + "\n")
        if self.rewriter.requested == AUTO and self.rewriter.reads_nomore and detect(sections) == NATIVE:
            self.rewriter.uses_native = True
        staged = self._unrecorded and whole and self.loader.can_stage(sections)
        if not staged:
            self._record(control)
        with no_collection():
            self.loader.load(control, sections, again=again, whole=whole, staged=staged)

    def rewrite_ast(self, statement: AST, add: Callable[[AST], None]) -> None:
        """Pass a parsed statement on to `add`, or the statements that stand for it."""
        if statement.ast_type == ASTType.ShowSignature or (
            statement.ast_type == ASTType.Rule and len(statement.body)
        ):
            self._given.append(statement)
        self.rewriter.rewrite(statement, add)
        self.loader.check()

    def ground(self, control: Control, parts: Parts, ground: Callable[[Parts], None]) -> None:
        """Ground the parts, for an attached control. `ground` is the control's own method."""
        if self.loader.stages:
            with no_collection():
                self._ground_stages(control, ground)
            return
        self._record(control)
        try:
            with no_collection():
                ground([(self.loader.prefix + name, arguments) for name, arguments in parts])
        except RuntimeError as problem:
            if not str(problem).startswith("redefinition of atom") or not self._redefined():
                raise
            atom = int(str(problem).rstrip(">").rpartition(",")[2])
            raise diagnostics.redefinition_error(control, atom, self._steps.markers()) from None

    def before_change(self, control: Control, *, foreign_propagators: bool) -> None:
        """An attached control calls this where clingo would clean up: before it grounds or sets an external."""
        if self._just_solved and not self.rewriter.origins and not control.is_conflicting:
            self._cleanup.run(control, foreign_propagators=foreign_propagators)
        self._just_solved = False

    def prepare(self, control: Control, *, last: bool = False) -> None:
        """Call this between grounding and solving. `last` promises that nothing more will be grounded."""
        self._require(control)
        self._is_last |= last
        if self._is_prepared():
            # The user may have chosen other options for this solve call.
            self._adjust(control, GroundProgram())
            return
        assert self.enforcement
        ground = self.recorded
        with no_collection(), LazyBackend(control, ground) as backend:
            self._plan(control, backend, self._strategy)
            ground.paused = True
            try:
                self.enforcement.add_rules(backend, shield=not ground.disjunctions)
                if self.rewriter.sites or not self._is_last:
                    self._next_atom = clasp_faults.reserve_atoms(backend) + 1
            finally:
                ground.paused = False
            unshown = self._cleanup.repair(control, backend)
        if unshown and self.prints:
            self._cleanup.show(control, unshown)
        self._adjust(control, self._steps.new_rules())
        ground.changed = False

    def naming(self, control: Control, *, heads: bool = True, last: bool = False) -> Naming:
        """The whole ordered program. This can add rules, for defaults. `heads` are needed under W and B."""
        self._is_last |= last
        if self._naming is None or self.recorded.changed:
            prepared = self._prepared if not self.recorded.changed else None
            with no_collection(), LazyBackend(control, self.recorded) as backend:
                self._read(control, backend)
                self._name(control, backend, local=False)
            self._prepared, self.recorded.changed = prepared, False
        assert self._naming
        if heads:
            self._naming.read_heads()
        return self._naming

    def analyse(
        self, control: Control, semantics: Semantics | None, naming: Naming | None = None
    ) -> Analysis:
        """The whole program's waiting graph. With no semantics, it has no priorities."""
        return analyse(control, naming or self.naming(control, heads=False), semantics, self._statements)

    def priorities(self, control: Control) -> Iterator[tuple[Symbol, Symbol, Atom]]:
        """The higher name, the lower name and the atom of each ground priority."""
        self.hidden.read(control)
        for atom, higher, lower, _ in self.hidden.priorities:
            yield c_api.symbol(higher), c_api.symbol(lower), atom

    def sequence(self, model: Model) -> list[PlacedRule]:
        """The named ground rules of a model, by their heights. The first call of a step pays for the graph."""
        from .sequence import NamedRules

        control = self._control() if self._control else None
        if control is None or not self._solved:
            raise PreferenceError("error: heights are those of a model\n  ask for them inside on_model")
        if self._naming is not None and self._sequence_of:
            return self._sequence_of(model)
        # No rule can be added during the search, so atoms that the whole program needs are only imagined.
        naming, value = (
            (self._naming, Model.is_true) if self._naming else self._steps.imagined_naming(control)
        )
        graph = analyse(control, naming, self.semantics, self._statements).graph
        rules = NamedRules(naming, naming.constants)
        self._naming = naming if value is Model.is_true else None
        self._sequence_of = lambda model: rules.of_model(graph, lambda atom: value(model, atom))
        return self._sequence_of(model)

    def on_statistics(self, step: StatisticsMap, accu: StatisticsMap) -> None:
        """Add a `Preferences` section to the statistics."""
        if self.enforcement:
            figures = {**self._statistics, **self.enforcement.propagator.statistics()}
            step["Preferences"] = figures
            earlier = accu["Preferences"] if "Preferences" in accu else {}  # noqa: SIM401 - no dict
            sums = {
                key: figures[key] + earlier[key] for key in ("Calls", "Conflicts", "Time") if key in earlier
            }
            accu["Preferences"] = {**figures, **sums}

    def is_own_external(self, atom: Atom) -> bool:
        """Whether an atom in an unsatisfiable core is one of ours, which the user has never heard of."""
        return atom in self.recorded.externals and not self.hidden.is_symbolic(atom)

    @property
    def constrains(self) -> bool:
        """Whether the priorities can have removed an answer set."""
        return self._steps.has_decided or bool(self.enforcement and self.enforcement.constrains)

    def _adjust(self, control: Control, step: GroundProgram) -> None:
        # The plugin's host may have read aspif before we could record its atoms.
        if self.rewriter.sites and not (
            self.loader.prefix and any(each.aspif for each in self.reader.sources)
        ):
            self._preprocessing.adjust(control, self.recorded, step)

    def _record(self, control: Control) -> None:
        if self._unrecorded:
            self._unrecorded = False
            c_api.record(control, self.recorded)

    def _ground_stages(self, control: Control, ground: Callable[[Parts], None]) -> None:
        """See `frontend.stages`. `prepare` finishes the last one."""
        ((first, _), *stages), self.loader.stages, self._is_last = self.loader.stages, [], True
        ground([(first, ())])
        self._record(control)
        if not control.is_conflicting:
            with LazyBackend(control, self.recorded) as backend:
                self.recorded.facts.update(range(1, clasp_faults.reserve_atoms(backend)))
        for index, (part, predicates) in enumerate(stages, 1):
            ground([(part, ())])
            if predicates and index < len(stages):
                with LazyBackend(control, self.recorded) as backend:
                    self._steps.finish_stage(control, backend, predicates, decide=self.semantics is not None)

    def _require(self, control: Control) -> None:
        own = self._control() if self._control else None
        if own is None or not same_solver(own, control):
            raise PreferenceError(
                "error: the theory is not registered with this Control\n  call register(control) first"
            )

    def _statements(self) -> Iterator[AST]:
        yield from self._given
        yield from parsing.statements(
            [section for section in self.loader.sections if not section.source.aspif]
        )

    def _codes(self) -> Iterator[str]:
        yield from {section.source.code for section in self.loader.sections}
        yield from map(str, self._given)

    def _is_prepared(self) -> bool:
        return (
            self._prepared == (self.semantics, self._strategy, len(self.rewriter.sites))
            and not self.recorded.changed
        )

    def _read(self, control: Control, backend: LazyBackend) -> None:
        """Take in what was grounded, and tell the solver the values of the guard and of `#never`."""
        self.rewriter.finish()
        if control.is_conflicting and (redefined := self._redefined()):
            raise diagnostics.redefinition_error(control, min(redefined), self._steps.markers())
        self._naming = self._sequence_of = None
        self._steps.read(control, last=self._is_last)
        guard, never = self.hidden.guard, self.hidden.never
        if guard and self.semantics and not self._cleanup.made_facts and self.hidden.guard_is_fact:
            raise PreferenceError(
                "error: a cleanup has turned derived atoms into facts, so priorities can no longer be exact\n"
                "  leave Control.enable_cleanup off"
            )
        if backend.is_usable:
            if guard and guard not in self._fixed and not self._open_guard:
                backend.add((guard,), ())
                self._fixed.add(guard)
            if never and never not in self._fixed:
                backend.add((), (never,))
                self._fixed.add(never)

    @property
    def _open_guard(self) -> Atom:
        """The guard, for as long as the solver must not rely on it. See `cleanup`."""
        return self.hidden.guard if self._cleanup.harmless and not self._is_last else 0

    def _name(self, control: Control, backend: LazyBackend, *, local: bool) -> Naming:
        decide = self._is_last and self.semantics is not None and not self.rewriter.origins
        naming = self._steps.naming(control, backend, local=local, decide=decide, last=self._is_last)
        self._naming = None if local else naming
        for key, warning in diagnostics.warnings(naming, self.rewriter):
            if key not in self._warned:
                self._warned.add(key)
                self.log(MessageCode.Other, warning + "\n")
        return naming

    def _plan(self, control: Control, backend: LazyBackend, strategy: str) -> None:
        assert self.enforcement
        start, local = perf_counter(), False
        naming = self._naming
        if naming is None or self.recorded.changed:
            self._read(control, backend)
            local = self._solved and self._steps.is_local() and not self.rewriter.origins
            if self._cleanup.made_facts and not local and self.semantics:
                raise PreferenceError(
                    "error: this step makes rules of an earlier one wait, but a cleanup has made facts of their heads\n"
                    "  it was needed for an atom with `_`: replace that by a variable, or use new names in each step"
                )
            naming = self._name(
                control, backend, local=local and (shortcuts.enabled or self._cleanup.made_facts)
            )
            local = self._naming is None
        if self.semantics:
            if naming.has_priorities:
                strategy = fit_to_options(control, strategy, naming.program.ground)
            analysis = analyse(control, naming, self.semantics, self._statements)
            reduced = reduction.reduce(analysis.graph, analysis.order, self.budget)
            self.enforcement.plan(control, analysis, reduced, strategy, local=local, guard=self._open_guard)
            figures = _figures(analysis, self._steps, walk=str(control.configuration.stats) != "0")
            self._statistics = {
                **figures,
                **self.enforcement.figures,
                "Analysis time": perf_counter() - start,
            }
        self._prepared = self.semantics, self._strategy, len(self.rewriter.sites)

    def _before_solving(self, init: PropagateInit) -> Plan:
        control, ground = self._control() if self._control else None, self.recorded
        assert self.enforcement
        if control is None:
            return Plan()
        if not self._is_prepared():
            if self.enforcement.has_rules:
                raise PreferenceError(
                    "error: the program grew after prepare()\n  call prepare() again before solve()"
                )
            # It is too late for rules and heuristics, but not for the propagator.
            with no_collection():
                self._plan(control, LazyBackend(control, ground, usable=False), PROPAGATE)
            self._next_atom = max(self._next_atom, ground.last_atom() + 1)
        for atom in self._redefined():
            # clasp takes a rule for an atom that it knows to be false as a constraint, and says nothing.
            if init.assignment.has_conflict or not init.assignment.is_true(init.solver_literal(atom)):
                raise diagnostics.redefinition_error(control, atom, self._steps.markers())
        self._solved = self._just_solved = True
        ground.first_new, ground.changed = self._next_atom, False
        ground.redefined.clear()
        self._steps.commit()
        if not self._is_last:
            self._cleanup.note_sizes()
        return self.enforcement.commit()

    def _redefined(self) -> set[Atom]:
        """The atoms of earlier solve calls that have got a rule, and were not left open for one."""
        ground = self.recorded
        return (ground.redefined - ground.theory_atoms - (ground.externals - ground.released)) - self._fixed

    def _on_redefinition(self, atom: Atom, rule: Rule) -> None:
        """clasp's own error for a marker would name no rule. One with only facts in its body does no harm."""
        control = self._control() if self._control else None
        if control and not self.recorded.facts.issuperset(rule.body) and self._steps.is_marker(atom):
            raise diagnostics.redefinition_error(control, atom, self._steps.markers())


def _figures(analysis: Analysis, steps: Steps, *, walk: bool) -> dict[str, float]:
    naming = analysis.naming
    figures: dict[str, float] = {
        "Named rules": len(analysis.graph.rules),
        "Names": len(naming.numbers),
        "Priorities": len(steps.hidden.priorities),
    }
    if walk:
        if steps.defaults.all:
            figures["Defaults"] = len(steps.defaults.all)
            figures["Defaults decided"] = sum(default.decided for default in steps.defaults.all)
        figures["Nodes"], figures["Edges"] = reduction.size(analysis.graph)
    return figures
