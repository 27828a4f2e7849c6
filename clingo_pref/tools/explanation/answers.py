"""Finding the answer sets to explain: preferred ones and rejected ones, each kind by a search of its own."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from clingo import Backend, Model, Symbol, SymbolType, parse_term

from ...core import reduction
from ...core.program import Atom, Literal, Rule
from ...core.semantics import Semantics
from ...core.translation import component_rules, requirement_rules
from ...errors import PreferenceError
from .grounding import Grounded
from .vocabulary import Vocabulary
from .waiting import Waiting

Atoms = Iterable[str | Symbol]

_GLANCE = 200
"""The conflicts that it is worth to learn that no answer set was left out."""


class AnswerSet(NamedTuple):
    shown: tuple[Symbol, ...]
    values: bytes
    """For each atom, whether it is true."""


def literals(values: bytes) -> set[Literal]:
    return {atom if value else -atom for atom, value in enumerate(values)}


def parse_atoms(atoms: Atoms) -> tuple[Symbol, ...]:
    return tuple(map(parse_symbol, [atoms] if isinstance(atoms, (str, Symbol)) else atoms))


def parse_symbol(given: str | Symbol, what: str = "atom") -> Symbol:
    if isinstance(given, Symbol):
        return given
    try:
        return parse_term(str(given).strip().removesuffix("."), logger=lambda code, text: None)
    except (RuntimeError, UnicodeError):
        raise PreferenceError(
            f"error: not a ground {what}: {str(given)!r}\n"
            f"  give one {what} with no variables, such as 'p(a,1)'"
        ) from None


def check_count(count: int, what: str) -> None:
    if not isinstance(count, int) or count < 0:
        raise PreferenceError(f"error: {what} must be a whole number, not {count!r}\n  give 0 or more")


class Search:
    """Adds an atom that tells whether an answer set is rejected, so that either kind can be assumed."""

    def __init__(
        self,
        grounded: Grounded,
        words: Vocabulary,
        semantics: Semantics | None,
        with_atoms: Iterable[Symbol],
        without_atoms: Iterable[Symbol],
    ) -> None:
        self._grounded = grounded
        self._assumptions = grounded.assumptions.copy()
        self.notes: list[str] = []
        self._found: dict[bool, dict[bytes, AnswerSet]] = {True: {}, False: {}}
        graph = grounded.graph(semantics)
        self.waiting = lru_cache(maxsize=4)(
            lambda values: Waiting(graph, literals(values), words.unnamed, words.dropped_names)
        )
        control = grounded.control
        reduced = reduction.Reduction([], [], set())
        if semantics:
            reduced = reduction.reduce(graph, grounded.analysis(semantics).order)
        wanted = [
            (sign, self._conditions(symbol))
            for sign, symbols in ((1, with_atoms), (-1, without_atoms))
            for symbol in symbols
        ]
        self._rejected = 0
        if control.is_conflicting:
            return
        with control.backend() as backend:
            # All atoms of the program come before this one.
            self._rejected = backend.add_atom()
            for sign, conditions in wanted:
                atom = backend.add_atom()
                for condition in conditions:
                    backend.add_rule([atom], condition)
                self._assumptions.append(sign * atom)
            for requirement in reduced.requirements:
                _add(backend, requirement_rules(requirement, backend.add_atom), self._rejected)
            for component in reduced.components:
                _add(backend, component_rules(component, backend.add_atom), self._rejected)

    def answers(self, limit: int) -> tuple[list[AnswerSet], bool]:
        """Up to `limit` answer sets, half of each kind if there are enough, and whether these are all."""
        preferred, exhausted = self._solve(limit, preferred=True)
        room = limit - min(len(preferred), (limit + 1) // 2)
        if limit and not room:
            return preferred, False
        rejected, no_more = self._solve(room, preferred=False)
        kept = preferred[: limit - len(rejected)] if limit else preferred
        complete = exhausted and len(kept) == len(preferred)
        return kept + rejected, complete and (no_more or self._are_all_rejected(len(rejected)))

    def nth(self, number: int, *, rejected: bool) -> tuple[AnswerSet | None, int]:
        """The answer set of that number, with all preferred ones first or left out, and how many were met."""
        found = [] if rejected else self._solve(number, preferred=True)[0]
        if len(found) < number:
            found += self._solve(number - len(found), preferred=False)[0]
        return found[-1] if len(found) == number else None, len(found)

    def _are_all_rejected(self, count: int) -> bool:
        """Whether a short search shows that there are no more than so many."""
        self._configure(count + 1).solve_limit = str(_GLANCE)
        found: list[None] = []
        assumptions = [*self._assumptions, self._rejected]
        result = self._grounded.control.solve(assumptions, on_model=lambda _: found.append(None))
        return bool(result.exhausted) and len(found) == count

    def _configure(self, models: int) -> Any:
        settings: Any = self._grounded.control.configuration.solve
        settings.models, settings.opt_mode = str(models), "ignore"
        settings.enum_mode, settings.project = "auto", "no"
        return settings

    def _solve(self, limit: int, *, preferred: bool) -> tuple[list[AnswerSet], bool]:
        if not self._rejected:
            return [], True
        self._configure(0)
        facts = self._grounded.naming.program.ground.facts
        found = self._found[preferred]

        def keep(model: Model) -> bool:
            values = b"\0" + bytes(atom in facts or model.is_true(atom) for atom in range(1, self._rejected))
            answer = AnswerSet(tuple(sorted(model.symbols(shown=True))), values)
            # clasp can let one of our atoms pass unfounded, so the assumption is only a hint.
            self._found[not self.waiting(values).deadlocks][values] = answer
            return not limit or len(found) < limit

        assumptions = [*self._assumptions, -self._rejected if preferred else self._rejected]
        with (
            self._grounded.messages.failures(),
            self._grounded.control.solve(assumptions, on_model=keep, async_=True) as handle,
        ):
            # To wait in short spells lets Ctrl-C through.
            while not handle.wait(0.2):
                continue
            result = handle.get()
        if not result.exhausted and (not limit or len(found) < limit):
            raise PreferenceError("error: the search stopped before its end\n  raise the solve limit")
        answers = list(found.values())[: limit or None]
        return answers, bool(result.exhausted) and len(answers) == len(found)

    def _conditions(self, symbol: Symbol) -> list[list[Literal]]:
        """The ways for an atom to be true, or for a term to be shown."""
        conditions = [list(condition) for condition in self._grounded.shown_terms.get(symbol, ())]
        is_atom = symbol.type == SymbolType.Function and symbol.name
        atom = self._grounded.control.symbolic_atoms[symbol] if is_atom else None
        if atom is not None and atom.literal:
            conditions.append([atom.literal])
        if not conditions:
            self.notes.append(f"No rule can derive {symbol}.")
        return conditions


def _add(backend: Backend, rules: Iterable[Rule], rejected: Atom) -> None:
    for rule in rules:
        head = rule.head or (rejected,)
        if rule.weights is None:
            backend.add_rule(head, rule.body)
        else:
            backend.add_weight_rule(head, rule.bound, list(zip(rule.body, rule.weights, strict=True)))
