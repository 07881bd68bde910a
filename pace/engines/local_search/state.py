"""A set of candidates, and what each change of it would gain or lose."""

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
from pace.core.instance import Instance

SECONDS_PER_ARC = 2.5e-9
ARCS_PER_SLICE = 8_000_000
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


def new_walk(piece: Instance, seed: int, urgency: int | Array = 1) -> Walk:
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
    walk.demands["urgency"], walk.candidates["fresh"] = urgency, True
    totals = np.append(0, np.cumsum(walk.demands["urgency"][piece.covers.items]))
    walk.candidates["score"] = np.diff(totals[piece.covers.starts])
    walk.uncovered.items[:] = walk.uncovered.place[:] = np.arange(piece.demands)
    walk.uncovered.size[0] = piece.demands
    return walk


def start_from(walk: Walk, solution: Array) -> None:
    """Move to a solution, count it as the best, and let all of it go. The urgencies stay."""
    walk.best[:] = False
    walk.best[solution] = True
    _move_to_best(walk)


@kernel
def _move_to_best(walk: Walk) -> None:
    for candidate in range(len(walk.best)):
        if walk.best[candidate] and not walk.candidates[candidate].chosen:
            choose(walk, candidate)
    for candidate in range(len(walk.best)):
        if walk.best[candidate]:
            let_go(walk, candidate)
        elif walk.candidates[candidate].chosen:
            unchoose(walk, candidate)
    walk.tally[0].upper, walk.tally[0].newest = walk.tally[0].cost, -1


@inline
def urge_some(walk: Walk) -> None:
    """Raise the urgency of a few uncovered demands."""
    uncovered = members(walk.uncovered)
    first = below(walk.rng, len(uncovered))
    for index in range(first, first + min(len(uncovered), _MOST_URGED)):
        urge(walk, uncovered[index - len(uncovered)], 1)


@inline
def urge(walk: Walk, demand: int, change: int) -> None:
    state = walk.demands[demand]
    state.urgency += change
    if state.count == 0:
        for option in row(walk.piece.options, demand):
            walk.candidates[option].score += change
        walk.tally[0].work += row_size(walk.piece.options, demand)
    elif state.count == 1:
        _rescore(walk, state.sole, change)


@inline
def key(walk: Walk, candidate: int) -> int:
    """Score per weight, then the step of the last move. Positive floats sort like their bits."""
    state = walk.candidates[candidate]
    ratio = np.float32(state.score) / np.float32(walk.piece.weights[candidate])
    return int(np.int64(np.float32(ratio).view(np.int32)) << 32 | np.int64(state.moved))


@inline
def let_go(walk: Walk, candidate: int) -> None:
    """Count a chosen candidate among the droppable."""
    heap_set(walk.droppable, candidate, key(walk, candidate))
    walk.tally[0].work += _ARCS_PER_RESCORE


@inline
def _rescore(walk: Walk, candidate: int, change: int) -> None:
    walk.candidates[candidate].score += change
    if walk.droppable.place[candidate] >= 0:
        let_go(walk, candidate)


@helper
def choose(walk: Walk, candidate: int) -> None:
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
def unchoose(walk: Walk, candidate: int) -> None:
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
def save(walk: Walk) -> None:
    for candidate in members(walk.changed):
        walk.best[candidate] = walk.candidates[candidate].chosen
    clear(walk.changed)
    walk.tally[0].upper = walk.tally[0].cost
