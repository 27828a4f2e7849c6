"""The object that ties a Control to the rewriter and the propagator."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator, Sequence
from time import perf_counter

from clingo import ApplicationOptions, Control, MessageCode, Model, StatisticsMap
from clingo.ast import AST, ASTType

from ..core import reduction
from ..core.program import GroundProgram
from ..core.pruning import BUDGET
from ..core.semantics import Head, Semantics, parse_semantics
from ..errors import PreferenceError
from ..frontend import diagnostics, native, parsing
from ..frontend.loading import Loader
from ..frontend.messages import Logger, print_message
from ..frontend.naming import Naming
from ..frontend.rewriting import GUARD, Rewriter
from ..frontend.sources import File, Part, Reader, Section
from ..frontend.syntax import AUTO, NATIVE, detect, parse_syntax
from .analysis import Analysis, analyse, no_collection
from .enforcement import Enforcement
from .preprocessing import Preprocessing, reserve_atoms
from .settings import add_options, parse_setting, parse_strategy


class PreferenceTheory:
    """Makes one Control yield only preferred answer sets.

    >>> theory = PreferenceTheory(semantics="D")
    >>> control = Control(["0"])
    >>> theory.register(control)
    >>> theory.add(control, "a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s).")
    >>> control.ground([("base", [])])
    >>> theory.prepare(control)
    >>> _ = control.solve(on_model=print)
    a

    Members with a leading underscore serve the rest of this package and are not public.
    """

    _budget = BUDGET

    def __init__(
        self,
        semantics: str = "D",
        *,
        syntax: str = "auto",
        strategy: str = "auto",
        logger: Logger | None = None,
    ) -> None:
        self._semantics = parse_semantics(semantics)
        self._strategy = parse_strategy(strategy)
        self._log = logger or print_message
        self._reader = Reader()
        self._rewriter = Rewriter(parse_syntax(syntax))
        self._loader = Loader(self._rewriter)
        self._ground = GroundProgram()
        self._control: weakref.ref[Control] | None = None
        self._enforcement: Enforcement | None = None
        self._preprocessing = Preprocessing()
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
            if self._solved and semantics != self._semantics:
                raise PreferenceError(
                    "error: the semantics cannot change after a solve call\n  use a new Control"
                )
            self._semantics = semantics
        elif key == "strategy":
            self._strategy = parse_strategy(value)
        elif (syntax := parse_syntax(value)) != self._rewriter.requested:
            if self._loader.sections or self._rewriter.rules:
                raise PreferenceError(
                    "error: the syntax cannot change once statements were added\n  set it first"
                )
            self._rewriter.requested = syntax

    def register_options(self, options: ApplicationOptions) -> None:
        """Add `--semantics`, `--syntax` and `--strategy` to an application."""
        add_options(options, self.configure)

    def validate_options(self) -> None:
        """Does nothing: each value is checked as it is set."""

    def register(self, control: Control) -> None:
        """Call this first, before the control gets any rule."""
        if self._control and self._control() is control:
            return
        self._observe(control)
        with control.backend() as backend:
            guard = backend.add_atom(GUARD)
            backend.add_rule([guard], choice=True)
            backend.add_rule([], [-guard])

    def _observe(self, control: Control) -> None:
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
        native.record(control, self._ground)
        self._enforcement = Enforcement(control, self._before_solving)

    def add(self, control: Control, text: str, *, part: str = "base", parameters: Sequence[str] = ()) -> None:
        """Add a program text, as `Control.add` does."""
        self._add_sections(control, self._reader.read(text, part=Part(part, tuple(parameters))))

    def load(self, control: Control, path: File) -> None:
        """Add a file, as `Control.load` does."""
        self._add_sections(control, self._reader.read(files=[path]))

    def rewrite_ast(self, statement: AST, add: Callable[[AST], None]) -> None:
        """Pass a parsed statement on to `add`, or the statements that stand for it."""
        text = str(statement) if statement.ast_type == ASTType.Rule else ""
        if "{" in text or ": " in text:
            self._given.append(statement)
        self._rewriter.rewrite(statement, add)
        self._loader.check_safety()

    def prepare(self, control: Control) -> None:
        """Call this between grounding and solving."""
        self._require(control)
        self._prepare(control, solving=False)

    def on_model(self, model: Model) -> None:
        """Does nothing: a model needs no addition."""

    def on_statistics(self, step: StatisticsMap, accu: StatisticsMap) -> None:
        """Add a `Preferences` section to the statistics."""
        if self._enforcement:
            figures = {**self._statistics, **self._enforcement.propagator.statistics()}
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

    def _add_sections(self, control: Control, sections: Sequence[Section], *, again: bool = False) -> None:
        self._require(control)
        warnings, self._reader.warnings = self._reader.warnings, []
        for warning in () if again else warnings:
            self._log(MessageCode.FileIncluded, warning + "\n")
        if self._rewriter.requested == AUTO and self._rewriter.reads_nomore and detect(sections) == NATIVE:
            self._rewriter.uses_native = True
        with no_collection():
            self._loader.load(control, sections, again=again)

    def _statements(self) -> Iterator[AST]:
        yield from self._given
        yield from parsing.statements(
            [section for section in self._loader.sections if not section.source.aspif]
        )

    def _naming(self, control: Control, *, heads: bool = True) -> Naming:
        self._rewriter.finish()
        naming = Naming(control, self._rewriter, self._ground, heads=heads)
        if self._rewriter.reads_nomore and not naming.priority_sites and naming.has_preferred_atoms:
            raise PreferenceError(
                "error: the program has preferred/2 atoms from rules that did not pass through the theory\n"
                "  add those rules after register() or attach(), or pass syntax='native' if they are no priorities"
            )
        for key, warning in diagnostics.unmatched_names(naming, self._rewriter.syntax):
            if key not in self._warned:
                self._warned.add(key)
                self._log(MessageCode.Other, warning + "\n")
        return naming

    def _analyse(self, control: Control, semantics: Semantics, naming: Naming | None = None) -> Analysis:
        naming = naming or self._naming(control, heads=semantics.head is not Head.NEVER)
        return analyse(control, naming, semantics, self._statements)

    def _before_solving(self) -> None:
        control = self._control() if self._control else None
        if control is not None and self._enforcement:
            self._prepare(control, solving=True)
            self._enforcement.commit()
            self._solved = True

    def _prepare(self, control: Control, *, solving: bool) -> None:
        rewriter = self._rewriter
        state = self._semantics, self._strategy, len(rewriter.rules), *map(len, rewriter.priorities.values())
        guard = control.symbolic_atoms[GUARD]
        if guard is None:
            return
        if guard.is_fact and rewriter.rules and self._semantics:
            raise PreferenceError(
                "error: a cleanup has turned derived atoms into facts, so priorities can no longer be exact\n"
                "  leave Control.enable_cleanup off"
            )
        if state == self._prepared and not self._ground.changed:
            return
        assert self._enforcement
        self._ground.facts.add(guard.literal)
        with no_collection():
            start = perf_counter()
            if self._semantics is None:
                self._naming(control, heads=False)
            else:
                analysis = self._analyse(control, self._semantics)
                reduced = reduction.reduce(analysis.graph, analysis.order, self._budget)
                self._enforcement.plan(control, analysis, reduced, self._strategy, solving=solving)
                self._statistics = _figures(
                    analysis, reduced, perf_counter() - start, _wants_statistics(control)
                )
        if not solving:
            self._preprocessing.adjust(control, self._ground)
            if self._ground.normal:
                reserve_atoms(control)
        self._prepared, self._ground.changed = state, False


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
