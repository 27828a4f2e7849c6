"""`why` for one case of a rule base."""

from __future__ import annotations

from clingo import Function, Symbol, SymbolType

from ...cases.calls import Calls
from ...cases.fields import Field
from ...cases.loaded import Loaded
from ...cases.records import Case, section_of
from ...cases.verdicts import ARITHMETIC
from ...clingo5 import c_api
from ...errors import PreferenceError
from ...solver.run import Run
from ...solver.searching import Deadline
from ...syntax.messages import mute
from ...syntax.terms import ANY, Compound, Term
from ..common.output import Progress, quiet
from .asking import why_in
from .results import WhyResult


def why_in_case(loaded: Loaded, case: Case, asked: Term, progress: Progress = quiet) -> WhyResult:
    """A reason would take a value that has wrapped for true, so a case with a fault of arithmetic gets none."""
    for verdict in list(loaded.decide([case])) if loaded.fields.outputs else ():
        if verdict.status == ARITHMETIC:
            raise PreferenceError(
                f"error: this case has no decision, since its arithmetic goes wrong:\n  {verdict.detail}"
            )
    program = loaded.without_scripts.with_facts([section_of(loaded.fields, case)])
    run = Run(
        program, logger=mute, context=Calls(loaded.functions).context, deadline=Deadline(loaded.timeout)
    )
    return why_in(run, asked, progress)


def output_atom(case: Case, output: Field, value: Symbol | None = None) -> Term:
    """The atom that gives an output a value in the case. With None, it is any value."""
    key = _key(case)
    if output.is_bool:
        return Function(output.name, [key])
    return Compound(output.name, (key, ANY)) if value is None else Function(output.name, [key, value])


def with_key(case: Case, atom: Symbol) -> Symbol:
    """A key is a string, so `fee(pen,500)` would be false in the case pen. It surely means `fee("pen",500)`."""
    key, arguments = _key(case), atom.arguments
    if key.type == SymbolType.String and arguments and str(arguments[0]) == key.string:
        return Function(atom.name, [key, *arguments[1:]], atom.positive)
    return atom


def _key(case: Case) -> Symbol:
    if case.mistakes:
        raise PreferenceError(
            f"error: the rules never saw this case, since it is bad input:\n  {case.mistakes}"
        )
    return c_api.symbol(case.terms[0])
