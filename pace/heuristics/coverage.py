"""The state of every local search: a set of candidates, and what each change would gain or lose.

Each demand has a row weight. A candidate's score is the row weight
that it would newly cover or, if it is chosen, that it alone covers: so a flip turns a gain into an
equal loss. A move updates only the scores around it. With needs, a demand counts in the gains while
it has too few picks, and in the losses while it has none to spare.
"""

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
from pace.compiled.rng import stream
from pace.core.instance import Instance

SECONDS_PER_ARC = 2.5e-9
ARCS_PER_SLICE = 8_000_000
_ARCS_PER_RESCORE = 40  # what an update of the heap costs

_CANDIDATE = np.dtype(
    [
        ("score", np.int64),  # the row weight that it would cover, or that it alone covers
        ("moved", np.uint32),  # the step of its last change
        ("chosen", np.bool_),
        ("fresh", np.bool_),  # for configuration checking: its surroundings changed since its drop
    ],
    align=True,
)
_DEMAND = np.dtype(
    [
        ("row_weight", np.int64),
        ("count", np.int32),  # of its chosen options
        ("sole", np.int32),  # their exclusive or, which at a count of 1 is that option
    ]
)
_TALLY = np.dtype(
    [
        ("cost", np.int64),
        ("upper", np.int64),  # the cost of `best`
        ("missing", np.int64),  # the row weight of the uncovered demands, in a piece without needs
        ("step", np.int64),
        ("work", np.int64),  # the arcs visited
        ("newest", np.int64),  # the last pick, while it is tabu, or -1
    ]
)


class Coverage(NamedTuple):
    piece: Instance
    candidates: Array
    demands: Array
    uncovered: IndexSet
    droppable: Heap  # the picks that a search may drop, least loss first
    best: Array
    changed: IndexSet  # since `best` was saved
    tally: Array
    rng: Array


def new_coverage(piece: Instance, seed: int, row_weight: int | Array = 1) -> Coverage:
    coverage = Coverage(
        piece=piece,
        candidates=np.zeros(piece.candidates, _CANDIDATE),
        demands=np.zeros(piece.demands, _DEMAND),
        uncovered=new_set(piece.demands),
        droppable=new_heap(piece.candidates),
        best=np.zeros(piece.candidates, np.bool_),
        changed=new_set(piece.candidates),
        tally=np.array([(0, 2**62, 0, 0, 0, -1)], _TALLY),
        rng=stream(seed),
    )
    coverage.demands["row_weight"], coverage.candidates["fresh"] = row_weight, True
    totals = np.append(0, np.cumsum(coverage.demands["row_weight"][piece.covers.items]))
    coverage.candidates["score"] = np.diff(totals[piece.covers.starts])
    coverage.uncovered.items[:] = coverage.uncovered.place[:] = np.arange(piece.demands)
    coverage.uncovered.size[0] = piece.demands
    coverage.tally["missing"] = coverage.demands["row_weight"].sum()
    return coverage


def start_from(coverage: Coverage, solution: Array, droppable: bool = True) -> None:
    """Move to a solution and count it as the best. The row weights stay.

    A search that needs no heap of picks says `droppable=False`, and saves its upkeep.
    """
    coverage.best[:] = False
    coverage.best[solution] = True
    _move_to_best(coverage, droppable)


@kernel
def _move_to_best(coverage: Coverage, droppable: bool) -> None:
    for candidate in range(len(coverage.best)):
        if coverage.best[candidate] and not coverage.candidates[candidate].chosen:
            choose(coverage, candidate)
    for candidate in range(len(coverage.best)):
        if coverage.best[candidate] and droppable:
            mark_droppable(coverage, candidate)
        elif coverage.candidates[candidate].chosen and not coverage.best[candidate]:
            unchoose(coverage, candidate)
    coverage.tally[0].upper, coverage.tally[0].newest = coverage.tally[0].cost, -1


@inline
def raise_row_weight(coverage: Coverage, demand: int, change: int) -> None:
    state = coverage.demands[demand]
    state.row_weight += change
    if len(coverage.piece.needs):
        spare = state.count - coverage.piece.needs[demand]
        _tell_sides(coverage, demand, change * (spare < 0), change * (spare <= 0), False)
    elif state.count == 0:
        coverage.tally[0].missing += change
        for option in row(coverage.piece.options, demand):
            coverage.candidates[option].score += change
        coverage.tally[0].work += row_size(coverage.piece.options, demand)
    elif state.count == 1:
        _rescore(coverage, state.sole, change)


@inline
def key(coverage: Coverage, candidate: int) -> int:
    """Score per weight, then the step of the last move. Positive floats sort like their bits."""
    state = coverage.candidates[candidate]
    ratio = np.float32(state.score) / np.float32(coverage.piece.weights[candidate])
    return int(np.int64(np.float32(ratio).view(np.int32)) << 32 | np.int64(state.moved))


@inline
def mark_droppable(coverage: Coverage, candidate: int) -> None:
    """Put a chosen candidate in the heap of those that may be dropped, or update its key."""
    heap_set(coverage.droppable, candidate, key(coverage, candidate))
    coverage.tally[0].work += _ARCS_PER_RESCORE


@inline
def _rescore(coverage: Coverage, candidate: int, change: int) -> None:
    coverage.candidates[candidate].score += change
    if coverage.droppable.place[candidate] >= 0:
        mark_droppable(coverage, candidate)


@helper
def choose(coverage: Coverage, candidate: int) -> None:
    _flip(coverage, candidate, 1)
    if len(coverage.piece.needs):
        return _recount(coverage, candidate, 1)
    for demand in row(coverage.piece.covers, candidate):
        state = coverage.demands[demand]
        if state.count == 1:
            _rescore(coverage, state.sole, -state.row_weight)
        elif state.count == 0:
            drop(coverage.uncovered, demand)
            _tell_options(coverage, demand, -state.row_weight)
            coverage.candidates[candidate].score += state.row_weight
        state.count, state.sole = state.count + 1, state.sole ^ candidate


@helper
def unchoose(coverage: Coverage, candidate: int) -> None:
    heap_drop(coverage.droppable, candidate)
    _flip(coverage, candidate, -1)
    if len(coverage.piece.needs):
        return _recount(coverage, candidate, -1)
    for demand in row(coverage.piece.covers, candidate):
        state = coverage.demands[demand]
        state.count, state.sole = state.count - 1, state.sole ^ candidate
        if state.count == 1:
            _rescore(coverage, state.sole, state.row_weight)
        elif state.count == 0:
            add(coverage.uncovered, demand)
            _tell_options(coverage, demand, state.row_weight)
            coverage.candidates[candidate].score -= state.row_weight
    coverage.candidates[candidate].fresh = False


@helper
def _recount(coverage: Coverage, candidate: int, direction: int) -> None:
    """Update the counts and scores after a flip, in a piece with needs."""
    own = coverage.candidates[candidate]
    score = own.score
    for demand in row(coverage.piece.covers, candidate):
        state = coverage.demands[demand]
        state.count += direction
        spare = state.count + (direction < 0) - coverage.piece.needs[demand]  # with the candidate
        if spare == 1:
            _tell_sides(coverage, demand, 0, -direction * state.row_weight, False)
        elif spare == 0:
            _tell_sides(coverage, demand, -direction * state.row_weight, 0, True)
            if direction > 0:
                drop(coverage.uncovered, demand)
            else:
                add(coverage.uncovered, demand)
    own.score, own.fresh = score, direction > 0


@helper
def _tell_sides(coverage: Coverage, demand: int, gain: int, loss: int, refresh: bool) -> None:
    """Change the scores of a demand's options: of the unchosen ones, and of the chosen ones."""
    for option in row(coverage.piece.options, demand):
        state = coverage.candidates[option]
        if not state.chosen:
            state.score += gain
            state.fresh |= refresh
        elif loss:
            _rescore(coverage, option, loss)
    coverage.tally[0].work += 2 * row_size(coverage.piece.options, demand)


@inline
def _flip(coverage: Coverage, candidate: int, direction: int) -> None:
    state, tally = coverage.candidates[candidate], coverage.tally[0]
    state.chosen, state.moved = direction > 0, tally.step
    tally.cost += direction * coverage.piece.weights[candidate]
    tally.work += _ARCS_PER_RESCORE + row_size(coverage.piece.covers, candidate)
    add(coverage.changed, candidate)


@inline
def _tell_options(coverage: Coverage, demand: int, change: int) -> None:
    """The demand has become covered or uncovered."""
    coverage.tally[0].missing += change
    for option in row(coverage.piece.options, demand):
        coverage.candidates[option].score += change
        coverage.candidates[option].fresh = True
    coverage.tally[0].work += row_size(coverage.piece.options, demand)


@inline
def save(coverage: Coverage) -> None:
    """Make the present set the best. The caller has seen that it is a solution."""
    for candidate in members(coverage.changed):
        coverage.best[candidate] = coverage.candidates[candidate].chosen
    clear(coverage.changed)
    coverage.tally[0].upper = coverage.tally[0].cost
