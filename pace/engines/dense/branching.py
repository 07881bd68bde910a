"""The depth-first search of the dense tree. Once a candidate's branch is done, it is forbidden."""

import numpy as np

from pace.compiled.jit import inline, kernel
from pace.compiled.vectors import WIDE_LANES, load_wide, masked, saturating_sub, store
from pace.engines.dense.frames import codes_of, inside
from pace.engines.dense.last_picks import LEADER_LEVEL, finish_with_three
from pace.engines.dense.lists import ID, ID_BITS
from pace.engines.dense.nodes import open_child, reopen
from pace.engines.dense.state import State, cover, largest_gains, multipliers_at


@kernel
def advance(state: State, level: int, root: int, quota: int) -> tuple[int, bool]:
    """Search on from a level. On success the picks from the returned level up are a solution."""
    while level <= root and state.work[0] < quota:
        node, before = state.nodes[level], state.work[0]
        if level == LEADER_LEVEL:
            if finish_with_three(state):
                return 1, True
            level += 1
        elif node.next < node.branches:
            pick, gain = _next_branch(state, level)
            if pick < 0 or not _is_searched(state, level):
                continue
            if not cover(state, level, pick):
                return level, True
            if level > 1:
                _hand_down_multipliers(state, level, pick, gain)
                level -= 1
                open_child(state, level)
                node = state.nodes[level]
        elif node.reopens:
            reopen(state, level)
        else:
            level += 1
        node.work += state.work[0] - before
    return level, False


@inline
def _next_branch(state: State, level: int) -> tuple[int, int]:
    """Returns the next candidate, or -1 if it is refuted already, and its gain. Forbids it."""
    node, gains = state.nodes[level], state.gains[level]
    entry = np.int64(state.branches[level, node.next])
    pick = int(entry & ID)
    gain, gains[pick] = int(np.int64(gains[pick])), 0
    node.next, node.begun = node.next + 1, node.begun + 1
    is_open = (
        entry >> ID_BITS > 0 and gain + largest_gains(state, level, level - 1) >= node.multiplier
    )
    return pick if is_open else -1, gain


@inline
def _is_searched(state: State, level: int) -> bool:
    """A sample takes every so many branches of a level. A search has odds of 1, and takes all."""
    node = state.nodes[level]
    node.seen += 1
    node.credit += node.odds
    if node.credit < 1:
        return False
    node.credit -= 1
    return True


@inline
def _hand_down_multipliers(state: State, level: int, pick: int, gain: int) -> None:
    """Give the level below the multipliers of the demands that the pick leaves."""
    multipliers, state.nodes[level - 1].multiplier = (
        multipliers_at(state, level),
        state.nodes[level].multiplier - gain,
    )
    codes = codes_of(state.candidates, state.nodes[level].frame, pick, len(multipliers))
    for lane in range(0, len(multipliers), WIDE_LANES):
        multiplier = load_wide(multipliers, lane)
        covered = masked(multiplier, inside(codes, pick, lane))
        store(state.multipliers[level - 1], lane, saturating_sub(multiplier, covered))
