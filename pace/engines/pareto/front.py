"""The states of a table so far, stored so that a dominance test takes 256 of them at once.

They come by rising cost, and a *block* has states of one cost. It is bit-sliced: a row for each
flaw, and a bit in it for each state. Adding up rows counts the vertices where each one is worse.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, Word, drop_lowest
from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import (
    WIDE_LANES,
    common_bits,
    differing_bits,
    either_bits,
    less,
    load_wide,
    splat,
)
from pace.engines.pareto.states import COLOURS, telling_flaws

_STATES = 8 * WIDE_LANES  # in a block
_VACANT = 2 * COLOURS  # the row after the flaws
_BYTES = (_VACANT + 1) * WIDE_LANES
_MOST_SLACK = 7  # the counters have three bits. A smaller slack only misses some dominance
_SPARE_BLOCKS = 1024  # for those that are not full

_BLOCK = np.dtype([("cost", "i8"), ("size", "i8"), ("in_all", "u8"), ("in_any", "u8")])
_TALLY = np.dtype([(name, np.int64) for name in ("blocks", "lucky", "work")])


class Front(NamedTuple):
    blocks: Array
    rows: Array
    tally: Array


def new_front(states: int) -> Front:
    blocks = states // _STATES + _SPARE_BLOCKS
    return Front(np.empty(blocks, _BLOCK), np.empty(blocks * _BYTES, np.uint8), np.zeros(1, _TALLY))


@inline
def room_in(front: Front) -> int:
    """The states that can surely be added, if they have one cost."""
    return int(len(front.blocks) - front.tally[0].blocks) * _STATES


@helper
def add(front: Front, state: Word, cost: int) -> None:
    last = front.tally[0].blocks - 1
    if last < 0 or front.blocks[last].cost != cost or front.blocks[last].size == _STATES:
        last, front.tally[0].blocks = last + 1, last + 2
        _clear(front, last, cost)
    block, rows = front.blocks[last], span(front.rows, last * _BYTES, _BYTES)
    byte, mask, flaws = block.size >> 3, 1 << (block.size & 7), state
    block.size, block.in_all, block.in_any = (
        block.size + 1,
        block.in_all & state,
        block.in_any | state,
    )
    rows[_VACANT * WIDE_LANES + byte] ^= mask
    while flaws:
        rows[lowest(flaws) * WIDE_LANES + byte] |= mask
        flaws = drop_lowest(flaws)
    front.tally[0].work += 10


@inline
def _clear(front: Front, index: int, cost: int) -> None:
    block, rows = front.blocks[index], span(front.rows, index * _BYTES, _BYTES)
    block.cost, block.size, block.in_all, block.in_any = cost, 0, ~EMPTY, EMPTY
    for byte in range(_BYTES):
        rows[byte] = 255 * (byte >= _VACANT * WIDE_LANES)


@helper
def is_dominated(front: Front, state: Word, cost: int, first: int) -> bool:
    """By a state in the blocks from `first` on. The last block that did so is tried first."""
    tally, flaws = front.tally[0], telling_flaws(state)
    if first <= tally.lucky < tally.blocks and _dominates(front, tally.lucky, flaws, cost):
        return True
    for index in range(first, tally.blocks):
        if index != tally.lucky and _dominates(front, index, flaws, cost):
            tally.lucky = index
            return True
    return False


@inline
def _dominates(front: Front, index: int, flaws: Word, cost: int) -> bool:
    block = front.blocks[index]
    slack = cost - block.cost - popcount(flaws & block.in_all)
    front.tally[0].work += 1
    if slack < 0:
        return False
    rows, start = span(front.rows, index * _BYTES, _BYTES), _MOST_SLACK - min(slack, _MOST_SLACK)
    overflow, flaws = load_wide(rows, _VACANT * WIDE_LANES), flaws & block.in_any & ~block.in_all
    ones = splat(overflow, 255 * (start & 1))
    twos = splat(overflow, 255 * (start >> 1 & 1))
    fours = splat(overflow, 255 * (start >> 2))
    front.tally[0].work += 10
    while flaws:
        carry, flaws = load_wide(rows, lowest(flaws) * WIDE_LANES), drop_lowest(flaws)
        ones, carry = differing_bits(ones, carry), common_bits(ones, carry)
        twos, carry = differing_bits(twos, carry), common_bits(twos, carry)
        fours, carry = differing_bits(fours, carry), common_bits(fours, carry)
        overflow = either_bits(overflow, carry)
    return bool(less(overflow, 255))
