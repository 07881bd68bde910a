"""Reduction rules for connected domination. Each keeps an optimum."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Budget
from pace.reduce.blocks import find_blocks

_MOST_PASSES = 20  # over the graph
_SECONDS_PER_ARC = 2e-6  # of a pass, which cannot be interrupted
_HUB = 200  # a vertex of higher degree is not compared with its neighbours


class Shrunk(NamedTuple):
    graph: Csr
    vertices: Array  # of the input. An included one stands for all that were contracted into it
    allowed: Array
    included: Array


def shrink(graph: Csr, allowed: Array, chosen: Array, budget: Budget) -> Shrunk:
    """The graph must be connected. The vertices that are needed join `chosen`."""
    rest = Shrunk(graph, np.arange(graph.height), allowed, chosen.copy())
    for _ in range(_MOST_PASSES):
        _take_cut_vertices(rest, chosen)
        if budget.remaining < _SECONDS_PER_ARC * len(rest.graph.items):
            break
        before, rest = rest, _one_pass(rest)
        if len(rest.graph.items) == len(before.graph.items):
            break
    _take_cut_vertices(rest, chosen)
    return rest


def _take_cut_vertices(rest: Shrunk, chosen: Array) -> None:
    rest.included[find_blocks(rest.graph).cut[:-1]] = True  # the last block hangs from none
    chosen[rest.vertices[rest.included]] = True


def _one_pass(rest: Shrunk) -> Shrunk:
    near = dict(enumerate(map(set, rest.graph.lists())))
    allowed, included = rest.allowed.copy(), set(np.flatnonzero(rest.included).tolist())
    for vertex in sorted(included):
        if vertex in near:
            _contract(near, vertex, included)
    for vertex in sorted(near.keys() - included):
        allowed[vertex] &= not _is_replaceable(near, vertex, allowed)
        if not allowed[vertex]:  # it only needs to be dominated
            dominated = not included.isdisjoint(near[vertex])
            _cut(near, vertex, {other for other in near[vertex] if dominated or not allowed[other]})
            if dominated:
                del near[vertex]
    kept = np.array(list(near))
    renamed = csr.positions(kept, len(allowed))
    graph = csr.select(
        csr.from_lists([sorted(row) for row in near.values()]), np.arange(len(kept)), renamed
    )
    return Shrunk(graph, rest.vertices[kept], allowed[kept], rest.included[kept])


def _contract(near: dict[int, set[int]], vertex: int, included: set[int]) -> None:
    """Merge adjacent included vertices into this one, and drop the edges among its neighbours."""
    waiting = list(near[vertex] & included)
    for other in waiting:
        theirs = near[other] - {vertex}
        _cut(near, other, set(near[other]))
        del near[other]
        waiting += (theirs - near[vertex]) & included
        near[vertex] |= theirs
        for neighbour in theirs:
            near[neighbour].add(vertex)
    for other in near[vertex]:
        _cut(near, other, near[other] & near[vertex])


def _is_replaceable(near: dict[int, set[int]], vertex: int, allowed: Array) -> bool:
    """Whether an allowed neighbour is adjacent to all its other neighbours."""
    own = near[vertex]
    return len(own) <= _HUB and any(
        allowed[other] and own - {other} <= near[other] for other in own
    )


def _cut(near: dict[int, set[int]], vertex: int, others: set[int]) -> None:
    near[vertex] -= others
    for other in others:
        near[other].discard(vertex)
