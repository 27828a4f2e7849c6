"""Priorities among rules for clingo."""

__version__ = "0.1.0"
