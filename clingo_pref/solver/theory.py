"""What ties one Control to a compiled program: loading it, grounding it, and preparing each solve call."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from clingo import MessageCode, Symbol
from clingo.ast import AST, ASTType
from clingo.control import Control

from ..clingo5 import c_api, public_domains
from ..clingo5.controls import same_solver
from ..clingo5.domains import has_known_layout
from ..compiler.compiling import Target, compile_program
from ..compiler.loading import Compiled
from ..compiler.rewriting import Rewriter
from ..compiler.stages import Plan
from ..errors import PreferenceError
from ..program.ground import Atom, GroundProgram
from ..program.semantics import parse_semantics
from ..readback import diagnostics
from ..syntax.dialects import parse_syntax
from ..syntax.files import Part, Reader, Section, take_warnings
from ..syntax.messages import Logger, print_message
from ..syntax.parsing import PROGRAM_WIDE, Inputs
from ..syntax.settings import parse_setting, parse_strategy
from ..syntax.statements import Origin, read
from .analysis import no_collection
from .mode import Mode
from .preparation import Preparation
from .staging import Sieve, Staging

Parts = Sequence[tuple[str, Sequence[Symbol]]]

ALREADY_REGISTERED = "error: this PreferenceTheory already has a Control\n  make one theory for each"
BROKEN_PROMISE = (
    "error: ground_once=True promises that all statements come before the only ground call, and {}\n"
    "  leave out ground_once to go on in steps"
)


class Theory:
    """Statements are first *taken*, and then *loaded*. In the mode ONCE, that waits for the ground call."""

    def __init__(self, mode: Mode, rewriter: Rewriter, logger: Logger | None = None) -> None:
        self.mode, self.rewriter, self.log = mode, rewriter, logger or print_message
        self.reader, self.recorded = Reader(), GroundProgram()
        self.inputs = Inputs()
        """All that was ever taken."""
        self.waiting = Inputs()
        """What is not loaded yet."""
        self.target = Target(lambda _: None)
        self.plan: Plan | None = None
        """Set if what was loaded is to be grounded in stages."""
        self.sieve: Sieve | None = None
        self._has_loaded = False
        self.preparation = Preparation(rewriter, self.inputs, self.recorded, self._warn)
        self.has_grounded = False
        self._origin = Origin(foreign=rewriter.foreign)
        """Where the next parsed statement stands."""
        self.is_recording = False
        self._orderings: int | None = None
        """How many statements gave a priority when the program was compiled as a whole."""

    def configure(self, key: str, value: str) -> None:
        """Set `semantics`, `syntax` or `strategy`."""
        parse_setting(key, value)
        if key == "semantics":
            semantics = parse_semantics(value)
            is_fixed = self.preparation.solved or (self.mode is Mode.ONCE and self.has_grounded)
            if is_fixed and semantics != self.preparation.semantics:
                call = "a solve call" if self.preparation.solved else "the only ground call"
                raise PreferenceError(f"error: the semantics cannot change after {call}\n  use a new Control")
            self.preparation.semantics = semantics
        elif key == "strategy":
            self.preparation.strategy = parse_strategy(value)
        elif (syntax := parse_syntax(value)) != self.rewriter.requested:
            if self._has_loaded or self.rewriter.sites:
                raise PreferenceError(
                    "error: the syntax cannot change once statements were added\n  set it first"
                )
            self.rewriter.requested = syntax

    def register(self, control: Control) -> None:
        """Call this before the control gets any rule."""
        if self.preparation.enforcement:
            if self.preparation.control is control:
                return
            raise PreferenceError(ALREADY_REGISTERED)
        if not c_api.claim(control):
            raise PreferenceError("error: this Control already has a PreferenceTheory\n  use that one")
        self.preparation.register(control)
        self.set_mode(self.mode)
        c_api.record_directives(control, self.recorded)
        if not has_known_layout():
            Control.add(control, public_domains.THEORY)

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self.preparation.set_mode(mode)

    def record(self, control: Control) -> None:
        """Record each rule from now on. If that starts before the ground call, there can be no stages."""
        if not self.is_recording:
            self.is_recording = True
            c_api.record_rules(control, self.recorded)

    def take_sections(self, control: Control, sections: Sequence[Section]) -> None:
        self._require(control)
        self.check_promise("more were added")
        warnings, self.reader.warnings = self.reader.warnings, []
        for warning in warnings:
            self.log(MessageCode.FileIncluded, warning + "\n")
        for warning in take_warnings(sections):
            self._warn(warning + "\n")
        self.inputs.sections += sections
        self.waiting.sections += sections

    def take_tree(self, tree: AST, add: Callable[[AST], None], *, holds: bool = False) -> None:
        """For a statement that someone else has parsed. Unless this `holds` it, `add` gets what stands for it."""
        self.check_promise("more were added")
        kind = tree.ast_type
        if kind == ASTType.Program:
            self._origin = self._origin._replace(
                part=Part(tree.name, tuple(each.name for each in tree.parameters))
            )
            self.rewriter.start_section(self._origin.part)
            add(tree.update(name=self.target.prefix + tree.name))
        elif kind == ASTType.Comment or kind in PROGRAM_WIDE:
            self.rewriter.note_theories(str(tree) if kind == ASTType.TheoryDefinition else "")
            add(tree)
        elif (statement := read(tree, self._origin)).is_fact and "preferred" not in statement.text and holds:
            self.inputs.facts.append(statement)
            self.waiting.facts.append(statement)
        elif holds:
            self.inputs.parsed.append(statement)
            self.waiting.parsed.append(statement)
        else:
            self.inputs.parsed += [] if statement.is_fact else [statement]
            for each in self.rewriter.trees(statement):
                add(each)
            self.rewriter.check()
            self._check_priorities()

    def load(self, control: Control, parts: Parts = ()) -> Compiled | None:
        """Compile and load what waits. In the mode ONCE, these `parts` are the ones that will be grounded."""
        waiting, self.waiting = self.waiting, Inputs()
        if not waiting and not waiting.facts:
            return None
        whole = self.mode in (Mode.ONCE, Mode.STEPS) and not self._has_loaded and not self.rewriter.sites
        can_stage = self.mode is Mode.ONCE and not self.is_recording and not any(terms for _, terms in parts)
        if can_stage and control.configuration.asp.supp_models != "0":  # type: ignore[union-attr]
            # The option makes a positive loop matter, so the recording has to see each one.
            self.rewriter.shortcuts = self.rewriter.shortcuts._replace(
                translation=False, late_recording=False
            )
        staged: Collection[Part] = {Part(name) for name, _ in parts} if can_stage else ()
        target = self.target._replace(constants=lambda name: Control.get_const(control, name))
        with no_collection():
            compiled = compile_program(waiting, self.rewriter, target, whole=whole, parts=staged)
            self._check_priorities()
            self.use(control, compiled)
        return compiled

    def use(self, control: Control, compiled: Compiled) -> None:
        """Load a program that was compiled with this theory's rewriter."""
        self._has_loaded = True
        if isinstance(compiled.plan, Plan):
            self.plan = compiled.plan
        else:
            self.preparation.why_no_stages = compiled.plan
            self.record(control)
        compiled.load(control)
        if self.rewriter.possible and self._orderings is None:
            self._orderings = self.rewriter.sites.orderings

    def ground(self, control: Control, parts: Parts, ground: Callable[[Parts], None]) -> None:
        """Ground the parts, for a `Run`. `ground` is the control's own method."""
        self.check_promise("this is a second one")
        self.load(control, parts)
        self.preparation.before_grounding(
            control, whole=self.mode in (Mode.ONCE, Mode.STEPS) and not self.has_grounded
        )
        self.has_grounded = True
        parts, preparation = (
            [(self.target.prefix + name, arguments) for name, arguments in parts],
            self.preparation,
        )
        with no_collection():
            if not (plan := self.plan):
                self.record(control)
                self.locate_redefinitions(control, lambda: ground(parts))
                return
            if not self.rewriter.shortcuts.late_recording:
                self.record(control)
            self.recorded.is_partial = not self.is_recording
            ground(parts)
            staging = Staging(
                control,
                preparation.reader,
                self.recorded,
                preparation.semantics,
                lambda part: ground([(part, ())]),
                lambda: self.record(control),
                self.sieve,
            )
            preparation.routes = staging.run(plan)

    def watch_ground_call(self, control: Control, ground: Callable[[], None]) -> None:
        """For the mode MANUAL, in which the user grounds."""
        self.preparation.before_grounding(control, whole=False)
        self.locate_redefinitions(control, ground)

    def check_promise(self, broken_by: str) -> None:
        if self.mode is Mode.ONCE and (self.has_grounded or self.preparation.solved):
            raise PreferenceError(BROKEN_PROMISE.format(broken_by))

    def locate_redefinitions(self, control: Control, add_rules: Callable[[], None]) -> None:
        """clasp's own error for a second rule of an old atom would name no rule of the source, and no way out."""
        try:
            add_rules()
        except RuntimeError as problem:
            if not str(problem).startswith("redefinition of atom") or not self.preparation.solved:
                raise
            atom = int(str(problem).rstrip(">").rpartition(",")[2])
            raise diagnostics.redefinition_error(control, atom, self.preparation.reader.markers()) from None

    def make_room_for_propagator(self, control: Control, register: Callable[[], None]) -> None:
        """Register someone else's propagator. The options that `prepare` has chosen may not suit it."""
        register()
        self.preparation.adjust_options(control, GroundProgram())

    def prepare(self, control: Control) -> None:
        """Call this between grounding and solving."""
        self._require(control)
        self.locate_redefinitions(control, lambda: self.preparation.prepare(control))

    def priorities(self, control: Control) -> Iterator[tuple[Symbol, Symbol, Atom]]:
        """The higher name, the lower name and the atom of each ground priority."""
        hidden = self.preparation.reader.hidden
        hidden.read(control)
        for atom, higher, lower, _ in hidden.priorities:
            yield c_api.symbol(higher), c_api.symbol(lower), atom

    def word_atoms(self, control: Control) -> Iterator[tuple[Atom, str, list[Symbol]]]:
        """See `HiddenAtoms.all_word_atoms`."""
        hidden = self.preparation.reader.hidden
        hidden.read(control)
        return hidden.all_word_atoms()

    def is_own_external(self, atom: Atom) -> bool:
        """Whether an atom in an unsatisfiable core is one of ours, which the user has never heard of."""
        return atom in self.recorded.externals and not self.preparation.reader.hidden.is_symbolic(atom)

    def _check_priorities(self) -> None:
        if self._orderings not in (None, self.rewriter.sites.orderings):
            raise PreferenceError(
                "error: a priority was added to a program that seemed to be complete\n"
                "  add it in the script's own main(), or use clingo_pref.attach on a Control of your own"
            )

    def _require(self, control: Control) -> None:
        own = self.preparation.control
        if own is None or not same_solver(own, control):
            raise PreferenceError(
                "error: the theory is not registered with this Control\n  call register(control) first"
            )

    def _warn(self, text: str) -> None:
        self.log(MessageCode.Other, text)
