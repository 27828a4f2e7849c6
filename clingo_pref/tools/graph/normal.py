"""The sketch of a normal program, with its facts and whole bodies, as the papers draw it."""

from __future__ import annotations

import copy
import os
from collections.abc import Sequence
from functools import partial

from clingo import Symbol

from ...engine.waiting_graph import WaitingGraph
from ...errors import PreferenceError
from ...frontend import written
from ...frontend.instances import Instances, instances
from ...frontend.sources import TEXT_NAME
from ...frontend.syntax import NOMORE
from ...program.ground import GroundProgram, OrderedProgram, Rule
from ...program.semantics import D, Semantics
from ...solver.heights import Heights
from ..common.grounding import Grounded
from ..common.printing import rule_text
from .sketch import Sketch, Vertex

MAX_RULES = 2000
"""Beyond this, to ground the program a second time is slow."""


def normal_sketch(
    grounded: Grounded,
    files: Sequence[str],
    arguments: Sequence[str],
    semantics: Semantics | None,
    facts: bool,
) -> Sketch | None:
    """None for a program that is large or not normal."""
    ground = grounded.naming.program.ground
    # Standard input and pipes cannot be read twice, but one of them can be passed as text.
    once = [each for each in grounded.program.reader.sources if not _is_file(each.name)]
    if (
        len(once) > 1
        or any(each.aspif for each in once)
        or len(ground.normal) + len(ground.facts) > 3 * MAX_RULES
    ):
        return None
    text, name = (once[0].text, once[0].name) if once else ("", TEXT_NAME)
    try:
        again = list(filter(_is_file, files))
        program = instances(text, again, grounded.program.syntax, arguments, limit=MAX_RULES)
    except PreferenceError:
        return None
    return _sketch(grounded, program, name, semantics, facts)


def _is_file(name: str) -> bool:
    return name != "-" and os.path.isfile(name) and not name.startswith(("/dev/", "/proc/"))


def _sketch(
    grounded: Grounded, source: Instances, text_name: str, semantics: Semantics | None, facts: bool
) -> Sketch:
    atoms = {symbol: atom for atom, symbol in enumerate(source.atoms(), 1)}
    stated = [name for each in source.priorities for name in (each.higher, each.lower)]
    names = list(dict.fromkeys([rule.name for rule in source.rules if rule.name is not None] + stated))
    numbers = {symbol: name for name, symbol in enumerate(names)}
    program = OrderedProgram(GroundProgram(), lambda _: False)
    program.markers, program.higher = [[] for _ in names], [[] for _ in names]
    for each in source.priorities:
        program.higher[numbers[each.lower]].append(numbers[each.higher])
    vertices: dict[int, Vertex] = {}
    for marker, rule in enumerate(source.rules, len(atoms) + 1):
        head = tuple(atoms[atom] for atom in rule.head)
        body = [*(atoms[atom] for atom in rule.positive), *(-atoms[atom] for atom in rule.negative)]
        name = None if rule.name is None else numbers[rule.name]
        if name is None:
            program.ground.add(Rule(head, body))
        else:
            program.name_of[marker] = name
            program.markers[name].append(marker)
            program.ground.normal[marker].append(body)
            program.ground.add(Rule(head, (marker,)))
            program.heads.update({marker: head} if head else {})
        if name is not None or body or not head or (facts and not _is_bookkeeping(source, rule)):
            describe = partial(_describe, rule, source.syntax, text_name)
            vertices[marker] = Vertex(head, body, Rule(head, body), describe, name)
    ordered = copy.copy(program)
    ordered.higher = program.higher if semantics else [[] for _ in names]
    graph = WaitingGraph(ordered, semantics or D)
    for index, (marker, _) in enumerate(graph.rules):
        vertices[marker] = vertices[marker]._replace(rule=index)
    solver_atoms = grounded.control.symbolic_atoms
    literals = {
        atom: 0 if (found := solver_atoms[each]) is None else found.literal for each, atom in atoms.items()
    }

    def heights(solved: Heights) -> Heights:
        true = {atom if literal and literal in solved.true else -atom for atom, literal in literals.items()}
        true |= {marker if true.issuperset(body) else -marker for marker, body in graph.rules}
        return Heights(graph, true)

    symbols = {atom: symbol for symbol, atom in atoms.items()}
    return Sketch(list(vertices.values()), program, names, symbols, heights)


def _is_bookkeeping(source: Instances, rule: written.Rule) -> bool:
    """Whether a fact only spells a name or a priority of the nomore< format."""
    return source.syntax == NOMORE and (rule.head[0].match("name", 1) or rule.head[0].match("preferred", 2))


def _describe(rule: written.Rule, syntax: str, text_name: str) -> tuple[str, str]:
    def is_name(atom: Symbol) -> bool:
        return syntax == NOMORE and atom.match("name", 1)

    literals = [str(atom) for atom in rule.positive if not is_name(atom)]
    body = ", ".join(literals + [f"not {atom}" for atom in rule.negative])
    head = "".join(map(str, rule.head))
    begin = rule.location.begin
    place = f"{text_name if begin.filename == TEXT_NAME else begin.filename}:{begin.line}"
    return rule_text(head, body), place
