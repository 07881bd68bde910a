"""Exact solvers for domination problems. Only the names in `__all__` are public."""

from pace.api import (
    connected_dominating_set,
    dominating_set,
    hitting_set,
    max_coverage,
    optima,
    partial_dominating_set,
    power_dominating_set,
    relaxed_connected_dominating_set,
    set_cover,
    vertex_cover,
)
from pace.api.files import read
from pace.core.errors import Infeasible, InputError
from pace.core.result import Result

__all__ = [
    "Infeasible",
    "InputError",
    "Result",
    "connected_dominating_set",
    "dominating_set",
    "hitting_set",
    "max_coverage",
    "optima",
    "partial_dominating_set",
    "power_dominating_set",
    "read",
    "relaxed_connected_dominating_set",
    "set_cover",
    "vertex_cover",
]
__version__ = "0.1.0"
