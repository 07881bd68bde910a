"""Reduction rules for connected domination. Each keeps an optimum."""

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Budget
from pace.problems.connected.part import Part
from pace.reduce.blocks import find_blocks

_MOST_PASSES = 20  # over the graph
_SECONDS_PER_ARC = 2e-6  # of a pass, which cannot be interrupted
_HUB = 200  # a vertex of higher degree is not compared with its neighbours


def shrink(whole: Part, budget: Budget) -> tuple[Part, Array]:
    """What is left of a connected graph, and its vertices.

    Those that are needed join `whole.included`. One that is left stands for all that were
    contracted into it.
    """
    vertices = np.arange(whole.graph.height)
    rest = whole.on(vertices, whole.graph)
    for _ in range(_MOST_PASSES):
        whole.included[vertices[_take_cut_vertices(rest)]] = True
        if budget.remaining < _SECONDS_PER_ARC * len(rest.graph.items):
            break
        arcs, (rest, kept) = len(rest.graph.items), _one_pass(rest)
        vertices = vertices[kept]
        if len(rest.graph.items) == arcs:
            break
    whole.included[vertices[_take_cut_vertices(rest)]] = True
    return rest, vertices


def _take_cut_vertices(rest: Part) -> Array:
    rest.included[find_blocks(rest.graph).cut[:-1]] = True  # the last block hangs from none
    return rest.included


def _one_pass(rest: Part) -> tuple[Part, Array]:
    near = dict(enumerate(map(set, rest.graph.lists())))
    allowed, included = rest.allowed.copy(), set(np.flatnonzero(rest.included).tolist())
    costs = np.where(rest.included, 0, rest.weights).tolist()
    for vertex in sorted(included):
        if vertex in near:
            _contract(near, vertex, included)
    for vertex in sorted(near.keys() - included):
        allowed[vertex] &= not _is_replaceable(near, vertex, allowed, costs)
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
    return rest._replace(allowed=allowed).on(kept, graph), kept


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


def _is_replaceable(
    near: dict[int, set[int]], vertex: int, allowed: Array, costs: list[int]
) -> bool:
    """Whether an allowed neighbour that costs no more is adjacent to all its other neighbours."""
    own = near[vertex]
    return len(own) <= _HUB and any(
        allowed[other] and costs[other] <= costs[vertex] and own - {other} <= near[other]
        for other in own
    )


def _cut(near: dict[int, set[int]], vertex: int, others: set[int]) -> None:
    near[vertex] -= others
    for other in others:
        near[other].discard(vertex)
