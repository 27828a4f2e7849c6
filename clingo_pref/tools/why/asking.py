"""The library function `why`."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from typing import Any

from clingo import Symbol, SymbolType

from ...errors import PreferenceError
from ...reasons.atom import outcome
from ...reasons.clash import Clash, cause_of_no_answer, find_clash
from ...reasons.instances import Answer
from ...reasons.model import Outcome
from ...reasons.rule_index import RuleIndex
from ...solver.run import Run
from ...solver.searching import Deadline
from ...syntax.files import File
from ...syntax.messages import Logger
from ...syntax.program import SourceProgram
from ...syntax.settings import Settings
from ...syntax.terms import Term, can_be, opposite, signature, text_of
from ..common.arguments import parse_symbol
from ..common.output import Progress, quiet
from .results import WhyResult, excerpts


def why(
    text: str = "",
    files: Iterable[File] = (),
    *,
    atom: str | Symbol,
    semantics: str | None = None,
    syntax: str | None = None,
    arguments: Sequence[str] = (),
    logger: Logger | None = None,
    context: object = None,
    timeout: float | None = None,
    progress: Progress = quiet,
) -> WhyResult:
    """Why a ground atom is in the preferred answers (the optimal ones, under `#minimize`), or is not.

    >>> result = why("age(eve,21).  young(P) :- age(P,A), A < 20.", atom="young(eve)")
    >>> result.verdict, result.answers[0].atoms["young(eve)"].rules[0].literal
    ('never', '21 < 20')

    After `timeout` seconds, TimeoutError is raised. `progress` is told what the work is at.
    """
    asked = parse_atom(atom)
    deadline = Deadline(timeout)
    program = SourceProgram.read(text, files, Settings(semantics, syntax), arguments)
    progress("grounding")
    return why_in(Run(program, logger=logger, context=context, deadline=deadline), asked, progress)


def why_in(run: Run, asked: Term, progress: Progress = quiet) -> WhyResult:
    """For a run that has not grounded. An atom with variables stands for the least that fits and is in an answer."""
    run.ground()
    rules = RuleIndex(run)
    _check_predicate(asked, rules)
    progress("solving")
    with run.messages.failures():
        asked = asked if isinstance(asked, Symbol) else _least_instance(rules, asked)
        found, cost = _one_answer_for_each_outcome(rules, asked)
        progress("finding the reasons" if found else "finding the clash")
        answers = sorted(
            (outcome(Answer(rules, atoms), asked) for atoms in found), key=lambda each: not each.holds
        )
    clash = None if answers else cause_of_no_answer(run)
    forced = _forced_by(run, asked, answers) if isinstance(asked, Symbol) else None
    return WhyResult(
        atom=text_of(asked),
        semantics=run.semantics.name if run.semantics else "none",
        answers=tuple(answers),
        cost=tuple(cost),
        clash=clash,
        forced_by=forced.culprits if forced else (),
        files=tuple(source.name for source in run.reader.sources + run.program.reader.sources),
        sources=excerpts(rules.sources, answers, clash or forced),
    )


def _forced_by(run: Run, atom: Symbol, answers: Sequence[Outcome]) -> Clash | None:
    """If a choice bears on the atom and yet all answers agree, "it is not chosen" is only half the reason."""
    if len(answers) != 1:
        return None
    (answer,) = answers
    kinds = {
        rule.kind for reason in (*answer.atoms.values(), *answer.patterns.values()) for rule in reason.rules
    }
    return find_clash(run, [(atom, not answer.holds)]) if kinds & {"choice", "disjunction"} else None


def parse_atom(atom: str | Symbol) -> Symbol:
    symbol = parse_symbol(atom)
    if symbol.type != SymbolType.Function or not symbol.name:
        raise PreferenceError(f"error: not an atom: {symbol}\n  give one such as 'p(a,1)'")
    return symbol


def _check_predicate(atom: Term, rules: RuleIndex) -> None:
    name, arity = signature(atom)
    if {(name, arity), (opposite(name), arity)} & rules.predicates:
        return
    known = sorted(rules.predicates, key=lambda each: (abs(each[1] - arity), each))
    nearest = difflib.get_close_matches(name, {each for each, _ in known}, n=1, cutoff=0.5)
    hint = "give an atom of the program; a term that only #show makes is none"
    for other in (each for each in known if each[0] in nearest):
        same = other[0] + text_of(atom).removeprefix(name)
        hint = f"did you mean {same if other[1] == arity else f'{other[0]}/{other[1]}'}?"
        break
    raise PreferenceError(f"error: the program has no predicate {name}/{arity}\n  {hint}")


def _least_instance(rules: RuleIndex, pattern: Term) -> Term:
    """The pattern itself, if no answer has an instance of it."""
    atoms = (each.symbol for each in rules.run.control.symbolic_atoms.by_signature(*signature(pattern)))
    for atom in sorted(each for each in atoms if can_be(pattern, each)):
        if any(atom in answer for answer in _one_answer_for_each_outcome(rules, atom)[0]):
            return atom
    return pattern


def _one_answer_for_each_outcome(rules: RuleIndex, atom: Term) -> tuple[list[Sequence[Symbol]], list[int]]:
    """The true atoms of each, and their cost."""
    run = rules.run
    settings: Any = run.control.configuration.solve
    settings.enum_mode, settings.project, settings.models, settings.opt_mode = "auto", "no", "0", "opt"
    entry = run.control.symbolic_atoms[atom] if isinstance(atom, Symbol) else None
    literal = entry.literal if entry is not None and not entry.is_fact else 0
    assumed = list(run.assumptions)
    answers: list[Sequence[Symbol]] = []
    cost: list[int] = []
    holds = False
    with run.solve(assumed, yield_=True) as search:
        for model in search:
            answers, cost, holds = (
                [rules.true_atoms(model)],
                model.cost,
                bool(literal) and model.is_true(literal),
            )
            if not cost:
                break
    if answers and literal:
        settings.opt_mode = ",".join(["enum", *map(str, cost)]) if cost else "ignore"
        with run.solve([*assumed, -literal if holds else literal], yield_=True) as search:
            if (model := search.model()) is not None:
                answers.append(rules.true_atoms(model))
    run.assumptions = assumed
    return answers, cost
