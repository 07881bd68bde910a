"""Row-weighting local search, after Gao, Yao, Weise and Li.

The search keeps a set that is cheaper than the best solution, and so leaves demands uncovered.
A step covers one of them and drops the candidate that is missed least. Demands that stay
uncovered grow more urgent, which drives the search out of local optima. A step touches only the
neighbourhood of its two candidates, and a heap.
"""

import math
from typing import NamedTuple

import numpy as np

from pace.compiled.containers import (
    Heap,
    IndexSet,
    add,
    clear,
    drop,
    heap_drop,
    heap_set,
    members,
    new_heap,
    new_set,
)
from pace.compiled.csr import row, row_size
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import below, stream
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance

_SECONDS_PER_ARC = 2.5e-9
_ARCS_PER_RESCORE = 40  # what an update of the heap costs
_MOST_URGED = 3  # demands per step; urging all heats a large piece until it never settles

_CANDIDATE = np.dtype(
    [
        ("score", np.int64),  # the urgency that it would cover, or that it alone covers
        ("moved", np.uint32),  # the step of its last change
        ("chosen", np.bool_),
        ("fresh", np.bool_),  # whether its surroundings changed since it was dropped
    ],
    align=True,
)
_DEMAND = np.dtype([("urgency", np.int64), ("count", np.int32), ("sole", np.int32)])
_TALLY = np.dtype([(name, np.int64) for name in ("cost", "upper", "step", "work", "newest")])


class Walk(NamedTuple):
    piece: Instance
    candidates: Array
    demands: Array  # `sole` is the exclusive or of the chosen options: the one, if there is one
    uncovered: IndexSet
    droppable: Heap
    best: Array
    changed: IndexSet  # since `best` was saved
    tally: Array
    rng: Array


def search(piece: Instance, bounds: Bounds, seed: int, core: Array | None = None) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there.

    `core` is a mask of the candidates to use, besides those of the best solution at the start.
    """
    names = np.arange(piece.candidates)
    if core is not None:
        names = np.union1d(names[core], bounds.best)
        piece = piece.restrict(names, np.arange(piece.demands))
    walk, quota, seen = new_walk(piece, seed), 100_000, math.inf
    while True:
        if bounds.upper < seen:
            start = np.minimum(np.searchsorted(names, bounds.best), len(names) - 1)
            if np.array_equal(names[start], bounds.best):
                start_from(walk, start)
        work = advance(walk, bounds.lower, quota + piece.candidates)
        if walk.tally["upper"][0] < bounds.upper:
            bounds.offer(names[walk.best])
        seen = bounds.upper
        yield work * _SECONDS_PER_ARC
        quota = min(2 * quota, 8_000_000)


def new_walk(piece: Instance, seed: int) -> Walk:
    walk = Walk(
        piece=piece,
        candidates=np.zeros(piece.candidates, _CANDIDATE),
        demands=np.zeros(piece.demands, _DEMAND),
        uncovered=new_set(piece.demands),
        droppable=new_heap(piece.candidates),
        best=np.zeros(piece.candidates, np.bool_),
        changed=new_set(piece.candidates),
        tally=np.array([(0, 2**62, 0, 0, -1)], _TALLY),
        rng=stream(seed),
    )
    walk.candidates["score"], walk.candidates["fresh"] = piece.covers.sizes(), True
    walk.demands["urgency"] = 1
    walk.uncovered.items[:] = walk.uncovered.place[:] = np.arange(piece.demands)
    walk.uncovered.size[0] = piece.demands
    return walk


def start_from(walk: Walk, solution: Array) -> None:
    """Move to a solution, and count it as the best. The urgencies stay."""
    walk.best[:] = False
    walk.best[solution] = True
    _move_to_best(walk)


@kernel
def _move_to_best(walk: Walk) -> None:
    for candidate in range(len(walk.best)):
        if walk.best[candidate] and not walk.candidates[candidate].chosen:
            _choose(walk, candidate)
    for candidate in range(len(walk.best)):
        if walk.candidates[candidate].chosen and not walk.best[candidate]:
            _drop(walk, candidate)
    walk.tally[0].upper = walk.tally[0].cost


@kernel
def advance(walk: Walk, lower: int, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = walk.tally[0]
    tally.work = 0
    while tally.work < quota and tally.upper > lower:
        tally.step += 1
        if walk.uncovered.size[0]:
            _choose(walk, _best_option(walk))
        while tally.cost >= tally.upper and tally.cost > 0:
            _drop(walk, walk.droppable.items[0] if walk.droppable.size[0] else tally.newest)
        if not walk.uncovered.size[0] and tally.cost < tally.upper:
            _save(walk)
        _urge(walk)
    return tally.work


@inline
def _urge(walk: Walk) -> None:
    """Raise the urgency of some uncovered demands."""
    uncovered = members(walk.uncovered)
    first = below(walk.rng, len(uncovered))
    for index in range(first, first + min(len(uncovered), _MOST_URGED)):
        demand = uncovered[index - len(uncovered)]
        walk.demands[demand].urgency += 1
        for option in row(walk.piece.options, demand):
            walk.candidates[option].score += 1
        walk.tally[0].work += row_size(walk.piece.options, demand)


@inline
def _best_option(walk: Walk) -> int:
    """The option of a random uncovered demand that gains most, and of those the longest unmoved."""
    demand = walk.uncovered.items[below(walk.rng, walk.uncovered.size[0])]
    best, best_rank = -1, -(2**63)
    for option in row(walk.piece.options, demand):
        rank = _key(walk, option) ^ 0xFFFFFFFF
        rank -= 0 if walk.candidates[option].fresh else 2**63 - 1
        if rank > best_rank:
            best, best_rank = option, rank
    return best


@inline
def _key(walk: Walk, candidate: int) -> int:
    """Score per weight, then the step of the last move. Positive floats sort like their bits."""
    state = walk.candidates[candidate]
    ratio = np.float32(state.score) / np.float32(walk.piece.weights[candidate])
    return int(np.int64(np.float32(ratio).view(np.int32)) << 32 | np.int64(state.moved))


@inline
def _rescore(walk: Walk, candidate: int, change: int) -> None:
    walk.candidates[candidate].score += change
    if candidate != walk.tally[0].newest:
        heap_set(walk.droppable, candidate, _key(walk, candidate))
        walk.tally[0].work += _ARCS_PER_RESCORE


@helper
def _choose(walk: Walk, candidate: int) -> None:
    tally = walk.tally[0]
    previous, tally.newest = tally.newest, candidate  # the newest may not be dropped at once
    if previous >= 0:
        _rescore(walk, previous, 0)
    _flip(walk, candidate, 1)
    for demand in row(walk.piece.covers, candidate):
        state = walk.demands[demand]
        if state.count == 1:
            _rescore(walk, state.sole, -state.urgency)
        elif state.count == 0:
            drop(walk.uncovered, demand)
            _tell_options(walk, demand, -state.urgency)
            walk.candidates[candidate].score += state.urgency
        state.count, state.sole = state.count + 1, state.sole ^ candidate


@helper
def _drop(walk: Walk, candidate: int) -> None:
    if candidate == walk.tally[0].newest:
        walk.tally[0].newest = -1
    heap_drop(walk.droppable, candidate)
    _flip(walk, candidate, -1)
    for demand in row(walk.piece.covers, candidate):
        state = walk.demands[demand]
        state.count, state.sole = state.count - 1, state.sole ^ candidate
        if state.count == 1:
            _rescore(walk, state.sole, state.urgency)
        elif state.count == 0:
            add(walk.uncovered, demand)
            _tell_options(walk, demand, state.urgency)
            walk.candidates[candidate].score -= state.urgency
    walk.candidates[candidate].fresh = False


@inline
def _flip(walk: Walk, candidate: int, direction: int) -> None:
    state, tally = walk.candidates[candidate], walk.tally[0]
    state.chosen, state.moved = direction > 0, tally.step
    tally.cost += direction * walk.piece.weights[candidate]
    tally.work += _ARCS_PER_RESCORE + row_size(walk.piece.covers, candidate)
    add(walk.changed, candidate)


@inline
def _tell_options(walk: Walk, demand: int, change: int) -> None:
    for option in row(walk.piece.options, demand):
        walk.candidates[option].score += change
        walk.candidates[option].fresh = True
    walk.tally[0].work += row_size(walk.piece.options, demand)


@inline
def _save(walk: Walk) -> None:
    for candidate in members(walk.changed):
        walk.best[candidate] = walk.candidates[candidate].chosen
    clear(walk.changed)
    walk.tally[0].upper = walk.tally[0].cost
