"""Moves the nodes of a round into the lanes of one relaxation, and back.

Nodes that are close in the tree have much the same candidates and demands left. So a round
extracts one matrix for the eight on top of the stack, and gives each a SIMD lane. An entry of the
matrix then costs one vector instruction, where a node alone would need a gather.
"""

import numpy as np

from pace.compiled.csr import row
from pace.compiled.intrinsics import bit_length, span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.lanes import WIDTH, at, put, where
from pace.engines.lagrange.multipliers import fixed
from pace.engines.lagrange.state import (
    COVERED,
    TAKEN,
    State,
    first_counted,
    listed_demands,
    take,
)


@helper
def extract_matrix(state: State) -> None:
    """Restrict the piece to the candidates and the demands that any lane has left."""
    round_, lp = state.round, state.round.lp
    lp.size[0] = _list_live(state.pool.values, round_.slots, round_.highest, round_.candidates)
    lp.size[1] = _list_live(state.pool.multipliers, round_.slots, round_.highest, round_.demands)
    for demand in range(len(round_.renamed)):
        round_.renamed[demand] = -1
    for index in range(lp.size[1]):
        round_.renamed[round_.demands[index]] = index
    end, read = np.uint64(0), 0
    for index in range(lp.size[0]):
        demands = row(state.piece.covers, round_.candidates[index])
        for demand in demands:
            lp.covers.items[end] = renamed = round_.renamed[np.uint32(demand)]
            end += np.uint64(renamed >= 0)
        entry = round_.local.latest[round_.candidates[index]]
        while entry >= 0:
            lp.covers.items[end] = lp.size[1] + round_.local.row_of[entry]
            end, entry = end + np.uint64(1), round_.local.earlier[entry]
        lp.covers.starts[index + 1], read = end, read + len(demands)
        lp.weights[index] = state.piece.weights[round_.candidates[index]]
    lp.size[1] += round_.local.counts[0].rows
    state.tally[0].work += (read + 4 * len(round_.highest)) // 12


@helper
def _list_live(table: Array, slots: Array, highest: Array, live: Array) -> int:
    for index in range(table.shape[1]):
        highest[index] = -1
    for slot in slots:
        entries = table[slot]
        for index in range(len(entries)):
            highest[index] = entries[index] if entries[index] > highest[index] else highest[index]
    count = np.uint64(0)
    for index in range(table.shape[1]):
        live[count] = index
        count += np.uint64(highest[index] >= 0)
    return int(np.int64(count))


@helper
def load(state: State) -> None:
    round_, lp, pool = state.round, state.round.lp, state.pool
    _load_side(
        pool.values, round_.slots, span(round_.candidates, 0, lp.size[0]), lp.values, lp.free
    )
    listed, local = listed_demands(state), round_.local
    _load_side(
        pool.multipliers, round_.slots, span(round_.demands, 0, listed), lp.multipliers, lp.open
    )
    if pool.needs.shape[1]:
        _load_needs(state)
    for lane in range(WIDTH):
        for index in range(local.counts[0].rows):
            lp.open[listed + index, lane] = holds = local.lanes[index] >> lane & 1
            lp.multipliers[listed + index, lane] = holds * local.multipliers[index]
        node = pool.nodes[round_.slots[lane]]
        room = state.tally[0].cutoff - 1 - node.cost
        round_.rooms[0, lane] = fixed(min(max(room, -1), 2**60 >> max(lp.shift, 0)), lp.shift)
        round_.figures[0, lane] = room
        round_.figures[1, lane] = state.tally[0].penalty_scale / (1 << node.retries)


@inline
def _load_needs(state: State) -> None:
    round_, lp, pool = state.round, state.round.lp, state.pool
    for index in range(lp.size[1]):
        put(lp.needs, index, 1)
        place = round_.demands[index] - first_counted(pool)
        for lane in range(WIDTH if place >= 0 else 0):
            lp.needs[index, lane] = max(pool.needs[round_.slots[lane], place], 1)


@helper
def _load_side(table: Array, slots: Array, live: Array, numbers: Array, present: Array) -> None:
    for lane in range(WIDTH):
        entries = table[slots[lane]]
        for index in range(len(live)):
            numbers[index, lane] = entries[live[index]]
    for index in range(len(live)):
        number = at(numbers, index)
        put(present, index, where(number < 0, 0, 1))
        put(numbers, index, max(number, 0))


@inline
def store(state: State, lane: int) -> int:
    """Returns the number of demands that stay uncovered."""
    round_, lp, slot = state.round, state.round.lp, state.round.slots[lane]
    values, multipliers, uncovered = state.pool.values[slot], state.pool.multipliers[slot], 0
    for index in range(listed_demands(state)):
        is_open = lp.open[index, lane] > 0
        multipliers[round_.demands[index]] = lp.multipliers[index, lane] if is_open else COVERED
        uncovered += is_open
    for index in range(lp.size[0]):
        candidate = round_.candidates[index]
        if round_.forced[index] >> lane & 1:
            uncovered -= take(state, slot, candidate)
        else:
            values[candidate] = TAKEN if values[candidate] == TAKEN else lp.values[index, lane]
    return uncovered


@inline
def store_local_multipliers(state: State) -> None:
    local, first = state.round.local, listed_demands(state)
    for index in range(local.counts[0].rows):
        lane = bit_length(local.lanes[index]) - 1
        local.multipliers[index] = state.round.lp.multipliers[first + index, lane]
