"""Priorities among rules, as a clingo theory in one file.

    python examples/minimal_theory.py examples/trace/penguin.lp 0

clingo finds the answer sets. We keep those whose rules can be considered from the highest priority down,
so that no rule needs a lower one to be applied or blocked: the D semantics of Konczak, Schaub and Linke.

This takes normal rules, and priorities that follow from unnamed facts. clingo-pref has the same four parts.
"""

import re
import sys
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import clingo
from clingo import ast
from clingo.ast import AST, ASTType, Sign

THEORY = "#theory pref { term {}; &prefer/2: term, head; &vertex/4: term, head; &applied/4: term, head }."


# 1. The rewriter makes each rule describe itself, because the grounder will simplify the rule proper.


def rewrite(rule: AST) -> Iterator[AST]:
    """Turn `p(X) :- &rule(r), q(X), not s(X).` into

    p(X) :- q(X), not s(X).
    &vertex((r,), (p(X),), (q(X),), (s(X),)) :- q(X).
    &applied((r,), (p(X),), (q(X),), (s(X),)) :- q(X), not s(X).
    """
    place = rule.location
    names = [literal for literal in rule.body if str(literal).startswith("&rule(")]
    body = [literal for literal in rule.body if literal not in names]
    atoms = [literal for literal in body if kind(literal) != ASTType.Comparison]
    head = [] if str(rule.head) == "#false" else [rule.head]
    if len(names) > 1 or not all(map(is_plain, atoms)) or not all(map(is_atom, head)):
        raise RuntimeError(f"{place.begin.filename}:{place.begin.line}: not a plain normal rule: {rule}")
    positive = [literal for literal in atoms if literal.sign == Sign.NoSign]
    negative = [literal for literal in atoms if literal.sign == Sign.Negation]

    parts = [names[0].atom.term.arguments if names else [], *map(as_terms, (head, positive, negative))]
    description = [ast.Function(place, "", part, False) for part in parts]
    vertex, applied = (ast.Function(place, word, description, False) for word in ("vertex", "applied"))
    yield ast.Rule(place, rule.head, body)
    yield ast.Rule(place, ast.TheoryAtom(place, vertex, [], None), [x for x in body if x not in negative])
    yield ast.Rule(place, ast.TheoryAtom(place, applied, [], None), body)


def kind(literal: AST) -> ASTType:
    return literal.atom.ast_type if literal.ast_type == ASTType.Literal else literal.ast_type


def is_atom(literal: AST) -> bool:
    return kind(literal) == ASTType.SymbolicAtom and literal.sign == Sign.NoSign


def is_plain(literal: AST) -> bool:
    """An atom, perhaps under `not`. It will stand twice in a rule, so it must not hold an interval."""
    return kind(literal) == ASTType.SymbolicAtom and not re.search(r"^not not |\.\.", str(literal))


def as_terms(literals: Sequence[AST]) -> list[AST]:
    """The atoms as terms. One with no arguments becomes a string, or a #const could replace it."""
    terms = (literal.atom.symbol for literal in literals)
    return [x if "(" in str(x) else ast.SymbolicTerm(x.location, clingo.String(str(x))) for x in terms]


# 2. The graph decides whether an answer set is preferred. It knows nothing of the solver.


class Rule(NamedTuple):
    name: str | None
    head: frozenset[str]
    positive: frozenset[str]
    negative: frozenset[str]


class Graph:
    """The rule dependency graph. Its edges run from heads to bodies, and from higher to lower rules."""

    def __init__(self, rules: set[Rule], directly_above: dict[str, set[str]]) -> None:
        self.rules = rules
        self.above: dict[str | None, set[str]] = {}
        for name in TopologicalSorter(directly_above).static_order():
            higher = directly_above.get(name, set())
            self.above[name] = higher.union(*(self.above[each] for each in higher))

    def heights(self, applied: set[Rule]) -> list[set[Rule]] | None:
        """The rules of height 1, 2, ... in an answer set, or None if some of them wait for each other."""
        true = {atom for rule in applied for atom in rule.head}
        derived: set[str] = set()

        def is_settled(rule: Rule) -> bool:
            if rule in applied:
                return rule.positive <= derived  # supported
            return not rule.positive <= true or bool(rule.negative & derived)  # unsupported, or blocked

        layers, waiting = [], set(self.rules)
        while waiting:
            names = {rule.name for rule in waiting}
            maximal = {rule for rule in waiting if names.isdisjoint(self.above.get(rule.name, ()))}
            layer = set(filter(is_settled, maximal))
            if not layer:
                return None
            layers.append(layer)
            waiting -= layer
            derived.update(atom for rule in layer & applied for atom in rule.head)
        return layers


# 3. The propagator reads the ground rules, and rejects each answer set that has no heights.


class HeightPropagator(clingo.Propagator):
    def init(self, init: clingo.PropagateInit) -> None:
        """Called before the search: build the graph, and note the solver literal that applies each rule."""
        rules: set[Rule] = set()
        directly_above: dict[str, set[str]] = {}
        self.literals: dict[Rule, int] = {}
        for atom in init.theory_atoms:
            literal = init.solver_literal(atom.literal)
            if atom.term.name == "prefer":
                if not init.assignment.is_true(literal) and not init.assignment.has_conflict:
                    raise RuntimeError(f"this priority does not follow from facts: {atom}")
                higher, lower = map(str, atom.term.arguments)
                directly_above.setdefault(lower, set()).add(higher)
                continue
            name, *atoms = (frozenset(map(str, part.arguments)) for part in atom.term.arguments)
            rules.add(rule := Rule(min(name, default=None), *atoms))
            if atom.term.name == "applied":
                init.freeze_literal(literal)
                self.literals[rule] = literal
        self.graph = Graph(rules, directly_above)

    def check(self, control: clingo.PropagateControl) -> None:
        """Called on each total assignment: if it has no heights, forbid this coloring of the rules."""
        applied = {rule for rule, literal in self.literals.items() if control.assignment.is_true(literal)}
        if self.graph.heights(applied) is None:
            control.add_nogood([x if rule in applied else -x for rule, x in self.literals.items()])


# 4. The application gives it all clingo's options and output.


class MinimalApplication(clingo.Application):
    program_name = "minimal-theory"

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        statements: list[AST] = []
        ast.parse_files(files, lambda statement: statements.extend(statement.unpool()))
        control.add(THEORY)
        with ast.ProgramBuilder(control) as builder:
            for statement in statements:
                if statement.ast_type == ASTType.External:
                    raise RuntimeError(f"not a plain normal rule: {statement}")
                is_rule = statement.ast_type == ASTType.Rule and not str(statement).startswith("&prefer(")
                for each in rewrite(statement) if is_rule else [statement]:
                    builder.add(each)
        control.register_propagator(HeightPropagator())
        control.ground([("base", [])])
        control.solve()


if __name__ == "__main__":
    sys.tracebacklimit = 0
    # clasp's equivalence preprocessing errs on a few programs with positive loops.
    sys.exit(clingo.clingo_main(MinimalApplication(), ["--eq=0", *sys.argv[1:]]))
