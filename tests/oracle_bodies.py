"""What can stand in a body, and the three things that the definitions ask of it.

Whether it holds, whether it is derived, and whether it blocks. An atom is a string, or a pair of names
for a priority. Aggregates and conditional literals are read as in "Abstract Gringo" (Gebser et al. 2015).
"""

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Not:
    of: object


@dataclass(frozen=True)
class AtLeast:
    level: int
    elements: tuple  # of (positive weight, formula)


def every(*formulas):
    return AtLeast(len(formulas), tuple((1, formula) for formula in formulas))


def any_of(*formulas):
    return AtLeast(1, tuple((1, formula) for formula in formulas))


def literal(atom, positive):
    return atom if positive else Not(atom)


@dataclass(frozen=True)
class Conditional:
    """`literal : condition`"""

    literal: object
    condition: object

    @cached_property
    def plain(self):
        return any_of(self.literal, Not(self.condition))


@dataclass(frozen=True)
class Bound:
    """`lower <= #function{weight : literal} <= upper`, perhaps negated. With `differs`, it is `!= lower`."""

    elements: tuple  # of (weight, atom or formula, positive)
    lower: int | None = None
    upper: int | None = None
    negated: bool = False
    function: str = "sum"
    differs: bool = False

    def accepts(self, value):
        if self.differs:
            return value != self.lower
        return (self.lower is None or self.lower <= value) and (self.upper is None or value <= self.upper)

    def beyond(self, level, sign):
        """The value is at least the level, or with a sign of -1 at most."""
        level *= sign
        terms = [(sign * weight, literal(atom, positive)) for weight, atom, positive in self.elements]
        if self.function == "sum":
            # A negative weight on `a` is a positive one on `not a`.
            level -= sum(weight for weight, _ in terms if weight < 0)
            return AtLeast(level, tuple((abs(w), literal(each, w > 0)) for w, each in terms if w))
        if (self.function == "max") == (sign > 0):
            return any_of(*(each for weight, each in terms if weight >= level))
        return Not(any_of(*(each for weight, each in terms if weight < level)))

    def _other_than(self, value):
        """`!=` is `<` or `>`. It does not wait for a lone element, or one of a `#min`, that cannot give the value."""
        above, below = self.beyond(value + 1, 1), self.beyond(value - 1, -1)
        if self.function != "sum":
            equal = (literal(atom, positive) for weight, atom, positive in self.elements if weight == value)
            return any_of(Not(any_of(*equal)), above if self.function == "max" else below)
        if len(self.elements) == 1 and value not in (0, self.elements[0][0]):
            return every()
        return any_of(above, below)

    @cached_property
    def plain(self):
        """The lower bounds and negations that it acts as."""
        if self.differs:
            within = self._other_than(self.lower)
        else:
            sides = ((self.lower, 1), (self.upper, -1))
            within = every(*(self.beyond(level, sign) for level, sign in sides if level is not None))
        return literal(within, not self.negated)


FUNCTIONS = {
    "sum": (0, lambda total, weight: total + weight),
    "min": (float("inf"), min),
    "max": (float("-inf"), max),
}


def truth(formula, columns, full, x=None):
    """Where the formula holds, as a column of a truth table: an integer with one bit for each set of atoms.

    `columns` has the atoms' columns, and `full` all bits. With x, it is the formula's reduct by x.
    """
    kind = type(formula)
    if kind is str or kind is tuple:
        return columns.get(formula, 0)
    if x is not None:
        if not holds(formula, x):
            return 0
        if kind is Not or (isinstance(formula, Bound) and formula.negated):
            return full
    if kind is Not:
        return full ^ truth(formula.of, columns, full)
    if kind is Conditional:
        return truth(formula.literal, columns, full, x) | full ^ truth(formula.condition, columns, full, x)
    if kind is AtLeast:
        function, terms, accepts = "sum", formula.elements, formula.level.__le__
    else:
        function, accepts = formula.function, lambda value: formula.accepts(value) != formula.negated
        terms = [(weight, literal(atom, positive)) for weight, atom, positive in formula.elements]
    empty, combine = FUNCTIONS[function]
    values = {empty: full}
    for weight, term in terms:
        column, before, values = truth(term, columns, full, x), values, {}
        for value, rows in before.items():
            for result, part in (value, rows & ~column), (combine(value, weight), rows & column):
                if part:
                    values[result] = values.get(result, 0) | part
    return sum(rows for value, rows in values.items() if accepts(value))


def holds(formula, x):
    return is_derived(formula, x, x)


def is_derived(formula, derived, x):
    """A positive atom must be among the derived ones, and a negation is read in x."""
    kind = type(formula)
    if kind is str or kind is tuple:
        return formula in derived
    if kind is Not:
        return not is_derived(formula.of, x, x)
    if kind is AtLeast:
        return sum(w for w, each in formula.elements if is_derived(each, derived, x)) >= formula.level
    return is_derived(formula.plain, derived, x)


def blocks(formula, derived, x):
    """A positive atom blocks by being false, and a negative one by being derived."""
    kind = type(formula)
    if kind is str or kind is tuple:
        return formula not in x
    if kind is Not:
        return is_derived(formula.of, derived, x)
    if kind is AtLeast:
        return sum(w for w, each in formula.elements if not blocks(each, derived, x)) < formula.level
    return blocks(formula.plain, derived, x)


def atoms_of(formula, negative=True):
    """The atoms of a formula, with or without those that act negatively."""
    kind = type(formula)
    if kind is str or kind is tuple:
        return {formula}
    if kind is Not:
        return atoms_of(formula.of) if negative else set()
    if kind is AtLeast:
        return set().union(*(atoms_of(each, negative) for _, each in formula.elements))
    if isinstance(formula, Bound) and negative:
        return set().union(*(atoms_of(atom) for _, atom, _ in formula.elements))
    return atoms_of(formula.plain, negative)
