"""The object that ties a Control to the rewriter and the propagator."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from time import perf_counter

from clingo import Control, MessageCode, StatisticsMap, Symbol
from clingo.ast import AST, ASTType

from ..clingo5 import c_api
from ..clingo5.clasp_faults import Preprocessing, reserve_atoms
from ..engine import reduction
from ..engine.pruning import BUDGET
from ..errors import PreferenceError
from ..frontend import diagnostics, parsing
from ..frontend.loading import Loader
from ..frontend.messages import Logger, print_message
from ..frontend.naming import Naming
from ..frontend.rewriting import GUARD, Rewriter
from ..frontend.sources import Reader, Section
from ..frontend.syntax import AUTO, NATIVE, detect, parse_syntax
from ..program.ground import GroundProgram
from ..program.semantics import Head, Semantics, parse_semantics
from .analysis import Analysis, analyse, no_collection
from .enforcement import Enforcement
from .settings import parse_setting, parse_strategy

Parts = Sequence[tuple[str, Sequence[Symbol]]]
GUARD_PART = "__pref_guard"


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
        self.origins = origins
        self.semantics = parse_semantics(semantics)
        self._strategy = parse_strategy(strategy)
        self._log = logger or print_message
        self.reader = Reader()
        self.rewriter = Rewriter(parse_syntax(syntax))
        self.loader = Loader(self.rewriter)
        self.recorded = GroundProgram()
        self._control: weakref.ref[Control] | None = None
        self.enforcement: Enforcement | None = None
        self.preprocessing = Preprocessing()
        self._given: list[AST] = []
        self._prepared: object = None
        self._solved = False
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
            if self.loader.sections or self.rewriter.rules:
                raise PreferenceError(
                    "error: the syntax cannot change once statements were added\n  set it first"
                )
            self.rewriter.requested = syntax

    def register(self, control: Control) -> None:
        """Call this first, before the control gets any rule."""
        if self._control and self._control() is control:
            return
        self.observe(control)
        with control.backend() as backend:
            guard = backend.add_atom(GUARD)
            backend.add_rule([guard], choice=True)
            backend.add_rule([], [-guard])

    def observe(self, control: Control) -> None:
        if self._control:
            raise PreferenceError(
                "error: this PreferenceTheory already has a Control\n  make one theory for each"
            )
        if control.symbolic_atoms[GUARD] is not None:
            raise PreferenceError("error: this Control already has a PreferenceTheory\n  use that one")
        self._control = weakref.ref(control)
        # A cleanup would turn what the solver has fixed into facts, and hide which rule derives it.
        control.enable_cleanup = False
        vars(control)["cleanup"] = lambda: None
        c_api.record(control, self.recorded)
        self.enforcement = Enforcement(control, self._before_solving)

    def rewrite_ast(self, statement: AST, add: Callable[[AST], None]) -> None:
        """Pass a parsed statement on to `add`, or the statements that stand for it."""
        text = str(statement) if statement.ast_type == ASTType.Rule else ""
        if "{" in text or ": " in text:
            self._given.append(statement)
        self.rewriter.rewrite(statement, add)
        self.loader.check_safety()

    def ground(self, control: Control, parts: Parts, ground: Callable[[Parts], None]) -> None:
        """Ground the parts, for an attached control. `ground` is the control's own method."""
        parts = [(self.loader.prefix + name, arguments) for name, arguments in parts]
        if control.symbolic_atoms[GUARD] is None:
            parts.append((GUARD_PART, ()))
        with no_collection():
            ground(parts)

    def before_change(self, control: Control, *, foreign_propagators: bool) -> None:
        """An attached control calls this where clingo would clean up: before it grounds or sets an external."""

    def prepare(self, control: Control, *, last: bool = False) -> None:
        """Call this between grounding and solving. `last` promises that no other solve call will follow."""
        self._require(control)
        self._prepare(control, solving=False)
        # The plugin's host may have read aspif before we could record its atoms.
        if last and not any(source.aspif for source in self.reader.sources):
            self.preprocessing.prevent_repeats(control, self.recorded)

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

    def _require(self, control: Control) -> None:
        own = self._control() if self._control else None
        if own is None or own._rep != control._rep:
            raise PreferenceError(
                "error: the theory is not registered with this Control\n  call register(control) first"
            )

    def add_sections(
        self, control: Control, sections: Sequence[Section], *, again: bool = False, whole: bool = False
    ) -> None:
        """`whole` promises that no statement will follow. For `again`, see `Loader.load`."""
        self._require(control)
        warnings, self.reader.warnings = self.reader.warnings, []
        for warning in () if again else warnings:
            self._log(MessageCode.FileIncluded, warning + "\n")
        if self.rewriter.requested == AUTO and self.rewriter.reads_nomore and detect(sections) == NATIVE:
            self.rewriter.uses_native = True
        with no_collection():
            self.loader.load(control, sections, again=again)

    def _statements(self) -> Iterator[AST]:
        yield from self._given
        yield from parsing.statements(
            [section for section in self.loader.sections if not section.source.aspif]
        )

    def naming(self, control: Control, *, heads: bool = True) -> Naming:
        self.rewriter.finish()
        naming = Naming(control, self.rewriter, self.recorded, heads=heads)
        if self.rewriter.reads_nomore and not naming.priority_sites and naming.has_preferred_atoms:
            raise PreferenceError(
                "error: the program has preferred/2 atoms from rules that did not pass through the theory\n"
                "  add those rules after register() or attach(), or pass syntax='native' if they are no priorities"
            )
        for key, warning in diagnostics.unmatched_names(naming, self.rewriter.syntax):
            if key not in self._warned:
                self._warned.add(key)
                self._log(MessageCode.Other, warning + "\n")
        return naming

    def analyse(self, control: Control, semantics: Semantics, naming: Naming | None = None) -> Analysis:
        naming = naming or self.naming(control, heads=semantics.head is not Head.NEVER)
        return analyse(control, naming, semantics, self._statements)

    def _before_solving(self) -> None:
        control = self._control() if self._control else None
        if control is not None and self.enforcement:
            self._prepare(control, solving=True)
            self.enforcement.commit()
            self._solved = True

    def _prepare(self, control: Control, *, solving: bool) -> None:
        rewriter = self.rewriter
        state = self.semantics, self._strategy, len(rewriter.rules), *map(len, rewriter.priorities.values())
        guard = control.symbolic_atoms[GUARD]
        if guard is None:
            return
        if guard.is_fact and rewriter.rules and self.semantics:
            raise PreferenceError(
                "error: a cleanup has turned derived atoms into facts, so priorities can no longer be exact\n"
                "  leave Control.enable_cleanup off"
            )
        if state == self._prepared and not self.recorded.changed:
            return
        assert self.enforcement
        self.recorded.facts.add(guard.literal)
        with no_collection():
            start = perf_counter()
            if self.semantics is None:
                self.naming(control, heads=False)
            else:
                analysis = self.analyse(control, self.semantics)
                reduced = reduction.reduce(analysis.graph, analysis.order, self.budget)
                self.enforcement.plan(control, analysis, reduced, self._strategy, solving=solving)
                self._statistics = _figures(
                    analysis, reduced, perf_counter() - start, _wants_statistics(control)
                )
        if not solving:
            self.preprocessing.adjust(control, self.recorded)
            if self.recorded.normal:
                reserve_atoms(control)
        self._prepared, self.recorded.changed = state, False


def _wants_statistics(control: Control) -> bool:
    return str(control.configuration.stats) != "0"


def _figures(
    analysis: Analysis, reduced: reduction.Reduction, seconds: float, walk: bool
) -> dict[str, float]:
    program = analysis.graph.program
    figures: dict[str, float] = {
        "Named rules": len(analysis.graph.rules),
        "Names": len(program.higher),
        "Priorities": sum(map(len, program.higher)) + len(program.derived),
    }
    if walk:
        figures["Nodes"], figures["Edges"] = reduction.size(analysis.graph)
    return figures | {
        "Settled by clauses": len(reduced.requirements),
        "Components left": len(reduced.components),
        "Nodes left": sum(len(component.literals) for component in reduced.components),
        "Analysis time": seconds,
    }
