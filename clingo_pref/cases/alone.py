"""The general route: one case in a `Run` of its own. It takes every rule base."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from typing import Any

from ..clingo5 import c_api
from ..clingo5.c_api import RawSymbol
from ..errors import PreferenceError
from ..solver.run import Run
from ..solver.searching import Deadline
from ..syntax.messages import mute
from .calls import Calls
from .operations import OVERFLOWS
from .probes import EXCUSED, FOUND, Finds
from .records import Case
from .verdicts import ARITHMETIC, NO_ANSWER, Found, Judge, Outputs, Precedence, Verdict


class Alone:
    def __init__(self, first: Run, judge: Judge, calls: Calls) -> None:
        """`first` has compiled `Probed.alone`."""
        self._program, self._compiled = first.program, first.compiled
        self._judge, self._calls = judge, calls

    def decide(self, case: Case, deadline: Deadline) -> Verdict | None:
        """None if the case has no preferred answer, for a cause that is yet to be found. Raises TimeoutError."""
        self._calls.start([case])
        try:
            run = Run(
                self._program,
                compiled=self._compiled,
                logger=mute,
                context=self._calls.context,
                deadline=deadline,
            )
            run.ground()
            with run.messages.failures():
                return _Search(run, self._judge, self._calls).verdict()
        except PreferenceError as problem:
            if "Integer overflow" in str(problem):
                return Verdict(
                    ARITHMETIC, f"the weights of a #sum over choices add up to a value that {OVERFLOWS}"
                )
            # It is this case that makes a cycle of the priorities, or gives a name two ranks.
            return Verdict(NO_ANSWER, " ".join(str(problem).split()))


class _Search:
    def __init__(self, run: Run, judge: Judge, calls: Calls) -> None:
        self._run, self._judge, self._calls = run, judge, calls
        self._naming = run.naming(heads=False) if run.semantics else None
        atoms = run.control.symbolic_atoms
        self._facts: list[Found] = []
        self._open: dict[int, Found] = {}
        """By their literals."""
        for atom in atoms.by_signature(FOUND, 3):
            found = tuple(map(c_api.raw, atom.symbol.arguments))
            if atom.is_fact:
                self._facts.append(found)
            elif atom.literal:
                self._open[atom.literal] = found
        self._excuses = {
            atom.symbol.arguments[0].number: atom.literal for atom in atoms.by_signature(EXCUSED, 1)
        }
        settings: Any = run.control.configuration.solve
        self._settings, self._optimises = settings, not settings.opt_mode.startswith("ignore")
        settings.enum_mode, settings.project, settings.models = "auto", "no", "0"

    def verdict(self) -> Verdict | None:
        """None if there is no answer, and no single constraint is to blame."""
        if faults := self._judge.faults(self._facts, self._calls.failure):
            return faults
        for probe in sorted({each[0] for each in self._open.values()} & self._judge.suspicious):
            if faults := self._faults(probe):
                return faults
        return self._outputs() or self._violations()

    def _faults(self, probe: RawSymbol) -> Verdict | None:
        """In any preferred answer, since a wrong value can also keep an answer from being optimal."""
        judge, failure = self._judge, self._calls.failure
        facts = [each for each in self._facts if each[0] == probe]
        own = {literal: each for literal, each in self._open.items() if each[0] == probe}
        if judge.probes[probe].finds is not Finds.ADDEND:
            own = {literal: each for literal, each in own.items() if judge.faults([each], failure)}
        elif not judge.may_overflow([*facts, *own.values()]):
            own = {}
        for true in self._answers(list(own), "ignore", judge.probes[probe].excuses) if own else ():
            if faults := judge.faults([*facts, *map(own.__getitem__, true)], failure):
                return faults
        return None

    def _outputs(self) -> Verdict | None:
        judge, naming = self._judge, self._naming
        own = {
            literal: each
            for literal, each in self._open.items()
            if each[0] not in judge.suspicious | judge.constraints
        }
        priorities = {atom for atoms in naming.stated.values() for atom, _ in atoms} if naming else set()
        fixed = priorities & naming.program.ground.facts if naming else set()
        answers: list[Outputs] = []
        for true in self._answers([*own, *(priorities - fixed)], "optN" if self._optimises else "ignore"):
            found = [*self._facts, *(own[each] for each in true if each in own)]
            answers.append(Outputs(judge, found, Precedence(naming, fixed.union(true))))
            if disagreement := judge.disagreement([answers[0], answers[-1]]):
                return disagreement
        return judge.agreement(answers) if answers else None

    def _violations(self) -> Verdict | None:
        """The constraints of which each alone leaves no answer."""
        judge, everything = self._judge, frozenset(self._excuses)
        own = {literal: each for literal, each in self._open.items() if each[0] in judge.constraints}
        true = self._first(list(own), everything)
        found = [] if true is None else [*self._facts, *map(own.__getitem__, true)]
        violated = {each[0] for each in found} & judge.constraints
        fatal = {
            each for each in violated if self._first([], everything - judge.probes[each].excuses) is None
        }
        return judge.violations(each for each in found if each[0] in fatal)

    def _first(self, watched: list[int], excused: frozenset[int]) -> list[int] | None:
        with closing(self._answers(watched, "ignore", excused)) as answers:
            return next(answers, None)

    def _answers(
        self, watched: list[int], opt_mode: str, excused: frozenset[int] = frozenset()
    ) -> Generator[list[int], None, None]:
        """The true ones among the watched atoms, once for each way in which the answers have them."""
        self._settings.opt_mode = opt_mode
        assumed = [literal if number in excused else -literal for number, literal in self._excuses.items()]
        with self._run.solve(assumed, yield_=True) as search:
            for model in search:
                if model.optimality_proven or not model.cost or opt_mode == "ignore":
                    values = [each if model.is_true(each) else -each for each in watched]
                    yield [each for each in values if each > 0]
                    if not values:
                        return
                    model.context.add_nogood(values)
            if not search.get().exhausted:
                raise TimeoutError
