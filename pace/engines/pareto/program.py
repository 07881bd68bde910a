"""Raises the target of the passes until one meets it. Between them, an exact pass moves on."""

import math

import numpy as np

from pace.core.bounds import Bounds
from pace.core.budget import Estimate, Search
from pace.core.instance import Instance
from pace.engines.pareto.passes import Pass
from pace.engines.pareto.read_back import chosen_nodes
from pace.engines.pareto.states import COLOURS
from pace.engines.pareto.steps import make_steps
from pace.structure.decomposition import Decomposition, decomposition, rerooted_order
from pace.structure.graphs import VertexGraph

_SECONDS_PER_NODE, _SECONDS_PER_SUBSET = 4e-6, 1.5e-8  # the second for each subset of a scope
_WIDE = 18  # beyond this width, passes are likely


def estimate(tree: Decomposition) -> Estimate:
    """A guess that holds on road networks. The fronts of a lattice are far larger."""
    seconds = len(tree.order) * _SECONDS_PER_NODE + tree.entries(2) * _SECONDS_PER_SUBSET
    return Estimate(seconds, 0 if tree.width < COLOURS else math.inf)


def search(
    piece: Instance, bounds: Bounds, graph: VertexGraph, memory: int, tree: Decomposition
) -> Search:
    """Raises a MemoryError if the tables outgrow that many bytes."""
    if tree.width > _WIDE:  # the bound is best when all else is done, so the widest bags come last
        tree = decomposition(graph.neighbours, rerooted_order(tree, 4.0 ** tree.scopes.sizes()))
    steps = make_steps(piece, graph, tree)
    stand_ins = piece.options.items[piece.options.starts[graph.demand_at[piece.candidates :]]]
    picks = np.append(np.arange(piece.candidates), stand_ins)[tree.order]
    exact = Pass(steps, memory)
    yield from exact.begin(bounds)
    while not exact.is_done:
        pruned = exact.fork()
        yield from pruned.advance(bounds, target=bounds.lower)
        bounds.offer(np.unique(picks[chosen_nodes(steps, pruned.tables)]))
        if bounds.closed:
            return
        yield from exact.advance(bounds, most=pruned.largest)
    bounds.offer(np.unique(picks[chosen_nodes(steps, exact.tables)]))
    bounds.prove(exact.tables.costs[exact.tables.first[-1]])
