"""Whether two programs with priorities are equivalent, and how to make one smaller."""

from .functions import equiv, simplify
from .results import Difference, Equivalence, Removal, Simplification

__all__ = ["Difference", "Equivalence", "Removal", "Simplification", "equiv", "simplify"]
