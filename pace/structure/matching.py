"""Maximum matching in a general graph, by Edmonds's blossom algorithm.

NetworkX takes seconds at the few thousand vertices where this is needed in milliseconds.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, hybrid_kernel

_UNSEEN, _EVEN, _ODD, _EXCLUDED = range(4)


class _Forest(NamedTuple):
    mate: Array
    label: Array
    came_from: Array  # the way back to the root along an unmatched edge
    base: Array  # union-find over blossoms
    visit: Array  # stamps of the search for a common ancestor
    queue: Array  # the even vertices of the current tree


def maximum_matching(graph: Csr, allowed: Array) -> Array:
    """Each vertex's mate, or -1, in a maximum matching among the allowed vertices."""
    size = graph.height
    forest = _Forest(
        mate=np.full(size, -1, np.int64),
        label=np.where(allowed, _UNSEEN, _EXCLUDED).astype(np.int8),
        came_from=np.full(size, -1, np.int64),
        base=np.arange(size, dtype=np.int64),
        visit=np.zeros(size + 1, np.int64),
        queue=np.empty(size, np.int64),
    )
    _match(graph, forest, np.argsort(graph.sizes(), kind="stable"))
    return forest.mate


@hybrid_kernel
def _match(graph: Csr, forest: _Forest, roots: Array) -> None:
    for root in roots:
        if forest.mate[root] >= 0 or forest.label[root] != _UNSEEN:
            continue
        evens, free = _grow(graph, forest, root)
        # No later augmenting path enters a tree that failed.
        label = _UNSEEN if free >= 0 else _EXCLUDED
        for index in range(evens):
            even = forest.queue[index]
            forest.label[even], forest.base[even] = label, even
            if forest.mate[even] >= 0:
                forest.label[forest.mate[even]] = label
        while free >= 0:
            even = forest.came_from[free]
            onward = forest.mate[even]
            forest.mate[free], forest.mate[even] = even, free
            free = onward


@helper
def _grow(graph: Csr, forest: _Forest, root: int) -> tuple[int, int]:
    """Search from the root. Returns the number of even vertices, and a free vertex or -1."""
    forest.queue[0], forest.label[root] = root, _EVEN
    head, end = 0, 1
    while head < end:
        even = forest.queue[head]
        head += 1
        for other in row(graph, even):
            if forest.label[other] == _UNSEEN:
                forest.came_from[other] = even
                if forest.mate[other] < 0:
                    return end, other
                forest.label[other], forest.label[forest.mate[other]] = _ODD, _EVEN
                forest.queue[end] = forest.mate[other]
                end += 1
            elif forest.label[other] == _EVEN and _base(forest, even) != _base(forest, other):
                top = _common_base(forest, even, other)
                end = _shrink(forest, even, other, top, end)
                end = _shrink(forest, other, even, top, end)
    return end, -1


@helper
def _base(forest: _Forest, vertex: int) -> int:
    while forest.base[vertex] != vertex:
        forest.base[vertex] = forest.base[forest.base[vertex]]
        vertex = forest.base[vertex]
    return vertex


@helper
def _common_base(forest: _Forest, one: int, other: int) -> int:
    forest.visit[-1] += 1
    while True:
        if one >= 0:
            one = _base(forest, one)
            if forest.visit[one] == forest.visit[-1]:
                return one
            forest.visit[one] = forest.visit[-1]
            one = forest.came_from[forest.mate[one]] if forest.mate[one] >= 0 else -1
        one, other = other, one


@helper
def _shrink(forest: _Forest, vertex: int, across: int, top: int, end: int) -> int:
    """Merge one side of a blossom into its base `top`, and queue the vertices that turn even."""
    while _base(forest, vertex) != top:
        forest.came_from[vertex], across = across, forest.mate[vertex]
        if forest.label[across] == _ODD:
            forest.label[across], forest.queue[end] = _EVEN, across
            end += 1
        for member in (vertex, across):
            if forest.base[member] == member:
                forest.base[member] = top
        vertex = forest.came_from[across]
    return end
