"""Separation and repair for the implicit hitting set loop: the ends of a cut must be hit."""

import numpy as np

from pace.core import csr
from pace.core.components import connected_parts
from pace.core.containers import IndexSet, add, clear, new_set
from pace.core.csr import Csr, row
from pace.core.graphs import undirected
from pace.core.jit import Array, helper, kernel
from pace.reduce.blocks import find_blocks

_DETOUR = 400  # the vertices that are searched to show that a chosen one is spare


class Cuts:
    def __init__(self, graph: Csr, allowed: Array, included: Array, seed: int) -> None:
        """The included vertices are chosen already, and are no part of a selection."""
        self.weights, self.allowed = np.ones(graph.height, np.int64), allowed & ~included
        self._graph, self._included, self._rng = graph, included, np.random.default_rng(seed)
        self._tails, self._heads = graph.owners(), graph.items

    def missed(self, selection: Array) -> Csr:
        """Shrink each connected part to a point. Its edges within one block are a minimal cut."""
        part = self._parts(selection | self._included)
        crossing = part[self._tails] != part[self._heads]
        if not crossing.any():
            return csr.from_lists([])
        tails, heads = self._tails[crossing], self._heads[crossing]
        blocks = find_blocks(undirected(part[tails], part[heads], int(part.max()) + 1))
        home = np.full(part.max() + 1, len(blocks.cut))  # the root is inner to no block
        home[blocks.inner.items[: blocks.inner.starts[-1]]] = blocks.inner.owners()
        block = np.minimum(home[part[tails]], home[part[heads]])  # blocks come leaves first
        keys, cut = np.unique(block * len(home) + part[tails], return_inverse=True)
        ends, cut = np.concatenate((tails, heads)), np.tile(cut, 2)
        usable = self.allowed[ends]
        return csr.without_repeats(csr.from_pairs(cut[usable], ends[usable], len(keys)), len(part))

    def repaired(self, selection: Array) -> Array:
        """Add the vertices that join most parts, then drop those that have a detour."""
        chosen, size = selection | self._included, len(selection)
        part, order = self._parts(chosen), self._rng.permutation(np.flatnonzero(self.allowed))
        _join_parts(self._graph, order, part, np.arange(size), new_set(size), chosen)
        _drop_spare(self._graph, order, new_set(size), np.full(size, -1, np.int64), chosen)
        return chosen & self.allowed

    def _parts(self, chosen: Array) -> Array:
        active = chosen[self._tails] | chosen[self._heads]
        order, starts = connected_parts(
            csr.from_pairs(self._tails[active], self._heads[active], len(chosen))
        )
        part = np.empty(len(chosen), np.int64)
        part[order] = Csr(starts, order).owners()
        return part


@kernel
def _join_parts(
    graph: Csr, order: Array, part: Array, parent: Array, near: IndexSet, chosen: Array
) -> None:
    for least in (32, 16, 12, 9, 7, 6, 5, 4, 3, 2):
        for vertex in order:
            own = _root(parent, part[vertex])
            clear(near)
            add(near, own)
            for other in row(graph, vertex):
                add(near, _root(parent, part[other]))
            if near.size[0] >= least:
                chosen[vertex] = True
                for index in range(near.size[0]):
                    parent[near.items[index]] = own


@helper
def _root(parent: Array, part: int) -> int:
    while parent[part] != part:
        parent[part] = parent[parent[part]]
        part = parent[part]
    return part


@kernel
def _drop_spare(graph: Csr, order: Array, seen: IndexSet, wanted_by: Array, chosen: Array) -> None:
    for vertex in order:
        if not chosen[vertex]:
            continue
        chosen[vertex], missing, head = False, len(row(graph, vertex)), 0
        for other in row(graph, vertex):
            wanted_by[other] = vertex
        clear(seen)
        add(seen, vertex)
        while missing and head < seen.size[0] < _DETOUR:
            current, head = seen.items[head], head + 1
            for other in row(graph, current)[:_DETOUR]:
                if (chosen[current] or chosen[other]) and seen.place[other] < 0:
                    add(seen, other)
                    missing -= wanted_by[other] == vertex
        chosen[vertex] = missing > 0
