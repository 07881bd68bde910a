"""Blocks (biconnected components), leaves first, by Hopcroft and Tarjan's depth-first search."""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row_size
from pace.compiled.jit import Array, helper, kernel


class Blocks(NamedTuple):
    """A block comes after all that hang from it. The largest of a component hangs from none."""

    inner: Csr  # block -> its vertices, except the one that it hangs from
    cut: Array  # block -> that vertex
    component: Array  # block -> the number of vertices in its component


class _Walk(NamedTuple):
    number: Array  # in order of discovery, from 1
    low: Array
    next_arc: Array
    path: Array
    pending: Array  # vertices that are in no block yet
    roots: Array  # where each component's search starts


def find_blocks(graph: Csr) -> Blocks:
    size = graph.height
    blocks = Blocks(
        Csr(np.zeros(size + 1, np.int32), np.empty(size, np.int32)),
        np.empty(size, np.int32),
        np.empty(size, np.int32),
    )
    roots, count = np.arange(size, dtype=np.int32), 0
    for _ in range(2):  # the first search moves each root into the largest block
        number, low, path, pending = (np.zeros(size + 1, np.int32) for _ in range(4))
        walk = _Walk(number, low, graph.starts.copy(), path, pending, roots)
        components, count = _search(graph, walk, blocks)
        roots = roots[:components]
        if count <= components:
            break
    inner = blocks.inner.part(0, count)
    return Blocks(inner, blocks.cut[:count], blocks.component[:count])


@kernel
def _search(graph: Csr, walk: _Walk, blocks: Blocks) -> tuple[int, int]:
    components = count = 0
    for root in walk.roots:
        if walk.number[root] or not row_size(graph, root):
            continue
        largest = first = count
        size, count = _search_from(graph, walk, blocks, root, count)
        for block in range(first, count):
            blocks.component[block] = size
            if row_size(blocks.inner, block) > row_size(blocks.inner, largest):
                largest = block
        walk.roots[components] = blocks.cut[largest]
        components += 1
    return components, count


@helper
def _search_from(graph: Csr, walk: _Walk, blocks: Blocks, root: int, count: int) -> tuple[int, int]:
    walk.path[0], walk.number[root], walk.low[root] = root, 1, 1
    depth, pending, size = 0, 0, 1
    while True:
        vertex = walk.path[depth]
        if walk.next_arc[vertex] < graph.starts[vertex + 1]:
            other = graph.items[walk.next_arc[vertex]]
            walk.next_arc[vertex] += 1
            if walk.number[other]:
                walk.low[vertex] = min(walk.low[vertex], walk.number[other])
            else:
                depth, pending, size = depth + 1, pending + 1, size + 1
                walk.path[depth] = walk.pending[pending] = other
                walk.number[other] = walk.low[other] = size
            continue
        if not depth:
            return size, count
        depth -= 1
        parent = walk.path[depth]
        walk.low[parent] = min(walk.low[parent], walk.low[vertex])
        if walk.low[vertex] >= walk.number[parent]:
            end = blocks.inner.starts[count]
            while pending and walk.number[walk.pending[pending]] >= walk.number[vertex]:
                blocks.inner.items[end] = walk.pending[pending]
                end, pending = end + 1, pending - 1
            blocks.cut[count], blocks.inner.starts[count + 1] = parent, end
            count += 1
