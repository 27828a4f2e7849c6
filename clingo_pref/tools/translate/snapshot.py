"""What a translation needs beyond the ground program, taken at the solve call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from clingo.control import Control

from ...clingo5.clasp_faults import exposed_atoms, shield
from ...program.ground import Atom, GroundProgram, Rule
from ...solver.compiling import Compiled
from ...solver.run import Run
from ...solver.searching import Assumptions


class Snapshot(Compiled):
    def __init__(self, run: Run, assumptions: Assumptions) -> None:
        super().__init__(run)
        self.assumed = list(_constraints(run.control, assumptions))
        """The assumptions of the solve call, as constraints."""
        if run.control.is_conflicting:
            # clingo grounds no further once it knows this, so the program may lack parts.
            self.assumed.append(Rule((), ()))
        self.defined = _defined_externals(run.control, run.theory.recorded)
        """The atoms that are declared external, and have a rule that overrides this."""
        self.open_guard = run.theory.hidden.guard if run.theory.recorded.theory_atoms else 0
        """The guard, if it must be no fact. A grounder might merge theory atoms that differ only in conditions."""
        # A program with none of our statements stays as clingo would have it.
        exposed = exposed_atoms(run.theory.recorded) if run.theory.rewriter.sites else []
        self.splits_disjunctions = bool(exposed)
        """Whether each disjunction must get its head from `head_for`."""
        self._exposed = [*exposed, *{atom: None for rule in self.components for atom in rule.head}]
        self._heads: dict[tuple[Atom, ...], Atom] = {}

    def head_for(self, disjunction: Iterable[Atom]) -> Atom:
        """An atom that derives it. clasp can repeat a model if two rules have one disjunction as their head."""
        key = tuple(sorted(set(disjunction)))
        if key not in self._heads:
            self._heads[key] = self.new_atom()
        return self._heads[key]

    def disjunctions(self) -> list[Rule]:
        return [Rule(head, (atom,)) for head, atom in self._heads.items()]

    def shield(self) -> Rule | None:
        """See `clasp_faults`. The atom of its body must be declared external."""
        atoms = [*self._exposed, *self._heads.values()]
        return shield(atoms, self.new_atom()) if atoms else None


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


def _constraints(control: Control, assumptions: Assumptions) -> Iterator[Rule]:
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
