"""Random programs with one statement on each line, so that a location tells the statement."""

import random

import pytest

from ..exactness import generators
from ..exactness.case import Case
from ..exactness.schemas import all_instances, instances
from ..oracle import Program, Rule, hangs_on_an_idle_rule
from ..programs import SCALE

every_generator = pytest.mark.parametrize(
    "make",
    [
        generators.normal_rules,
        generators.rich_rules,
        generators.variable_rules,
        # DEFAULTS
    ],
    ids=lambda make: make.__name__,
)


class Sample:
    def __init__(self, statements):
        self.statements = statements
        self.text = Case(tuple((0, each) for each in statements)).text(0)
        self.program = Program(all_instances(statements))
        lines = [
            line
            for line, each in enumerate(statements, 1)
            for rule in instances(each)
            if isinstance(rule, Rule)
        ]
        written = [rule for rule in all_instances(statements) if isinstance(rule, Rule)]
        self.rules = list(zip(lines, written, self.program.rules, strict=True))
        """The line, the ground rule as written, and the same with a default's further condition."""


def samples(seed, count, make, *, telling=True):
    rng = random.Random(f"{seed}{make.__name__}")
    for _ in range(count * SCALE):
        inputs = generators.INPUTS[: rng.choice((0, 1, 1, 2))]
        if telling and rng.random() < 0.6:
            statements = generators.telling(rng, make, inputs)
        else:
            statements = make(rng, inputs)
            statements += generators.priorities(rng, statements, defaults=make in generators.WITH_DEFAULTS)
        statements += [Rule(inputs, choice=True)] * bool(inputs)
        if not hangs_on_an_idle_rule(all_instances(statements)):
            yield rng, Sample(statements)


def line_of(location):
    return int(location.rpartition(":")[2])


def quietly(tool, text, **options):
    """None for a program that has no meaning, as the solver's own tests confirm."""
    try:
        return tool(text, logger=lambda *_: None, **options)
    except RuntimeError as problem:
        if "form a cycle" in str(problem) or "recursive aggregate" in str(problem):
            return None
        raise
