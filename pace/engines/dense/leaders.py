"""A node's *leaders*, its candidates of highest gain, with their columns copied side by side.

After any pick, only they can be heavy. A few shuffles give what they then gain, at a tenth of the
cost of a product with the whole frame.
"""

import numpy as np

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import (
    LANES,
    WIDE_LANES,
    Vector,
    common_bits,
    less,
    load,
    load_wide,
    saturating_add,
    saturating_sub,
    shuffle,
    splat,
    store,
    transpose,
    widened,
)
from pace.engines.dense.frames import from_on, groups_of, padded_size
from pace.engines.dense.lists import ID, ID_BITS, count_from, list_from
from pace.engines.dense.state import State, gains_at

_SCREENS, _MOST_SCREENS = 32, 96  # leaders that are worth lining up: for each branch, and in all


@helper
def line_up(state: State, frame: int, entries: Array) -> None:
    """Copy the leaders' columns into strips of `WIDE_LANES`, with a vector for each group."""
    for place, entry in enumerate(entries):
        state.leader_gains[place], state.lined_up[place] = entry >> ID_BITS, entry & ID
        state.leader_places[entry & ID] = place
    store(state.leader_gains, len(entries), splat(load_wide(state.leader_gains, 0), 0))
    pitch = padded_size(groups_of(state.demands, frame))
    for place in range(0, len(entries), LANES):
        strip = (place & -WIDE_LANES) * pitch + (place & LANES)
        rows = from_on(state.lined_up, place)
        for group in range(0, pitch, WIDE_LANES):
            target = from_on(state.leader_codes, strip + group * WIDE_LANES)
            transpose(from_on(state.columns[frame], group), rows, pitch, target, WIDE_LANES)
    state.work[0] += 20 + len(entries) * (pitch + 64) // 32


@inline
def dismiss(state: State, candidate: int) -> None:
    """If it is a leader, it no longer gains anything."""
    place = state.leader_places[candidate]
    state.leader_gains[place] *= state.lined_up[place] != candidate


@inline
def gaining_after(state: State, frame: int, pick: int, least: int, lane: int) -> np.uint64:
    """For a strip of leaders, a bit for each that gains at least so much after the pick."""
    left = saturating_sub(load_wide(state.leader_gains, lane), _overlaps(state, frame, pick, lane))
    return np.uint64(less(splat(left, least - 1), left))


@inline
def _overlaps(state: State, frame: int, pick: int, lane: int) -> Vector:
    """For a strip of leaders, the sum of multipliers of the demands that the pick covers too."""
    tables, groups = (
        state.demands.tables,
        groups_of(state.demands, frame),
    )  # of the node's multipliers
    pitch, sums = padded_size(groups), splat(load_wide(state.leader_gains, 0), 0)
    own = span(state.columns[frame], pick * pitch, groups)
    strip = from_on(state.leader_codes, lane * pitch)
    first = 0
    while first < groups:
        batch = splat(load_wide(strip, 0), 0)
        for group in range(first, min(first + state.demands.batch, groups)):
            shared = common_bits(load_wide(strip, group * WIDE_LANES), own[np.uint64(group)])
            batch = saturating_add(batch, shuffle(load(tables, group * LANES), shared))
        sums, first = saturating_add(sums, widened(batch)), first + state.demands.batch
    state.work[0] += 15 + groups // 2
    return sums


@helper
def screen_branches(state: State, level: int) -> None:
    """Mark the branches after which no candidate is heavy, by a key of 0."""
    node, gains = state.nodes[level], gains_at(state, level)
    least = max((node.multiplier - node.top + level - 2) // (level - 1), 1)
    if count_from(gains, least) > min(_SCREENS * node.branches, _MOST_SCREENS):
        return
    count = list_from(gains, least, state.unsorted)
    line_up(state, node.frame, span(state.unsorted, 0, count))
    for place in range(node.branches):
        pick = int(np.int64(state.branches[level, place] & ID))
        heavy, lane = (node.multiplier - gains[pick] + level - 2) // (level - 1), 0
        dismiss(state, pick)
        while heavy and lane < count and not gaining_after(state, node.frame, pick, heavy, lane):
            lane += WIDE_LANES
        if heavy and lane >= count:
            state.branches[level, place] = pick
