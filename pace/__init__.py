"""Exact solvers for domination problems. Only the names in `__all__` are public."""

from pace.api import (
    dominating_set,
    hitting_set,
    partial_dominating_set,
    power_dominating_set,
    relaxed_connected_dominating_set,
    vertex_cover,
)
from pace.core.errors import Infeasible, InputError
from pace.core.result import Result

__all__ = [
    "Infeasible",
    "InputError",
    "Result",
    "dominating_set",
    "hitting_set",
    "partial_dominating_set",
    "power_dominating_set",
    "relaxed_connected_dominating_set",
    "vertex_cover",
]
__version__ = "0.1.0"
