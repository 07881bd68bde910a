"""Ryan-Foster branching: either one pick covers both of two demands, or none does.

Where sets overlap much, as discs do, banning one candidate hardly moves the LP, which turns to a
near twin. This branch bans all common options of the two demands at once. The other child gets a
*same-branch*: a local row that needs one of those options.
"""

import math
from typing import Any

from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, inline
from pace.compiled.lanes import WIDTH
from pace.engines.lagrange.local_rows import add_option, add_row, clear_rows
from pace.engines.lagrange.state import BANNED, TAKEN, State, listed_demands

_LEAST_VALUE = 0.01  # of a candidate that counts towards what two demands share
_LEAST_BALANCE = 0.1  # s (1 - s), if their common options have the value s


@helper
def add_same_pair_rows(state: State) -> None:
    """Add the nodes' same-branch rows that are still open. Lanes with equal rows share one."""
    pool, round_, local = state.pool, state.round, state.round.local
    clear_rows(local)
    for lane in range(WIDTH):
        slot, kept = round_.slots[lane], 0
        for index in range(pool.nodes[slot].same_pairs):
            if not _is_met(state, slot, pool.same_pairs[slot, index]):
                pool.same_pairs[slot, kept], kept = pool.same_pairs[slot, index], kept + 1
                place = _row_of(state, pool.same_pairs[slot, kept - 1])
                round_.same_pair_rows[lane, kept - 1] = place
                local.lanes[place] |= 1 << lane
        pool.nodes[slot].same_pairs = kept


@helper
def load_same_pair_multipliers(state: State) -> None:
    pool, round_, first = state.pool, state.round, listed_demands(state)
    for lane in range(WIDTH):
        slot = round_.slots[lane]
        for index in range(pool.nodes[slot].same_pairs):
            multiplier = pool.same_pairs[slot, index].multiplier
            round_.lp.multipliers[first + round_.same_pair_rows[lane, index], lane] = multiplier


@helper
def store_same_pair_multipliers(state: State, lane: int) -> None:
    pool, round_, first = state.pool, state.round, listed_demands(state)
    slot = round_.slots[lane]
    for index in range(pool.nodes[slot].same_pairs):
        multiplier = round_.lp.multipliers[first + round_.same_pair_rows[lane, index], lane]
        pool.same_pairs[slot, index].multiplier = multiplier


@helper
def branch_on_same_pair(state: State, slot: int, twin: int) -> bool:
    """Make the twin the same-branch, and the node the other. False if no pair of demands fits."""
    pool, count = state.pool, state.pool.nodes[slot].same_pairs
    if count == pool.same_pairs.shape[1]:
        return False
    one, other = _best_pair(state, pool.values[slot], pool.multipliers[slot])
    for index in range(count):  # the LP may not have caught up with an earlier same-branch
        if pool.same_pairs[slot, index].one == one and pool.same_pairs[slot, index].other == other:
            return False
    if one < 0:
        return False
    same_pair = pool.same_pairs[twin, count]
    same_pair.one, same_pair.other, same_pair.multiplier, pool.nodes[twin].same_pairs = (
        one,
        other,
        0,
        count + 1,
    )
    for index in range(_list_common(state, one, other)):
        pool.values[slot, state.round.common[index]] = BANNED
    return True


@inline
def _best_pair(state: State, values: Array, multipliers: Array) -> tuple[int, int]:
    """Two uncovered demands with high multipliers, whose common options have a value near 1/2."""
    piece, shared = state.piece, state.round.shared
    best, first, second = 0.0, -1, -1
    for one in range(len(multipliers)):
        if multipliers[one] / 4 <= best:  # it is the dearer of the two
            continue
        for option in row(piece.options, one):
            if values[option] > _LEAST_VALUE:
                for other in row(piece.covers, option):
                    shared[other] += values[option]
        for option in row(piece.options, one):
            if values[option] <= _LEAST_VALUE:
                continue
            for other in row(piece.covers, option):
                balance, shared[other] = shared[other] * (1 - shared[other]), 0
                if (
                    balance > _LEAST_BALANCE
                    and 0 < multipliers[other] <= multipliers[one]
                    and other != one
                ):
                    score = balance * math.sqrt(multipliers[one] * multipliers[other])
                    if score > best:
                        best, first, second = score, min(one, other), max(one, other)
    return first, second


@inline
def _is_met(state: State, slot: int, same_pair: Any) -> bool:
    values, multipliers = state.pool.values[slot], state.pool.multipliers[slot]
    if multipliers[same_pair.one] < 0 and multipliers[same_pair.other] < 0:
        for index in range(_list_common(state, same_pair.one, same_pair.other)):
            if values[state.round.common[index]] == TAKEN:
                return True
    return False


@inline
def _row_of(state: State, same_pair: Any) -> int:
    local, listed = state.round.local, state.round.same_pairs
    for place in range(local.counts[0].rows):
        if listed[place].one == same_pair.one and listed[place].other == same_pair.other:
            return place
    listed[local.counts[0].rows] = same_pair
    add_row(local, 0, 0.0)
    for index in range(_list_common(state, same_pair.one, same_pair.other)):
        add_option(local, state.round.common[index])
    return int(local.counts[0].rows - 1)


@helper
def _list_common(state: State, one: int, other: int) -> int:
    """Put the common options in `round.common`, and count them."""
    marks, common, count = state.round.marks, state.round.common, 0
    for option in row(state.piece.options, one):
        marks[option] = True
    for option in row(state.piece.options, other):
        common[count] = option
        count += marks[option]
    for option in row(state.piece.options, one):
        marks[option] = False
    return count
