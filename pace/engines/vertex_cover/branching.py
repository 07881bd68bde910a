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
from pace.engines.vertex_cover.splitting import Splitting, keep_heavy_branches, new_splitting
from pace.structure.graphs import pair_graph

_GROWTH = 12  # a subtree's size is estimated as its number of vertices to this power
_STEPS_PER_SLICE = 200_000
_SECONDS_PER_STEP, _SECONDS_PER_NEIGHBOUR = 4e-8, 6e-10  # the second in unit propagation
_MOST_NEIGHBOURS = 150  # that a step rules out


class _Stack(NamedTuple):
    """Row d belongs to the node at which d vertices are in the independent set."""

    vertices: Array  # those that may still join
    branches: Array  # a larger set than the best needs one of these
    path: Array
    weight: Array  # of the path so far


class Tree:
    def __init__(self, piece: Instance, bounds: Bounds) -> None:
        graph, size, words = pair_graph(piece), piece.candidates, words_for(piece.candidates)
        self._bounds, self._order, self._depth = bounds, sparsest_first(graph, piece.weights), 0
        renamed = csr.select(graph, self._order, csr.positions(self._order, size))
        self._cliques = new_cliques(bit_matrix(renamed, words))
        self._splitting = new_splitting(piece.weights[self._order], words)
        self._weighted = not piece.unweighted
        degree = 0 if self._weighted else min(len(graph.items) / size, _MOST_NEIGHBOURS)
        self._step = _SECONDS_PER_STEP + degree * _SECONDS_PER_NEIGHBOUR
        rows = np.tile(full_set(size, words), (size + 1, 1))
        self._stack = _Stack(
            rows, rows.copy(), np.zeros(size + 1, np.int32), np.zeros(size + 1, np.int64)
        )

    def search(self) -> Search:
        bounds, state, stack = self._bounds, self._cliques, self._stack
        total = int(self._splitting.weights.sum())
        while self._depth >= 0:
            state.counts["steps"], best = 0, total - bounds.cutoff
            self._depth = _advance(
                state, self._splitting, self._weighted, stack, self._depth, best, _STEPS_PER_SLICE
            )
            if self._depth >= 0 and stack.weight[self._depth] > best:
                bounds.offer(np.delete(self._order, stack.path[: self._depth]))
            bounds.searched = 1 - self._shares()[0]
            yield int(state.counts["steps"][0]) * self._step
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


def sparsest_first(graph: Csr, weights: Array) -> Array:
    """A degeneracy order of the complement: the reverse of always removing the highest degree.

    With weights, a vertex's degree is the weight of its neighbours less its own.
    """
    degree = np.diff(np.append(0, np.cumsum(weights[graph.items]))[graph.starts]) - weights
    order = np.empty(graph.height, np.int32)
    for place in range(graph.height - 1, -1, -1):
        order[place] = vertex = int(degree.argmax())
        degree[graph.at(vertex)] -= weights[vertex]
        degree[vertex] = -(2**62)
    return order


@kernel
def _advance(
    state: Cliques,
    splitting: Splitting,
    weighted: bool,
    stack: _Stack,
    depth: int,
    best: int,
    quota: int,
) -> int:
    """Search until the quota is spent, the path is heavier than `best`, or the depth is -1."""
    counts = state.counts[0]
    while depth >= 0 and stack.weight[depth] <= best and counts.steps < quota:
        vertex = _last(stack.branches[depth])
        if vertex < 0:
            depth -= 1
            continue
        discard(stack.branches[depth], vertex)
        discard(stack.vertices[depth], vertex)
        stack.path[depth] = vertex
        stack.weight[depth + 1] = stack.weight[depth] + splitting.weights[vertex]
        depth += 1
        for word in range(stack.vertices.shape[1]):
            rest = stack.vertices[depth - 1, word] & ~state.neighbours[vertex, word]
            stack.vertices[depth, word] = stack.branches[depth, word] = rest
        branches, room = stack.branches[depth], best - stack.weight[depth]
        if weighted:
            counts.steps += keep_heavy_branches(splitting, state.neighbours, branches, room)
        else:
            keep_branches(state, branches, room)
    return depth


@inline
def _last(bitset: Array) -> int:
    for word in range(len(bitset) - 1, -1, -1):
        if bitset[word]:
            return 64 * word + bit_length(bitset[word]) - 1
    return -1
