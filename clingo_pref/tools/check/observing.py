"""The rules that let the solver look for findings: those of observing.lp, and those that read the user's rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...reasons.clauses import PREFER, STAND_INS, Clause, Form, is_exception
from ...reasons.conditions import Condition, Kind, conjunction
from ...reasons.instances import opposing
from ...reasons.rule_index import PART, RuleIndex
from ...syntax.places import Place
from ...syntax.terms import any_atom, signature, text_of
from ...syntax.trees import Signature

_COMPARING = (
    "__outranked(N,H,A) :- __own(_,N,H), __may_rival(H,A), __own(_,M,A), {}.",
    "__beaten(R) :- __held(_,N,_,R), __blocks(R,A), __gives(_,M,A,_), {}.",
    "__lower(M,N) :- __tie(_,M,_,_,N,_), {}.",
)
# `not not` keeps gringo from starting with a pair of names, and pairing all their rules.
_M_IS_ABOVE_N = "not not __reach(M,N)", "__top(M,K), __rank(N,L), L < K"


def observe(rules: RuleIndex) -> list[Place]:
    """Ground the rules into the run's Control. Returns the statements, by the numbers that these use.

    The run must be prepared, since only then has every default its head. No rule of the user's depends on
    ours, so the theory need not hear of them.
    """
    run = rules.run
    statements = list(dict.fromkeys(clause.place for clause in rules.clauses if clause.place))
    text = "\n".join(_rules(rules, {statement: number for number, statement in enumerate(statements)}))
    recorded = run.recorded
    recorded.paused = True
    try:
        if rules.concluded_priorities:
            with run.control.backend() as backend:
                for atom, literal in rules.concluded_priorities:
                    backend.add_rule([backend.add_atom(atom)], [literal])
        run.control.add("__check", [], text)
        run.control.ground([("__check", [])], rules.functions)
    finally:
        recorded.paused = False
    return statements


def _rules(rules: RuleIndex, numbers: dict[Place, int]) -> Iterator[str]:
    yield Path(__file__).with_name("observing.lp").read_text("utf-8")
    yield from (f"{PART}({part})." for part in rules.parts)
    giving_way = [clause for clause in rules.clauses if clause.form is Form.DEFAULT or _blockers(clause)]
    contested = {signature(clause.head) for clause in giving_way if clause.head is not None}
    watched = {clause.place for clause in giving_way}
    if rules.run.semantics and giving_way:
        yield f"__states(M,N) :- {rules.prefer}(M,N)."
        yield from (rule.format(above) for rule in _COMPARING for above in _M_IS_ABOVE_N)
    for name in {name for name, _ in contested}:
        yield from (f"__plain({fact})." for fact in rules.facts(name))
    for atom in (text_of(any_atom(each)) for each in contested):
        # With priorities ignored, a priority can hold although its converse opposes it.
        unopposed = f", not __against({atom},_)" * atom.startswith(PREFER)
        yield f"__applied(S) :- __own(S,_,{atom}), {atom}{unopposed}."
    for index, clause in enumerate(rules.clauses):
        if clause.head is not None and clause.place:
            yield from _reading(rules, clause, index, numbers[clause.place], contested)
            if clause.place in watched and clause.form is Form.RULE and not _blockers(clause):
                yield f"__applied({numbers[clause.place]}) :- {conjunction(clause.body)}."
    yield from _opposition(rules)


def _opposition(rules: RuleIndex) -> Iterator[str]:
    sizes: set[int] = set()
    predicates: set[Signature] = set()
    for head, rest in opposing(rules):
        rivals = [
            each for each in rest if each.kind is Kind.ATOM and any(map(rules.has_default, each.predicates))
        ]
        sizes.add(len(rivals))
        predicates.update(name for each in rivals for name in each.predicates)
        yield f"__against({head},{_tuple([each.text for each in rivals])}) :- __wanted({head}); {conjunction(rest)}."
        # With no default's head in the body, this is a fact where the inputs are, and gringo does the rest.
        possible = "; ".join(f"__possible({each.text})" if each in rivals else each.text for each in rest)
        yield from (f"__may_rival({head},{each.text}) :- __wanted({head}); {possible}." for each in rivals)
    for atom in (text_of(any_atom(each)) for each in predicates):
        yield f"__possible({atom}) :- {atom}."
    for size in sizes:
        atoms = [f"A{index}" for index in range(size)]
        against = f"__against(H,{_tuple(atoms)})"
        yield from (f"__rival(H,{atom}) :- {against}." for atom in atoms)
        yield f"__decided(N,H) :- __own(_,N,H), {against}{''.join(f', not __open(N,H,{atom})' for atom in atoms)}."


def _reading(
    rules: RuleIndex, clause: Clause, index: int, statement: int, contested: set[Signature]
) -> Iterator[str]:
    assert clause.head is not None
    head, predicate, body = text_of(clause.head), signature(clause.head), conjunction(clause.body)
    name = "" if clause.name is None else text_of(clause.name)
    if predicate == (rules.prefer, 2):
        yield f"__stated{index}({head}) :- {body}."
    if predicate[0] in STAND_INS and not (predicate[0] == PREFER and rules.concluded_priorities):
        yield f"{head} :- {body}."
    if clause.form in (Form.CHOICE, Form.DISJUNCTION, Form.EXTERNAL):
        yield f"__chosen({head}) :- {body}; {head}."
    if clause.form is Form.DEFAULT:
        yield f"__own({statement},{name},{head}) :- {body}."
        own = conjunction(each for each in clause.body if not is_exception(each.atom))
        for atom in (each.text.removeprefix("not ") for each in clause.body if is_exception(each.atom)):
            yield f"__excepted({statement},{name},{head}) :- {own}; {atom}."
    elif blockers := _blockers(clause):
        rule = f"rule({index},{_tuple(sorted(frozenset().union(*(each.variables for each in clause.body))))})"
        rest = conjunction(each for each in clause.body if each not in blockers)
        yield f"__contends({statement},{name},{head},{rule}) :- {rest}."
        for atom in (each.text.removeprefix("not ") for each in blockers):
            yield f"__unless({rule},{atom}) :- __contends(_,_,_,{rule})."
            yield f"__blocks({rule},{atom}) :- __contends(_,_,_,{rule}), {atom}."
    elif predicate in contested and clause.form is not Form.EXTERNAL:
        yield f"__plain({head}) :- {body}; {head}."


def _blockers(clause: Clause) -> list[Condition]:
    """The `not` atoms of a `&rule` with one head. `not p(_)` is no atom, but a condition as any other."""
    if clause.form is not Form.RULE or clause.name is None:
        return []
    return [
        each
        for each in clause.body
        if each.kind is Kind.BLOCKER and each.elements[0][0].variables == each.variables
    ]


def _tuple(terms: Sequence[str]) -> str:
    return f"({''.join(f'{term},' for term in terms)})" if len(terms) < 2 else f"({','.join(terms)})"
