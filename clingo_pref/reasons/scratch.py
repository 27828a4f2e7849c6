"""Evaluating conditions in one answer. gringo does the matching, the arithmetic and the aggregates.

The answer's atoms are facts in a Control of its own, which never solves. Each question is a program part
whose parameters are the values that are known, so that it is parsed once and then costs about 30 microseconds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from clingo import Function, Number, Observer, Symbol
from clingo.control import Control

from ..syntax.terms import ADDED, Values, any_atom, put, signature, text_of
from ..syntax.trees import Signature
from .clauses import PREFER, RANK, Form
from .conditions import Condition, Kind, conjunction
from .rule_index import PART, RuleIndex


class _Functions:
    """The `@` functions of the program, and ours."""

    def __init__(self, theirs: object, ours: dict[str, Callable[..., Iterable[Symbol]]]) -> None:
        self.__theirs, self.__ours = theirs, ours

    def __getattr__(self, name: str) -> Callable[..., Iterable[Symbol]]:
        return self.__ours.get(name) or getattr(self.__theirs, name, lambda *_: ())


class Scratch:
    def __init__(self, rules: RuleIndex, atoms: Sequence[Symbol]) -> None:
        """`atoms` are the true ones. Of priorities, only those that a default concludes must be among them."""
        self._rules = rules
        self._control = Control(["--warn=none"])
        self._control.register_observer(Observer(), replace=True)
        self._rows: list[Symbol] = []
        ours: dict[str, Callable[..., Iterable[Symbol]]] = {
            "__answer": lambda: atoms,
            "__parts": lambda: rules.parts,
            "__take": self._take,
        }
        self._functions = _Functions(rules.functions, ours)
        self._parts: dict[str, str] = {}
        self._loaded: set[Signature] = set()
        self._asked = 0
        self._ground(f"__true(@__answer()). {PART}(@__parts()).")

    def holds(self, atom: Symbol) -> bool:
        if atom.name in (PREFER, RANK):
            self._load([signature(atom)])
            return self._control.symbolic_atoms[atom] is not None
        return self._control.symbolic_atoms[Function("__true", [atom])] is not None

    def solutions(self, conditions: Sequence[Condition], known: Values) -> list[dict[str, Symbol]]:
        """Each way to give all global variables values, so that the conditions hold."""
        self._rules.run.deadline.check()
        open_ended = []
        for condition in conditions:
            atom = put(condition.atom, known) if condition.atom is not None else None
            if not isinstance(atom, Symbol):
                open_ended.append(condition)
            elif self.holds(atom) == (condition.kind is Kind.BLOCKER):
                return []
        if not open_ended:
            return [dict(known)]
        self._load(each for condition in open_ended for each in condition.predicates)
        names = frozenset().union(*(each.variables for each in open_ended))
        given, wanted = sorted(names & known.keys()), sorted(names - known.keys())
        parameters = [f"__value{index}" for index in range(len(given) + 1)]
        number, row = f"{ADDED}number", f"{ADDED}row"
        equations = "; ".join(
            f"{name} = {value}" for name, value in zip([number, *given], parameters, strict=True)
        )
        # In a rule of its own, since gringo calls a function before it has checked the rest of the body.
        text = (
            f"__row({number},row({','.join(wanted)})) :- {equations}; {conjunction(open_ended)}.\n"
            f"__taken(@__take({row})) :- {number} = {parameters[0]}; __row({number},{row})."
        )
        self._asked, self._rows = self._asked + 1, []
        self._ground(text, parameters, [Number(self._asked), *(known[name] for name in given)])
        return [{**known, **dict(zip(wanted, each.arguments, strict=True))} for each in sorted(self._rows)]

    def _take(self, row: Symbol) -> Sequence[Symbol]:
        self._rows.append(row)
        return ()

    def _load(self, predicates: Iterable[Signature]) -> None:
        """Make the true atoms of the predicates facts under their own names."""
        rules = []
        for name, arity in set(predicates) - self._loaded:
            self._loaded.add((name, arity))
            atom = text_of(any_atom((name, arity)))
            rules.append(f"{atom} :- __true({atom}).")
            for clause in self._rules.concluding((name, arity)) if name in (PREFER, RANK) else ():
                if clause.form is Form.RULE and clause.head is not None:
                    body = [each for each in clause.body if each.kind is not Kind.THEORY]
                    self._load(each for condition in body for each in condition.predicates)
                    rules.append(f"{text_of(clause.head)} :- {conjunction(body)}.")
        if rules:
            self._ground("\n".join(rules))

    def _ground(self, text: str, parameters: Sequence[str] = (), values: Sequence[Symbol] = ()) -> None:
        if text not in self._parts:
            self._parts[text] = f"part{len(self._parts)}"
            self._control.add(self._parts[text], parameters, text)
        self._control.ground([(self._parts[text], values)], self._functions)
