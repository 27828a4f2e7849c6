"""Every way in which we save time, each with a switch. None of them may change an answer."""

from typing import NamedTuple


class Shortcuts(NamedTuple):
    fast_rewriting: bool = True
    """Ground named rules are rewritten through the C API (`clingo5.fast_rewrite`)."""
    unguarded_rules: bool = True
    """A rule that no priority can outrank gets no guard, or loses its name (`compiler.possible_priorities`)."""
    stages: bool = True
    """The program is grounded in several calls, each of which builds on what is decided (`compiler.stages`)."""
    translation: bool = True
    """In stages, a group of defaults can be grounded as plain rules with variables (`translation`)."""
    late_recording: bool = True
    """In stages, rules that depend on no priority are grounded before the recording starts."""
    decided_defaults: bool = True
    """Ground defaults that facts settle are decided before the search (`engine.decisions`)."""
    direct_rivals: bool = True
    """A few rivals block and wait for each other directly, with no helper between (`engine.defaults`, `rivals`)."""
    local_steps: bool = True
    """A step that makes no earlier rule wait is analysed by itself (`readback.history`)."""
    reduction: bool = True
    """The waiting graph is cut down to clauses and a few components (`engine.reduction`)."""
    repeated_calls: bool = False
    """A translation may repeat a call. This is only for a caller who asks that `@` functions give the same values."""
    pruning_budget: int = 64
    """How many options the reduction may look at for one rule. The limit keeps that pass linear."""


ALL = Shortcuts()
NONE = Shortcuts._make(type(value)() for value in ALL)
"""The reference route, which `solver.reference` describes."""
FULLY_RECORDED = ALL._replace(late_recording=False)
"""For a tool that needs every rule."""
