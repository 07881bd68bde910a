"""The last two picks of the dense search, without nodes.

One of the two must gain half the price that is left, so it is among the *leaders* of level 3: the
candidates of highest gain there. Their columns are copied side by side, and then a few shuffles
give their gains after any first pick. The last pick is an intersection of bitsets.
"""

import numpy as np

from pace.compiled.bits import drop_lowest
from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import inline
from pace.compiled.vectors import (
    LANES,
    WIDE_LANES,
    Vector,
    common_bits,
    less,
    load,
    load_wide,
    saturating_add,
    shuffle,
    splat,
    store,
    widened,
)
from pace.engines.dense.frames import groups_of, lanes
from pace.engines.dense.lists import ID, ID_BITS
from pace.engines.dense.state import State, cover

LEADER_LEVEL = 3  # picks left at the lowest level that has nodes


@inline
def line_up_leaders(state: State) -> None:
    node, packed = state.nodes[LEADER_LEVEL], state.leader_codes
    groups, width = groups_of(state.demands, node.frame), lanes(state.candidates, node.frame)
    codes = state.demands.codes[node.frame]
    for place, entry in enumerate(span(state.leaders[LEADER_LEVEL], 0, node.leaders)):
        state.leader_gains[place] = entry >> ID_BITS
        source, target = np.int64(entry & ID), (place & -WIDE_LANES) * groups + place % WIDE_LANES
        for group in range(groups):
            packed[np.uint64(target + group * WIDE_LANES)] = codes[
                np.uint64(source + group * width)
            ]
    store(state.leader_gains, node.leaders, splat(load_wide(state.leader_gains, 0), 0))
    state.work[0] += node.leaders * groups // 4


@inline
def finish_with_two(state: State, first: int, price: int) -> bool:
    """Whether two more picks follow the first. `price` is what that leaves uncovered."""
    half = (price + 1) // 2
    for lane in range(0, state.nodes[LEADER_LEVEL].leaders, WIDE_LANES):
        if state.leader_gains[lane] < half:
            break
        lost = _overlaps(state, first, lane)
        needed = saturating_add(lost, half - 1)
        heavy = np.uint64(less(needed, load_wide(state.leader_gains, lane)))
        while heavy:
            pick, heavy = state.leaders[LEADER_LEVEL, lane + lowest(heavy)] & ID, drop_lowest(heavy)
            if state.gains[LEADER_LEVEL, pick] and (
                not cover(state, 2, pick) or _finish_with_one(state)
            ):
                return True
    return False


@inline
def _overlaps(state: State, first: int, lane: int) -> Vector:
    """For a vector of leaders, the price of the demands that the first pick covers too."""
    frame = state.nodes[LEADER_LEVEL].frame
    tables = state.demands.tables  # still those of level 3's prices
    groups, width = groups_of(state.demands, frame), lanes(state.candidates, frame)
    codes, sums = state.demands.codes[frame], splat(load_wide(state.leader_gains, 0), 0)
    for start in range(0, groups, state.demands.batch):
        batch = splat(load_wide(codes, 0), 0)
        for group in range(start, min(start + state.demands.batch, groups)):
            theirs = load_wide(state.leader_codes, lane * groups + group * WIDE_LANES)
            shared = common_bits(theirs, codes[np.uint64(group * width + first)])
            batch = saturating_add(batch, shuffle(load(tables, group * LANES), shared))
        sums = saturating_add(sums, widened(batch))
    state.work[0] += 10 + groups // 2
    return sums


@inline
def _finish_with_one(state: State) -> bool:
    state.work[0] += 30
    for word in range(0, state.options.shape[1], LANES):
        common = _common_options(state, word)
        found = np.uint64(less(splat(common, 0), common))
        if found:
            store(state.unsorted, 0, common)
            bits = np.uint64(state.unsorted[lowest(found)])
            state.nodes[1].pick = 32 * (word + lowest(found)) + lowest(bits)
            return True
    return False


@inline
def _common_options(state: State, word: int) -> Vector:
    """One vector of the bitset of options common to all uncovered demands. It empties early."""
    common, words = splat(load(state.options, 0), -1), state.options.shape[1]
    for part in range(state.uncovered.shape[1]):
        rest = state.uncovered[1, part]
        while rest:
            demand, rest = 64 * part + lowest(rest), drop_lowest(rest)
            common = common_bits(common, load(state.options, demand * words + word))
            if not less(splat(common, 0), common):
                return common
    return common
