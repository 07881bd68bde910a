"""The search tree of the vertex cover engine."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import bit_matrix, discard, full_set, words_for
from pace.compiled.csr import Csr
from pace.compiled.intrinsics import bit_length
from pace.compiled.jit import Array, inline, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.vertex_cover.bound import Cliques, keep_branches, new_cliques
from pace.structure.graphs import pair_graph

_STEPS_PER_SLICE = 500_000
_SECONDS_PER_STEP = 4.5e-8


class _Stack(NamedTuple):
    """Row d belongs to the node at which d vertices are in the independent set."""

    vertices: Array  # those that may still join
    branches: Array  # a larger set than the best needs one of these
    path: Array


def search(piece: Instance, bounds: Bounds) -> Search:
    graph, size = pair_graph(piece), piece.candidates
    order = _sparsest_first(graph)
    words = words_for(size)
    state = new_cliques(bit_matrix(csr.select(graph, order, csr.positions(order, size)), words))
    rows = np.tile(full_set(size, words), (size + 1, 1))
    stack = _Stack(rows, rows.copy(), np.zeros(size + 1, np.int32))
    depth = 0
    while depth >= 0:
        state.counts["steps"] = 0
        depth = _advance(state, stack, depth, size - bounds.upper, _STEPS_PER_SLICE)
        if depth > size - bounds.upper:
            bounds.offer(np.delete(order, stack.path[:depth]))
        yield int(state.counts["steps"][0]) * _SECONDS_PER_STEP
    bounds.prove(bounds.upper)


def _sparsest_first(graph: Csr) -> Array:
    """The reverse of removing a vertex of highest degree again and again."""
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
