"""The last two picks of the dense search, without nodes.

One of the two must gain half the multipliers' sum that is left, so it is among the leaders of level
3. The last pick is an intersection of bitsets.
"""

import numpy as np

from pace.compiled.bits import drop_lowest
from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import helper, inline
from pace.compiled.vectors import (
    LANES,
    WIDE_LANES,
    Vector,
    common_bits,
    less,
    load,
    splat,
    store,
)
from pace.engines.dense.leaders import dismiss, gaining_after
from pace.engines.dense.lists import ID, ID_BITS
from pace.engines.dense.state import State, cover, largest_gains

LEADER_LEVEL = 3  # picks left at the lowest level that has nodes


@helper
def finish_with_three(state: State) -> bool:
    """Whether a branch of the node on level 3 leads to a solution. All are tried."""
    node, gains = state.nodes[LEADER_LEVEL], state.gains[LEADER_LEVEL]
    for entry in span(state.branches[LEADER_LEVEL], 0, node.branches):
        first = int(np.int64(entry & ID))
        multiplier, gains[first] = node.multiplier - gains[first], 0
        dismiss(state, first)
        if largest_gains(state, LEADER_LEVEL, 2) < multiplier:
            break
        if _finish_with_two(state, first, multiplier):
            return True
    node.next = node.branches
    return False


@inline
def _finish_with_two(state: State, first: int, multiplier: int) -> bool:
    """`multiplier` is what the first pick leaves uncovered."""
    node, half = state.nodes[LEADER_LEVEL], (multiplier + 1) // 2
    if not multiplier:
        cover(state, LEADER_LEVEL, first)
        state.nodes[2].pick = state.nodes[1].pick = node.pick
        return True
    for lane in range(0, node.leaders, WIDE_LANES):
        if state.leaders[LEADER_LEVEL, lane] >> ID_BITS < half:
            break
        heavy = gaining_after(state, node.frame, first, half, lane)
        if heavy:
            cover(state, LEADER_LEVEL, first)
        while heavy:
            second, heavy = state.lined_up[lane + lowest(heavy)], drop_lowest(heavy)
            if not cover(state, 2, second):
                state.nodes[1].pick = node.pick
                return True
            if _finish_with_one(state):
                return True
    return False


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
