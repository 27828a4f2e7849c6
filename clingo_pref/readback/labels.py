"""Whether a name labels a rule as written, although the grounder has left no instance with that name.

It matters, since a derived priority must be derived before such a rule takes its place. `b(3)` labels
`y :- &rule(b(X)), d(X).` even if `d(3)` cannot hold, but no instance of `y :- &rule(b(1..2)).`
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from clingo import Function, Symbol, ast
from clingo.ast import AST
from clingo.control import Control

from ..compiler.sites import RuleSite
from ..syntax.building import NOWHERE, atom_literal, compare, variable
from ..syntax.parsing import program_statement
from ..syntax.safety import is_safe
from ..syntax.term_index import TermIndex
from ..syntax.terms import Constants, pattern
from ..syntax.trees import variable_names

_NAME = "#Name"


def labelled(
    names: Collection[Symbol],
    sites: Iterable[RuleSite],
    parts: Mapping[str, Sequence[Sequence[Symbol]]],
    constants: Constants,
) -> set[Symbol]:
    """The given names that a rule can have. `parts` has the arguments of the parts that are grounded."""
    sure, possible = TermIndex[None](), TermIndex[None]()
    questions: list[tuple[RuleSite, list[AST]]] = []
    for site in (site for site in sites if site.part in parts) if names else ():
        written = pattern(site.name, constants, site.statement.parameters)
        body = _question(site) if not isinstance(written, Symbol) or site.tests else None
        (sure if body is None else possible).add(written, None)
        questions += [] if body is None else [(site, body)]
    found = {name for name in names if name in sure}
    asked = [name for name in names if name not in found and name in possible]
    return found | _ask(asked, questions, parts, constants) if asked else found


def _question(site: RuleSite) -> list[AST] | None:
    """A body that holds for `#Name` if the rule can have that name. None if gringo cannot tell."""
    body = [atom_literal("asked", [variable(_NAME)]), compare(variable(_NAME), "=", site.name)]
    tests, own = [test for test in site.tests if "@" not in str(test)], variable_names(site.name)
    for chosen in tests, [test for test in tests if variable_names(test) <= own]:
        if "@" not in str(site.name) and is_safe(body + chosen):
            return body + chosen
    return None


def _ask(
    names: Iterable[Symbol],
    questions: Sequence[tuple[RuleSite, list[AST]]],
    parts: Mapping[str, Sequence[Sequence[Symbol]]],
    constants: Constants,
) -> set[Symbol]:
    """Lets gringo do the matching and the arithmetic."""
    control = Control(["--warn=none"])
    words = {word for _, body in questions for each in body[1:] for word in re.findall(r"[\w']+", str(each))}
    with ast.ProgramBuilder(control) as builder:
        for word in words:
            if (value := constants(word)) is not None:
                builder.add(ast.Definition(NOWHERE, word, ast.SymbolicTerm(NOWHERE, value), True))
        for site, body in questions:
            builder.add(program_statement(site.statement.origin.part, NOWHERE))
            builder.add(ast.Rule(NOWHERE, atom_literal("has", [variable(_NAME)]), body))
    with control.backend() as backend:
        for name in names:
            backend.add_rule([backend.add_atom(Function("asked", [name]))])
    control.ground([(part, arguments) for part, each in parts.items() for arguments in each])
    return {atom.symbol.arguments[0] for atom in control.symbolic_atoms.by_signature("has", 1)}
