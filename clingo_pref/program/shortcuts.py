"""The switches for what only saves time. Tests turn them down, and expect the same answers."""

enabled = True
"""For the fast rewriter, stages, local steps, the laws on defaults, and the direct form of small cliques."""

pruning_budget = 64
"""How many options the pruner may look at for one rule. It keeps that pass linear."""
