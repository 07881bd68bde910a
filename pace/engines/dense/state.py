"""The arrays of the dense search.

Each uncovered demand has a positive integer multiplier. A candidate's *gain* is the sum of
multipliers of the uncovered demands that it covers, or 0 once it is forbidden. The picks left must
gain the whole multiplier. That holds for any multipliers, so rounding, which only chooses them,
cannot do harm.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import bit_matrix, words_for
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, inline
from pace.compiled.vectors import WIDE_LANES
from pace.core.instance import Instance
from pace.engines.dense.frames import Side, aligned, groups_of, lanes, new_sides, padded_size
from pace.engines.dense.lists import ID

_NODE = np.dtype(
    [
        ("frame", np.int64),
        ("multiplier", np.int64),  # of all uncovered demands
        ("top", np.int64),  # the largest gain when it was opened
        ("light", np.int64),  # an upper bound on the gains outside `leaders`
        ("leaders", np.int64),
        ("branches", np.int64),
        ("next", np.int64),
        ("reopens", np.int64),  # whether its branches are not all, so that more follow them
        ("begun", np.int64),  # its branches so far, in all its openings
        ("pick", np.int64),  # as the piece numbers it
        ("may_reopen", np.int64),  # from here on, the fields are the level's
        ("odds", np.float64),  # the share of the branches that are searched
        ("credit", np.float64),  # a branch is searched when their odds add up to 1
        ("seen", np.int64),  # branches so far, searched or not
        ("work", np.int64),  # in about nanoseconds
    ]
)


class State(NamedTuple):
    """The first index of the stack arrays is the *level*: the number of picks left.

    One more level, above the root, has the whole piece.
    """

    candidates: Side
    demands: Side
    covers: Array  # bit matrices of the whole piece
    options: Array
    nodes: Array  # the stack
    uncovered: Array  # bitsets, as the piece numbers its demands
    multipliers: Array  # from here on, as the node's frame numbers them
    gains: Array
    leaders: Array  # the candidates of highest gain, descending
    branches: Array
    columns: Array  # frame -> the demands' codes, by candidates
    counting: Array  # 0, 1, 2 and so on
    lined_up: Array  # see `leaders` for these
    leader_gains: Array
    leader_codes: Array
    leader_places: Array
    allowed: Array  # for a node that does not take them from its parent's gains
    unsorted: Array  # scratch, as are the next three
    scores: Array
    ones: Array
    listed: Array
    unrounded: Array  # see `multipliers` for these
    momentum: Array
    pulls: Array
    pulls_by_group: Array  # the same memory, for `combine_sparse`
    supply: Array
    work: Array  # in about nanoseconds


def new_state(piece: Instance, picks: int) -> State:
    levels, words = picks + 2, words_for(piece.demands)
    candidates, demands = new_sides(piece, levels)
    width, height = len(candidates.matrix), len(demands.matrix)
    pitch = padded_size(height // 4)
    pulls = aligned((width + 4 * WIDE_LANES,), np.uint8)
    state = State(
        candidates=candidates,
        demands=demands,
        covers=bit_matrix(piece.covers, words),
        options=bit_matrix(piece.options, -(-piece.candidates // 512) * 8).view(np.uint32),
        nodes=np.zeros(levels, _NODE),
        uncovered=np.zeros((levels, words), np.uint64),
        multipliers=aligned((levels, height), np.uint8),
        gains=aligned((levels, width), np.uint16),
        leaders=aligned((levels, width), np.uint32),
        branches=aligned((levels, width), np.uint32),
        leader_gains=aligned((width + WIDE_LANES,), np.uint16),
        leader_codes=aligned((pitch * width,), np.uint8),
        leader_places=np.zeros(width, np.uint16),
        lined_up=np.zeros(width + WIDE_LANES, np.uint16),
        columns=aligned((levels, pitch * width), np.uint8),
        counting=np.arange(pitch, dtype=np.uint16),
        allowed=aligned((width,), np.uint16),
        unsorted=aligned((width + WIDE_LANES,), np.uint32),
        scores=aligned((width,), np.uint16),
        ones=aligned((height,), np.uint8),
        listed=aligned((width // 4,), np.uint16),
        unrounded=aligned((height,), np.uint16),
        momentum=aligned((height,), np.uint16),
        pulls=pulls,
        pulls_by_group=pulls.view(np.uint32),
        supply=aligned((height,), np.uint16),
        work=np.zeros(1, np.int64),
    )
    state.nodes["odds"] = 1
    return state


@inline
def gains_at(state: State, level: int) -> Array:
    return span(state.gains[level], 0, lanes(state.candidates, state.nodes[level].frame))


@inline
def multipliers_at(state: State, level: int) -> Array:
    return span(state.multipliers[level], 0, lanes(state.demands, state.nodes[level].frame))


@inline
def charge_product(state: State, frame: int) -> None:
    groups, width = groups_of(state.demands, frame), lanes(state.candidates, frame)
    state.work[0] += 40 + groups * (width + 64) // 128


@inline
def cover(state: State, level: int, pick: int) -> bool:
    """Set the uncovered demands of the level below, and say whether there are any."""
    node, left = state.nodes[level], False
    node.pick = name = state.candidates.names[node.frame, np.uint64(pick)]
    for word in range(state.uncovered.shape[1]):
        rest = state.uncovered[level, word] & ~state.covers[name, word]
        state.uncovered[level - 1, word], left = rest, left | (rest != 0)
    state.nodes[level - 1].frame = node.frame
    state.work[0] += 30
    return left


@inline
def largest_gains(state: State, level: int, count: int) -> int:
    """An upper bound on what `count` allowed candidates gain."""
    node, gained = state.nodes[level], 0
    for entry in span(state.leaders[level], 0, node.leaders):
        if not count:
            break
        gain = int(np.int64(state.gains[level, np.uint64(entry & ID)]))
        gained, count = gained + gain, count - (gain > 0)
    return int(gained + count * node.light)


@inline
def least_useful(state: State, level: int) -> int:
    """The gain below which a candidate is in no solution."""
    return max(int(state.nodes[level].multiplier) - largest_gains(state, level, level - 1), 1)
