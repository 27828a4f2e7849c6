"""Whether a way in gives what the oracle does. What is no mismatch, but no agreement either, is counted apart."""

import re
from collections import Counter
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, fields, replace
from itertools import filterfalse

from clingo_pref.program.shortcuts import ALL, NONE, Shortcuts

from .. import oracle
from ..oracle_bodies import Bound, Not, atoms_of, holds, literal
from . import ways
from .case import Case, defines, uses
from .respelling import plainly_spelled
from .schemas import Schema, all_instances, instances, is_assigning, safe, sums, variables
from .templates import Ranks

AGREES, MISMATCH = "agrees", "MISMATCH"
CYCLE = "refused: the priorities that always hold form a cycle"
RECURSION = "refused: a recursive aggregate or condition that is no bound"
REDEFINITION = "refused: the grounder adds a rule for an old atom of a condition or an aggregate"
PROXIED = "refused: a later step defines an external that a recursive aggregate or condition has"
CLEANUP = "refused: a cleanup that `_` needs has made facts of heads that must wait"
NO_SEQUENCE = "undefined: such a recursion has no sequence even with no priority"
MIXED_SIGNS = "undefined: an upper bound on weights of both signs has two readings"
HEAD_CYCLE = "limit: a head cycle through a rule that the grounder drops"
LONE_ELEMENT = "limit: `!=` on a sum of which the grounder leaves one element"
DEAD_VALUE = "limit: `K = #sum` has no instance for a value that needs an impossible element"
DEAD_DEFAULT = "limit: an instance of a default that the grounder drops passes no waiting on"
CLINGO = "clingo errs alike, on the program without names"
GROUNDER = "clingo errs alike, with a choice for each named rule"
PREPROCESSING = "clingo alone errs: on the same file, it agrees once its search for equivalences is cut"
LOST_RULE = "clingo errs alike: gringo loses a rule on a cycle through a conditional disjunction"

AS_WRITTEN, REFERENCE, SHUFFLED, RESPELLED = "as written", "with no shortcuts", "shuffled", "respelled"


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


def is_plain_bound(formula):
    """Whether it is a lower or an upper bound, or both, on weights of one sign. A condition is none."""
    weights = [weight for weight, _, _ in formula.elements] if isinstance(formula, Bound) else [-1, 1]
    return not (min(weights, default=0) < 0 < max(weights, default=0) or formula.differs)


def recursive_atoms(rules):
    """Those through which, for the grounder, a head depends on itself in a formula that is no plain bound."""

    def edges(parts):
        return {(a, b) for rule in rules for a in rule.head for part in parts(rule) for b in atoms_of(part)}

    together = edges(lambda rule: rule.head if any(rule.when) else ())
    depends = oracle.closure(
        together | edges(lambda rule: (*rule.pos, *rule.bounds, *filter(None, rule.when)))
    )
    through = edges(lambda rule: (*filterfalse(is_plain_bound, rule.bounds), *filter(None, rule.when)))
    return {b for a, b in through if (b, a) in depends}


def is_recursive_by_name(rules):
    """Whether a predicate depends on itself through an aggregate or a condition."""

    def name(atom):
        return atom if is_priority(atom) else atom.partition("(")[0]

    uses = {
        (name(a), name(b)) for rule in rules for a in rule.head for part in rule.body for b in atoms_of(part)
    }
    through = {(name(a), name(b)) for rule in rules for a in rule.head for b in in_aggregates(rule)}
    return any(a == b or (b, a) in oracle.closure(uses | through) for a, b in through)


def judge_call(case, step, semantics, found):
    program = case.program(step)
    expected = program.preferred(semantics)
    if found == best(case, expected):
        return AGREES
    if semantics != "none":
        lawless = [x for x in program.answer_sets if program.sequences(x, ordered=False).find("D") is None]
        if explained_by(case, found, expected, {*expected, *lawless}):
            return NO_SEQUENCE
        fewer = copy(program)
        del fewer.candidates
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
    """Each refusal must be true of the program in what it names."""
    programs = [case.program(step) for step in range(case.steps)]
    if "the priorities form a cycle" in message:
        links = set(re.findall(r"(\S+) outranks (\S+) \(", message))
        if any(a == b for a, b in oracle.closure(links)) and any(
            links <= oracle.closure([*program.ranked, *filter(is_priority, atoms)])
            for program in programs
            for atoms in sure_atoms(program, semantics)
        ):
            return CYCLE
    if hit := re.search(r"bears on a priority(?s:.*)head, through (.*),\n", message):
        looped = {
            atom.partition("(")[0] for atom in filterfalse(is_priority, recursive_atoms(programs[-1].rules))
        }
        if looped and (looped & set(re.findall(r"-?\w+", hit[1])) or hit[1].count(", ") == 4):
            return RECURSION
    if hit := re.search(r"redefinition of atom (\S+): ", message):
        for step in (step for step, each in case.statements if hit[1] in in_aggregates(each)):
            is_old = any(hit[1] in defines(each) | uses(each) for each in case.until(step - 1))
            if step < case.awaited.get(hit[1], (0, 0))[1] and is_recursive_by_name(case.program(step).rules):
                return PROXIED
            if step and (is_old or hit[1] in case.inputs):
                return REDEFINITION
    if "cleanup has made facts" in message and case.steps > 1:
        return (
            CLEANUP
            if any(
                "_" in "".join(getattr(each, "neg", ()) + getattr(each, "pos", ()))
                for _, each in case.statements
            )
            else MISMATCH
        )
    return MISMATCH


def sure_atoms(program, semantics):
    """The atoms that are in every answer set. A default that surely wins is as good as a fact."""
    yield frozenset(program.atoms).intersection(*program.answer_sets)
    by_default = {rule.head[0] for rule in program.rules if rule.default and is_priority(rule.head[0])}
    if not program.preferred(semantics):
        yield from (each.x for each in program.candidates if each.cyclic and by_default & each.x)


def in_aggregates(statement):
    """The atoms in its aggregates and conditions."""
    rules = [each for each in instances(statement) if isinstance(each, oracle.Rule)]
    return {
        atom for rule in rules for part in (*rule.bounds, *filter(None, rule.when)) for atom in atoms_of(part)
    }


def faults(run, case, semantics):
    """What goes wrong in a run: how it fails, or for each call the answers that it has too often, and too seldom."""
    try:
        calls = run()
    except (RuntimeError, ways.Failure) as problem:
        # Our messages add a place and a way out to clingo's.
        known = re.search("redefinition of atom|with status .*", str(problem))
        return {known[0] if known else str(problem)}
    found = set()
    for step, call in enumerate(calls):
        ours, right = (
            Counter(map(str, each))
            for each in (optimal(case, call), best(case, case.program(step).preferred(semantics)))
        )
        found |= {(step, "extra", each) for each in ours - right} | {
            (step, "lost", each) for each in right - ours
        }
    return found


def blame(case, setting):
    """Whose fault it is. It is clingo's only if clingo, run here, makes up or loses the same answers, or fails alike.

    With choices for the named rules, the program has all answer sets that it had, and no more facts than ours.
    """
    for option in ("--eq=1", "--eq=0") if ways.WAYS[setting.way] is ways.translated else ():
        with suppress(ways.Crash):
            if ways.isolated(Trial(case, replace(setting, plain_options=(option,))).verdict)[0] == AGREES:
                return PREPROCESSING
    case = replace(case, costs=())
    ours = faults(lambda: ways.isolated(lambda: ways.run(case, setting), seconds=3), case, setting.semantics)

    def in_clingo(statements, *options):
        plain, way = replace(case, statements=tuple(statements)), ways.Setting(setting.way, options=options)
        return faults(lambda: ways.isolated(lambda: ways.plain_clingo(plain, way), seconds=3), plain, "none")

    def errs_alike(statements, *options):
        return ours and ours <= in_clingo(statements, *options)

    def as_choice(rule):
        if not isinstance(rule, oracle.Rule):
            return [] if isinstance(rule, (oracle.Rank, Ranks)) else [rule]
        choice = rule.choice or bool(rule.name and rule.single)
        return (
            []
            if any(map(is_priority, rule.head))
            else [replace(rule, default=False, conflict=False, choice=choice)]
        )

    text = "".join(map(replace(case, respelling=0).text, range(case.steps)))
    if not re.search("&(default|conflict|unique|rank)", text) and errs_alike(
        case.statements, *setting.options
    ):
        return CLINGO
    rules = [
        (step, rule)
        for step, each in case.statements
        if not isinstance(each, oracle.Unique)
        for rule in as_choice(each)
    ]
    if errs_alike(rules, "--eq=0", "--project"):
        return GROUNDER
    # A lost rule whose head is true anyway shows in clingo only through an atom for its body.
    cured, marked = with_idle_rules(case), with_markers(replace(case, statements=tuple(rules)))
    if cured != case and in_clingo(marked.statements, "--eq=0", "--project"):
        is_cured = not in_clingo(with_idle_rules(marked).statements, "--eq=0", "--project")
        if is_cured and Trial(cured, setting).verdict()[0] in (AGREES, RECURSION):
            return LOST_RULE
    return MISMATCH


def is_priority(atom):
    return isinstance(atom, tuple)


def without_dead_defaults(case, step):
    """Less the instances whose own body never holds, of the defaults with a variable in their name or head."""
    sets, rules = case.program(step).answer_sets, case.given(step)
    for statement in case.until(step):
        stays = not getattr(statement, "default", False) or not re.search(
            "[A-Z]", f"{statement.name}{statement.head}"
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
        if any(statement.when) or (len(statement.head) > 1 and re.search(r";|\.\.", "".join(statement.head)))
        for rule in instances(statement)
        for atom in rule.head
    ]
    return replace(case, statements=(*case.statements, *dict.fromkeys(idle)))


def with_markers(case):
    """Each named rule as one for an atom that stands for its body, and one from that atom to its head."""
    statements = []
    for index, (step, rule) in enumerate(case.statements):
        if rule.name is None:
            statements.append((step, rule))
            continue
        marker = f"m({','.join([str(index), *variables(safe(rule))])})"
        body = replace(safe(rule), head=(marker,), name=None, choice=False, when=())
        statements += (step, body), (step, Schema(rule.head, (marker,), choice=rule.choice, when=rule.when))
    return replace(case, statements=tuple(statements))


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

    def variants(self, rng):
        """The trials for one program. In half of them, the shuffled one also has some shortcuts turned off."""
        case, setting = self.case, self.setting
        way = rng.choice(
            [way for way in ("solve",) * 6 + ("command", "incmode", "attach") if ways.takes(way, case)]
        )
        some = Shortcuts(*(rng.random() < 0.6 for _ in ALL[:-1]), pruning_budget=rng.choice((0, 1, 64)))
        return {
            AS_WRITTEN: self,
            REFERENCE: Trial(case, replace(setting, way=way, shortcuts=NONE)),
            SHUFFLED: Trial(
                replace(case, order=rng.randint(1, 1000)),
                replace(setting, way="solve", shortcuts=rng.choice((ALL, some))),
            ),
            RESPELLED: Trial(
                replace(case, respelling=rng.randint(1, 1000)),
                replace(setting, way=rng.choice(("solve", setting.way))),
            ),
        }

    def judge(self):
        """The verdict, and for a mismatch what went wrong."""
        verdict, report = self.verdict()
        return blame(self.case, self.setting) if verdict == MISMATCH else verdict, report

    def verdict(self):
        """The same by the oracle alone."""
        case, setting = self.case, self.setting
        try:
            calls = [optimal(case, call) for call in ways.run(case, setting)]
        except ways.Crash as problem:
            return MISMATCH, f"crash: {problem}"
        except (RuntimeError, ways.Failure) as problem:
            return judge_error(case, setting.semantics, plainly_spelled(str(problem))), f"error: {problem}"
        verdicts = [judge_call(case, step, setting.semantics, found) for step, found in enumerate(calls)]
        if MISMATCH not in verdicts:
            return next((each for each in verdicts if each != AGREES), AGREES), ""
        step = verdicts.index(MISMATCH)
        wanted = best(case, case.program(step).preferred(setting.semantics))
        return MISMATCH, f"call {step}: got  {listed(calls[step])}\n        want {listed(wanted)}"

    def judge_crash(self, problem):
        return blame(self.case, self.setting), f"crash: {problem}"

    def smaller(self):
        for simple in {"options": ()}, {"shortcuts": ALL}, {"strategy": "auto"}, {"way": "solve"}:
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
