"""The arrays of the dense search.

Each uncovered demand has an integer *price*. A candidate's *gain* is the price of the uncovered
demands that it covers, or 0 once it is forbidden. The picks left must gain the whole price.
That holds for any positive prices, so floating point, which only chooses them, cannot do harm.
"""

from typing import NamedTuple

import numpy as np

from pace.core.bits import Word, bit_matrix, full_set, words_for
from pace.core.csr import Csr
from pace.core.instance import Instance
from pace.core.jit import Array, inline
from pace.core.vectors import less, load_wide, splat

_NODE = np.dtype(
    [
        ("price", np.int64),  # of all uncovered demands
        ("light", np.int64),  # the most that a candidate gains which is not heavy
        ("heavies", np.int64),
        ("branches", np.int64),
        ("next", np.int64),
        ("pick", np.int64),
    ]
)


class State(NamedTuple):
    """The index of the stack arrays is the *level*: the number of picks left."""

    covers: Array  # bit matrices
    options: Array
    nodes: Array  # the stack
    uncovered: Array
    gains: Array
    heavies: Array
    branches: Array
    prices: Array  # as last set, and so valid below the level that set them
    priced_rows: Array  # demand, candidate -> the demand's price if it is an option
    listed: Array  # scratch: demands
    useful: Array  # scratch: a bitset of candidates
    work: Array


class Pricing(NamedTuple):
    """The scratch of the price search."""

    rows: Array  # demand, candidate -> 1 if it is an option
    columns: Array  # the transpose
    shares: Array  # level, demand -> its price as a float, from which the next level starts
    momentum: Array
    live: Array  # demand -> 1 if it is uncovered
    factors: Array
    loads: Array
    supply: Array
    tight: Array
    pulls: Array


def new_state(piece: Instance, picks: int) -> tuple[State, Pricing]:
    words, demand_words = words_for(piece.candidates), words_for(piece.demands)
    width, height, levels = 64 * words, 64 * demand_words, picks + 1
    gain = np.uint8 if piece.covers.sizes().max() < 255 else np.uint16
    state = State(
        covers=bit_matrix(piece.covers, demand_words),
        options=bit_matrix(piece.options, words),
        nodes=np.zeros(levels, _NODE),
        uncovered=np.tile(full_set(piece.demands, demand_words), (levels, 1)),
        gains=np.zeros((levels, width), gain),
        heavies=np.zeros((levels, width), np.uint32),
        branches=np.zeros((levels, width), np.uint32),
        prices=np.ones(height, np.uint16),
        priced_rows=np.zeros((height, width), gain),
        listed=np.zeros(height, np.int64),
        useful=np.zeros(words, np.uint64),
        work=np.zeros(1, np.int64),
    )
    state.gains[picks, : piece.candidates] = 1
    pricing = Pricing(
        rows=_byte_matrix(piece.options, width),
        columns=_byte_matrix(piece.covers, height),
        shares=np.ones((levels + 1, height), np.float32),
        momentum=np.zeros(height, np.float32),
        live=np.zeros(height, np.float32),
        factors=np.zeros(height, np.uint16),
        loads=np.zeros(width, np.uint16),
        supply=np.zeros(height, np.uint16),
        tight=np.zeros(width, np.int64),
        pulls=np.zeros(width, np.uint16),
    )
    return state, pricing


def _byte_matrix(rows: Csr, width: int) -> Array:
    matrix = np.zeros((rows.height, width), np.uint8)
    matrix[rows.owners(), rows.items] = 1
    return matrix


@inline
def gaining(state: State, level: int, word: int, least: int) -> Word:
    """Of 64 candidates, the allowed ones that gain at least `least`."""
    gains = load_wide(state.gains, level * state.gains.shape[1] + 64 * word)
    return less(splat(gains, min(max(least, 1) - 1, np.iinfo(state.gains.dtype).max)), gains)
