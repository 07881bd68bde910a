"""A state as one word. Each vertex of a bag has a *colour*, and with it two bits, its *flaws*.

The low half has the required vertices, and the high half those that are not covered. A required
vertex counts as not covered, so a state is no worse than another if its flaws are a subset.
"""

import numpy as np

from pace.compiled.bits import EMPTY, Word, bit, drop_lowest
from pace.compiled.intrinsics import lowest, popcount
from pace.compiled.jit import Array, inline

COLOURS = 32
UNIT = 4096  # the price of a pick. Prices are integers, so that bounds are exact
_HALF = np.uint64(COLOURS)
ALL_OPEN = np.uint64(2**64 - 2**COLOURS)


@inline
def required_bit(colour: int) -> Word:
    return bit(colour)


@inline
def open_bit(colour: int) -> Word:
    return bit(COLOURS + colour)


@inline
def merged(one: Word, other: Word) -> Word:
    """The state of two disjoint solutions together."""
    required = (one | other) & ~ALL_OPEN
    return one & other | required | required << _HALF


@inline
def forgotten(state: Word, colour: int) -> Word:
    """A colour that is not in use is open."""
    return state & ~required_bit(colour) | open_bit(colour)


@inline
def telling_flaws(state: Word) -> Word:
    """For each vertex, the flaw that makes another state worse there than this one."""
    return ~state & ~(~state >> _HALF)


@inline
def veto(state: Word, cheaper: Word, saving: int) -> Word:
    """If a cheaper state has one flaw too many to dominate, the `claims` that would mend one."""
    flaws = cheaper & telling_flaws(state)
    mending = flaws >> _HALF | flaws & ~(cheaper << _HALF)
    return mending if popcount(flaws) == saving + 1 else EMPTY


@inline
def claims(state: Word) -> Word:
    """The vertices that it requires, and in the high half those that it covers."""
    return state ^ ALL_OPEN


@inline
def price(state: Word, cost: int, multipliers: Array) -> int:
    """The state's value in the relaxation. Each required or covered vertex adds a multiplier."""
    rest, value = claims(state), cost * UNIT
    while rest:
        value, rest = value + multipliers[lowest(rest)], drop_lowest(rest)
    return value
