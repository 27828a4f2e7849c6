"""The ground instances of a normal program, with whole bodies.

clingo grounds a copy of the rules, which it may simplify at will, to find the *possible* atoms. Beside it,
each rule *records* its instances whose positive body is possible. Any other instance is unsupported in
every answer set, so no semantics misses it. A rule without variables is recorded whatever its body.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from clingo import Symbol
from clingo.ast import ASTType

from ...errors import PreferenceError
from .. import parsing
from ..sources import File, Reader
from ..syntax import NOMORE, choose
from ..written import Priority, Program, Rule, check_acyclic
from .grounding import Grounding, too_large
from .schemas import Schema, has_body, refuse, with_loops

__all__ = ["Instances", "instances"]


@dataclass(frozen=True)
class Instances(Program):
    terms: tuple[Rule, ...]
    """The instances of `#show term : body.`, with the term as head."""
    warnings: tuple[str, ...]


def instances(
    text: str = "",
    files: Iterable[File] = (),
    syntax: str = "auto",
    arguments: Sequence[str] = (),
    *,
    loops: bool = False,
    limit: int | None = None,
) -> Instances:
    """The rules of a normal program, and its priorities, which facts must determine.

    `loops` adds the instances that only a positive loop supports, which Fitting's model leaves unknown.
    There the variables range over the program's terms. More than `limit` rules are an error.
    """
    reader = Reader()
    sections = reader.read(text, files)
    if reader.incmode:
        raise PreferenceError("error: this tool cannot run #include <incmode>\n  write one base program")
    syntax = choose(sections, syntax)
    # Reading statements is slow, so a program far beyond the limit is refused unread.
    if limit and sum(len(re.findall(r"(?<!\.)\.(?!\.)", each.code)) for each in reader.sources) > 10 * limit:
        raise too_large(limit)
    statements = parsing.statements(sections)
    schemas = [
        Schema(each, plain, syntax) for each in statements if has_body(each) for plain in each.unpool()
    ]
    constants = [each for each in statements if each.ast_type == ASTType.Definition]
    ground = Grounding(schemas, constants, arguments, limit)
    ground.run(rule for index, each in enumerate(schemas) for rule in each.encode(index, values=loops))
    records = ground.records()
    rules = records["rule"]
    if syntax == NOMORE:
        stated = [rule for rule in rules if rule.head and rule.head[0].match("preferred", 2)]
    else:
        stated = records["priority"]
    priorities = list(_determined(stated, rules, ground))
    check_acyclic(priorities)
    if loops and any(each.variables for each in schemas):
        ground.run(with_loops(schemas, ground.universe()))
        records = ground.records()
    return Instances(
        tuple(records["rule"]),
        tuple(priorities),
        tuple(each for each in statements if each.ast_type in (ASTType.ShowSignature, ASTType.ShowTerm)),
        syntax,
        tuple(records["show"]),
        tuple(dict.fromkeys(reader.warnings + ground.warnings)),
    )


def _determined(stated: list[Rule], rules: list[Rule], ground: Grounding) -> Iterator[Priority]:
    """The priorities that are derived before any named rule is placed. The others must be impossible."""
    given = _given(rules + stated, ground) if any(rule.positive or rule.negative for rule in stated) else None
    seen = set()
    for rule in stated:
        (atom,) = rule.head
        if given is not None and atom not in given:
            if ground.possible(atom):
                way_out = "let its body depend only on facts, and on what unnamed rules make of them"
                raise refuse(rule.statement, "derived priorities", way_out)
        elif atom not in seen:
            seen.add(atom)
            higher, lower = atom.arguments
            yield Priority(higher, lower, rule.location, rule.statement)


def _given(rules: list[Rule], ground: Grounding) -> set[Symbol]:
    """The least model of the unnamed rules that nothing can block."""
    rules = [
        rule
        for rule in rules
        if rule.head and rule.name is None and not any(map(ground.possible, rule.negative))
    ]
    missing = [len(rule.positive) for rule in rules]
    waiting = defaultdict(list)
    for index, rule in enumerate(rules):
        for atom in rule.positive:
            waiting[atom].append(index)
    given = set()
    ready = [rule for rule in rules if not rule.positive]
    while ready:
        (atom,) = ready.pop().head
        given.add(atom)
        for index in waiting.pop(atom, ()):
            missing[index] -= 1
            if not missing[index]:
                ready.append(rules[index])
    return given
