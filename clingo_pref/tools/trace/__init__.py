"""Answer sets as colorings of the rule dependency graph, after Konczak, Linke and Schaub."""

from .results import ColorChange, ColoringSequence, ColoringStep, ThreeValuedModel, Trace, TracedRule
from .tracing import three_valued_model, trace

__all__ = [
    "ColorChange",
    "ColoringSequence",
    "ColoringStep",
    "ThreeValuedModel",
    "Trace",
    "TracedRule",
    "three_valued_model",
    "trace",
]
