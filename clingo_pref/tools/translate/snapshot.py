"""What a grounded Control knows beyond its ground program, and the rules that stand for its priorities."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from clingo import Control, Symbol

from ...engine.as_rules import component_rules, requirement_rules
from ...engine.reduction import Reduction, reduce
from ...frontend.rewriting import GUARD
from ...frontend.sources import Section
from ...program.ground import Atom, GroundProgram, Rule
from ...solver.control import PreferenceControl
from .names import Names


@dataclass
class Snapshot:
    semantics: str
    first_free: Atom
    """No atom from here on is in the ground program."""
    guard: Atom = 0
    """See `frontend.rewriting`. 0 if nothing was grounded."""
    has_markers: bool = False
    assumed: list[Rule] = field(default_factory=list)
    """The assumptions of the solve call, as constraints."""
    requirements: list[Rule] = field(default_factory=list)
    components: list[Rule] = field(default_factory=list)
    defined: set[Atom] = field(default_factory=set)
    """The atoms that are declared external, and have a rule that overrides this."""
    names: Names = field(default_factory=Names)
    """Filled only for text, as are the sections."""
    sections: Sequence[Section] = ()


def take_snapshot(
    control: PreferenceControl,
    assumptions: Iterable[tuple[Symbol, bool] | int],
    first_free: Atom,
    *,
    named: bool,
    checked: bool,
) -> Snapshot:
    """`named` asks for what text needs. `checked` is for symbols that may not come from clingo's parser."""
    theory = control.theory
    semantics, ground = theory.semantics, theory.recorded
    snapshot = Snapshot(semantics.name if semantics else "none", first_free)
    snapshot.assumed = list(_constraints(control, assumptions))
    snapshot.defined = _defined_externals(control, ground)
    if control.is_conflicting:
        # clingo grounds no further once it knows this, so the program may lack parts.
        snapshot.assumed.append(Rule((), ()))
    if named:
        snapshot.names.read_atoms(control, checked=checked)
        snapshot.sections = list(theory.loader.sections)
    guard = control.symbolic_atoms[GUARD]
    if guard is None:
        return snapshot
    snapshot.guard, snapshot.has_markers = guard.literal, bool(theory.rewriter.rules)
    ground.facts.add(guard.literal)
    if semantics is None:
        naming = theory.naming(control, heads=False)
    else:
        naming, order, graph = theory.analyse(control, semantics)
        _add_rules(snapshot, reduce(graph, order, theory.budget), named)
    if named:
        snapshot.names.read_hidden(naming, checked=checked)
    return snapshot


def _defined_externals(control: Control, ground: GroundProgram) -> set[Atom]:
    """clasp ignores a rule that it sees at once can derive nothing, so only it knows which ones count."""
    defined = set()
    for atom in ground.externals:
        others = (rule.body if rule.weights is None else () for rule in ground.other.get(atom, ()))
        for body in map(set, (*ground.normal.get(atom, ()), *others)):
            # This much holds also for the atoms of aspif input, which clingo cannot be asked about.
            if atom not in body and not any(-literal in body for literal in (atom, *body)):
                defined.add(atom)
    if defined:
        defined -= {atom.literal for atom in control.symbolic_atoms if atom.is_external}
    return defined | (ground.externals & ground.facts)


def _constraints(control: Control, assumptions: Iterable[tuple[Symbol, bool] | int]) -> Iterator[Rule]:
    for assumption in assumptions:
        if isinstance(assumption, int):
            literal, holds = assumption, True
        else:
            atom = control.symbolic_atoms[assumption[0]]
            literal, holds = 0 if atom is None else atom.literal, assumption[1]
        if literal:
            yield Rule((), (-literal if holds else literal,))
        elif holds:
            yield Rule((), ())


def _add_rules(snapshot: Snapshot, reduction: Reduction, named: bool) -> None:
    new_atom = count(snapshot.first_free).__next__
    for requirement in reduction.requirements:
        snapshot.requirements += requirement_rules(requirement, new_atom)
    for component in reduction.components:
        atoms: list[Atom] = []

        def noted_atom(atoms: list[Atom] = atoms) -> Atom:
            atoms.append(new_atom())
            return atoms[-1]

        snapshot.components += component_rules(component, noted_atom)
        if named:
            snapshot.names.nodes.update(zip(atoms, component.literals, strict=False))
