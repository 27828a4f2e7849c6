"""Traces and three-valued models as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from clingo import Symbol

from ...paper.coloring import MINUS, PENDING, PLUS
from .results import ColoringStep, ThreeValuedModel, Trace, TracedRule
from .sequences import FORMULAS

_STYLES = {PLUS: "32", MINUS: "31", PENDING: "33", "strong": "1"}
_WIDEST = 48
"""One long rule or name does not push the others' columns further than this."""


def _width(texts: Iterable[str]) -> int:
    return max((len(text) for text in texts if len(text) <= _WIDEST), default=0)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _line(title: str, symbols: Iterable[Symbol]) -> str:
    return " ".join([title, *map(str, symbols)])


class _Page:
    def __init__(self, rules: Sequence[TracedRule], steps: Sequence[ColoringStep], colour: bool) -> None:
        self._rules, self._colour = rules, colour
        self._label = _width(rule.label for rule in rules)
        self._number = len(str(len(steps))) + 2
        self._operator = _width(step.operator for step in steps)

    def paint(self, text: str, style: str = "strong") -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._colour else text

    def rules(self) -> Iterator[str]:
        yield self.paint("Rules")
        width = _width(rule.text for rule in self._rules)
        for rule in self._rules:
            yield f"  {rule.label:{self._label}}  {rule.text:{width}}  {rule.location or 'implicit'}"

    def step(self, step: ColoringStep) -> Iterator[str]:
        lines = [
            f"{self.paint(f'{change.color} {change.rule:{self._label}}', change.color)}  {change.reason}"
            for change in step.changes
        ]
        lines += [f"height {height}: {' '.join(rules)}" for height, rules in enumerate(step.heights, 1)]
        if step.failure:
            lines.append(f"{self.paint('dead end:', MINUS)} {step.failure}")
        margin = f"{step.number:{self._number}}  {step.operator:{self._operator}}"
        for line in lines or ["no change"]:
            yield f"{margin}  {line}"
            margin = " " * len(margin)


def trace_lines(trace: Trace, *, dead_ends: bool = True, colour: bool = False) -> Iterator[str]:
    """The whole search, or without `dead_ends` the sequence of each answer."""
    page = _Page(trace.rules, trace.search, colour)
    yield from page.rules()
    if trace.priorities:
        yield page.paint("Priorities" if trace.semantics != "none" else "Priorities (ignored)")
        names = {rule.name for rule in trace.rules}
        for pair in trace.priorities:
            unused = " or ".join(name for name in pair if name not in names)
            yield f"  {' > '.join(pair)}" + (f"  (no ground rule is named {unused})" if unused else "")
    under = "" if trace.semantics == "none" else f" under {trace.semantics}"
    yield ""
    yield f"{page.paint(f'Sequence {trace.sequence}{under}:')} {FORMULAS[trace.sequence]}"
    ends = {
        answer.steps[-1].number: _line(page.paint(f"Answer {number}:"), answer.atoms)
        for number, answer in enumerate(trace.answers, 1)
    }
    previous = 0
    for step in trace.search if dead_ends else [step for answer in trace.answers for step in answer.steps]:
        if step.parent != previous:
            yield f"back to step {step.parent}" if step.parent else "back to the empty coloring"
        yield from page.step(step)
        previous = step.number
        if previous in ends:
            yield ends[previous]
    noun = "preferred answer set" if trace.priorities and under else "answer set"
    found = _count(len(trace.answers), noun) if trace.answers else f"No {noun}"
    dead = _count(sum(step.failure is not None for step in trace.search), "dead end")
    more = "" if trace.exhausted else " There may be more answers: -n 0 searches to the end."
    yield ""
    yield f"{found}, {_count(trace.choices, 'choice')}, {dead}.{more}"


def model_lines(model: ThreeValuedModel, *, colour: bool = False) -> Iterator[str]:
    page = _Page(model.rules, model.steps, colour)
    yield from page.rules()
    yield ""
    title, formula = ("Fitting", "P*") if model.model == "fitting" else ("Well-founded", "(PU)*")
    yield f"{page.paint(f'{title} model:')} {formula}"
    for step in model.steps:
        yield from page.step(step)
    yield ""
    yield _line(page.paint("true:", PLUS), model.true)
    yield _line(page.paint("false:", MINUS), model.false)
    yield _line(page.paint("unknown:", PENDING), model.unknown)
    for label in model.violated:
        yield f"The model violates the constraint {label}, so there is no answer set."


def _steps(steps: Iterable[ColoringStep]) -> list[dict[str, object]]:
    return [{**vars(step), "changes": [vars(change) for change in step.changes]} for step in steps]


def trace_json(trace: Trace, *, dead_ends: bool = True) -> dict[str, object]:
    answers = [
        {"atoms": list(map(str, answer.atoms)), "choices": answer.choices, "steps": _steps(answer.steps)}
        for answer in trace.answers
    ]
    return {
        "sequence": trace.sequence,
        "semantics": trace.semantics,
        "rules": [vars(rule) for rule in trace.rules],
        "priorities": trace.priorities,
        "answers": answers,
        "choices": trace.choices,
        "exhausted": trace.exhausted,
        **({"search": _steps(trace.search)} if dead_ends else {}),
    }


def model_json(model: ThreeValuedModel) -> dict[str, object]:
    return {
        "model": model.model,
        "true": list(map(str, model.true)),
        "false": list(map(str, model.false)),
        "unknown": list(map(str, model.unknown)),
        "violated": model.violated,
        "rules": [vars(rule) for rule in model.rules],
        "steps": _steps(model.steps),
    }
