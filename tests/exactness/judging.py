"""Whether a way in gives what the oracle does. What is no mismatch, but no agreement either, is counted apart."""

import re
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace

from .. import oracle
from ..oracle_bodies import Bound, Not, atoms_of, holds, literal
from ..running import unpruned
from . import ways
from .case import Case
from .schemas import all_instances, instances, is_assigning, sums

AGREES, MISMATCH = "agrees", "MISMATCH"
CYCLE = "refused: the priorities that always hold form a cycle"
RECURSION = "refused: a recursive aggregate or condition that is no bound"
REDEFINITION = "refused: the grounder adds a rule for an old atom of a condition or an aggregate"
CLEANUP = "refused: a cleanup that `_` needs has made facts of heads that must wait"
NO_SEQUENCE = "undefined: such a recursion has no sequence even with no priority"
MIXED_SIGNS = "undefined: an upper bound on weights of both signs has two readings"
HEAD_CYCLE = "limit: a head cycle through a rule that the grounder drops"
LONE_ELEMENT = "limit: `!=` on a sum of which the grounder leaves one element"
DEAD_VALUE = "limit: `K = #sum` has no instance for a value that needs an impossible element"
DEAD_DEFAULT = "limit: an instance of a default that the grounder drops passes no waiting on"
CLINGO = "clingo errs too, on the program without names"
GROUNDER = "clingo errs too, with a choice for each named rule"
LOST_RULE = "clingo errs too: gringo loses a rule on a cycle through a conditional disjunction"


def optimal(case, models):
    """Under `--opt-mode=optN`, clingo first descends to one optimal model and then lists them all."""
    if models and models[0][1]:
        best = min(cost for _, cost in models)
        models = [model for model in models if model[1] == best][1:]
    return sorted((sorted(atoms), sum(cost)) for atoms, cost in models)


def best(case, sets):
    found = [(oracle.shown(x), sum(weight for atom, weight in case.costs if atom in x)) for x in sets]
    least = min((cost for _, cost in found), default=0)
    return sorted(each for each in found if each[1] == least)


def explained_by(case, found, sure, possible):
    """Whether the answers are those of some set of answer sets between two others."""
    if len(open_ones := [x for x in possible if x not in sure]) > 10:
        seen = Counter(map(str, found))
        return Counter(map(str, best(case, sure))) <= seen <= Counter(map(str, best(case, possible)))
    return any(found == best(case, [*sure, *more]) for more in oracle.subsets(open_ones))


def has_recursive_aggregate(rules):
    """Whether a head depends on itself through an aggregate or a condition, as the grounder sees it."""

    def edges(parts):
        return {(a, b) for rule in rules for a in rule.head for part in parts(rule) for b in atoms_of(part)}

    through = edges(lambda rule: (*rule.bounds, *filter(None, rule.when)))
    together = edges(lambda rule: rule.head if any(rule.when) else ())
    depends = oracle.closure(through | together | edges(lambda rule: rule.pos))
    return any((b, a) in depends for a, b in through)


def judge_call(case, step, semantics, found):
    program = case.program(step)
    expected = program.preferred(semantics)
    if found == best(case, expected):
        return AGREES
    if semantics != "none":
        lawless = [x for x in program.answer_sets if program.sequences(x, ordered=False).find("D") is None]
        if explained_by(case, found, expected, {*expected, *lawless}):
            return NO_SEQUENCE
        fewer = case.program(step)
        fewer.heads = oracle.shifted(fewer.rules, oracle.kept_by_any_grounder(fewer))
        if explained_by(case, found, fewer.preferred(semantics), {*expected, *lawless}):
            return HEAD_CYCLE
        if explained_by(case, found, expected, without_dead_defaults(case, step).preferred(semantics)):
            return DEAD_DEFAULT
        other = with_other_reading(case, step).preferred(semantics)
        if explained_by(case, found, [x for x in expected if x in other], {*expected, *other, *lawless}):
            return MIXED_SIGNS
        other = without_impossible_elements(case, step).preferred(semantics)
        if explained_by(case, found, [x for x in expected if x in other], {*expected, *other, *lawless}):
            return LONE_ELEMENT
        if explained_by(case, found, expected, without_impossible_values(case, step).preferred(semantics)):
            return DEAD_VALUE
    return MISMATCH


def judge_error(case, semantics, message):
    programs = [case.program(step) for step in range(case.steps)]
    if "form a cycle" in message:
        for program in programs:
            always = frozenset(program.atoms).intersection(*program.answer_sets)
            pairs = [*program.ranked, *(atom for atom in always if isinstance(atom, tuple))]
            if any(a == b for a, b in oracle.closure(pairs)):
                return CYCLE
            # A default that surely wins is as good as a fact.
            cyclic = [each.x for each in program.candidates if each.cyclic]
            by_default = {
                rule.head[0] for rule in program.rules if rule.default and is_priority(rule.head[0])
            }
            if any(by_default & x for x in cyclic) and not program.preferred(semantics):
                return CYCLE
    if "recursive" in message and has_recursive_aggregate(programs[-1].rules):
        return RECURSION
    if "redefinition" in message and any(getattr(each, "bounds", ()) for _, each in case.statements):
        return REDEFINITION
    if "cleanup has made facts" in message and case.steps > 1 and re.search(r"[(,]_[,)]", str(case)):
        return CLEANUP
    return MISMATCH


def differs_in_plain_clingo(case, way, *options):
    wanted = [best(case, case.program(step).answer_sets) for step in range(case.steps)]
    try:
        calls = ways.isolated(lambda: ways.plain_clingo(case, ways.Setting(way, options=options)), seconds=3)
    except ways.Crash:
        return True
    return [optimal(case, call) for call in calls] != wanted


def blame(case, way):
    """Whose fault a wrong answer is. The second test has no preprocessing, so it finds only the grounder's."""

    def as_choice(rule):
        return replace(
            rule, default=False, conflict=False, choice=rule.choice or bool(rule.name and rule.single)
        )

    rules = [(step, rule) for step, rule in case.statements if isinstance(rule, oracle.Rule)]
    plain = tuple((step, replace(rule, default=False, conflict=False)) for step, rule in rules)
    if len(rules) == len(case.statements) and differs_in_plain_clingo(replace(case, statements=plain), way):
        return CLINGO
    choices = tuple((step, as_choice(rule)) for step, rule in rules if not any(map(is_priority, rule.head)))
    if differs_in_plain_clingo(replace(case, statements=choices, costs=()), way, "--eq=0", "--project"):
        return GROUNDER
    return MISMATCH


def is_priority(atom):
    return isinstance(atom, tuple)


def without_dead_defaults(case, step):
    """Less the instances whose own body never holds, of the defaults with a variable in their name or head."""
    sets, rules = case.program(step).answer_sets, case.given(step)
    for statement in case.until(step):
        stays = not getattr(statement, "default", False) or not re.search(
            "[XYK]", f"{statement.name}{statement.head}"
        )
        rules += [
            rule for rule in instances(statement) if stays or any(oracle.applied(rule, x) for x in sets)
        ]
    return oracle.Program(rules)


class UpperAsNegation(Bound):
    """The other reading of an upper bound: a negated lower bound, which waits for no atom of negative weight."""

    def beyond(self, level, sign):
        return super().beyond(level, 1) if sign > 0 else Not(super().beyond(level + 1, 1))


def with_bounds(case, step, reread):
    rules = [
        replace(rule, bounds=tuple(map(reread, rule.bounds))) if isinstance(rule, oracle.Rule) else rule
        for rule in all_instances(case.until(step))
    ]
    return oracle.Program(rules + case.given(step))


def possible_elements(bound, sets):
    return tuple(each for each in bound.elements if any(holds(literal(*each[1:]), x) for x in sets))


def without_impossible_values(case, step):
    sets, rules = case.program(step).answer_sets, case.given(step)

    def can_take_its_value(bound):
        return bound.lower in sums(replace(bound, elements=possible_elements(bound, sets)))

    for statement in case.until(step):
        stays = not is_assigning(statement)
        rules += [rule for rule in instances(statement) if stays or can_take_its_value(rule.bounds[0])]
    return oracle.Program(rules)


def without_impossible_elements(case, step):
    sets = case.program(step).answer_sets

    def reread(bound):
        if not (isinstance(bound, Bound) and bound.differs and bound.function == "sum"):
            return bound
        possible = possible_elements(bound, sets)
        return replace(bound, elements=possible) if len(possible) == 1 else bound

    return with_bounds(case, step, reread)


def with_idle_rules(case):
    """`a :- a, never.` for the head atoms of conditional disjunctions. It changes no answer, but cures gringo."""
    idle = [
        (step, oracle.Rule((atom,), (atom, "never")))
        for step, statement in case.statements
        if isinstance(statement, oracle.Rule) and not statement.choice
        if any(statement.when) or (len(statement.head) > 1 and ";" in "".join(statement.head))
        for rule in instances(statement)
        for atom in rule.head
    ]
    return replace(case, statements=(*case.statements, *dict.fromkeys(idle)))


def with_other_reading(case, step):
    def reread(bound):
        weights = [weight for weight, _, _ in bound.elements] if isinstance(bound, Bound) else [0]
        if min(weights) < 0 < max(weights) and bound.function == "sum":
            return UpperAsNegation(*(getattr(bound, field.name) for field in fields(bound)))
        return bound

    return with_bounds(case, step, reread)


@dataclass(frozen=True)
class Trial:
    case: Case
    setting: ways.Setting

    def judge(self, cure=True):
        """The verdict, and for a mismatch what went wrong."""
        case, setting = self.case, self.setting
        try:
            with nullcontext() if setting.shortcuts else unpruned():
                calls = [optimal(case, call) for call in ways.WAYS[setting.way](case, setting)]
        except ways.Crash as problem:
            return self.judge_crash(problem)
        except (RuntimeError, ways.Failure) as problem:
            verdict = judge_error(case, setting.semantics, str(problem))
            return (
                LOST_RULE if verdict == MISMATCH and cure and self.is_cured() else verdict,
                f"error: {problem}",
            )
        verdicts = [judge_call(case, step, setting.semantics, found) for step, found in enumerate(calls)]
        if MISMATCH not in verdicts:
            return next((each for each in verdicts if each != AGREES), AGREES), ""
        step = verdicts.index(MISMATCH)
        wanted = best(case, case.program(step).preferred(setting.semantics))
        report = f"call {step}: got  {listed(calls[step])}\n        want {listed(wanted)}"
        return LOST_RULE if cure and self.is_cured() else blame(case, setting.way), report

    def is_cured(self):
        """The cure can bring to light a recursive condition that gringo had missed."""
        cured = with_idle_rules(self.case)
        return cured != self.case and replace(self, case=cured).judge(False)[0] in (AGREES, RECURSION)

    def judge_crash(self, problem):
        return blame(self.case, self.setting.way), f"crash: {problem}"

    def smaller(self):
        for simple in {"options": ()}, {"shortcuts": True}, {"strategy": "auto"}, {"way": "solve"}:
            if (setting := replace(self.setting, **simple)) != self.setting:
                yield replace(self, setting=setting)
        for case in self.case.smaller():
            if ways.takes(self.setting.way, case):
                yield replace(self, case=case)

    def __str__(self):
        return f"{self.setting}\n{self.case}"


def listed(answers):
    return (
        " ".join("{" + " ".join(atoms) + "}" + f"@{cost}" * bool(cost) for atoms, cost in answers) or "none"
    )
