"""Row-weighting local search that keeps the set connected.

It adds only neighbours of the set, and drops only picks that are no cut vertex of it. Now and then
it adds any neighbour, even one that dominates nothing new: that closes a cycle, and frees others.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, drop, members, new_set
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import below
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.heuristics.coverage import (
    ARCS_PER_SLICE,
    SECONDS_PER_ARC,
    Coverage,
    choose,
    key,
    new_coverage,
    save,
    start_from,
    unchoose,
)
from pace.heuristics.row_weighting import merit, raise_some_row_weights
from pace.problems.connected.part import Part

_FIRST_QUOTA = 100_000  # arcs; the slices then double
_DETOURS = 20  # of 100 steps add any neighbour
_MOST_RAISED = 5  # demands per step
_ARCS_PER_STEP = 20


class _Backbone(NamedTuple):
    graph: Csr
    free: Array  # the vertices that may be added and dropped
    picks: IndexSet
    is_cut: Array
    order: Array  # of a depth-first search of the picks, from 1
    low: Array
    stack: Array
    cursors: Array  # beside the stack: the next arc


def search(part: Part, bounds: Bounds, seed: int) -> Search:
    """Improve the best solution for ever. As in `bounds`, the included vertices cost nothing."""
    graph, size, quota, seen = part.graph, part.graph.height, _FIRST_QUOTA, bounds.upper + 1
    vertices = np.arange(size)
    closed = csr.from_pairs(
        np.append(vertices, graph.owners()), np.append(vertices, graph.items), size
    )
    coverage = new_coverage(
        Instance(closed, closed, csr.int32(vertices), part.weights * part.free), seed
    )
    while True:
        if bounds.upper < seen:
            start_from(coverage, np.append(bounds.best, vertices[part.included]), droppable=False)
            scratch = np.zeros(size, np.bool_), *np.zeros((4, size), np.int32)
            backbone = _Backbone(graph, part.free, new_set(size), *scratch)
            _list_picks(coverage, backbone)
        work = _advance(coverage, backbone, bounds.lower, quota)
        bounds.offer(np.flatnonzero(coverage.best & part.free))
        seen = bounds.upper
        yield work * SECONDS_PER_ARC
        quota = min(2 * quota, ARCS_PER_SLICE)


@kernel
def _list_picks(coverage: Coverage, backbone: _Backbone) -> None:
    for vertex in range(len(coverage.best)):
        if coverage.best[vertex]:
            add(backbone.picks, vertex)


@kernel
def _advance(coverage: Coverage, backbone: _Backbone, lower: int, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = coverage.tally[0]
    tally.work = 0
    while tally.work < quota and tally.upper > lower:
        tally.step, tally.work = tally.step + 1, tally.work + _ARCS_PER_STEP
        if tally.cost >= tally.upper and _drop_cheapest(coverage, backbone):
            continue
        if tally.cost < tally.upper and not coverage.uncovered.size[0]:
            save(coverage)
            continue
        tally.newest = _entering(coverage, backbone)
        if tally.newest >= 0:
            choose(coverage, tally.newest)
            add(backbone.picks, tally.newest)
        raise_some_row_weights(coverage, _MOST_RAISED)
    return tally.work


@inline
def _entering(coverage: Coverage, backbone: _Backbone) -> int:
    """The best option of a random uncovered demand, or some neighbour of the set, or -1."""
    picks, best, best_rank = members(backbone.picks), -1, -(2**63)
    if coverage.uncovered.size[0] and below(coverage.rng, 100) >= _DETOURS:
        demand = coverage.uncovered.items[below(coverage.rng, coverage.uncovered.size[0])]
        for option in row(coverage.piece.options, demand):
            if backbone.free[option] and (coverage.demands[option].count or not len(picks)):
                rank = merit(coverage, option)
                if rank > best_rank:
                    best, best_rank = option, rank
    if best < 0 and len(picks):
        near = row(backbone.graph, picks[below(coverage.rng, len(picks))])
        other = near[below(coverage.rng, len(near))]
        if backbone.free[other] and not coverage.candidates[other].chosen:
            best = other
    return best


@helper
def _drop_cheapest(coverage: Coverage, backbone: _Backbone) -> bool:
    """The newest pick is tabu, unless no other may go. False if all hold included ones together."""
    coverage.tally[0].work += 3 * _mark_cut_vertices(backbone)
    best, least = -1, 2**63 - 1
    for pick in members(backbone.picks):
        if backbone.free[pick] and not backbone.is_cut[pick]:
            rank = 2**63 - 2 if pick == coverage.tally[0].newest else key(coverage, pick)
            if rank < least:
                best, least = pick, rank
    if best >= 0:
        unchoose(coverage, best)
        drop(backbone.picks, best)
    return best >= 0


@inline
def _mark_cut_vertices(backbone: _Backbone) -> int:
    """Mark the picks' cut vertices, by Hopcroft and Tarjan's search. Returns the arcs visited."""
    graph, order, low, stack = backbone.graph, backbone.order, backbone.low, backbone.stack
    picks, arcs = members(backbone.picks), 0
    for pick in picks:
        order[pick], backbone.is_cut[pick] = 0, False
        arcs += row_size(graph, pick)
    root, depth, count, children = picks[0], 0, 1, 0
    stack[0], backbone.cursors[0], order[root], low[root] = root, graph.starts[root], 1, 1
    while depth >= 0:
        vertex, arc = stack[depth], backbone.cursors[depth]
        while arc < graph.starts[vertex + 1]:
            other, arc = graph.items[arc], arc + 1
            if backbone.picks.place[other] >= 0:
                if not order[other]:
                    backbone.cursors[depth], depth, count = arc, depth + 1, count + 1
                    stack[depth], backbone.cursors[depth] = other, graph.starts[other]
                    order[other] = low[other] = count
                    break
                low[vertex] = min(low[vertex], order[other])
        else:
            depth -= 1
            if depth >= 0:
                parent, children = stack[depth], children + (depth == 0)
                low[parent] = min(low[parent], low[vertex])
                backbone.is_cut[parent] |= low[vertex] >= order[parent]
    backbone.is_cut[root] = children > 1
    return arcs
