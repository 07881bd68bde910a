"""The arrays of the dense search.

Each uncovered demand has a positive integer *price*. A candidate's *gain* is the price of the
uncovered demands that it covers, or 0 once it is forbidden. The picks left must gain the whole
price. That holds for any prices, so floating point, which only chooses them, cannot do harm.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import bit_matrix, full_set, words_for
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, inline
from pace.core.instance import Instance
from pace.engines.dense.frames import Side, aligned, combine, lanes, new_sides

ID_BITS = 16  # an entry of a list is gain << 16 | candidate, so entries sort by gain
ID = (1 << ID_BITS) - 1

_NODE = np.dtype(
    [
        ("frame", np.int64),
        ("price", np.int64),  # of all uncovered demands
        ("top", np.int64),  # the largest gain when it was opened
        ("light", np.int64),  # an upper bound on the gains outside `leaders`
        ("leaders", np.int64),
        ("branches", np.int64),
        ("next", np.int64),
        ("pick", np.int64),  # as the piece numbers it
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
    prices: Array  # from here on, as the node's frame numbers them
    gains: Array
    leaders: Array  # the candidates of highest gain, descending
    branches: Array
    leader_gains: Array  # of level 3
    leader_codes: Array
    unsorted: Array  # scratch
    unrounded: Array  # the prices in floating point
    momentum: Array
    pulls: Array  # see `pricing`
    supply: Array
    work: Array  # in about nanoseconds


def new_state(piece: Instance, picks: int) -> State:
    levels, words = picks + 2, words_for(piece.demands)
    candidates, demands = new_sides(piece, levels)
    width, height = len(candidates.matrix), len(demands.matrix)
    state = State(
        candidates=candidates,
        demands=demands,
        covers=bit_matrix(piece.covers, words),
        options=bit_matrix(piece.options, -(-piece.candidates // 512) * 8).view(np.uint32),
        nodes=np.zeros(levels, _NODE),
        uncovered=np.tile(full_set(piece.demands, words), (levels, 1)),
        prices=aligned((levels, height), np.uint8),
        unrounded=aligned((height,), np.float32),
        gains=aligned((levels, width), np.uint16),
        leaders=aligned((levels, width), np.uint32),
        branches=aligned((levels, width), np.uint32),
        leader_gains=aligned((width + 32,), np.uint16),
        leader_codes=aligned((height // 4 * width,), np.uint8),
        unsorted=aligned((width + 32,), np.uint32),
        momentum=aligned((height,), np.float32),
        pulls=aligned((width,), np.uint8),
        supply=aligned((height,), np.uint16),
        work=np.zeros(1, np.int64),
    )
    state.nodes["frame"], state.nodes["price"] = levels - 1, piece.demands
    state.prices[:, : piece.demands] = state.gains[-1] = 1
    return state


@inline
def gains_at(state: State, level: int) -> Array:
    return span(state.gains[level], 0, lanes(state.candidates, state.nodes[level].frame))


@inline
def prices_at(state: State, level: int) -> Array:
    return span(state.prices[level], 0, lanes(state.demands, state.nodes[level].frame))


@inline
def set_gains(state: State, level: int) -> None:
    """From the node's prices, for the candidates that its parent still allows."""
    node, gains, inherited = state.nodes[level], gains_at(state, level), state.gains[level + 1]
    state.work[0] += 80 + combine(state.demands, node.frame, state.prices[level], gains) // 2
    top = np.uint16(0)
    for candidate in range(len(gains)):
        gains[candidate] = gain = min(gains[candidate], np.uint16(-(inherited[candidate] != 0)))
        top = max(top, gain)
    node.top = top


@inline
def set_supply(state: State, frame: int) -> None:
    """For each demand, the sum of its options' pulls."""
    supply = span(state.supply, 0, lanes(state.demands, frame))
    state.work[0] += 100 + combine(state.candidates, frame, state.pulls, supply) // 2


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
