"""Random rule bases with declarations, and what the definitions say of each of their cases.

Many rules would join cases that shared a program: they read another individual, count all, or have no key at all.
"""

import re
from dataclasses import dataclass, replace
from itertools import product

from ..oracle import Program, Rank, Rule, Unique, applied, closure, derivable
from ..programs import atom_text

VALUES = range(4)
OTHER = 9
"""The individual of the rule base's own facts."""
DECLARATIONS = """&input(id, key). &input((a; b), bool). &input(n, int(0,3), optional). &input(m, int(0,3), many).
&output(p, bool). &output(v, int{v}). &output(w, int, many). &unique {{ v/2; u/2 }}."""
INPUTS = "a(K)", "b(K)", "n(K,V)", "m(K,V)", "a(J)", "n(J,V)"


@dataclass(frozen=True)
class Statement:
    """K and J range over the individuals, and V over the values."""

    head: object = None
    pos: tuple = ()
    neg: tuple = ()
    tests: tuple = ()
    name: str | None = None
    word: str = ""
    """`default`, `rule`, `conflict`, `choice` or `weak`."""


@dataclass(frozen=True)
class RuleBase:
    statements: tuple
    ranks: tuple
    is_optional: bool
    """Whether the output v is."""
    semantics: str
    spelling: int

    def text(self):
        lines = [DECLARATIONS.format(v=", optional" * self.is_optional)]
        lines += (f"&rank({each.name},{each.rank})." for each in self.ranks)
        return "\n".join(
            [*lines, *(spelled(each, self.spelling + at) for at, each in enumerate(self.statements))]
        )


def spelled(statement, choice):
    head, body = atom_text(statement.head) if statement.head else "", [*statement.pos, *statement.tests]
    for atom in statement.neg:
        local = atom.replace("_", "L")
        counted = f"#count {{ 1 : {local} }} = 0", f"not {local} : d(L)" if "_" in atom else f"{{ {atom} }} 0"
        is_plain = statement.word == "conflict" or (choice % 5 > 1 and not (atom[0] == "-" and "_" in atom))
        body.append(f"not {atom}" if is_plain else counted[choice % 2])
    if statement.name:
        body.insert(0, f"&{statement.word}({statement.name})")
    if choice % 7 == 0 and head[:2] in ("v(", "u(", "w("):
        head = head.replace(",V)", ",@same(V))")
    body = "; ".join(["&conflict"] * (statement.word == "conflict") + body) or "#true"
    if statement.word == "weak":
        return f":~ {body}. [1]"
    return f"{{ {head} }} :- {body}." if statement.word == "choice" else f"{head} :- {body}."


class Functions:
    @staticmethod
    def same(value):
        return value


def rule_base(rng):
    """About half have nothing that would need the general route."""
    is_wild, is_recursive = rng.random() < 0.5, rng.random() < 0.3
    layers = [["q(K)", "-q(K)"], ["u(K,V)"], ["g", "-g"], ["p(K)", "-p(K)", "r(K)"], ["v(K,V)"], ["w(K,V)"]]
    layers = rng.sample(layers, rng.randint(2, 4))
    known, statements, names = list(INPUTS), [Statement(f"d({each})") for each in (*VALUES, OTHER)], []
    statements += [
        Statement(each)
        for each in (f"a({OTHER})", f"n({OTHER},2)", "v(1,3)", "-p(2)", "g")
        if rng.random() < 0.08
    ]

    def rule(head, pool):
        pos = rng.sample(pool, rng.choice((0, 1, 1, 2)))
        neg = [each for each in rng.sample(pool, rng.choice((0, 0, 1))) if each not in pos]
        neg = [
            each.replace("J", "_").replace("V", "1" if "J" in each or each[0] == "-" else rng.choice("_2"))
            for each in neg
        ]
        has_value = "V" in str(pos)
        tests = [rng.choice(("V > 0", "V < 3", "V+1 != 3"))] * (has_value and rng.random() < 0.4)
        tests += ["K != J"] * ("J" in str(pos) and "K" in str(pos) and rng.random() < 0.3)
        if isinstance(head, str):
            head = head.replace("V", rng.choice(["V", "V", "V/2", "3-V"] * has_value + ["0", "1", "2"]))
        pos += ["id(K)"] * ("K" in f"{head}{neg}" and "K" not in str(pos))
        return Statement(head, tuple(pos), tuple(neg), tuple(tests))

    for heads in layers:
        for _ in range(rng.randint(1, 4)):
            pool = known + heads * (is_recursive and rng.random() < 0.4)
            statement, kind = rule(rng.choice(heads), pool), rng.random()
            if kind < 0.85:
                is_old = names and rng.random() < 0.1 and "V" not in names[-1]
                name = (
                    names[-1]
                    if is_old
                    else f"r{len(names)}" + "(V)" * ("V" in str(statement.pos) and kind < 0.1)
                )
                names.append(name)
                statement = replace(
                    statement, name=name, word="rule" if is_wild and kind > 0.75 else "default"
                )
            statements.append(replace(statement, word="choice") if kind > 0.96 else statement)
            if statement.word == "default" and rng.random() < 0.2:
                atom = "," + re.sub(r",.*\)", ",V)", statement.head) if rng.random() < 0.6 else ""
                exception = rule("", known)
                value = "V" if "V" in str(exception.pos) else rng.choice("012")
                pos = (*exception.pos, *["id(K)"] * ("K" in atom))
                statements.append(
                    replace(exception, head=f"&except({name}{atom})".replace("V", value), pos=pos)
                )
        if "r(K)" in heads:
            condition = rng.choice([(), (), ("a(K)",)])
            statements.append(Statement(None, ("p(K)", "r(K)", *condition), word="conflict"))
        known += heads * 2
    statements += [rule(None, known)] * (rng.random() < 0.2)
    statements += [replace(rule(None, known), word="weak")] * (is_wild and rng.random() < 0.2)
    names, ranks = rng.sample(sorted(set(names)), len(set(names))), []
    if rng.random() < 0.4:
        ground = dict.fromkeys(name.replace("V", str(value)) for name in names for value in VALUES)
        ranks = [Rank(name, rng.randint(1, 6)) for name in ground if rng.random() < 0.95]
    else:
        for at, higher in enumerate(names):
            for lower in (each for each in names[at + 1 : at + 3] if rng.random() < 0.8):
                priority = (
                    rule((higher, lower), known)
                    if is_wild and rng.random() < 0.1
                    else Statement((higher, lower))
                )
                statements.append(replace(priority, pos=(*priority.pos, *["d(V)"] * ("V" in higher + lower))))
    semantics = rng.choice(("D", "D", "D", "W", "B", "none"))
    return RuleBase(tuple(statements), tuple(ranks), rng.random() < 0.7, semantics, rng.randrange(70))


def record(rng):
    """Keys repeat, so that even a rule that keeps to its key would join two cases."""
    return {
        "id": rng.choice((1, 2)),
        "a": rng.random() < 0.5,
        "b": rng.random() < 0.5,
        "n": rng.choice((None, *VALUES)),
        "m": rng.sample(VALUES, rng.choice((0, 1, 1, 2))),
    }


def facts(case):
    key = case["id"]
    values = [("n", case["n"])] * (case["n"] is not None) + [("m", each) for each in case["m"]]
    return [
        f"id({key})",
        *(f"{name}({key})" for name in "ab" if case[name]),
        *(f"{name}({key},{each})" for name, each in values),
    ]


def _put(text, values):
    if not isinstance(text, str):
        return text and tuple(_put(each, values) for each in text)
    text = re.sub("[KJV]", lambda name: str(values[name[0]]), text)
    return re.sub(r"\d[-/]\d", lambda term: str(eval(term[0].replace("/", "//"))), text)


def ground(base, case):
    """The rules that can apply, and the bodies of the weak constraints."""
    everything, rules, weak = (*VALUES, OTHER), dict.fromkeys(Rule((each,)) for each in facts(case)), []
    for statement in base.statements:
        names = sorted(set(re.findall("[KJV]", str(statement.pos))))
        for values in (
            dict(zip(names, each, strict=True)) for each in product(everything, repeat=len(names))
        ):
            if all(eval(each, {}, values) for each in statement.tests):
                neg = dict.fromkeys(
                    each.replace("_", str(value))
                    for each in _put(statement.neg, values)
                    for value in everything
                )
                head = (_put(statement.head, values),) if statement.head else ()
                flags = {word: statement.word == word for word in ("choice", "default", "conflict")}
                rule = Rule(
                    head, _put(statement.pos, values), tuple(neg), _put(statement.name, values), **flags
                )
                weak.append(rule) if statement.word == "weak" else rules.setdefault(rule)
    possible = derivable(list(rules))
    return [each for each in rules if possible.issuperset(each.pos) or each.name], weak


def by_oracle(base, case, most_open=12):
    """The preferred answers, or None if they are too many to try."""
    program = Program([*ground(base, case)[0], *base.ranks, Unique("v", 2), Unique("u", 2)])
    return program.preferred(base.semantics) if len(program.open_atoms) <= most_open else None


def expected(base, case, answers):
    """The status, the values and the deciding rules, from all preferred answers."""
    rules, weak = ground(base, case)
    hidden = [each for each in rules if each.head and atom_text(each.head[0])[0] == "&"]
    answers = [{*x, *(each.head[0] for each in hidden if applied(each, set(x)))} for x in answers]
    costs = [any(applied(each, x) for each in weak) for x in answers]
    answers, key = [x for x, cost in zip(answers, costs, strict=True) if cost == min(costs)], case["id"]
    outputs = {
        (f"p({key})" in x, *(tuple(each for each in VALUES if f"{name}({key},{each})" in x) for name in "vw"))
        for x in answers
    }
    if len(outputs) != 1:
        return "undecided" if outputs else "no-answer", {}, {}
    ((p, v, w),) = outputs
    if not v and not base.is_optional:
        return "no-value", {}, {}
    ranked = [(one.name, other.name) for one, other in product(base.ranks, repeat=2) if one.rank > other.rank]

    def deciders(atom, x):
        order = (
            closure([*ranked, *(each for each in x if isinstance(each, tuple))])
            if base.semantics != "none"
            else ()
        )
        names = {
            each.name
            for each in rules
            if each.name and each.head == (atom,) and atom in x and applied(each, x)
            if not (each.default and {f"&except({each.name})", f"&except({each.name},{atom})"} & x)
        }
        return {name for name in names if not any((other, name) in order for other in names - {name})}

    atoms = {
        "p": ["-" * (not p) + f"p({key})"],
        "v": [f"v({key},{each})" for each in v],
        "w": [f"w({key},{each})" for each in w],
    }
    by = {
        name: tuple(sorted(set().union(*(deciders(atom, x) for atom in own for x in answers))))
        for name, own in atoms.items()
    }
    return "ok", {"p": p, "v": v[0] if v else None, "w": list(w)}, by
