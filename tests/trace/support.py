"""Shorthands for the tests of `trace`, and references that share no code with it."""

import clingo

from clingo_pref.paper.coloring import Coloring
from clingo_pref.paper.examples import ordered_program
from clingo_pref.tools.trace import trace

TABLE = ("I", "II", "II+", "II-", "III+", "III-", "IV", "IV+", "V", "V+", "VI", "VI+", "VI-")


def answers(text, **options):
    """All answers, with any repetition."""
    result = trace(text, limit=0, **options)
    assert result.exhausted
    return sorted(sorted(map(str, answer.atoms)) for answer in result.answers)


def clingo_answers(text, *arguments):
    control = clingo.Control(["0", "--eq=0", "--warn=none", *arguments])
    control.add(text)
    control.ground()
    with control.solve(yield_=True) as models:
        return sorted(sorted(map(str, model.symbols(shown=True))) for model in models)


class Example:
    """A program's graph, with its rules written as in the papers: `"1 2"` is {r1, r2}."""

    def __init__(self, rules, *priorities):
        self.graph = ordered_program(rules, *priorities)
        self.text = "".join(f"&prefer({higher},{lower}).\n" for higher, lower in priorities)
        for number, rule in enumerate(rules.split(".")[:-1], 1):
            head, _, body = rule.partition(":-")
            self.text += f"{head} :- &rule(r{number}){',' if body else ''}{body}.\n"

    def rule(self, number):
        return sorted(self.graph.rules)[int(number) - 1]

    def rules(self, numbers):
        return frozenset(map(self.rule, numbers.split()))

    def coloring(self, plus="", minus="", pending=""):
        return Coloring(self.rules(plus), self.rules(minus), self.rules(pending))


def replay(steps):
    """Each step's operator, and the rules that are +, - and ~ after it."""
    colors, rows = {}, []
    for step in steps:
        colors.update((change.rule.removeprefix("r"), change.color) for change in step.changes)
        sets = (" ".join(sorted(rule for rule in colors if colors[rule] == color)) for color in "+-~")
        rows.append((step.operator, *sets))
    return rows


def atoms_of(rules):
    return {atom for rule in rules for atom in rule.head + rule.pos + rule.neg if isinstance(atom, str)}


def _deriving(rules):
    return [rule for rule in rules if rule.head and isinstance(rule.head[0], str)]


def fitting(rules):
    """The true and the unknown atoms, by Fitting's operator."""
    true, open_ = set(), atoms_of(rules)
    while True:
        sure = {r.head[0] for r in _deriving(rules) if true.issuperset(r.pos) and open_.isdisjoint(r.neg)}
        maybe = {r.head[0] for r in _deriving(rules) if open_.issuperset(r.pos) and true.isdisjoint(r.neg)}
        if (sure, maybe) == (true, open_):
            return true, open_ - true
        true, open_ = sure, maybe


def well_founded(rules):
    """The true and the unknown atoms, by the alternating fixpoint."""

    def consequences(x):
        derived = set()
        reduct = [rule for rule in _deriving(rules) if x.isdisjoint(rule.neg)]
        while more := {rule.head[0] for rule in reduct if derived.issuperset(rule.pos)} - derived:
            derived |= more
        return derived

    true = set()
    while (more := consequences(consequences(true))) != true:
        true = more
    return true, consequences(true) - true
