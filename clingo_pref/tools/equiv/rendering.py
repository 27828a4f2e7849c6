"""Verdicts and removals as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ...errors import message
from .results import N_STRONG, ORDINARY, SIDES, STRONG, UNIFORM, Difference, Equivalence, Simplification
from .strong import CONTRIBUTING, HERE_AND_THERE, PRIORITIES

_ADVERBS = {ORDINARY: "", UNIFORM: "uniformly ", STRONG: "strongly ", N_STRONG: "n-strongly "}


def verdict_text(verdict: Equivalence, labels: Sequence[str]) -> str:
    """`labels` are what to call the two programs."""
    return "\n".join(_verdict_lines(verdict, dict(zip(SIDES, labels, strict=True))))


def _verdict_lines(verdict: Equivalence, labels: dict[str, str]) -> Iterator[str]:
    under = "with priorities ignored" if verdict.semantics == "none" else f"under {verdict.semantics}"
    yield f"{'' if verdict else 'not '}{_ADVERBS[verdict.notion]}equivalent {under}"
    for difference in verdict.differences:
        yield _headline(difference, labels)
        yield from (
            f"  {at}: {rule}" for at, rule in zip(difference.locations, difference.rules, strict=True)
        )
    if verdict.answer is not None and verdict.only_in is not None:
        if verdict.witness:
            yield "Add to both:"
            yield from (f"  {line}" for line in verdict.witness.splitlines())
        opening = (
            "Only"
            if verdict.witness is None
            else "Then only"
            if verdict.witness
            else "With nothing added, only"
        )
        yield f"{opening} {labels[verdict.only_in]} has the answer:"
        yield f"  {{{', '.join(map(str, verdict.answer))}}}"
    yield from (f"note: {note}" for note in verdict.notes)


def _headline(difference: Difference, labels: dict[str, str]) -> str:
    one, other = labels[difference.only_in], labels[SIDES[1 - SIDES.index(difference.only_in)]]
    return {
        HERE_AND_THERE: f"The here-and-there models differ. This rule does not follow from {other}:",
        PRIORITIES: f"The priorities differ. Only in {one} is the first of these rules above the second:",
        CONTRIBUTING: f"The contributing rules differ. This rule can apply, and has no match in {other}:",
    }[difference.condition]


def verdict_json(verdict: Equivalence) -> dict[str, object]:
    return {
        "equivalent": verdict.equivalent,
        "notion": verdict.notion,
        "semantics": verdict.semantics,
        "witness": verdict.witness,
        "answer": None if verdict.answer is None else list(map(str, verdict.answer)),
        "only_in": verdict.only_in,
        "differences": list(map(asdict, verdict.differences)),
        "notes": verdict.notes,
    }


def removals_text(result: Simplification) -> str:
    lines = [
        message(each.location, "info", f"removed the {each.kind} {each.text}", each.reason)
        for each in result.removed
    ]
    return "\n".join((lines or ["info: nothing is redundant"]) + [f"note: {note}" for note in result.notes])
