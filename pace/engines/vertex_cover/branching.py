"""The search tree of the vertex cover engine."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import bit_matrix, discard, full_set, members_of, words_for
from pace.compiled.csr import Csr
from pace.compiled.intrinsics import bit_length
from pace.compiled.jit import Array, inline, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import Subtree
from pace.engines.vertex_cover.bound import Cliques, keep_branches, new_cliques
from pace.structure.graphs import pair_graph

_GROWTH = 12  # a subtree's size is estimated as its number of vertices to this power
_STEPS_PER_SLICE = 500_000
_SECONDS_PER_STEP = 4.5e-8


class _Stack(NamedTuple):
    """Row d belongs to the node at which d vertices are in the independent set."""

    vertices: Array  # those that may still join
    branches: Array  # a larger set than the best needs one of these
    path: Array


class Tree:
    def __init__(self, piece: Instance, bounds: Bounds) -> None:
        graph, size, words = pair_graph(piece), piece.candidates, words_for(piece.candidates)
        self._bounds, self._order, self._depth = bounds, sparsest_first(graph), 0
        renamed = csr.select(graph, self._order, csr.positions(self._order, size))
        self._cliques = new_cliques(bit_matrix(renamed, words))
        rows = np.tile(full_set(size, words), (size + 1, 1))
        self._stack = _Stack(rows, rows.copy(), np.zeros(size + 1, np.int32))

    def search(self) -> Search:
        bounds, state, stack, size = self._bounds, self._cliques, self._stack, len(self._order)
        while self._depth >= 0:
            state.counts["steps"] = 0
            self._depth = _advance(
                state, stack, self._depth, size - bounds.cutoff, _STEPS_PER_SLICE
            )
            if self._depth > size - bounds.cutoff:
                bounds.offer(np.delete(self._order, stack.path[: self._depth]))
            bounds.searched = 1 - self._shares()[0]
            yield int(state.counts["steps"][0]) * _SECONDS_PER_STEP
        bounds.prove(bounds.cutoff)

    def rest(self) -> list[Subtree]:
        """For each node on the path: ban its independent set, and take all that cannot join."""
        subtrees, stack, shares = [], self._stack, [*self._shares(), 0.0]
        for depth in range(self._depth + 1):
            if stack.branches[depth].any():
                outside = np.append(members_of(stack.vertices[depth]), stack.path[:depth])
                banned, share = self._order[stack.path[:depth]], shares[depth] - shares[depth + 1]
                subtrees.append(Subtree(np.delete(self._order, outside), banned, share))
        return subtrees

    def _shares(self) -> list[float]:
        """What is left from each depth on, if a tree grows as a power of its vertices."""
        sizes = np.bitwise_count(self._stack.vertices[: max(self._depth, 0) + 1]).sum(axis=1)
        own = (sizes / len(self._order)) ** _GROWTH
        return np.minimum(np.cumsum(own[::-1])[::-1], 1).tolist()


def sparsest_first(graph: Csr) -> Array:
    """A degeneracy order of the complement: the reverse of always removing the highest degree."""
    degree = graph.sizes().astype(np.int64)
    order = np.empty(graph.height, np.int32)
    for place in range(graph.height - 1, -1, -1):
        order[place] = vertex = int(degree.argmax())
        degree[graph.at(vertex)] -= 1
        degree[vertex] = -1
    return order


@kernel
def _advance(state: Cliques, stack: _Stack, depth: int, best: int, quota: int) -> int:
    """Search until the quota is spent, the path is longer than `best`, or the depth is -1."""
    while 0 <= depth <= best and state.counts[0].steps < quota:
        vertex = _last(stack.branches[depth])
        if vertex < 0:
            depth -= 1
            continue
        discard(stack.branches[depth], vertex)
        discard(stack.vertices[depth], vertex)
        stack.path[depth] = vertex
        depth += 1
        for word in range(stack.vertices.shape[1]):
            rest = stack.vertices[depth - 1, word] & ~state.neighbours[vertex, word]
            stack.vertices[depth, word] = stack.branches[depth, word] = rest
        keep_branches(state, stack.branches[depth], best - depth)
    return depth


@inline
def _last(bitset: Array) -> int:
    for word in range(len(bitset) - 1, -1, -1):
        if bitset[word]:
            return 64 * word + bit_length(bitset[word]) - 1
    return -1
