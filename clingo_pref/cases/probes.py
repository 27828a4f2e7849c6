"""The rules that we add to a rule base, to hand it a case and to learn what it makes of the case.

    total(K,V) :- __row(K,V,...).                                 a field
    __found(0,V,0) :- fee(K,V), __key(K).                         a value of an output
    __found(1,art(3),0) :- total(O,T), T >= 50, not not fee(O,0), __key(O).    an applied rule that gives it

The first argument of `__found` is the number of a `Probe`. Nothing of the user's depends on these atoms, and their
rules have no names, so they change no answer.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from clingo.ast import AST, ASTType, parse_string

from ..compiler.dependencies import Dependencies, predicates_in, unsigned
from ..errors import span
from ..reasons.clauses import EXCEPT, PREFER, RANK, Clause, Form, clauses, exceptions_to
from ..reasons.conditions import TUPLE, Condition, Kind, conjunction
from ..syntax import lexing, words
from ..syntax.files import BASE, Section, Source
from ..syntax.parsing import foreign_words, parse
from ..syntax.places import Lines, Stretch
from ..syntax.statements import Statement, printed
from ..syntax.terms import Constants, signature, split, text_of, variables, written
from ..syntax.trees import Signature, is_single, walk
from .arithmetic import LargeSum, suspicions, tuple_text
from .fields import Field, Fields
from .operations import Risk, can_crash, with_safe_divisions

FOUND, ROW, KEY, EXCUSED = "__found", "__row", "__key", "__excused"
ROWS, EACH = "__rows", "__each"
"""`@__rows()` gives a tuple for each case: its number, and its terms. `@__each(T)` gives the members of a tuple."""

_SOURCE = "<clingo-pref>"
_MAY_COMPUTE = re.compile(r"""[*+/\\^?&~|@]|\.\.|[\w)'"]\s*-""")
"""A fact without any of this has no operation."""
_DIVIDES = re.compile(r"[/\\]")
_RULES = ASTType.Rule, ASTType.Minimize, ASTType.External, ASTType.Edge


class Finds(Enum):
    """What the other two arguments of `__found` are."""

    VALUE = auto()
    """A value of an output, which is 1 for a true `bool`."""
    NAME = auto()
    """The name of an applied rule, and the value that it gives the output. That is 0 for the negation of a `bool`."""
    UNNAMED = auto()
    """The same for a rule with no name."""
    ANY_RULE = auto()
    """The name of an applied rule, and its head."""
    OPERANDS = auto()
    """The operands of a risk that may go wrong."""
    ADDEND = auto()
    """The global variables of a `#sum` that may overflow, and one of its tuples."""
    VIOLATION = auto()
    """The values of the variables of a plain constraint whose body holds, in the order of their names."""


class Probe(NamedTuple):
    finds: Finds
    output: int = 0
    label: str = ""
    """The line of the statement. For ANY_RULE, its name as written."""
    risk: Risk | None = None
    only_positive: bool = False
    """Whether the sum is a `#sum+`."""
    excuses: frozenset[int] = frozenset()
    """The constraints that a wrong value could break, or the one that is violated. Each is an `__excused(N)`."""
    clause: Clause | None = None


class _Stretch(NamedTuple):
    section: Section
    stretch: Stretch
    statements: list[Statement]


class Probed:
    """A rule base with its probes. It keeps no syntax tree, so threads can share it."""

    def __init__(self, sections: Sequence[Section], constants: Constants, *, all_rules: bool) -> None:
        """With `all_rules`, each named rule gets a probe, and not only those for outputs."""
        stretches = list(_stretches(sections))
        statements = [each for stretch in stretches for each in _alternatives(stretch)]
        self.fields = Fields(statements, constants)
        writer = _Writer(self.fields, statements, all_rules=all_rules)
        self.probes, self.calls = writer.probes, dict(_calls(statements))
        self.rule_names, self.width = writer.rule_names, 1 + len(self.fields.inputs)
        self.derived = set[Signature]().union(*(each.derives for each in statements))
        numbers = writer.constraints

        def excusable(constraint: Statement) -> str:
            return f"{constraint.text[:-1]}; not {EXCUSED}({numbers[str(constraint.place)]})."

        self.together = _assembled(sections, stretches, lambda _: "", writer.rules)
        """The sections for `lifting`. They have the probe of each plain constraint in its place."""
        self.alone = _assembled(sections, stretches, excusable, [*writer.rules, *writer.detailed_rules])
        """The sections for one case in a `Run`. An assumption can switch each plain constraint off."""


def _stretches(sections: Sequence[Section]) -> Iterator[_Stretch]:
    """All but the plain facts."""
    lines, foreign = Lines(), foreign_words(sections)
    for section in sections:
        source, start, end, _ = section
        stretches = list(lexing.statements_but_facts(source.code, start, end, _MAY_COMPUTE))
        statements = parse(section, stretches, lines, foreign)[::-1] if stretches else []
        for stretch in stretches:
            own = []
            while statements and source.offset(*statements[-1].place.location.begin[1:]) < stretch[1]:
                own.append(statements.pop())
            yield _Stretch(section, stretch, own)


def _alternatives(stretch: _Stretch) -> Iterator[Statement]:
    for statement in stretch.statements:
        kind = statement.tree.ast_type
        if kind == ASTType.Definition:
            yield statement
        elif kind in _RULES and (stretch.section.part == BASE or statement.is_declaration):
            yield from statement.alternatives()


def _calls(statements: Sequence[Statement]) -> Iterator[tuple[str, str]]:
    """The name of each `@` function, and a place where it is called."""
    for statement in (each for each in statements if "@" in each.text):
        for node in walk(statement.tree):
            if node.ast_type == ASTType.Function and node.external:
                yield node.name, span(statement.locate(node.location))


def _assembled(
    sections: Sequence[Section],
    stretches: Sequence[_Stretch],
    for_constraint: Callable[[Statement], str],
    rules: Sequence[str],
) -> list[Section]:
    """The statements that we have to change move from their sections to the end. The others keep their places."""
    moved: list[str] = []
    cuts: dict[Section, list[Stretch]] = {section: [] for section in sections}
    for section, stretch, statements in (each for each in stretches if each.section.part == BASE):
        if any(_can_crash(each) or _is_constraint(each) for each in statements):
            moved += (for_constraint(each) if _is_constraint(each) else each.text for each in statements)
            cuts[section].append(stretch)
    kept = []
    for section in sections:
        start = section.start
        for end, following in (*cuts[section], (section.end, section.end)):
            kept.append(section._replace(start=start, end=end))
            start = following
    ours = Source(_SOURCE, "\n".join(map(_without_crash, [*moved, *rules])))
    ours.warnings = []
    return [*kept, Section(ours, 0, len(ours.text), BASE)]


def _can_crash(statement: Statement) -> bool:
    return bool(_DIVIDES.search(statement.text)) and any(map(can_crash, walk(statement.tree)))


def _without_crash(text: str) -> str:
    if not _DIVIDES.search(text):
        return text
    trees: list[AST] = []
    parse_string(text, trees.append)
    return " ".join(printed(with_safe_divisions(each)) for each in trees[1:])


class _Writer:
    def __init__(self, fields: Fields, statements: Sequence[Statement], *, all_rules: bool) -> None:
        self._fields, self._all_rules, self._sums = fields, all_rules, count()
        self.probes: list[Probe] = []
        self.rule_names: dict[str, str] = {}
        self.rules = [*_input_rules(fields), f"#defined {EXCEPT}/1. #defined {EXCEPT}/2."]
        self.detailed_rules: list[str] = []
        """Only a case that is decided alone needs these."""
        self._outputs: dict[Signature, int] = {}
        for at, output in enumerate(fields.outputs):
            self._add_output(at, output)
        exceptions = [each for each in statements if each.head_word is words.EXCEPT]
        self._excepted = {len(each.arguments) for each in exceptions}
        self._constraints = [each for each in statements if _is_constraint(each)]
        places = dict.fromkeys(str(each.place) for each in self._constraints)
        self.constraints = {place: number for number, place in enumerate(places)}
        """The number of each plain constraint, by its place."""
        self._graph = Dependencies(_dependencies(statements))
        for statement in (each for each in statements if not each.is_declaration):
            if statement.tree.ast_type == ASTType.Rule:
                for clause in clauses(statement, (), nomore=False):
                    (self._add_constraint if _is_constraint(statement) else self._add_clause)(clause)
            self._add_arithmetic(statement)
        self.detailed_rules += (f"{{ {EXCUSED}({number}) }}." for number in self.constraints.values())

    def _found(self, probe: Probe, first: str, second: str, body: str) -> str:
        self.probes.append(probe)
        return f"{FOUND}({len(self.probes) - 1},{first},{second}) :- {body}."

    def _add_output(self, at: int, output: Field) -> None:
        self._outputs[output.predicate] = at
        if output.is_bool:
            self._outputs[f"-{output.name}", 1] = at
        value, atom = ("1", f"{output.name}(K)") if output.is_bool else ("V", f"{output.name}(K,V)")
        self.rules.append(self._found(Probe(Finds.VALUE, at), value, "0", f"{atom}; {KEY}(K)"))

    def _add_constraint(self, clause: Clause) -> None:
        assert clause.place
        number = self.constraints[str(clause.place)]
        probe = Probe(Finds.VIOLATION, label=clause.place.line, excuses=frozenset([number]), clause=clause)
        self.rules.append(self._found(probe, tuple_text(variables_of(clause)), "0", conjunction(clause.body)))

    def _add_clause(self, clause: Clause) -> None:
        head = None if clause.head is None else split(clause.head)
        if not head or not clause.place or head.name in (PREFER, RANK):
            return
        atom, body = text_of(head), conjunction(clause.body)
        if head.name == EXCEPT:
            # No rule can read an `&except`, so it gets a twin.
            self.rules.append(f"{atom} :- {body}.")
            return
        # A default whose head holds is not opposed, since a conflict is a constraint.
        exceptions = exceptions_to(clause) if clause.form is Form.DEFAULT else []
        lifted = (text_of(each) for each in exceptions if signature(each)[1] in self._excepted)
        # gringo only tests an atom under `not not`. To match 4-X with a value, it would divide by -1, and may crash.
        applied = "; ".join([body, f"not not {atom}", *(f"not {each}" for each in lifted)])
        name = None if clause.name is None else text_of(clause.name)
        if name is not None and self._all_rules:
            label = written(name, {})
            self.rule_names.setdefault(label, clause.place.line)
            self.rules.append(self._found(Probe(Finds.ANY_RULE, label=label), name, atom, applied))
        if (output := self._outputs.get(signature(head))) is not None:
            key, *value = map(text_of, head.arguments)
            probe = Probe(Finds.UNNAMED if name is None else Finds.NAME, output, clause.place.line)
            given = value[0] if value else str(int(not head.name.startswith("-")))
            rule = self._found(probe, name or "0", given, f"{applied}; {KEY}({key})")
            (self.detailed_rules if name is None else self.rules).append(rule)

    def _add_arithmetic(self, statement: Statement) -> None:
        if not (found := suspicions(statement, list(self._unexcepted(statement)))):
            return
        probe = Probe(Finds.OPERANDS, label=statement.place.line, excuses=self._excuses(statement))
        for each in found:
            if isinstance(each, LargeSum):
                large = f"__large({next(self._sums)},{each.instance})"
                self.rules.append(f"{large} :- {each.body}.")
                self.probes.append(probe._replace(finds=Finds.ADDEND, only_positive=each.only_positive))
                head = f"{FOUND}({len(self.probes) - 1},{each.instance},{TUPLE})"
                self.rules += (f"{head} :- {large}, {element}." for element in each.elements)
            else:
                operands = tuple_text(each.risk.operands)
                rule = self._found(probe._replace(risk=each.risk), operands, "0", each.body)
                (self.detailed_rules if each.risk.call else self.rules).append(rule)

    def _unexcepted(self, statement: Statement) -> Iterator[Condition]:
        """A default that an exception stops computes nothing."""
        if not statement.has(words.DEFAULT) or statement.name is None:
            return
        terms = [statement.name, *([] if statement.head_word else [statement.tree.head.atom.symbol])]
        for size in (each for each in self._excepted if each <= len(terms) and is_single(*terms[:each])):
            text = f"not {EXCEPT}({','.join(map(str, terms[:size]))})"
            yield Condition(Kind.BLOCKER, text, variables(text), (variables(text),))

    def _excuses(self, statement: Statement) -> frozenset[int]:
        """A wrong value can break a constraint, and so remove the very answer that would show the fault."""
        affects_all = statement.head_word or statement.has(words.CONFLICT)
        affects_all = affects_all or statement.tree.ast_type == ASTType.Definition
        later = self._graph.downstream(unsigned(statement.derives))
        places = (
            str(each.place)
            for each in self._constraints
            if affects_all or each is statement or predicates_in(*each.body) & later
        )
        return frozenset(self.constraints[each] for each in places)


def variables_of(clause: Clause) -> list[str]:
    return sorted(frozenset().union(*(each.variables for each in clause.body)))


def _is_constraint(statement: Statement) -> bool:
    is_rule = statement.tree.ast_type == ASTType.Rule
    return is_rule and statement.text.startswith("#false :- ") and not statement.words


def _dependencies(statements: Sequence[Statement]) -> Iterator[tuple[set[Signature], set[Signature]]]:
    for each in (each for each in statements if each.tree.ast_type in _RULES):
        reads = predicates_in(*each.conditions)
        yield (reads if each.has(words.CONFLICT) else unsigned(each.derives)), reads


def _input_rules(fields: Fields) -> Iterator[str]:
    values = [f"V{at}" for at in range(len(fields.inputs))]

    def row(at: int = -1, term: str = "") -> str:
        return f"{ROW}({','.join(['K', *(term if own == at else each for own, each in enumerate(values))])})"

    yield f"{row()} :- ({','.join(['Case', 'K', *values])}) = @{ROWS}()."
    yield f"{KEY}(K) :- {row()}."
    if fields.key:
        yield f"{fields.key.name}(K) :- {row()}."
    for at, field in enumerate(fields.inputs):
        head, value = (f"{field.name}(K)", "1") if field.is_bool else (f"{field.name}(K,V)", "V")
        if field.has_many:
            yield f"{head} :- {row(at, 'Values')}, V = @{EACH}(Values)."
        else:
            yield f"{head} :- {row(at, f'({value},)' if field.quantity else value)}."
