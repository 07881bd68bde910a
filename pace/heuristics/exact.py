"""Solves a piece exactly among a few of its candidates.

Few candidates leave an instance of small treewidth, which the rules and bucket elimination finish
in milliseconds. Large-neighbourhood search and crossover both rest on that.
"""

import math

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.core.instance import Instance
from pace.core.report import Report
from pace.engines import elimination
from pace.reduce.local import apply_local_rules
from pace.structure.decomposition import decomposition
from pace.structure.graphs import primal_graph, primal_size
from pace.structure.min_degree import min_degree_order

AIMED_EFFORT = 2e-3  # callers grow their parts until elimination takes this long
_MOST_EFFORT = 8 * AIMED_EFFORT  # a longer elimination is not run
_MOST_ARCS = 200_000  # since the rules run without a look at the clock
_MOST_WIDTH = 26  # of the decomposition
_MOST_PAIRS = 100  # of options that share a demand, per arc


def solve_among(
    piece: Instance, free: Array, fixed: Array | None = None
) -> tuple[Array | None, float]:
    """The cheapest `free` candidates that cover what a mask of `fixed` ones leaves.

    None if that would take too long. The order of `free` breaks ties. Also returns the effort.
    """
    fixed = np.zeros(piece.candidates, np.bool_) if fixed is None else fixed
    found, effort = solve_narrow(piece.after(fixed, free))
    return None if found is None else free[found], effort


def solve_narrow(part: Instance) -> tuple[Array | None, float]:
    """As `solve_among`, for a part that is cut out already."""
    if part.arcs > _MOST_ARCS:
        return None, math.inf
    rest, step = apply_local_rules(part, Budget(), Report())
    if not rest.demands:
        return step.lift(np.empty(0, np.int64)), 0.0
    graph = primal_graph(rest) if primal_size(rest) < _MOST_PAIRS * rest.arcs else None
    if graph is None or (order := min_degree_order(graph, _MOST_WIDTH)) is None:
        return None, math.inf
    tree, bounds = decomposition(graph, order), Bounds(rest, np.arange(rest.candidates))
    if (effort := elimination.estimate(rest, tree).seconds) > _MOST_EFFORT:
        return None, effort
    Budget().spend_on(elimination.search(rest, bounds, tree))
    return step.lift(bounds.best), effort
