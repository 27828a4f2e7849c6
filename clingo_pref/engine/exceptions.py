"""Writing a default's exceptions into its body, as one would by hand, where that means the same.

    on :- &default(inertia), was_on.     -on :- &default(effect), pressed.     &prefer(effect, inertia).

becomes `on :- was_on, not -on, not pressed.` and needs no place in the waiting graph.

The law: take heads that are in conflict with each other and with nothing else, and say that none of their
defaults' bodies depends on any of them. Those bodies can then all be settled first. A higher rival whose body is
false no longer holds anything up, and one whose body is true waits until it is blocked, so a default is the first
to derive its head only if it has no such rival. This needs the whole program, and that nothing else waits
by priority: no `&rule` in the order, and no derived priority.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence

from ..program.components import cyclic_components
from ..program.ground import Atom, GroundProgram
from .defaults import Default, Head

_MAX_DEFAULTS = 8
"""In one group. Each rule names all its higher rivals, which would be quadratic for many."""


def add_exceptions(
    defaults: Sequence[Default], ground: GroundProgram, outranks: Callable[[int, int], bool]
) -> None:
    """Set `unless` for the defaults that the law covers. `outranks` compares two values of `Default.name`."""
    heads = {default.head: None for default in defaults}
    groups = {id(group): group for head in heads if (group := _group(head))}
    cyclic = _on_cycles(
        heads, ground, [each.body for each in defaults if each.atom and each.body not in ground.facts]
    )
    for group in groups.values():
        members = [default for head in group for default in head.defaults if not default.decided]
        if len(members) <= _MAX_DEFAULTS and cyclic.isdisjoint([default.body for default in members]):
            for low in members:
                rivals = [high for high in members if high.head is not low.head and high.body]
                low.unless = [high.body for high in rivals if outranks(high.name, low.name)]


def _group(head: Head) -> Sequence[Head] | None:
    """The head with its rivals, if they have no other conflict."""
    group = head.cliques[0].heads if head.cliques else [head]
    if len(group) <= _MAX_DEFAULTS:
        for other in group:
            if other.conflicts or len(other.cliques) > 1 or len(other.atoms) > 1:
                return None
        return group
    return None


def _on_cycles(heads: Collection[Head], ground: GroundProgram, bodies: Sequence[Atom]) -> set[Atom]:
    """Those of the bodies that may wait for themselves, and some other atoms."""
    heads = [*heads, *(clique.heads[0] for head in heads for clique in head.cliques)]
    by_atom = {atom: head for head in heads for atom in head.atoms if atom}
    normal, other = ground.normal, ground.other

    def needs(atom: Atom) -> list[Atom]:
        found = [abs(literal) for body in normal.get(atom, ()) for literal in body]
        if atom in other:
            found += [abs(literal) for rule in other[atom] for literal in rule.body]
        if head := by_atom.get(atom):
            # Through its blockers and rivals, a head waits for all that it is in conflict with.
            found += [default.body for default in head.defaults]
            for clique in head.cliques:
                # The first head stands for the clique, which keeps this linear.
                for rival in clique.heads if head is clique.heads[0] else clique.heads[:1]:
                    found += rival.atoms
            found += [abs(literal) for conflict in head.conflicts for literal in conflict.body]
        return found

    return set().union(*cyclic_components(bodies, needs))
