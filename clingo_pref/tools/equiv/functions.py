"""The library functions `equiv` and `simplify`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from ...errors import PreferenceError, error
from ...frontend.sources import File
from ...frontend.syntax import NOMORE
from ...program.semantics import Semantics, parse_semantics
from . import inputs, ordinary, rules, witness
from .editing import edited
from .inputs import BOOKKEEPING, Given, Input
from .reduction import Reduction
from .results import N_STRONG, NOTIONS, ORDINARY, SIDES, STRONG, Equivalence, Simplification
from .rules import RuleBase
from .solving import Progress, quiet
from .strong import Comparison


def equiv(
    first: Given,
    second: Given,
    *,
    notion: str = STRONG,
    semantics: str = "D",
    syntax: str = "auto",
    arguments: Sequence[str] = (),
    progress: Progress | None = None,
) -> Equivalence:
    """Whether two programs are equivalent. Each is a text, a `Path`, or a list of files.

    `notion` is `ordinary`, `strong` or `n-strong`. `arguments` are clingo's, for `-c`.
    `progress` is called with a few words whenever the search moves on.
    """
    notion, meaning = _parse_notion(notion, NOTIONS), parse_semantics(semantics)
    programs = inputs.read([inputs.text_and_files(first), inputs.text_and_files(second)], syntax)
    if notion == ORDINARY:
        return ordinary.compare(programs, _name(meaning), arguments, progress or quiet)
    return _compare(programs, notion, meaning, arguments, progress or quiet)


def simplify(
    text: str = "",
    *,
    files: Iterable[File] = (),
    notion: str = STRONG,
    semantics: str = "D",
    syntax: str = "auto",
    arguments: Sequence[str] = (),
    progress: Progress | None = None,
) -> Simplification:
    """An equivalent program from which no further rule, body literal or priority can be removed.

    `notion` is `strong` or `n-strong`. The result is checked as `equiv` would check it.
    """
    notion, meaning = _parse_notion(notion, (STRONG, N_STRONG)), parse_semantics(semantics)
    progress = progress or quiet
    paths: list[File] = [files] if isinstance(files, (str, os.PathLike)) else list(files)
    (program,) = inputs.read([(text, paths)], syntax)
    (base,) = _rule_bases([program], meaning, arguments)
    reduction = Reduction(base, notion, meaning, progress)
    result = edited(program.sections, reduction.statements, reduction.literals)
    pair = [program, *inputs.read([(result, [])], program.syntax)]
    verdict = _compare(pair, notion, meaning, arguments, lambda _: progress("checking the result"))
    if not verdict:
        raise error("<cmd>", "the simplified program failed its check", "please report this as a bug")
    notes = verdict.notes
    if reduction.removed and (arguments or any("#const" in each.source.code for each in program.sections)):
        notes += ("the result holds for the values that the constants have now",)
    return Simplification(result, tuple(reduction.removed), notion, _name(meaning), notes)


def _parse_notion(value: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise PreferenceError(
            f"error: unknown notion {value!r}\n  choose {', '.join(choices[:-1])} or {choices[-1]}"
        )
    return value.lower()


def _name(semantics: Semantics | None) -> str:
    return semantics.name if semantics else "none"


def _rule_bases(
    programs: Sequence[Input], semantics: Semantics | None, arguments: Sequence[str]
) -> list[RuleBase]:
    nomore = any(program.syntax == NOMORE for program in programs)
    return [rules.read(each, arguments, nomore=nomore, ordered=semantics is not None) for each in programs]


def _compare(
    programs: Sequence[Input],
    notion: str,
    semantics: Semantics | None,
    arguments: Sequence[str],
    progress: Progress,
) -> Equivalence:
    first, second = bases = _rule_bases(programs, semantics, arguments)
    progress("searching for a difference")
    comparison = Comparison(first, second, notion, semantics)
    differences = tuple(comparison.differences(second)) if notion == STRONG else ()
    gap = comparison.gap() if differences or notion == N_STRONG else None
    equivalent = not differences and gap is None
    notes = [BOOKKEEPING] * any(program.syntax == NOMORE for program in programs)
    if equivalent:
        notes += _caveats(
            first, second, notion == STRONG and semantics is not None and not comparison.by_rule
        )
    elif semantics and comparison.by_rule and not comparison.ordered and gap is None:
        notes.append(
            "only added priorities tell them apart; --semantics=none tests classical strong equivalence"
        )
    if gap is None:
        return Equivalence(equivalent, notion, _name(semantics), differences=differences, notes=tuple(notes))
    progress("checking the witness")
    found = witness.build(gap, bases, semantics if comparison.ordered else None)
    witness.confirm(found, programs, bases, _name(semantics), arguments)
    return Equivalence(
        False,
        notion,
        _name(semantics),
        found.answer,
        SIDES[found.side],
        found.text,
        differences,
        tuple(notes),
    )


def _caveats(first: RuleBase, second: RuleBase, classical: bool) -> Iterator[str]:
    if classical:
        yield "with no priorities, this is classical strong equivalence: it covers added rules only"
    for base in (first, second):
        higher, lower = {x.higher for x in base.priorities}, {x.lower for x in base.priorities}
        # A name between two others passes priority on. One at an end is a slip, or waits for a later file.
        if loose := (higher ^ lower) - {rule.name for rule in base.rules}:
            yield f"no rule is named {min(loose)}, and added rules are taken to have names of their own"
            break
    if first.shows != second.shows:
        yield "the #show statements differ; the strong notions compare all atoms"
