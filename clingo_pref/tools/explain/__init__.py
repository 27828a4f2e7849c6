"""Why an answer set is or is not preferred."""

from ..common.results import SourceRule, StatedPriority, Wait
from .explaining import explain
from .results import ExplainedAnswer, Explanation, Premise, Step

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
