"""Why one atom is in the preferred answers, or is not."""

from .asking import why
from .results import WhyResult

__all__ = ["WhyResult", "why"]
