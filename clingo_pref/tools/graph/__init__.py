"""The rule dependency graph, after Konczak, Schaub and Linke, and pictures of it."""

from .graphing import graph
from .results import GraphEdge, GraphRule, RuleGraph

__all__ = ["GraphEdge", "GraphRule", "RuleGraph", "graph"]
