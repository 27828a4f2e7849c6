"""Why an answer set is or is not preferred."""

from .explaining import explain
from .results import ExplainedAnswer, Explanation, Premise, SourceRule, StatedPriority, Step, Wait

__all__ = [
    "ExplainedAnswer",
    "Explanation",
    "Premise",
    "SourceRule",
    "StatedPriority",
    "Step",
    "Wait",
    "explain",
]
