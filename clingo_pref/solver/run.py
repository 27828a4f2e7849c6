"""One program in one Control. Nothing else knows of a script's `main`, or of the incremental mode."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from clingo import MessageCode, Model, Observer, SolveResult, Symbol, ast
from clingo.control import Control

from ..clingo5 import controls
from ..clingo5.scripts import Context, Scripts, reporting
from ..compiler.loading import Compiled, File
from ..compiler.rewriting import Rewriter
from ..errors import PreferenceError
from ..program.ground import Atom, GroundProgram
from ..program.semantics import Semantics, parse_semantics
from ..program.shortcuts import ALL, Shortcuts
from ..readback.naming import Naming
from ..syntax import lexing
from ..syntax.dialects import ANY_WORDS, NATIVE, detect
from ..syntax.files import Reader, Section
from ..syntax.messages import Logger, Messages
from ..syntax.parsing import PROGRAM_WIDE, foreign_words, validate
from ..syntax.program import SourceProgram, constants_in, run_scripts, settings_in, split_scripts
from ..syntax.settings import PLP, Settings
from ..syntax.words import theory_definition
from .analysis import Analysis, analyse
from .attached import AttachedControl
from .incmode import incremental_steps
from .mode import Mode
from .searching import Assumptions, Deadline, solve
from .staging import Sieve
from .theory import BROKEN_PROMISE, Parts, Theory

if TYPE_CHECKING:
    from .sequence import PlacedRule

T = TypeVar("T")

_PREFIX = "__pref_"
"""Of the program parts that stand for those that a host has parsed as they were written."""
_PLP_NEEDS_ALL = (
    "error: a program in plp's syntax must be read as a whole\n"
    "  use clingo_pref.solve(syntax='plp'), or clingo-pref --syntax=plp"
)
_UNSEEN = (
    "error: ground_once=True needs to see the whole program, and this Control has got statements before\n"
    "  call attach() or register() first"
)
_BASE: Parts = (("base", ()),)


class Host(NamedTuple):
    """A Control that someone else made, and that solves as clingo does, with clingo's handling of signals."""

    control: Control
    messages: Messages
    scripts: Scripts | None = None
    """If given, we run the scripts, and `messages.log` is the control's logger. Else the host does."""
    parsed: int = 0
    """How many of the program's sections the host has parsed already."""
    whole: bool = True
    """False if the host itself may add statements."""
    main: Callable[[Control], object] | None = None
    """The `main` of the scripts that the host ran."""
    in_main: bool = False
    """Whether a script's `main` is running already, and so decides what is grounded and solved."""
    parse_again: Callable[[Callable[[ast.AST, controls.Add], None]], None] | None = None
    """For a host that rewrites statements too: it passes us what it makes of the parsed sections."""
    grounds_once: bool = False
    """Whether `promise_to_ground_once` follows at once."""
    unobserved: bool = False
    """Whether a program with no priorities can go to clingo untouched, so that the run knows nothing of its rules."""


class Run:
    """Loads the program. Then call one of `ground`, `answers` and `drive`.

    >>> run = Run(SourceProgram.read("a :- &rule(r), not b.  b :- &rule(s), not a.  &prefer(r,s)."))
    >>> list(run.answers(str))
    ['a']

    `control` is a plain Control. Wrap your own calls to it in `messages.failures()`.
    """

    def __init__(
        self,
        program: SourceProgram,
        *,
        logger: Logger | None = None,
        options: Sequence[str] = (),
        observers: Sequence[Observer] = (),
        origins: bool = False,
        shortcuts: Shortcuts = ALL,
        ignore_priorities: bool = False,
        context: object = None,
        deadline: Deadline | None = None,
        host: Host | None = None,
        compiled: Compiled | None = None,
        facts: Sequence[Section] = (),
        sieve: Sieve | None = None,
    ) -> None:
        """`options` are clingo's, beside the user's arguments. With `origins`, each ground rule knows its statement.

        `compiled` is that of an earlier run of the same program, which saves compiling it again. There is then no
        search for slips, and plain `facts` can be added. For a `sieve`, see `Staging`.
        """
        program = program.with_facts(facts) if facts else program
        self.program, self.deadline = program, deadline or Deadline()
        self.messages = host.messages if host else Messages(program.arguments, logger)
        program.report(self.messages.warn)
        undecided = host and not host.whole and not program.detected and not program.is_translated
        self.settings = program.settings if undecided else program.settings._replace(syntax=program.syntax)
        self.parts: list[tuple[str, Sequence[Symbol]]] = []
        """The parts that were grounded."""
        self.solve_calls = 0
        self.assumptions: Assumptions = ()
        """The assumptions of the last solve call."""
        self._exhausted: list[bool] = []
        self.cleans_up = True
        self._given, self._ignores, self._context = program.given, ignore_priorities, context
        self._interruptible = host is None or deadline is not None
        self.on_each_model: Callable[[Model], None] | None = None
        self._scripts = host.scripts if host else Scripts()
        self._host = host
        self._untouched = bool(host and host.unobserved and program.is_plain)
        self.compiled = compiled
        """For another run of the program, if it solves once and has no script and no host."""
        self._last_context: object = None
        self._holds = False
        """Whether statements wait for the ground call before they are loaded."""
        rewriter = compiled.rewriter if compiled else Rewriter(origins=origins, shortcuts=shortcuts)
        self._theory = Theory(Mode.OPEN, rewriter, self.messages.warn)
        self._theory.sieve, self._theory.preparation.has_warned = sieve, compiled is not None
        self._replay: Callable[[Model], list[PlacedRule]] | None = None
        self._configure(self.settings)
        # A host reports clingo's errors in its own way.
        with nullcontext() if host else self.messages.failures():
            self.control = (
                host.control if host else Control([*program.arguments, *options], self.messages.log)
            )
            for observer in observers:
                self.control.register_observer(observer)
            self._load(compiled)
            for source, start, end, _ in facts:
                self.control.add(source.text[start:end])
        # To record a rule lets Python see Ctrl-C too, but not all stages are recorded.
        if self._interruptible and (self.deadline.seconds is not None or self._theory.plan):
            self.deadline.watch(self.control)

    @property
    def mode(self) -> Mode:
        return self._theory.mode

    @property
    def syntax(self) -> str:
        """NATIVE or NOMORE, by the statements so far."""
        return self._theory.rewriter.syntax

    @property
    def sections(self) -> Sequence[Section]:
        """With those that a script has added."""
        return self._theory.inputs.sections

    @property
    def reader(self) -> Reader:
        """Reads what a script adds."""
        return self._theory.reader

    @property
    def foreign_words(self) -> Collection[str]:
        return self._theory.rewriter.foreign

    @property
    def recorded(self) -> GroundProgram:
        return self._theory.recorded

    @property
    def constrains(self) -> bool:
        """Whether the priorities can have removed an answer set."""
        preparation = self._theory.preparation
        return preparation.reader.has_decided or bool(
            preparation.enforcement and preparation.enforcement.constrains
        )

    @property
    def semantics(self) -> Semantics | None:
        """What the user chose, also if the priorities are ignored. A script's `attach` can change it."""
        return parse_semantics(self.settings.semantics or "D")

    @property
    def main(self) -> Callable[[Control], object] | None:
        if self._scripts:
            return self._scripts.function("main")
        return self._host.main if self._host else None

    @property
    def context(self) -> object:
        """The program's `@` functions, for any `Control.ground`. None if there are none but a host's."""
        if not self._scripts or (not self._scripts.ran and self._context is None):
            return None
        return Context(self._scripts, self._context, self.messages.undefined_operation)

    @property
    def solves_once(self) -> bool:
        return not (self.main or self.program.reader.incmode or (self._host and self._host.in_main))

    @property
    def exhausted(self) -> bool:
        """False if a limit has cut a solve call short, or `imax` the incremental mode."""
        return all(self._exhausted)

    def ground(self) -> None:
        """Ground and prepare. A program with solve calls of its own runs to its end, and stands as at the last."""
        with self.messages.failures():
            if self.solves_once:
                self.ground_parts(_BASE)
            else:
                self.drive()
            self.prepare()

    def prepare(self) -> None:
        """`solve` calls this. Call it yourself before you solve with `control`."""
        if not self._untouched:
            self._theory.prepare(self.control)

    def end_steps(self) -> None:
        """Promise that nothing more will be grounded."""
        self._theory.preparation.is_last = True

    def naming(self, *, heads: bool = True) -> Naming:
        """The whole ordered program. This can add rules, for defaults. `heads` are needed under W and B."""
        return self._theory.preparation.naming(self.control, heads=heads)

    def analyse(self, naming: Naming, semantics: Semantics | None) -> Analysis:
        """The waiting graph. With no semantics, it has no priorities."""
        return analyse(self.control, naming, semantics, self._theory.inputs.statements)

    def priorities(self) -> Iterator[tuple[Symbol, Symbol, Atom]]:
        """The higher name, the lower name and the atom of each ground priority."""
        return self._theory.priorities(self.control)

    def word_atoms(self) -> Iterator[tuple[Atom, str, list[Symbol]]]:
        """The atom, the word and the arguments of each ground `&except` and its like."""
        return self._theory.word_atoms(self.control)

    def sequence(self, model: Model) -> list[PlacedRule]:
        """The named ground rules of a model, by their heights. Call this while the model is valid."""
        if self._theory.rewriter.origins or not self._theory.rewriter.possible:
            return self._theory.preparation.sequence(model)
        from .replay import Replay

        self._replay = (
            self._replay or Replay(self._theory, self.control, self.parts, self._last_context).sequence
        )
        return self._replay(model)

    def drive(self, kind: type[AttachedControl] = AttachedControl) -> SolveResult | None:
        """Do what clingo does with the program, and return the last result. A `main` gets a `kind` of Control."""
        if main := self.main:
            with reporting():
                main(self.control if self._untouched else controls.view(self.control, kind).bound_to(self))
            return None
        results: list[SolveResult] = []
        for _ in self._steps(results):
            results.append(self.solve())
        return results[-1] if results else None

    def answers(self, read: Callable[[Model], T]) -> Generator[T, None, None]:
        """What `read` makes of each model of each solve call."""
        with self.messages.failures():
            if self.main:
                # The script decides when to solve, so its answers cannot wait to be asked for.
                found: list[T] = []
                self.on_each_model = lambda model: found.append(read(model))
                self.drive()
                yield from found
                return
            results: list[SolveResult] = []
            try:
                for _ in self._steps(results):
                    with self.solve(yield_=True) as search:
                        yield from map(read, search)
                        results.append(search.get())
            except GeneratorExit:
                # Passed on to `failures`, its traceback would keep the solver alive under Python 3.10.
                return

    def _steps(self, results: Sequence[SolveResult]) -> Iterator[None]:
        """Grounds, and stops for each solve call. Append that call's result."""
        if self.program.reader.incmode:
            self.control.add(self._theory.target.prefix + "check", ["t"], "#external query(t).")
            steps = incremental_steps(self.control, self.ground_parts, self.before_change, results)
            self._exhausted.append((yield from steps))
        else:
            if not self.parts:
                self.ground_parts(_BASE)
            yield

    def _load(self, compiled: Compiled | None) -> None:
        program, theory, host = self.program, self._theory, self._host
        parsed = program.sections[: host.parsed if host else 0]
        sections = self._run_scripts(program.sections[len(parsed) :])
        if self._untouched:
            self._load_untouched(sections)
            return
        if (host and not host.whole) or (self.main and program.may_add_statements):
            theory.mode = Mode.OPEN
        else:
            theory.mode = Mode.ONCE if self.solves_once else Mode.STEPS
        theory.reader = program.reader.copy()
        if self._scripts:
            self.messages.lines = compiled.lines if compiled and compiled.lines else self.messages.lines
            theory.target = theory.target._replace(lines=self.messages.lines)
        theory.preparation.prints = host is not None
        theory.register(self.control)
        # If a script may yet promise to ground once, loading now would lose the stages. Only speed depends on this.
        self._holds = self.mode is Mode.ONCE or program.may_ground_once or bool(host and host.grounds_once)
        if self._must_read_again(parsed):
            self._read_again(parsed)
        theory.take_sections(self.control, sections)
        if compiled:
            theory.waiting.sections.clear()
            theory.use(self.control, compiled)
        elif self.mode is Mode.ONCE:
            compiled = theory.load(self.control, _BASE)
            self.compiled = None if host or program.scripts else compiled
        elif not self._holds:
            self._release()

    def _must_read_again(self, parsed: Sequence[Section]) -> bool:
        codes = [(source.code, start, end) for source, start, end, _ in split_scripts(parsed)[1]]
        if codes and (self.program.is_translated or any(ANY_WORDS.search(*each) for each in codes)):
            return True
        # As they are, the host's rules would be grounded in the first stage, where only facts may be.
        has_rules = self._holds and any(any(lexing.statements_but_facts(*each)) for each in codes)
        if any(each.source.aspif for each in parsed) or (has_rules and not self._may_have_priorities):
            self._theory.record(self.control)
            return False
        return has_rules

    @property
    def _may_have_priorities(self) -> bool:
        return bool(self.program.detected or (self._host and self._host.grounds_once))

    def _read_again(self, parsed: Sequence[Section]) -> None:
        """clingo still checks the statements as it first parsed them, though they are never grounded."""
        theory = self._theory
        if detect(parsed) == NATIVE:
            validate(parsed)
            self.control.add(theory_definition(foreign_words(self.program.sections)))
        theory.target = theory.target._replace(prefix=_PREFIX, parsed=set(parsed))
        if self._host and self._host.parse_again:
            self._host.parse_again(
                lambda tree, add: None if tree.ast_type in PROGRAM_WIDE else self.add_statement(tree, add)
            )
        else:
            theory.preparation.sees_all_atoms = not any(each.source.aspif for each in parsed)
            theory.take_sections(self.control, parsed)

    def _release(self) -> None:
        """Load all that waits, and from now on each statement as it comes."""
        self._holds = False
        self._theory.record(self.control)
        self._theory.load(self.control)

    def _load_untouched(self, sections: Sequence[Section]) -> None:
        reader, lines = self.program.reader, self.messages.lines
        for warning in reader.warnings:
            self.messages.warn(MessageCode.FileIncluded, warning + "\n")
        for section in sections:
            if section.source.aspif:
                File(section.source, lines).load(self.control)
            else:
                self.control.add(*section.part, lines.text(section, [(section.start, section.end)]))

    def _run_scripts(self, sections: Sequence[Section]) -> list[Section]:
        """Returns what is left for clingo."""
        if self._scripts is None:
            return list(sections)
        scripts, rest = split_scripts(sections)
        run_scripts(scripts, self._scripts)
        return rest

    def _configure(self, settings: Settings) -> None:
        if settings.syntax and settings.syntax.lower() == PLP:
            if not self.program.is_translated:
                raise PreferenceError(_PLP_NEEDS_ALL)
            settings = settings._replace(syntax=NATIVE)
        self.settings = settings.over(self.settings)
        for key, value in (
            (settings._replace(semantics="none") if self._ignores else settings).given().items()
        ):
            self._theory.configure(key, value)

    def choose(self, settings: Settings, *, quietly: bool = False) -> None:
        """Take the settings of a script's `attach`. They come last, and so they win."""
        flag = None if quietly else self._given.semantics
        if flag and settings.semantics and parse_semantics(flag) != parse_semantics(settings.semantics):
            text = f"warning: the program sets the semantics to {settings.semantics}, in place of {flag}\n"
            self.messages.warn(MessageCode.Other, text)
        self._given = settings.over(self._given)
        self._configure(settings)

    def _take_constants(self, found: Settings) -> None:
        """For the constants of statements that came after the program."""
        self._configure(
            Settings(*(new if old is None else None for old, new in zip(self._given, found, strict=True)))
        )

    def promise_to_ground_once(self) -> None:
        """For `ground_once=True`."""
        if self._untouched or self.mode is Mode.ONCE:
            return
        if self.parts or self.solve_calls:
            raise PreferenceError(BROKEN_PROMISE.format("this Control has grounded already"))
        self._theory.set_mode(Mode.ONCE)

    def add(self, sections: Sequence[Section]) -> None:
        """Add more statements, for a `main` or a host."""
        self._take_constants(Settings.of_constants(self.control.get_const).over(settings_in(sections, ())))
        if self.mode is not Mode.ONCE:
            self._release()
        self._theory.take_sections(self.control, self._run_scripts(sections))
        if not self._holds:
            self._theory.load(self.control)

    def add_statement(self, statement: ast.AST, add: Callable[[ast.AST], None]) -> None:
        """The same for a statement on its way to a builder's `add`."""
        if statement.ast_type == ast.ASTType.Script and self._scripts and statement.name == "python":
            file, line, _ = statement.location.begin
            self._scripts.execute(file, line, statement.code)
        else:
            self._theory.take_tree(statement, add, holds=self._holds)

    def constant(self, name: str) -> Symbol | None:
        """As `Control.get_const`, but it also knows the statements that wait."""
        value, waiting = self.control.get_const(name), self._theory.waiting.sections
        return (
            constants_in(waiting, outer=self.control.get_const)(name) if value is None and waiting else value
        )

    def open_backend(self) -> None:
        """Call this before a script or a host opens the backend."""
        self._theory.check_promise("the backend would add more")
        self.before_change()
        if not self._untouched:
            self._theory.record(self.control)

    def before_change(self) -> None:
        """Call this wherever clingo would clean up: before a step grounds or sets an external."""
        if self.cleans_up and not self._untouched:
            self._theory.preparation.before_change(self.control)

    def ground_parts(self, parts: Parts, context: object = None) -> None:
        self._last_context = context or self.context
        ground = partial(self._ground, context=self._last_context)
        self.parts += parts
        if self._untouched:
            ground(parts)
            return
        if self.mode is not Mode.ONCE:
            self._release()
        elif self._holds and not self.program.sections and not self._theory.is_recording:
            self._refuse_unseen(parts, ground)
        self._take_constants(Settings.of_constants(self.constant))
        self.messages.repeats = self.mode is not Mode.ONCE
        self.before_change()
        self._theory.ground(self.control, parts, ground)

    def _refuse_unseen(self, parts: Parts, ground: Callable[[Parts], None]) -> None:
        """Nothing of ours is loaded yet, so whatever this grounds has come before the theory."""
        if not self._theory.has_grounded:
            ground(parts)
            if self.control.symbolic_atoms.signatures or self.control.is_conflicting:
                raise PreferenceError(_UNSEEN)

    def _ground(self, parts: Parts, context: object) -> None:
        self.control.ground(parts, context)
        self.messages.check_logger()

    def solve(self, assumptions: Assumptions = (), **options: Any) -> Any:
        """Prepare and solve. The arguments and the result are those of `Control.solve`."""
        self.prepare()
        if not self._untouched and str(self.control.configuration.stats) != "0":
            options["on_statistics"] = _both(
                self._theory.preparation.on_statistics, options.get("on_statistics")
            )
        self.messages.check_logger()
        self.solve_calls += 1
        self.assumptions = list(assumptions or ())
        if self.on_each_model:
            options["on_model"] = _both(self.on_each_model, options.get("on_model"))
        if on_core := options.get("on_core"):
            options["on_core"] = lambda core: on_core(_users_core(self._theory, core))
        if self._interruptible:
            exhausted = self._exhausted
            options["on_finish"] = _both(
                lambda result: exhausted.append(result.exhausted), options.get("on_finish")
            )
            outcome = solve(self.control, self.assumptions, self.deadline, **options)
        else:
            outcome = self.control.solve(self.assumptions, **options)
        if not isinstance(outcome, SolveResult):
            theory, core = self._theory, outcome.core
            outcome.core = lambda: _users_core(theory, core())
        return outcome


def _users_core(theory: Theory, core: Sequence[int]) -> list[int]:
    """clasp assumes the value of each external, so ours can be in a core."""
    return [literal for literal in core if not theory.is_own_external(abs(literal))]


def _both(ours: Callable[..., None], theirs: Callable[..., T] | None) -> Callable[..., T | None]:
    def call(*arguments: object) -> T | None:
        ours(*arguments)
        return theirs(*arguments) if theirs else None

    return call
