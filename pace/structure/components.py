"""Connected components of an instance (rule 5), and of a graph."""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, hybrid_kernel
from pace.core.instance import Instance


class Components(NamedTuple):
    """An instance renumbered so that each component is a range of candidates and of demands."""

    whole: Instance
    origin: Array  # candidate of `whole` -> candidate before renumbering
    candidate_starts: Array
    demand_starts: Array
    demand_origin: Array

    @property
    def number(self) -> int:
        return len(self.candidate_starts) - 1

    def piece(self, index: int) -> Instance:
        first, end = self.candidate_starts[index : index + 2]
        first_demand, end_demand = self.demand_starts[index : index + 2]
        hosts = self.whole.hosts[first_demand:end_demand]
        return Instance(
            _cut(self.whole.covers, first, end, first_demand),
            _cut(self.whole.options, first_demand, end_demand, first),
            np.maximum(hosts - first, -1),
            self.whole.weights[first:end],
        ).needing(self.whole.needs[first_demand:end_demand])


class _Side(NamedTuple):
    """The candidates or the demands during the search."""

    rows: Csr
    seen: Array
    order: Array
    starts: Array


def components(instance: Instance) -> Components:
    """Split in breadth-first order, which also puts neighbours close together in memory."""
    candidates, demands = (
        _Side(
            rows,
            np.zeros(rows.height, np.bool_),
            np.empty(rows.height, np.int32),
            np.zeros(instance.demands + 1, np.int32),
        )
        for rows in (instance.covers, instance.options)
    )
    ends = _search(candidates, demands) + 1
    origin = candidates.order[: candidates.starts[ends - 1]]
    whole = instance.restrict(origin, demands.order)
    return Components(whole, origin, candidates.starts[:ends], demands.starts[:ends], demands.order)


def connected_parts(graph: Csr) -> tuple[Array, Array]:
    """A graph's vertices, component by component and breadth first, and where each begins."""
    side = _Side(
        graph,
        np.zeros(graph.height, np.bool_),
        np.empty(graph.height, np.int32),
        np.zeros(graph.height + 1, np.int32),
    )
    return side.order, side.starts[: _search_graph(side) + 1]


@hybrid_kernel
def _search_graph(side: _Side) -> int:
    count = end = 0
    for root in range(len(side.seen)):
        if not side.seen[root]:
            side.seen[root], side.order[end], head, end = True, root, end, end + 1
            while head < end:
                end, head = _visit(side, row(side.rows, side.order[head]), end), head + 1
            count += 1
            side.starts[count] = end
    return count


def _cut(rows: Csr, first: int, end: int, shift: int) -> Csr:
    starts, items = rows.part(first, end)
    return Csr(starts, items - shift)


@hybrid_kernel
def _search(candidates: _Side, demands: _Side) -> int:
    count = candidate_end = demand_end = 0
    for root in range(len(demands.seen)):
        if demands.seen[root]:
            continue
        demands.seen[root] = True
        demands.order[demand_end] = root
        head, demand_end = demand_end, demand_end + 1
        while head < demand_end:
            fresh = candidate_end
            candidate_end = _visit(candidates, row(demands.rows, demands.order[head]), fresh)
            for index in range(fresh, candidate_end):
                covered = row(candidates.rows, candidates.order[index])
                demand_end = _visit(demands, covered, demand_end)
            head += 1
        count += 1
        candidates.starts[count], demands.starts[count] = candidate_end, demand_end
    return count


@helper
def _visit(side: _Side, reached: Array, end: int) -> int:
    for item in reached:
        if not side.seen[item]:
            side.seen[item] = True
            side.order[end] = item
            end += 1
    return end
