"""The statements that a wrong value can reach.

An overflow can remove the very answer in which it would show: by a constraint, a conflict or the bound of a choice.
So whether a rule's other literals hold is asked of the program without the rule and its consequences.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from clingo.ast import ASTType

from ..compiler.dependencies import Dependencies, predicates_in, unsigned
from ..syntax import words
from ..syntax.statements import Statement
from ..syntax.trees import Signature

_ORDER = "&", 0
"""Stands for all priorities, ranks and exceptions. Each named rule reads it."""


class Consequences:
    def __init__(self, statements: Sequence[Statement]) -> None:
        rules = [each for each in statements if each.tree.ast_type != ASTType.Definition]
        self._concluded = unsigned(head for each in rules if each.has(words.DEFAULT) for head in each.derives)
        self._reads = {
            each: predicates_in(*each.conditions) | ({_ORDER} if each.name is not None else set())
            for each in rules
        }
        self._graph = Dependencies((self._affects(each), reads) for each, reads in self._reads.items())

    def _affects(self, statement: Statement) -> set[Signature]:
        if statement.has(words.CONFLICT):
            return self._reads[statement] & self._concluded
        return {_ORDER} if statement.head_word else unsigned(statement.derives)

    def reach_a_priority(self, predicates: Iterable[Signature]) -> bool:
        reached = self._graph.downstream(predicates)
        return any(
            reads & reached
            for each, reads in self._reads.items()
            if each.head_word in (words.PREFER, words.RANK)
        )

    def of(self, statement: Statement) -> frozenset[str] | None:
        """The places of the statement and its consequences. None if it needs one of them itself."""
        if statement not in self._reads:
            return None
        own, reads = self._affects(statement), self._reads[statement]
        reached = self._graph.downstream(own)
        later = [each for each, theirs in self._reads.items() if theirs & reached]
        if statement.has(words.CONFLICT):
            # Its probe reads the bodies of the defaults, and not their heads.
            is_circular = (reads - own) & reached or any(unsigned(each.derives) & own for each in later)
        else:
            is_circular = reads & reached
        return None if is_circular else frozenset(str(each.place) for each in (statement, *later))
