"""Exact solvers for domination problems. Only the names in `__all__` are public."""

from pace.api import (
    connected_dominating_set,
    coverage_curve,
    dominating_set,
    hitting_set,
    k_center,
    max_coverage,
    optima,
    partial_dominating_set,
    power_dominating_set,
    relaxed_connected_dominating_set,
    set_cover,
    vertex_cover,
)
from pace.api.distances import Distances
from pace.api.files import read
from pace.core.errors import Infeasible, InputError
from pace.core.result import Result

__all__ = [
    "Distances",
    "Infeasible",
    "InputError",
    "Result",
    "connected_dominating_set",
    "coverage_curve",
    "dominating_set",
    "hitting_set",
    "k_center",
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
