"""Steering clear of three faults in clasp 3.4's preprocessing. Each has a test beside plain clingo.

1. It merges atoms that it finds equivalent, and then now and again forgets a positive dependency. That gives
   about one small random program in 5,000 a wrong model, but only one with a positive loop or a disjunction.
   Markers add equivalent atoms, so it can strike where plain clingo is right. The *shield* `{a; b; ...} :- z.`,
   with an external z that is false, leaves no two atoms equivalent as far as clasp can see.
2. It gives a disjunction a variable of its own if two rules have that head, or under `--eq=0`. If the
   disjunction then goes, the variable is left free, and each model comes twice.
3. It reuses the number of an atom that it has not heard of.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain, combinations
from typing import Any

from clingo.control import Control

from ..program.components import cyclic_components
from ..program.ground import Atom, Backend, GroundProgram, Rule

_OUR_PROJECTION = "project,2"
"""As `--project=project`, but spelled so that we can tell it from the user's."""
_MAX_HEAD_FOR_PAIRS = 8


def has_positive_loop(ground: GroundProgram) -> bool:
    normal, other = ground.normal, ground.other
    suspects = normal.keys() | other.keys()
    while suspects:
        # An atom on a loop is in a body of another one. A few rounds of this, at C's speed, leave none as a rule.
        used = set(
            chain.from_iterable(chain.from_iterable(map(normal.__getitem__, suspects & normal.keys())))
        )
        used.update(
            *(
                rule.body
                for rule in {id(r): r for each in suspects & other.keys() for r in other[each]}.values()
            )
        )
        before, suspects = len(suspects), suspects & used
        if 3 * len(suspects) > 2 * before:
            break
    needs = {atom: suspects.intersection(ground.positive_bodies(atom)) for atom in suspects}
    return any(atom in needs[atom] for atom in needs) or any(cyclic_components(needs, needs.__getitem__))


def exposed_atoms(ground: GroundProgram) -> list[Atom]:
    """The atoms that need the shield: all that have a rule, or none if the program is tight.

    A rule for an external of an earlier step counts as a loop: clasp may know an old atom as its negation.
    """
    if not ground.disjunctions and not ground.redefined and not has_positive_loop(ground):
        return []
    # One more rule would change the meaning of these.
    given = ground.externals | ground.theory_atoms | ground.redefined
    return [
        atom for atom in {**ground.normal, **ground.other} if atom not in given and atom not in ground.facts
    ]


def shield(atoms: Iterable[Atom], false: Atom) -> Rule:
    """`false` is an external that is false."""
    return Rule(list(atoms), (false,), choice=True)


def reserve_atoms(backend: Backend) -> Atom:
    """Make clasp aware of every atom so far, by a fact with a higher number than all, and return that.

    It never hears of an atom that only a rule such as `p :- a, not a` has. It would give that number to an
    atom of its own, and then report the wrong solver literal for `p`.
    """
    atom = backend.new_atom()
    backend.add((atom,), ())
    return atom


class Repeats:
    """Keeps models from repeating, where they could, by a projection onto all atoms."""

    def __init__(self) -> None:
        self._needed = self._active = False

    def prevent(self, control: Control, ground: GroundProgram, step: GroundProgram) -> None:
        """`step` has the new rules."""
        self._needed = self._needed or _may_repeat(control, step)
        settings: Any = control.configuration.solve
        if not self._needed:
            return
        ours = settings.project == _OUR_PROJECTION
        # The models of other theories can differ in more than atoms.
        wanted = settings.enum_mode in ("auto", "bt", "record") and not ground.theory_atoms
        if wanted and (ours or settings.project == "no"):
            part = step if self._active else ground
            ground.paused = True
            control.add_project([*part.normal, *part.other, *ground.externals])
            ground.paused = False
            settings.project, self._active = _OUR_PROJECTION, True
        elif self._active:
            control.replace_project(list(ground.projected))
            settings.project, self._active = "no" if ours else settings.project, False


def _may_repeat(control: Control, step: GroundProgram) -> bool:
    heads = [sorted(set(rule.head)) for rule in step.disjunctions]
    settings: Any = control.configuration.asp
    if not heads or settings.eq == "0" or max(map(len, heads)) > _MAX_HEAD_FOR_PAIRS:
        return bool(heads)
    # clasp drops some head atoms at once, so two heads that share a pair can become the same.
    return max(Counter(pair for head in heads for pair in combinations(head, 2)).values(), default=0) > 1
