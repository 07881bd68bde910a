"""The memory of the tree: the stack of open nodes, and the scratch arrays of a round."""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, inline
from pace.compiled.lanes import WIDTH, new_lanes
from pace.core.instance import Instance
from pace.engines.lagrange.local_rows import LocalRows, new_local_rows
from pace.engines.lagrange.multipliers import (
    Relaxation,
    new_relaxation,
)
from pace.engines.lagrange.pseudocosts import ORIGIN, Pseudocosts

BANNED, TAKEN = -1.0, -2.0  # in place of a value
COVERED = -1.0  # in place of a multiplier

_NODE = np.dtype(
    [
        ("cost", np.int64),
        ("retries", np.int64),
        ("share", np.float64),
        ("same_pairs", np.int64),
        *ORIGIN,
        ("stands_for", np.float64),  # nodes, in a sample
    ]
)
_SAME_PAIR = np.dtype([("one", np.int32), ("other", np.int32), ("multiplier", np.float32)])
_TALLY = np.dtype(
    [(name, np.int64) for name in ("open", "cutoff", "work", "first_branch", "sweeps", "nodes")]
    + [(name, np.float64) for name in ("penalty_scale", "ban_share")]
)


class Pool(NamedTuple):
    """A node has a slot. The first of `slots` are the stack of open nodes, and the rest unused."""

    slots: Array
    nodes: Array  # `share` is that of the whole tree, as far as it can be guessed
    values: Array
    multipliers: Array
    needs: Array  # of the piece's last demands, which are counted
    same_pairs: Array  # see `ryan_foster.py`


class Round(NamedTuple):
    lp: Relaxation
    slots: Array  # by lane
    candidates: Array  # of `lp`, as the piece numbers them
    demands: Array
    renamed: Array  # the piece's demand -> that of `lp`, or -1
    highest: Array  # scratch
    rooms: Array  # by lane: what a better solution may still spend, in fixed point
    figures: Array  # by lane: that room as a float, the penalties' scale, the branch, the estimate
    forced: Array  # candidate of `lp` -> a bit for each lane that must take it
    local: LocalRows  # in `lp` they follow the piece's demands
    same_pairs: Array  # local row -> its same-branch
    same_pair_rows: Array  # by lane: the local row of each of its same-branches
    shared: Array  # scratch, by demand
    marks: Array  # scratch, by candidate
    common: Array


class State(NamedTuple):
    piece: Instance
    pool: Pool
    round: Round
    pseudocosts: Pseudocosts
    best: Array  # the values of the best solution
    tally: Array


def new_state(
    piece: Instance,
    capacity: int,
    counted: int,
    pseudocosts: Pseudocosts,
    room: tuple[int, int],
    same_pairs: int,
) -> State:
    """`room` is for a problem's local rows and their entries, and `same_pairs` for a node's."""
    if same_pairs:
        room = WIDTH * same_pairs, WIDTH * same_pairs * int(piece.options.sizes().max(initial=0))
    (local_rows, local_entries), size, demands = room, piece.candidates, piece.demands
    covers = Csr(np.zeros(size + 1, np.int32), np.zeros(piece.arcs + local_entries + 1, np.int32))
    pool = Pool(
        np.arange(capacity),
        np.zeros(capacity, _NODE),
        np.empty((capacity, size), np.float32),
        np.empty((capacity, demands), np.float32),
        np.empty((capacity, counted), np.int32),
        np.zeros((capacity, same_pairs), _SAME_PAIR),
    )
    round_ = Round(
        lp=new_relaxation(covers, piece.weights.copy(), demands + local_rows, WIDTH),
        slots=np.zeros(WIDTH, np.int64),
        candidates=np.zeros(size + 1, np.uint32),
        demands=np.zeros(demands + 1, np.uint32),
        renamed=np.zeros(demands, np.int32),
        highest=np.zeros(max(size, demands), np.float32),
        rooms=new_lanes(1, WIDTH, np.int64),
        figures=new_lanes(4, WIDTH),
        forced=np.zeros(size, np.uint8),
        local=new_local_rows(size, local_rows, local_entries),
        same_pairs=np.zeros(WIDTH * same_pairs, _SAME_PAIR),
        same_pair_rows=np.zeros((WIDTH, same_pairs), np.int32),
        shared=np.zeros(demands, np.float32),
        marks=np.zeros(size, np.bool_),
        common=np.zeros(size + 1, np.int32),
    )
    return State(piece, pool, round_, pseudocosts, np.zeros(size, np.float32), np.zeros(1, _TALLY))


@inline
def is_explicit(state: State) -> bool:
    """Whether the piece's demands are all there is."""
    return has_same_pairs(state) or not len(state.round.local.lanes)


@inline
def has_same_pairs(state: State) -> bool:
    return bool(state.pool.same_pairs.shape[1])


@inline
def has_cuts(state: State) -> bool:
    return bool(len(state.pseudocosts.records))


@inline
def first_counted(pool: Pool) -> int:
    return int(pool.multipliers.shape[1] - pool.needs.shape[1])


@inline
def listed_demands(state: State) -> int:
    """The piece's demands in this round."""
    return int(state.round.lp.size[1] - state.round.local.counts[0].rows)


@inline
def pop(state: State) -> int:
    """Pop a node for each lane. Lanes that get none of their own repeat the last."""
    tally = state.tally[0]
    count = min(tally.open, WIDTH)
    tally.open, tally.nodes = tally.open - count, tally.nodes + count
    for lane in range(WIDTH):
        state.round.slots[lane] = state.pool.slots[tally.open + min(lane, count - 1)]
    return count


@inline
def push(state: State, slot: int) -> None:
    """Swap the slot from among the unused ones to the top of the stack."""
    slots, top = state.pool.slots, state.tally[0].open
    place = top
    while slots[place] != slot:
        place += 1
    slots[place], slots[top] = slots[top], slot
    state.tally[0].open += 1


@inline
def take(state: State, slot: int, candidate: int) -> int:
    """Returns the number of demands that it newly covers."""
    pool, covered = state.pool, 0
    pool.values[slot, candidate] = TAKEN
    pool.nodes[slot].cost += state.piece.weights[candidate]
    for demand in row(state.piece.covers, candidate):
        if demand >= first_counted(pool):
            pool.needs[slot, demand - first_counted(pool)] -= 1
            if pool.needs[slot, demand - first_counted(pool)] > 0:
                continue
        covered += pool.multipliers[slot, demand] >= 0
        pool.multipliers[slot, demand] = COVERED
    return covered


@inline
def twin_of(state: State, slot: int, lane: int) -> int:
    """A copy of the node that this lane works on, in a slot of its own."""
    pool, twin = state.pool, _unused_slot(state, lane)
    pool.nodes[twin] = pool.nodes[slot]
    copy(pool.values[slot], pool.values[twin])
    copy(pool.multipliers[slot], pool.multipliers[twin])
    copy(pool.needs[slot], pool.needs[twin])
    copy(pool.same_pairs[slot], pool.same_pairs[twin])
    return twin


@inline
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def _unused_slot(state: State, lane: int) -> int:
    """The first beyond the stack that no later lane is working on."""
    for slot in span(state.pool.slots, state.tally[0].open, WIDTH):
        waiting = False
        for later in range(lane + 1, WIDTH):
            waiting |= state.round.slots[later] == slot
        if not waiting:
            break
    return int(slot)
