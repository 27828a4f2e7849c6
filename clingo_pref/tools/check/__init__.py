"""The faults of a rule base, each with a case that shows it."""

from .checking import check
from .results import CheckResult

__all__ = ["CheckResult", "check"]
