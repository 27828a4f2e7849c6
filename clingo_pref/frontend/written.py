"""The former name of `as_written.rules`, until `graph` has moved."""

from .as_written.rules import Rule

__all__ = ["Rule"]
