"""Opens a node of the dense search: refutes it, or lists its branches.

With r picks left, some pick is *heavy*: it gains at least 1/r of the multipliers' sum. A node
branches on the heavy candidates or on the options of one demand, whichever are less work. But far
from its refutation it branches on its few strongest candidates, and is opened again without them.
These are in most of the subtrees that are hard to refute, so forbidding them shrinks all later
branches.
"""

import numpy as np

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.vectors import (
    WIDE_LANES,
    load_wide,
    store,
)
from pace.engines.dense.choices import branch_on_a_demand, branch_on_the_strongest
from pace.engines.dense.frames import narrow, pack, pack_columns, padded_size
from pace.engines.dense.last_picks import LEADER_LEVEL
from pace.engines.dense.leaders import line_up, screen_branches
from pace.engines.dense.lists import count_from, list_from, sort_down
from pace.engines.dense.multipliers import LAST_DUAL_LEVEL, update_multipliers
from pace.engines.dense.state import (
    State,
    gains_at,
    largest_gains,
    least_useful,
    multipliers_at,
)

# By level, and from the last one on: the most multiplier updates, and the least saving for a frame.
_ROUNDS = np.array([0, 0, 0, 0, 12, 21, 28, 33])
_PACKING = np.array([1, 1, 1, 1, 0.016, 3.5e-3, 4e-4])
_ROOT_ROUNDS, _LATER_ROUNDS = 80, 11  # the second when a node reopens
_FAR = 0.16  # with a larger `_gap`, a node may take its strongest candidates
_FEW_BRANCHES, _FEW_LAST_BRANCHES = 5, 24  # too few to look for a demand: above level 3, and on it


@kernel
def pack_whole(state: State) -> None:
    _pack(state, len(state.nodes) - 1)


@kernel
def open_root(state: State, level: int) -> None:
    """The node has the last frame, any multipliers, and the candidates in `state.allowed`."""
    state.nodes[level].begun = 0
    _open(state, level, state.allowed, _ROOT_ROUNDS)


@inline
def open_child(state: State, level: int) -> None:
    """The node has its parent's frame and multipliers, less the demands of the parent's pick."""
    state.nodes[level].begun = 0
    _open(state, level, state.gains[level + 1], _ROUNDS[min(level, len(_ROUNDS) - 1)])


@inline
def reopen(state: State, level: int) -> None:
    _open(state, level, _copy_gains(state, level), _LATER_ROUNDS)


@inline
def _copy_gains(state: State, level: int) -> Array:
    gains = gains_at(state, level)
    for lane in range(0, len(gains), WIDE_LANES):
        store(state.allowed, lane, load_wide(gains, lane))
    return state.allowed


@inline
def _open(state: State, level: int, allowed: Array, rounds: int) -> None:
    node = state.nodes[level]
    node.next = node.branches = node.reopens = 0
    if update_multipliers(state, level, allowed, rounds):
        _branch(state, level)


@helper
def _branch(state: State, level: int) -> None:
    node = state.nodes[level]
    if level >= LAST_DUAL_LEVEL and _frame_pays(state, level):
        _enter_own_frame(state, level)
        # The batches have changed, so the multipliers may have to shrink.
        if not update_multipliers(state, level, _copy_gains(state, level), 0):
            return
    node.leaders, node.light = 0, node.top
    if node.may_reopen and _gap(state, level) > _FAR:
        branch_on_the_strongest(state, level)
        return
    heavy = (node.multiplier + level - 1) // level
    if level == LEADER_LEVEL:  # it needs all that may be heavy after the first pick
        _list_leaders(state, level, max(min(heavy, (node.multiplier - node.top + 1) // 2), 1))
        if largest_gains(state, level, level) < node.multiplier:
            return
        line_up(state, node.frame, span(state.leaders[level], 0, node.leaders))
    count = count_from(gains_at(state, level), heavy)
    few = _FEW_BRANCHES if level > LEADER_LEVEL else _FEW_LAST_BRANCHES
    if count <= few or not branch_on_a_demand(state, level, heavy):
        if level != LEADER_LEVEL:
            _list_leaders(state, level, heavy)
        node.branches = min(count, node.leaders)
        for place in range(node.branches):
            state.branches[level, place] = state.leaders[level, place]
    if level > LEADER_LEVEL and node.branches:
        screen_branches(state, level)


@inline
def _gap(state: State, level: int) -> float:
    """By how much the top gain must fall to refute the node, as a share of it."""
    node = state.nodes[level]
    return float(1 - node.multiplier / (node.top * level))


@inline
def _frame_pays(state: State, level: int) -> bool:
    """Whether a new frame saves enough of the work below, which grows as the gap squared."""
    node, gains, multipliers = (
        state.nodes[level],
        gains_at(state, level),
        multipliers_at(state, level),
    )
    node.leaders, node.light = 0, node.top
    width = padded_size(count_from(gains, least_useful(state, level)))
    saving = 1 - width * count_from(multipliers, 1) / (len(gains) * state.demands.rows[node.frame])
    return bool(saving * _gap(state, level) ** 2 > _PACKING[min(level, len(_PACKING) - 1)])


@inline
def _enter_own_frame(state: State, level: int) -> None:
    """Leave out what the children have no use for."""
    node = state.nodes[level]
    narrow(state.candidates, level, node.frame, state.gains[level], least_useful(state, level))
    narrow(state.demands, level, node.frame, state.multipliers[level], 1)
    node.frame = level
    _pack(state, level)


@inline
def _pack(state: State, frame: int) -> None:
    state.work[0] += 500 + 2 * pack(state.candidates, state.demands, frame)
    state.work[0] += 500 + 2 * pack(state.demands, state.candidates, frame)
    pack_columns(state.demands, state.candidates, frame, state.counting, state.columns[frame])


@inline
def _list_leaders(state: State, level: int, least: int) -> None:
    node = state.nodes[level]
    node.leaders, node.light = list_from(gains_at(state, level), least, state.unsorted), least - 1
    sort_down(state.unsorted, node.leaders, state.leaders[level])
    state.work[0] += 50 + 6 * node.leaders
