"""Opens a node of the dense search: refutes it, or lists its branches.

With r picks left, some pick is *heavy*: it gains at least 1/r of the price. A node branches on
the heavy candidates or on the options of one demand, whichever are less work.
"""

import numpy as np

from pace.compiled.bits import drop_lowest
from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.vectors import WIDE_LANES, less, load_wide, splat, store
from pace.engines.dense.frames import codes_of, narrow, pack
from pace.engines.dense.last_picks import LEADER_LEVEL, line_up_leaders
from pace.engines.dense.pricing import LAST_PRICED_LEVEL, reprice
from pace.engines.dense.state import ID, ID_BITS, State, gains_at, prices_at, set_gains, set_supply

_FEW_BRANCHES = 24  # on level 3, too few to look for a demand with fewer options
_WEAK_WORK, _STRONG_SAVING = 15.9, 9  # a branch's work: the first - the second * (gain / top)^4


@kernel
def open_root(state: State) -> None:
    whole = len(state.nodes) - 1
    pack(state.candidates, state.demands, whole)
    pack(state.demands, state.candidates, whole)
    open_node(state, whole - 1)


@helper
def open_node(state: State, level: int) -> None:
    """The node has its parent's frame and prices, less the demands of the parent's pick."""
    node = state.nodes[level]
    node.next = node.branches = 0
    if level < LAST_PRICED_LEVEL and level < len(state.nodes) - 2:
        set_gains(state, level)
    elif reprice(state, level) and level > LAST_PRICED_LEVEL:
        _enter_own_frame(state, level)
    if node.top * level < node.price:
        return
    heavy = (node.price + level - 1) // level
    _list_leaders(state, level, heavy)
    if largest_gains(state, level, level) < node.price:
        return
    for entry in span(state.leaders[level], 0, node.leaders):
        state.branches[level, np.uint64(node.branches)] = entry
        node.branches += np.int64(entry) >> ID_BITS >= heavy
    if node.branches > _FEW_BRANCHES or level >= LAST_PRICED_LEVEL:
        _prefer_a_demand(state, level)
    if level == LEADER_LEVEL:
        line_up_leaders(state)


@inline
def _enter_own_frame(state: State, level: int) -> None:
    """The children will be priced, so it pays to leave out what they have no use for."""
    node = state.nodes[level]
    least = max(node.price - (level - 1) * node.top, 1)
    narrow(state.candidates, level, node.frame, state.gains[level], least)
    narrow(state.demands, level, node.frame, state.prices[level], 1)
    node.frame = level
    state.work[0] += pack(state.candidates, state.demands, level) // 2
    state.work[0] += pack(state.demands, state.candidates, level) // 2


@inline
def _list_leaders(state: State, level: int, heavy: int) -> None:
    """The heavy candidates, and with three picks left all that may be heavy after the first."""
    node, least = state.nodes[level], heavy
    if level == LEADER_LEVEL:
        least = max(min(heavy, (node.price - node.top + 1) // 2), 1)
    node.leaders = _list_gaining(gains_at(state, level), least, state.unsorted)
    node.light = least - 1
    _sort(state.unsorted, node.leaders, state.leaders[level])
    state.work[0] += 100 + 6 * node.leaders


@inline
def _prefer_a_demand(state: State, level: int) -> None:
    """Branch on the options of a demand instead, if they are less work."""
    node, gains, prices = state.nodes[level], gains_at(state, level), prices_at(state, level)
    _weigh_branches(
        gains, node.top, node.price - largest_gains(state, level, level - 1), state.pulls
    )
    set_supply(state, node.frame)
    heavy = 0
    for entry in span(state.branches[level], 0, node.branches):
        heavy += int(np.int64(state.pulls[entry & ID]))
    best = heavy << ID_BITS
    for demand in range(len(prices)):
        entry = int(np.int64(state.supply[demand])) << ID_BITS | demand
        best = min(best, entry if prices[demand] else best)
    if best >> ID_BITS < heavy:
        _branch_on(state, level, best & ID)


@inline
def _weigh_branches(gains: Array, top: int, least: int, weights: Array) -> None:
    """Estimate each branch's work, and forbid the candidates that gain less than `least`.

    A strong candidate counts for less, since forbidding it shrinks the later branches.
    """
    unit = np.float32(1 / top)
    for candidate in range(len(gains)):
        gains[candidate] = gain = gains[candidate] * (gains[candidate] >= least)
        square = (np.float32(gain) * unit) ** 2
        work = np.float32(_WEAK_WORK) - np.float32(_STRONG_SAVING) * square * square
        weights[candidate] = np.int32(work) * (gain != 0)


@inline
def _branch_on(state: State, level: int, demand: int) -> None:
    node, gains, count = state.nodes[level], gains_at(state, level), 0
    codes = codes_of(state.demands, node.frame, demand, len(gains))
    for candidate in range(len(gains)):
        state.unsorted[np.uint64(count)] = np.int64(gains[candidate]) << ID_BITS | candidate
        count += np.int64(codes[candidate]) >> (demand & 3) & (gains[candidate] != 0)
    _sort(state.unsorted, count, state.branches[level])
    node.branches = count
    state.work[0] += len(gains) + 6 * count


@inline
def _list_gaining(gains: Array, least: int, entries: Array) -> int:
    count = 0
    for lane in range(0, len(gains), WIDE_LANES):
        vector = load_wide(gains, lane)
        found = np.uint64(less(splat(vector, least - 1), vector))
        while found:
            candidate, found = np.uint64(lane + lowest(found)), drop_lowest(found)
            entries[np.uint64(count)] = (
                np.uint64(gains[candidate]) << np.uint64(ID_BITS) | candidate
            )
            count += 1
    return count


@inline
def _sort(entries: Array, count: int, result: Array) -> None:
    """Rank sort, which mispredicts no branch: an entry's place is the number of larger ones."""
    store(entries, count, splat(load_wide(entries, 0), 0))
    for entry in span(entries, 0, count):
        place = 0
        for lane in range(0, count, WIDE_LANES):
            vector = load_wide(entries, lane)
            place += popcount(less(splat(vector, entry), vector))
        result[np.uint64(place)] = entry


@inline
def largest_gains(state: State, level: int, count: int) -> int:
    """An upper bound on what `count` allowed candidates gain."""
    node, total = state.nodes[level], 0
    for entry in span(state.leaders[level], 0, node.leaders):
        if not count:
            break
        gain = int(np.int64(state.gains[level, np.uint64(entry & ID)]))
        total, count = total + gain, count - (gain > 0)
    return total + count * node.light
