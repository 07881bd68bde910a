"""The lengths of shortest paths, from the site to the client, by SciPy's Dijkstra."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.metric import Metric, Pairs, Side
from pace.distances.exact import decimal_scale, finest_scale, is_whole

_CELLS = 4_000_000  # distances that one call may return
_NEIGHBOURS = 256  # clients that share a cut-out of the graph
_LEAST_STEPS = 2**20  # of the grid, in an edge of median length


class Streets(Metric):
    """`ends` has the vertex of each client, and of each site. An infinite length closes an edge."""

    def __init__(
        self, graph: Graph, lengths: Array, sides: tuple[Side, Side], ends: tuple[Array, Array]
    ) -> None:
        (self.clients, self.sites), (self._client_at, self._site_at) = sides, ends
        self.directed, size = graph.directed, len(graph.labels)
        is_open = (lengths < np.inf) & (graph.tails != graph.heads)
        tails, heads = graph.tails[is_open], graph.heads[is_open]
        self._scale, steps = _in_steps(lengths[is_open])
        self.whole = bool((lengths[is_open] % 1 == 0).all())
        if not graph.directed:
            tails, heads, steps = (
                np.append(tails, heads),
                np.append(heads, tails),
                np.tile(steps, 2),
            )
        # A search tries each of several parallel edges, whereas SciPy's conversions add them up.
        self._forward = _matrix(tails, heads, steps, size)
        self._backward = _matrix(heads, tails, steps, size) if graph.directed else self._forward

    def pairs(self, radius: float, clients: Array, sites: Array | None = None) -> Iterator[Pairs]:
        sites = np.arange(len(self._site_at)) if sites is None else sites
        site_of = np.full(self._forward.shape[0], -1, np.int32)
        site_of[self._site_at[sites]] = sites
        limit = radius * self._scale * (1 + 1e-15) + 1
        for group, vertices, graph in self._cut_outs(clients, limit):
            size = 1 + _CELLS // max(len(vertices), 1)
            for batch in np.split(group, range(size, len(group), size)):
                starts = np.searchsorted(vertices, self._client_at[batch])
                steps = dijkstra(graph, indices=starts, limit=limit)
                rows, columns = np.nonzero(steps < np.inf)
                lengths = steps[rows, columns] / self._scale
                found = Pairs(csr.int32(batch[rows]), site_of[vertices[columns]], lengths)
                yield found.where((found.sites >= 0) & (lengths <= radius))

    def nearest(self, sites: Array) -> tuple[Array, Array]:
        if not len(sites):
            return self.unserved()
        steps, origins = _from_nearest(self._forward, self._site_at[sites])
        site_of = csr.positions(self._site_at, len(steps) + 1)
        return site_of[origins[self._client_at]], steps[self._client_at] / self._scale

    def _cut_outs(self, clients: Array, limit: float) -> Iterator[tuple[Array, Array, Any]]:
        """Groups of clients, each with the vertices that can reach it and their graph.

        Each search returns a number for every vertex, so a large graph is cut down for neighbours.
        """
        graph, starts = self._backward, self._client_at[clients]
        if len(clients) * graph.shape[0] <= 4 * _CELLS or len(clients) <= _NEIGHBOURS:
            yield from [(clients, np.arange(graph.shape[0]), graph)] * bool(len(clients))
            return
        seeds = np.random.default_rng(0).permutation(starts)[::_NEIGHBOURS]
        order = np.argsort(_from_nearest(graph, seeds)[1][starts], kind="stable")
        for group in np.array_split(order, len(seeds)):
            near = dijkstra(graph, indices=starts[group], limit=limit, min_only=True) < np.inf
            vertices = np.flatnonzero(near)
            yield clients[group], vertices, graph[vertices][:, vertices]


def _from_nearest(graph: Any, starts: Array) -> tuple[Array, Array]:
    """For each vertex, the distance from the nearest start, and that start or -1."""
    steps, _, origins = dijkstra(graph, indices=starts, min_only=True, return_predecessors=True)
    return steps, np.maximum(origins, -1)


def _matrix(tails: Array, heads: Array, steps: Array, size: int) -> Any:
    starts, edges = csr.from_pairs(tails, np.arange(len(tails)), size)
    return csr_array((steps[edges], csr.int32(heads[edges]), starts), shape=(size, size))


def _in_steps(lengths: Array) -> tuple[float, Array]:
    """The steps per unit, and the lengths as whole steps, whose sums are exact in any order.

    Short decimals are exact. Other lengths are rounded down, by a part in 2^52 of the total.
    """
    with np.errstate(over="ignore"):
        total = float(lengths.sum())
    if not total:
        return 1, lengths + 0.0
    if scale := decimal_scale(lengths, 2**52 * (lengths.max() / total)):
        return scale, np.rint(lengths * scale)
    tens = finest_scale(total, 2**52)
    twos = 2.0 ** min(52 - math.frexp(total * tens)[1], 900)
    grid = tens * twos
    if total == math.inf or np.median(lengths[lengths > 0]) * grid < _LEAST_STEPS:
        raise InputError(
            f"the length {lengths.max():g} is too large beside the others: for a closed road,"
            " write inf or leave it out"
        )
    steps = np.floor(
        np.where(is_whole(lengths, tens), np.rint(lengths * tens) * twos, lengths * grid)
    )
    return grid, steps - (steps / grid > lengths)  # where the product was rounded up
