"""The shortcut: cases that the grounder settles, many in one call. `lifting` has the rules and their conditions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from clingo import Number, Observer, ast
from clingo.control import Control

from ..clingo5 import c_api
from ..clingo5.c_api import RawSymbol
from ..clingo5.domains import Domains, Entry
from ..compiler.loading import Trees
from ..compiler.translation import UntranslatableError
from ..errors import PreferenceError
from ..solver.run import Run
from ..solver.searching import Deadline, Search
from ..syntax.arguments import constants
from ..syntax.building import NOWHERE
from ..syntax.messages import mute
from ..syntax.program import SourceProgram
from .calls import Calls
from .lifting import LIFTED_FOUND, OPEN, PART, STEP, Lifter
from .records import Case
from .verdicts import Found, Judge, Outputs, Precedence, Verdict

_CASES_PER_CONTROL = 2000
"""A new Control has to load the rules, and an old one holds the atoms of all its cases."""
_OPEN = c_api.raw(Number(OPEN))


class _OnlyFacts(Observer):
    def __init__(self) -> None:
        self.holds = True

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.holds &= len(head) == 1 and not choice and not body

    def weight_rule(self, *_: Any) -> None:
        self.holds = False


class Together:
    """Raises UntranslatableError, with the reason, for a rule base that needs the general route."""

    def __init__(self, run: Run, judge: Judge, calls: Calls, width: int, seconds: float | None) -> None:
        """The run is that of `Probed.together`, and has grounded nothing."""
        self._judge, self._calls, self._seconds = judge, calls, seconds
        self._options = [f"--const={each}" for each in constants(run.program.arguments)]
        lifter, self._deadline = Lifter(run.compiled, width), Deadline(seconds)
        calls.start([])
        try:
            self._lift(run.program, lifter)
        except (PreferenceError, TimeoutError) as problem:
            raise UntranslatableError(str(problem)) from None
        self._control: Control | None = None
        self._domains = Domains()
        self._cases = 0
        """How many the Control has had. This tells its ground calls apart."""

    def _lift(self, program: SourceProgram, lifter: Lifter) -> None:
        run = Run(
            program,
            compiled=lifter.compiled,
            sieve=lifter.sift,
            logger=mute,
            context=self._calls.context,
            deadline=self._deadline,
        )
        run.ground()
        naming = run.naming(heads=False)
        self._precedence = Precedence(naming if run.semantics else None)
        self._lifted = lifter.result(naming.hidden.domains.predicates)
        self._may_not_end = self._seconds is not None or self._lifted.is_recursive
        facts = _OnlyFacts()
        self._deadline.restart()
        self._new_control(facts)
        if not facts.holds or naming.program.derived or self._calls.failed:
            raise UntranslatableError("the rules that read no input leave something open")

    def decide(self, cases: Sequence[Case]) -> list[Verdict | None]:
        """None for each case that has to be decided alone. Raises TimeoutError if all together take too long."""
        if not cases:
            return []
        self._deadline.restart()
        control, self._control = self._control, None
        if control is None:
            control, self._domains, self._cases = self._new_control(), Domains(), 0
        numbers = self._calls.start(cases)
        self._cases += len(cases)
        control.ground([(PART, [Number(self._cases)])], self._calls.context)
        self._deadline.check()
        if LIFTED_FOUND not in self._domains.predicates:
            self._domains.update(control)
        atoms, unsettled = list(self._domains.unread_atoms(self, LIFTED_FOUND)), set(self._calls.failed)
        if not self._lifted.is_stratified:
            atoms = self._solved(control, atoms, numbers, unsettled)
        elif self._cases < _CASES_PER_CONTROL:
            self._control = control
        found: dict[RawSymbol, list[Found]] = {number: [] for number in numbers}
        for _, (_, case, probe, first, second) in atoms:
            found[case].append((probe, first, second))
        verdicts: dict[tuple[Found, ...], Verdict | None] = {}
        return [
            None
            if case in unsettled
            else verdicts.get(key := tuple(own)) or verdicts.setdefault(key, self._verdict(key))
            for case, own in found.items()
        ]

    def _verdict(self, found: Sequence[Found]) -> Verdict | None:
        judge, probes = self._judge, {each[0] for each in found}
        if _OPEN in probes:
            return None
        if not probes.isdisjoint(judge.suspicious) and (faults := judge.faults(found, self._calls.failure)):
            return faults
        answers = [Outputs(judge, found, self._precedence)]
        # To name the rules on each side takes the probes of the general route.
        return None if judge.disagreement(answers) else judge.agreement(answers)

    def _solved(
        self,
        control: Control,
        atoms: list[Entry],
        cases: Sequence[RawSymbol],
        unsettled: set[RawSymbol | None],
    ) -> list[Entry]:
        """The atoms of one answer. Adds to `unsettled` the cases that differ in another, or all if there is none."""
        true: list[Entry] | None = None
        others: dict[int, RawSymbol] = {}
        """The literals that are false in the first answer, with their cases."""
        with Search(control, deadline=self._deadline) as search:
            for model in search:
                if true is None:
                    true = [each for each in atoms if model.is_true(each[0])]
                    others = {-atom if model.is_true(atom) else atom: terms[1] for atom, terms in atoms}
                unsettled.update(case for literal, case in others.items() if model.is_true(literal))
                others = {literal: case for literal, case in others.items() if case not in unsettled}
                model.context.add_clause(list(others))
        if true is None:
            unsettled.update(cases)
        return true or []

    def _new_control(self, observer: Observer | None = None) -> Control:
        """One that has grounded the shared rules."""
        lifted = self._lifted
        # See `clasp_faults` for --eq=0.
        control = Control([*self._options, "--warn=none", "--models=0", "--eq=0"])
        if observer or lifted.is_stratified:
            control.register_observer(observer or Observer(), replace=True)
        if self._may_not_end:
            self._deadline.watch(control)
        for piece in lifted.pieces:
            piece.load(control)
        control.add("#show.")
        control.ground(context=self._calls.context)
        for at, trees in enumerate(lifted.shared):
            Trees([ast.Program(NOWHERE, f"{PART}{at}", []), *trees]).load(control)
            control.ground([(f"{PART}{at}", ())], self._calls.context)
        Trees([ast.Program(NOWHERE, PART, [ast.Id(NOWHERE, STEP)]), *lifted.rules]).load(control)
        return control
