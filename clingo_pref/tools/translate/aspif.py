"""The translation in aspif: the ground program as clingo wrote it, and our rules after it."""

from __future__ import annotations

import re

from clingo import MessageCode

from ...frontend.messages import Messages
from ...program.ground import Rule
from .snapshot import Snapshot
from .statements import read_output

_NEGATIVE_OUTPUT = re.compile(r"\n(4 \d+ -[_a-z'].*)")
_OUTPUT = re.compile(r"\n(4 .*)")
_EXTERNAL = re.compile(r"\n5 (\d+) \d")


def write_aspif(ground: str, snapshot: Snapshot, messages: Messages) -> str:
    ground = "asp 1 0 0\n" + ground
    if not snapshot.has_markers:
        guard = snapshot.guard
        ground = ground.replace(f"\n1 1 1 {guard} 0 0\n", "\n").replace(f"\n1 0 0 0 1 {-guard}\n", "\n")
    if snapshot.defined:
        # If one of our constraints refutes the rules of such an atom, clasp would make it external again.
        ground = _EXTERNAL.sub(lambda line: "" if int(line[1]) in snapshot.defined else line[0], ground)
    if term := _clashing_term(ground):
        messages.warn(
            MessageCode.Other,
            f"warning: both {term} and -{term} are shown, and one of them as a term\n"
            "  reading aspif, clingo drops the answers that show both: use clasp, or translate with --text\n",
        )
    rules = (*snapshot.assumed, *snapshot.requirements, *snapshot.components)
    return "".join((ground, *map(_line, rules), "0\n"))


def _line(rule: Rule) -> str:
    numbers = [1, int(rule.choice), len(rule.head), *rule.head]
    if rule.weights is None:
        numbers += 0, len(rule.body), *rule.body
    else:
        numbers += 1, rule.bound, len(rule.body)
        numbers += (number for pair in zip(rule.body, rule.weights, strict=True) for number in pair)
    return " ".join(map(str, numbers)) + "\n"


def _clashing_term(ground: str) -> str | None:
    """A symbol that is shown with its complement, where no constraint keeps the two apart."""
    negative: dict[str, list[list[int]]] = {}
    for term, condition in map(read_output, _NEGATIVE_OUTPUT.findall(ground)):
        negative.setdefault(term[1:], []).append(condition)
    if not negative:
        return None
    constraints = re.findall(r"\n1 0 0 0 [12] (.*)", ground)
    apart = {frozenset(map(int, body.split())) for body in constraints}
    facts = set(map(int, re.findall(r"\n1 0 1 (\d+) 0 0(?=\n)", ground)))
    # A fact is shown with no condition, but the constraint holds its atom.
    apart |= {body - facts for body in apart}
    for term, condition in map(read_output, _OUTPUT.findall(ground)):
        if any(frozenset(condition + other) not in apart for other in negative.get(term, ())):
            return term
    return None
