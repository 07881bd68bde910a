"""Separation and repair for relaxed connected domination, in the implicit hitting set loop.

The edges with a chosen end connect the graph if and only if every edge cut has one. So the sets to
hit are the ends of each cut's edges.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, clear, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, kernel
from pace.core.budget import Budget
from pace.core.run import Run
from pace.problems.connected.part import Part
from pace.reduce.blocks import find_blocks
from pace.structure.components import connected_parts
from pace.structure.graphs import undirected

_DETOUR = 400  # the vertices that are searched to show that a chosen one is spare
_SPARE_SHARE = 0.5  # of the time left, for dropping spare vertices
_VERTICES_PER_SLICE = 4096


class Cuts:
    def __init__(self, part: Part, run: Run) -> None:
        """The included vertices are chosen already, and are no part of a selection."""
        self.weights, self.allowed = part.weights, part.free
        graph, included = part.graph, part.included
        self._graph, self._included, self._rng = graph, included, np.random.default_rng(run.seed)
        self._tails, self._heads, self._budget = graph.owners(), graph.items, run.budget

    def missed(self, selection: Array) -> Csr:
        """Contract each connected part. Its edges within one block are then a minimal cut."""
        part = _parts(self._graph, selection | self._included)
        crossing = part[self._tails] != part[self._heads]
        if not crossing.any():
            return csr.from_lists([])
        tails, heads = self._tails[crossing], self._heads[crossing]
        blocks = find_blocks(undirected(part[tails], part[heads], int(part.max()) + 1))
        home = np.full(part.max() + 1, len(blocks.cut))  # the root is inner to no block
        home[blocks.inner.trimmed().items] = blocks.inner.owners()
        block = np.minimum(home[part[tails]], home[part[heads]])  # blocks come leaves first
        keys, cut = np.unique(block * len(home) + part[tails], return_inverse=True)
        ends, cut = np.concatenate((tails, heads)), np.tile(cut, 2)
        usable = self.allowed[ends]
        return csr.without_repeats(csr.from_pairs(cut[usable], ends[usable], len(keys)), len(part))

    def repaired(self, selection: Array) -> Array:
        """Add the vertices that join most parts, then drop those that have a detour."""
        order = self._rng.permutation(np.flatnonzero(self.allowed))
        chosen = connecting(self._graph, order, selection | self._included)
        return without_spares(self._graph, order, chosen, False, self._budget) & self.allowed


def without_spares(graph: Csr, order: Array, chosen: Array, strict: bool, budget: Budget) -> Array:
    """Drop, in order, each vertex whose neighbours stay connected by a short detour.

    If `strict`, the detour may lead only through chosen vertices.
    """
    size, budget = graph.height, budget.share(_SPARE_SHARE)
    seen, wanted_by = new_set(size), np.full(size, -1, np.int64)
    for vertices in np.array_split(order, 1 + size // _VERTICES_PER_SLICE):
        if not budget.expired:
            _drop_spare(graph, vertices, strict, seen, wanted_by, chosen)
    return chosen


def connecting(graph: Csr, order: Array, chosen: Array) -> Array:
    """The chosen vertices, and those of the order that join most parts, until none joins any."""
    chosen, size = chosen.copy(), graph.height
    parent = np.arange(size, dtype=np.int32)
    if chosen.any():
        part = _parts(graph, chosen)
        parent = csr.int32(np.unique(part, return_index=True)[1][part])
    _join_parts(graph, order, parent, new_set(size), graph.sizes() + 1, chosen)
    return chosen


def _parts(graph: Csr, chosen: Array) -> Array:
    tails, heads = graph.owners(), graph.items
    active = chosen[tails] | chosen[heads]
    order, starts = connected_parts(csr.from_pairs(tails[active], heads[active], len(chosen)))
    part = np.empty(len(chosen), np.int64)
    part[order] = Csr(starts, order).owners()
    return part


@kernel
def _join_parts(
    graph: Csr, order: Array, parent: Array, near: IndexSet, most: Array, chosen: Array
) -> None:
    """Greedy with falling thresholds. `most` bounds the number of parts around each vertex."""
    for least in (32, 16, 12, 9, 7, 6, 5, 4, 3, 2):
        for vertex in order:
            if most[vertex] < least:
                continue
            own = _root(parent, vertex)
            clear(near)
            add(near, own)
            for other in row(graph, vertex):
                add(near, _root(parent, other))
            most[vertex] = near.size[0]
            if near.size[0] >= least:
                chosen[vertex], most[vertex] = True, 1
                for index in range(near.size[0]):
                    parent[near.items[index]] = own


@helper
def _root(parent: Array, vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@kernel
def _drop_spare(
    graph: Csr, order: Array, strict: bool, seen: IndexSet, wanted_by: Array, chosen: Array
) -> None:
    for vertex in order:
        if not chosen[vertex]:
            continue
        chosen[vertex], missing, head, start = False, len(row(graph, vertex)), 0, vertex
        for other in row(graph, vertex):
            wanted_by[other] = vertex
            if strict and chosen[other]:
                start = other
        clear(seen)
        add(seen, start)
        missing -= start != vertex
        while missing and head < seen.size[0] < _DETOUR:
            current, head = seen.items[head], head + 1
            for other in row(graph, current)[:_DETOUR]:
                if (chosen[current] or (chosen[other] and not strict)) and seen.place[other] < 0:
                    add(seen, other)
                    missing -= wanted_by[other] == vertex
        chosen[vertex] = missing > 0
