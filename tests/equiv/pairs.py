"""Random pairs of programs, most of them near misses, and extensions that may tell them apart."""

import re
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import product

from ..oracle import Rule, closure, prefer, preferred, subsets
from ..programs import random_order, some

ATOMS = ("a", "b", "c")


def is_priority(rule):
    return bool(rule.head) and isinstance(rule.head[0], tuple)


def split(program):
    """The rules, and the priorities as pairs of names."""
    pairs = [rule.head[0] for rule in program if is_priority(rule)]
    return [rule for rule in program if not is_priority(rule)], pairs


def random_rule(rng, atoms=ATOMS, name=None):
    head = () if rng.random() < 0.06 else (rng.choice(atoms),)
    double = some(rng, atoms, (0,) * 19 + (1,))
    return Rule(head, some(rng, atoms, (0, 0, 1, 1, 2)), some(rng, atoms, (0, 0, 1, 1)), name, double=double)


def classical_rule(rng, atoms=ATOMS, name=None):
    head = some(rng, atoms, (0, 1, 1, 1, 2, 2))
    return replace(random_rule(rng, atoms, name), head=head, choice=bool(head) and rng.random() < 0.3)


def content(rule):
    """The rule without its name, and with its literals in order."""
    return Rule(rule.head, *(tuple(sorted(set(part))) for part in (rule.pos, rule.neg)), double=rule.double)


def ordered_program(rng, size=5):
    atoms = ("a", "b", "-a") if rng.random() < 0.1 else ATOMS
    names = [rng.choice([f"r{index}"] * 8 + ["r0", None]) for index in range(rng.randint(2, size))]
    rules = [random_rule(rng, atoms, name) for name in ["r0", *names[1:]]]
    return rules + random_order(rng, {rule.name for rule in rules} - {None})


def near_miss(rng, program, make=random_rule):
    """The program after one small change, which may well be harmless."""
    program = list(program)
    index = rng.randrange(len(program))
    rule, atom = program[index], rng.choice(ATOMS)
    kind = rng.randrange(7)
    if kind == 0:
        program.append(make(rng))
    elif kind == 1 and is_priority(rule):
        program[index] = prefer(*rule.head[0][::-1])
    elif kind <= 2 or is_priority(rule):
        del program[index]
    elif kind == 3:
        program[index] = replace(rule, pos=rule.pos[1:]) if rule.pos else replace(rule, neg=rule.neg[1:])
    else:
        longer = rng.choice([replace(rule, pos=(*rule.pos, atom)), replace(rule, neg=(*rule.neg, atom))])
        program[index : index + 1] = [longer] if kind == 4 else [rule, replace(longer, name=None)]
    return program if is_acyclic(split(program)[1]) else program[:index] + program[index + 1 :]


def disguised(rng, program):
    """The same program with other names, in another order."""
    renamed = [
        prefer(*(f"n({name})" for name in rule.head[0]))
        if is_priority(rule)
        else replace(rule, name=rule.name and f"n({rule.name})", pos=rule.pos[::-1])
        for rule in program
    ]
    return rng.sample(renamed, len(renamed))


def random_pair(rng):
    first = ordered_program(rng)
    second = ordered_program(rng) if rng.random() < 0.05 else near_miss(rng, first)
    return rng.sample([first, disguised(rng, second)], 2)


def is_acyclic(pairs):
    sorter = TopologicalSorter()
    for higher, lower in pairs:
        sorter.add(lower, higher)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def atoms_of(*programs):
    rules = [rule for program in programs for rule in split(program)[0]]
    return sorted({atom for rule in rules for atom in rule.head + rule.pos + rule.neg + rule.double})


def plain_extensions(rng, atoms, count, make=random_rule):
    """For all Y in X, the facts Y with and without `p :- q.` on the rest of X. Then random programs."""
    for there in subsets(atoms):
        for here in subsets(there):
            rest = sorted(there - here)
            ring = [Rule((atom,), (rest[index - 1],)) for index, atom in enumerate(rest)]
            yield [Rule((atom,)) for atom in sorted(here)] + ring
    for _ in range(count):
        yield [make(rng, (*atoms, "x")) for _ in range(rng.randint(1, 3))]


def parse_witness(witness):
    statements = [re.fullmatch(r"(\S+?)(?: :- (\S+))?\.", line) for line in witness.splitlines()]
    return [Rule((each[1],), (each[2],) if each[2] else ()) for each in statements]


def union(program, added, added_pairs):
    """Definition 5.1.2: equal rules become one, and `added_pairs` rank contents. None if not admissible.

    Copies of a rule within the program stay apart, and an added priority holds for each of them.
    """
    rules, pairs = split(program)
    order = closure(pairs)
    rules += sorted({content(rule) for rule in added} - set(map(content, rules)), key=repr)
    ranked = [
        (f"u{i}", f"u{j}")
        for (i, higher), (j, lower) in product(enumerate(rules), repeat=2)
        if (higher.name, lower.name) in order or (content(higher), content(lower)) in added_pairs
    ]
    renamed = [replace(rule, name=f"u{index}") for index, rule in enumerate(rules)]
    return renamed + [prefer(*pair) for pair in ranked] if is_acyclic(ranked) else None


def separates(pair, added, added_pairs, semantics):
    first, second = (union(program, added, added_pairs) for program in pair)
    return None not in (first, second) and preferred(first, semantics) != preferred(second, semantics)


def random_ranked_extensions(rng, pair, count):
    own = sorted({content(rule) for program in pair for rule in split(program)[0]}, key=repr)
    for _ in range(count):
        fresh = [content(random_rule(rng, (*ATOMS, "y"))) for _ in range(rng.randint(1, 3))]
        added = list(dict.fromkeys([*some(rng, own, (1, 2, 3)), *fresh]))
        rng.shuffle(added)
        pairs = [(higher, lower) for index, higher in enumerate(added) for lower in added[index + 1 :]]
        yield added, set(some(rng, pairs, (1, 2, 3)))


def telling_ranked_extensions(pair):
    """The extensions of Examples 22 and 25, for each set of atoms and each rule or pair of rules."""
    own = sorted({content(rule) for program in pair for rule in split(program)[0]}, key=repr)
    for there in subsets(atoms_of(*pair)):
        facts = {atom: Rule((atom,), ("x",)) for atom in sorted(there)}
        base = [Rule(("x",)), *facts.values()]
        yield base, set()
        for rule in own:
            if rule.head and rule.head[0] in there:
                guard = Rule(("y",), neg=rule.head)
                others = [each for each in own if each.head == rule.head and each != rule]
                yield [*base, guard, *others], {(guard, each) for each in [*others, facts[rule.head[0]]]}
        top, bottom = Rule(("y",), neg=("z",)), Rule(("z",))
        for higher, lower in product(own, repeat=2):
            if higher != lower:
                yield [*base, top, bottom, higher, lower], {(top, higher), (lower, bottom)}
