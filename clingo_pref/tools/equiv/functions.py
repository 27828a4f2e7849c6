"""The library functions `equiv` and `simplify`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...errors import PreferenceError, error
from ...frontend.as_written.rules import WrittenProgram
from ...frontend.sources import File
from ...frontend.syntax import NOMORE
from ...solver.settings import Settings
from ...solver.source import SourceProgram
from ..common.progress import Progress, quiet
from . import ordinary, rules, uniform, witness
from .editing import edited
from .inputs import BOOKKEEPING, Given, read_both, reread, semantics_name
from .removing import Removing
from .results import N_STRONG, NOTIONS, ORDINARY, SIDES, STRONG, UNIFORM, Equivalence, Simplification
from .strong import Comparison


def equiv(
    first: Given,
    second: Given,
    *,
    notion: str = STRONG,
    semantics: str | None = None,
    syntax: str | None = None,
    arguments: Sequence[str] = (),
    progress: Progress | None = None,
) -> Equivalence:
    """Whether two programs are equivalent. Each is a text, a `Path`, or a list of files.

    `notion` is `ordinary`, `uniform`, `n-strong` or `strong`. `arguments` are clingo's, for `-c`.
    `progress` is called with a few words whenever the search moves on.
    """
    notion = _parse_notion(notion, NOTIONS)
    programs = read_both((first, second), Settings(semantics, syntax), arguments)
    if notion == ORDINARY:
        return ordinary.compare(programs, progress or quiet)
    return _compare(programs, notion, progress or quiet)


def simplify(
    text: str = "",
    *,
    files: Iterable[File] = (),
    notion: str = STRONG,
    semantics: str | None = None,
    syntax: str | None = None,
    arguments: Sequence[str] = (),
    progress: Progress | None = None,
) -> Simplification:
    """An equivalent program from which no further rule, body literal or priority can be removed.

    `notion` is `strong` or `n-strong`. The result is checked as `equiv` would check it.
    """
    notion, progress = _parse_notion(notion, (STRONG, N_STRONG)), progress or quiet
    program = SourceProgram.read(text, files, Settings(semantics, syntax), arguments)
    base = rules.read(program, nomore=program.syntax == NOMORE)
    removing = Removing(base, notion, program.semantics, progress)
    result = edited(program.sections, removing.statements, removing.literals)
    verdict = _compare([program, reread(program, result)], notion, lambda _: progress("checking the result"))
    if not verdict:
        raise error("<cmd>", "the simplified program failed its check", "please report this as a bug")
    notes = verdict.notes
    if removing.removed and (arguments or any("#const" in each.source.code for each in program.sections)):
        notes += ("the result holds for the values that the constants have now",)
    if program.is_translated:
        notes += ("the result is in the native syntax, not in plp's",)
    return Simplification(result, tuple(removing.removed), notion, verdict.semantics, notes)


def _parse_notion(value: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise PreferenceError(
            f"error: unknown notion {value!r}\n  choose {', '.join(choices[:-1])} or {choices[-1]}"
        )
    return value.lower()


def _compare(programs: Sequence[SourceProgram], notion: str, progress: Progress) -> Equivalence:
    nomore = any(program.syntax == NOMORE for program in programs)
    first, second = bases = [rules.read(program, nomore=nomore) for program in programs]
    semantics = programs[0].semantics
    notes = [BOOKKEEPING] * nomore
    verdict = Equivalence(True, notion, semantics_name(programs[0]))
    progress("searching for a difference")
    if notion == UNIFORM:
        found = uniform.find_witness(programs, bases, progress)
    else:
        comparison = Comparison(first, second, notion, semantics)
        differences = tuple(comparison.differences(second)) if notion == STRONG else ()
        gap = comparison.gap() if differences or notion == N_STRONG else None
        found = gap and witness.build(gap, bases, semantics if comparison.ordered else None)
        verdict = replace(verdict, equivalent=not differences, differences=differences)
        if semantics and not gap:
            if differences and comparison.by_rule and not comparison.ordered:
                notes.append(
                    "only added priorities tell them apart; --semantics=none tests classical strong equivalence"
                )
            elif not differences and notion == STRONG and not comparison.by_rule:
                notes.append(
                    "with no priorities, this is classical strong equivalence: it covers added rules only"
                )
    if found is None:
        return replace(verdict, notes=(*notes, *(_caveats(first, second, notion) if verdict else ())))
    progress("checking the witness")
    witness.confirm(found, programs, bases)
    return replace(
        verdict,
        equivalent=False,
        answer=found.answer,
        only_in=SIDES[found.side],
        witness=found.text,
        notes=tuple(notes),
    )


def _caveats(first: WrittenProgram, second: WrittenProgram, notion: str) -> Iterator[str]:
    for base in (first, second) if notion != UNIFORM else ():
        higher, lower = {x.higher for x in base.priorities}, {x.lower for x in base.priorities}
        # A name between two others passes priority on. One at an end is a slip, or waits for a later file.
        if loose := (higher ^ lower) - {rule.name for rule in base.rules}:
            yield f"no rule is named {min(loose)}, and added rules are taken to have names of their own"
            break
    if set(map(str, first.shows)) != set(map(str, second.shows)):
        compare = "this notion compares" if notion == UNIFORM else "the strong notions compare"
        yield f"the #show statements differ; {compare} all atoms"
