"""A program as the strong notions see it: rules known by their content, and an order on names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from clingo import Symbol
from clingo.ast import AST, Location, Sign

from ...errors import PreferenceError, error, span
from ...frontend import lexing, written
from ...frontend.syntax import NOMORE, quote
from .inputs import Input, is_bookkeeping

_WORDS = {Sign.NoSign: "", Sign.Negation: "not ", Sign.DoubleNegation: "not not "}


class Content(NamedTuple):
    head: frozenset[Symbol]
    choice: bool
    sizes: frozenset[int] | None
    positive: frozenset[Symbol]
    negative: frozenset[Symbol]
    double: frozenset[Symbol]

    def applies(self, atoms: frozenset[Symbol]) -> bool:
        return self.positive <= atoms and self.double <= atoms and self.negative.isdisjoint(atoms)

    def subsumes(self, other: Content) -> bool:
        """Whether it is the other rule with a part of its body."""
        return (
            (self.head, self.choice, self.sizes) == (other.head, other.choice, other.sizes)
            and self.positive <= other.positive
            and self.negative <= other.negative
            and self.double <= other.double
        )

    @property
    def is_fact(self) -> bool:
        return self.is_normal and bool(self.head) and not (self.positive or self.negative or self.double)

    @property
    def is_loop(self) -> bool:
        return not self.choice and not self.head.isdisjoint(self.positive)

    @property
    def is_normal(self) -> bool:
        return not self.choice and len(self.head) <= 1


@dataclass(frozen=True, eq=False)
class Rule:
    source: written.Rule
    literals: tuple[written.Literal, ...]
    """The body that counts: without a nomore< name, and without what `simplify` took."""

    @property
    def name(self) -> Symbol | None:
        return self.source.name

    @property
    def location(self) -> Location:
        return self.source.location

    @cached_property
    def content(self) -> Content:
        body = (frozenset(each.atom for each in self.literals if each.sign is sign) for sign in _WORDS)
        return Content(frozenset(self.source.head), self.source.choice, self.source.sizes, *body)

    def __str__(self) -> str:
        """As written, but with its terms evaluated."""
        rule = self.source
        if rule.sizes is not None:
            return statement_text(rule.statement)
        head = "; ".join(map(str, rule.head))
        head = f"{{{head}}}" if rule.choice else head
        body = list(map(literal_text, rule.literals))
        if rule.name is not None and f"name({rule.name})" not in body:
            body.insert(0, f"&rule({rule.name})")
        return f"{head} :- {', '.join(body)}.".lstrip() if body or not head else f"{head}."


def statement_text(statement: AST) -> str:
    """A rule with a plain body as people write it: clingo prints `;` for `,` and `#false` for no head."""
    text = quote(statement).removeprefix("#false ")
    code = lexing.mask(text)
    neck = code.find(":-")
    return "".join(
        "," if 0 <= neck < at and code.startswith("; ", at) else each for at, each in enumerate(text)
    )


def literal_text(literal: written.Literal) -> str:
    return f"{_WORDS[literal.sign]}{literal.atom}"


@dataclass(frozen=True)
class RuleBase:
    rules: tuple[Rule, ...]
    priorities: tuple[written.Priority, ...]
    shows: frozenset[str] = frozenset()

    def atoms(self) -> list[Symbol]:
        parts = ((*rule.source.head, *(each.atom for each in rule.literals)) for rule in self.rules)
        return list(dict.fromkeys(atom for part in parts for atom in part))


def read(given: Input, arguments: Sequence[str], *, nomore: bool, ordered: bool) -> RuleBase:
    """`nomore` says that this program or the one it is compared with is in that format."""
    if given.reader.incmode:
        raise error(
            "<cmd>",
            "the strong notions do not take `#include <incmode>.`",
            "they are defined for one program without variables; remove it",
        )
    try:
        program = written.from_sections(given.sections, given.syntax, arguments, ignore_derived=not ordered)
    except written.Unsupported as problem:
        raise _refusal(problem) from None
    rules = [Rule(rule, rule.literals) for rule in program.rules]
    if program.syntax == NOMORE:
        rules = _without_bookkeeping(rules)
    for rule in rules if nomore else ():
        for atom in filter(is_bookkeeping, RuleBase((rule,), ()).atoms()):
            raise error(
                span(rule.location),
                f"the strong notions cannot compare {atom} as an ordinary atom:",
                statement_text(rule.source.statement),
                "in the nomore< format they take name/1 and preferred/2 only as facts and as names of rules",
                "state the fact or rename the predicate; `equiv --notion ordinary` takes any program",
            )
    return RuleBase(tuple(rules), program.priorities, frozenset(map(str, program.shows)))


def _without_bookkeeping(rules: list[Rule]) -> list[Rule]:
    """Without the facts of the nomore< format, and without the names in bodies that those make true."""
    facts = {
        rule: rule.source.head[0]
        for rule in rules
        if rule.content.is_fact and is_bookkeeping(rule.source.head[0])
    }
    names = {(Sign.NoSign, atom) for atom in facts.values() if atom.name == "name"}
    return [
        Rule(rule.source, tuple(each for each in rule.literals if (each.sign, each.atom) not in names))
        for rule in rules
        if rule not in facts
    ]


def _refusal(problem: written.Unsupported) -> PreferenceError:
    if problem.statement is None:
        return problem
    if isinstance(problem, written.HasVariables):
        text = "the strong notions take programs without variables"
        why = "an added fact would change the grounding, so no ground program stands for this rule"
    else:
        text = f"the strong notions do not take {problem.what}"
        why = "they are defined for plain rules and fixed priorities"
    return error(
        span(problem.statement.location),
        f"{text}:",
        quote(problem.statement).partition("\n")[0],
        why,
        f"{problem.way_out}; `equiv --notion ordinary` takes any program",
    )
