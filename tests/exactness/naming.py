"""The law that a name with no priority on it changes no answer, cost or exit code. Plain clingo is the judge."""

import random
import re
from dataclasses import dataclass, replace

import clingo_pref.cli
from clingo_pref.program.shortcuts import NONE

from ..programs import some
from . import generators, ways
from .case import Case, without_names, without_one
from .respelling import respelled
from .verdicts import AGREES, AS_WRITTEN, CLINGO, MISMATCH, PREPROCESSING, REFERENCE, RESPELLED, SHUFFLED

# A bound keeps the costs in the output while all models are listed.
OPTIONS = ("0", "--warn=none", "--opt-mode=enum,1000,1000,1000")

# Statements that the oracle has no words for. A, B and C become atoms, and NAME a name or `#true`.
TEMPLATES = (
    "A :- NAME. #external x : not A. [true]",
    "#external x : A. [free] B :- NAME, x.",
    ":~ NAME, not A. [1]",
    ":~ NAME, A. [2@1,A] :~ B, not C. [1@2]",
    "#minimize { 1,A : A; 2,B : not B }.",
    "last(3) :- NAME. time(0). time(T+1) :- NAME, time(T), not last(T).",
    "n(1..12) :- NAME. total(S) :- NAME, S = #sum { 2**N : n(N) }.",
    "1 { A; B; C } 2 :- NAME.",
    "#sum { 1,x : A : C; 2,y : B } >= 2 :- NAME, not C.",
    "p(1;2) : A ; B :- NAME.",
    "p(1..2) : q(1;2) ; q(1..2) :- NAME, not A.",
    "p((1;2)) : d(L), not q(L) :- NAME.",
    "A :- NAME, f((1;2),L) : d(L). f(1,1) :- NAME. f(2,2) :- B.",
    ":- NAME, not A; f((1;2),L) : d(L). f(1,1). f(2,2) :- B.",
    "A :- NAME, not p(1..2) : B; q(1;2) : p(1..2).",
    "m(N) :- NAME, N = #min { 1 : A; 2 : B }.",
    "A :- NAME, 1 < N < 3, d(N), not not B.",
    "not A :- NAME, B.",
    "A ; not B :- NAME.",
    "#show t(1) : A. #show A/0.",
    "#edge (1,2) : A. #edge (2,1) : B.",
    "A :- NAME, 1/0 = 1. B :- NAME, d(N), 2/(N-1) = 2.",
)


@dataclass(frozen=True)
class NamingTrial:
    lines: tuple
    setting: ways.Setting
    order: int = 0
    respelling: int = 0

    def text(self, change=str):
        lines = ["d(1..2).", *self.lines]
        if self.order:
            random.Random(self.order).shuffle(lines)
        text = change("\n".join([*lines, ""]))
        return respelled(text, self.respelling) if self.respelling else text

    def variants(self, rng):
        return {
            AS_WRITTEN: self,
            REFERENCE: replace(self, setting=replace(self.setting, shortcuts=NONE)),
            SHUFFLED: replace(self, order=rng.randint(1, 1000)),
            RESPELLED: replace(self, respelling=rng.randint(1, 1000)),
        }

    def judge(self):
        plain = self.text(without_names)
        wanted = outcome(ways.run_main(ways.pip_clingo, plain, *OPTIONS))
        found = outcome(ways.run_main(clingo_pref.cli.main, self.text(), *OPTIONS, *ways.flags(self.setting)))
        if found == wanted:
            return AGREES, ""
        unprocessed = outcome(ways.run_main(ways.pip_clingo, plain, *OPTIONS, "--eq=0"))
        return PREPROCESSING if found == unprocessed else MISMATCH, f"got  {found}\nwant {wanted}"

    def judge_crash(self, problem):
        try:
            ways.run_main(ways.pip_clingo, self.text(without_names), *OPTIONS)
        except ways.Crash as its_own:
            return CLINGO if str(its_own) == str(problem) else MISMATCH, f"crash: {problem}"
        return MISMATCH, f"crash: {problem}"

    def smaller(self):
        yield from (replace(self, lines=rest) for rest in without_one(self.lines))
        for index, line in enumerate(self.lines):
            if "&rule" in line:
                yield replace(
                    self, lines=(*self.lines[:index], without_names(line), *self.lines[index + 1 :])
                )

    def __str__(self):
        return f"{self.setting}\n{self.text()}"


def outcome(done):
    code, output, _ = done
    return code, sorted((sorted(atoms), cost) for atoms, cost in ways.printed_models(output))


def naming_trial(rng, setting):
    rules = rng.choice((generators.normal_rules, generators.rich_rules, generators.variable_rules))(rng)
    lines = Case(tuple((0, rule) for rule in rules[: rng.randint(1, 5)])).text(0).splitlines()
    for template in some(rng, TEMPLATES, (1, 1, 2, 3)):
        atoms = dict(zip("ABC", rng.sample("abce", 3), strict=True))
        line = re.sub(
            "NAME", lambda _: rng.choice(["#true", "&rule(r0)", "&rule(s)", "&rule(s(1;2))"]), template
        )
        lines.append(re.sub("[ABC]", lambda letter, atoms=atoms: atoms[letter[0]], line))
    return NamingTrial(tuple(lines), replace(setting, way="command", options=()))
