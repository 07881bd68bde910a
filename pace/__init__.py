"""Exact solvers for domination problems. Only the names in `__all__` are public."""

from pace.api.budgets import coverage_curve, k_center, max_coverage, partial_dominating_set
from pace.api.compatible import independent_set, max_clique
from pace.api.covering import dominating_set, hitting_set, set_cover, vertex_cover
from pace.api.distances import Distances
from pace.api.enumeration import optima
from pace.api.files import read
from pace.api.incremental import HittingSet
from pace.api.networks import (
    connected_dominating_set,
    power_dominating_set,
    relaxed_connected_dominating_set,
)
from pace.api.presolving import Presolved, presolve
from pace.core.errors import Infeasible, InputError
from pace.core.result import Result

__all__ = [
    "Distances",
    "HittingSet",
    "Infeasible",
    "InputError",
    "Presolved",
    "Result",
    "connected_dominating_set",
    "coverage_curve",
    "dominating_set",
    "hitting_set",
    "independent_set",
    "k_center",
    "max_clique",
    "max_coverage",
    "optima",
    "partial_dominating_set",
    "power_dominating_set",
    "presolve",
    "read",
    "relaxed_connected_dominating_set",
    "set_cover",
    "vertex_cover",
]
__version__ = "0.1.0"
