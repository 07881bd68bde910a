"""Separation and repair for connected domination, in the implicit hitting set loop.

This is the vertex-cut formulation (Buchanan, Sung, Butenko and Pasiliao, 2015): a solution hits
every set of vertices whose removal disconnects the graph.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import (
    Heap,
    IndexSet,
    add,
    clear,
    heap_drop,
    heap_set,
    members,
    new_heap,
    new_set,
)
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, kernel
from pace.core.run import Run
from pace.problems.connected.cuts import without_spares
from pace.problems.connected.part import Part
from pace.structure.components import connected_parts

_MOST_ARCS = 3 * 10**7  # that one call searches
_OUTSIDE, _INSIDE, _BORDER, _SEEN = range(4)


class Separators:
    def __init__(self, part: Part, run: Run) -> None:
        """The included vertices are chosen already, and are no part of a selection."""
        self.weights, self.allowed = part.weights, part.free
        self._graph, self._included, self._run = part.graph, part.included, run
        self._rng = np.random.default_rng(run.seed)

    def missed(self, selection: Array) -> Csr:
        """Minimal separators between each part, or undominated vertex, and the regions beyond."""
        graph, chosen, size = self._graph, selection | self._included, len(selection)
        if not chosen.any():
            return self._usable(csr.from_lists([[0, *graph.at(0)]]))
        alone = np.ones(size, np.bool_)
        alone[graph.items[chosen[graph.owners()]]] = False
        vertices = np.flatnonzero(chosen | alone)
        order, starts = connected_parts(
            csr.select(graph, vertices, np.where(chosen, csr.positions(vertices, size), -1))
        )
        parts = Csr(starts, csr.int32(vertices[order]))
        if parts.height == 1:
            return csr.from_lists([])
        few = self._rng.permutation(parts.height)[: 1 + _MOST_ARCS // len(graph.items)]
        found = Csr(np.zeros(4 * size, np.int32), np.empty(8 * len(graph.items), np.int32))
        scratch = np.empty(size, np.int8), np.empty(size, np.int32), new_set(size)
        count = _find(graph, csr.picked(parts, few), chosen | alone, *scratch, found)
        return self._usable(found.part(0, count))

    def repaired(self, selection: Array) -> Array:
        usable, order = self.allowed | self._included, self._rng.permutation(len(selection))
        chosen = grown(self._graph, usable, selection | self._included, order)
        spare = order[self.allowed[order]]
        return without_spares(self._graph, spare, chosen, True, self._run.budget) & self.allowed

    def _usable(self, sets: Csr) -> Csr:
        names = np.where(self.allowed, np.arange(len(self.allowed)), -1)
        return csr.select(sets, np.arange(sets.height), names)


@kernel
def _find(
    graph: Csr, parts: Csr, needy: Array, side: Array, queue: Array, border: IndexSet, found: Csr
) -> int:
    """Append borders while there is room, and return their number."""
    count = 0
    for part in range(len(parts.starts) - 1):
        for vertex in range(len(side)):
            side[vertex] = _OUTSIDE
        for vertex in row(parts, part):
            for other in row(graph, vertex):
                side[other] = _BORDER
        for vertex in row(parts, part):
            side[vertex] = _INSIDE
        for start in range(len(side)):
            if side[start] == _OUTSIDE and needy[start]:
                _flood(graph, start, side, queue, border)
                end = found.starts[count]
                if count + 1 == len(found.starts) or end + border.size[0] > len(found.items):
                    return count
                for vertex in members(border):
                    found.items[end], end = vertex, end + 1
                found.starts[count + 1], count = end, count + 1
    return count


@helper
def _flood(graph: Csr, start: int, side: Array, queue: Array, border: IndexSet) -> None:
    clear(border)
    queue[0], side[start], head, end = start, _SEEN, 0, 1
    while head < end:
        for other in row(graph, queue[head]):
            if side[other] == _OUTSIDE:
                queue[end], side[other], end = other, _SEEN, end + 1
            elif side[other] == _BORDER:
                add(border, other)
        head += 1


def grown(graph: Csr, allowed: Array, wanted: Array, ties: Array) -> Array:
    """A solution with the wanted vertices: Guha and Khuller's tree, grown where it gains most."""
    chosen, reached = np.zeros((2, graph.height), np.bool_)
    start = int(np.argmax(np.where(allowed, graph.sizes() + graph.height * wanted, -1)))
    heap = new_heap(graph.height)
    _grow(graph, start, allowed, wanted, ties, heap, reached, chosen)
    return chosen


@kernel
def _grow(
    graph: Csr,
    start: int,
    allowed: Array,
    wanted: Array,
    ties: Array,
    heap: Heap,
    reached: Array,
    chosen: Array,
) -> None:
    reached[start] = True
    heap_set(heap, start, 0)
    while heap.size[0]:
        vertex, gain = heap.items[0], 0
        for other in row(graph, vertex):
            gain += 0 if reached[other] else 1 + 3 * wanted[other]
        key = -((2**30 if wanted[vertex] else gain) << 32) + ties[vertex]
        if key > heap.keys[0] and vertex != start:  # gains only fall, so they are updated late
            heap_set(heap, vertex, key)
            continue
        heap_drop(heap, vertex)
        chosen[vertex] = gain > 0 or wanted[vertex] or vertex == start
        for other in row(graph, vertex):
            if not reached[other] and allowed[other]:
                heap_set(
                    heap, other, -((2**30 if wanted[other] else 4 * row_size(graph, other)) << 32)
                )
            reached[other] = True
