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
_LONG, _TRIALS = 2.0, 4.0  # the effort of a long pass, and the multiple of its excess for trials
_EXACT_PAIRS = 600_000  # a larger step is far cheaper in a pass that prunes


def estimate(tree: Decomposition) -> Estimate:
    """A guess that holds on road networks. The fronts of a lattice are far larger."""
    seconds = len(tree.order) * _SECONDS_PER_NODE + tree.entries(2) * _SECONDS_PER_SUBSET
    return Estimate(seconds, 0 if tree.width < COLOURS else math.inf)


def search(
    piece: Instance, bounds: Bounds, graph: VertexGraph, memory: int, *trees: Decomposition
) -> Search:
    """The first decomposition leads. Raises a MemoryError if the tables outgrow so many bytes.

    Each pass takes about ten times the last, and that varies tenfold between decompositions. So
    after a long pass the others try the same target, and the fastest goes on.
    """
    plans = (_Plan(piece, bounds, graph, memory, tree) for tree in trees if tree.width < COLOURS)
    plan = next(plans)
    yield from plan.exact.begin(bounds)
    while True:
        yield from plan.decide(target := bounds.lower)
        if bounds.closed:
            return
        spent = 0.0
        while plan.effort > _LONG + spent / _TRIALS and (rival := next(plans, None)):
            allowed = spent + plan.effort + _LONG
            for effort in rival.catch_up(target):
                yield effort
                if (spent := spent + effort) > allowed:
                    break
            plan = min(plan, rival, key=lambda one: one.effort)


class _Plan:
    """The steps of one decomposition, and an exact pass from which the others start."""

    def __init__(
        self, piece: Instance, bounds: Bounds, graph: VertexGraph, memory: int, tree: Decomposition
    ) -> None:
        if tree.width > _WIDE:  # the bound is best when all else is done, so the widest come last
            order = rerooted_order(tree, 4.0 ** tree.scopes.sizes())
            tree = decomposition(graph.neighbours, order)
        hostless = graph.demand_at[piece.candidates :]
        stand_ins = piece.options.items[piece.options.starts[hostless]]
        self._picks = np.append(np.arange(piece.candidates), stand_ins)[tree.order]
        self._steps, self._bounds = make_steps(piece, graph, tree), bounds
        self.exact, self._largest = Pass(self._steps, memory), 0
        self.effort = math.inf  # of the last pass that ended

    def decide(self, target: int) -> Search:
        """Find a solution within the target, or prove that there is none."""
        bounds, last, spent = self._bounds, self.exact, 0.0
        yield from self.exact.advance(bounds, most=min(self._largest, _EXACT_PAIRS))
        if not self.exact.is_done:
            last = self.exact.fork()
            for effort in last.advance(bounds, target):
                spent += effort
                yield effort
        bounds.offer(np.unique(self._picks[chosen_nodes(self._steps, last.tables)]))
        if last is self.exact:
            bounds.prove(last.tables.costs[last.tables.first[-1]])
        self.effort, self._largest = spent, last.largest

    def catch_up(self, target: int) -> Search:
        yield from self.exact.begin(self._bounds)
        yield from self.decide(target)
