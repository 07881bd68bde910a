"""Finds prices under which no candidate gains much: nearly the dual of the node's LP.

The candidates with the highest loads *supply* their demands. A demand with much supply gets
cheaper and one with little gets dearer, with momentum. A few rounds from the parent's prices are
enough. On graphs close to a ring this shrinks the tree by orders of magnitude.
"""

import numpy as np

from pace.core.bits import drop_lowest
from pace.core.intrinsics import lowest, span
from pace.core.jit import Array, helper, inline
from pace.core.vectors import load_wide, multiply_add, splat, store
from pace.engines.dense.state import Pricing, State

_ROUNDS = 6
_MOST_ROUNDS = 24
_IN_REACH = 0.92  # go on past _ROUNDS if the bound is this close to refuting the node
_RATE = np.float32(0.2)  # more than 4 / 16, for the 16th power in `_pull`, oscillates on rings
_MOMENTUM = np.float32(0.7)
_INHERITED = np.float32(0.9)
_TOTAL = 30_000  # about the sum of the integer prices, so that no 16-bit load overflows
_ONE, _TWO = np.float32(1), np.float32(2)


@helper
def reprice(state: State, pricing: Pricing, level: int) -> bool:
    """Set the node's prices and gains, or return False if they refute it."""
    uncovered = span(state.listed, 0, _start(state, pricing, level))
    shares = pricing.shares[level]
    for attempt in range(_MOST_ROUNDS + 1):
        scale = _TOTAL / _sum(shares, uncovered)
        price, top = _load(state, pricing, level, uncovered, scale)
        if top * level < price:
            return False
        if attempt == _MOST_ROUNDS or (attempt >= _ROUNDS and price < _IN_REACH * top * level):
            break
        _adjust(pricing, shares, _pull(state, pricing, top), len(uncovered))
    limit = np.iinfo(state.gains.dtype).max
    while top >= limit:
        scale *= 0.93 * limit / top
        price, top = _load(state, pricing, level, uncovered, scale)
    gains = state.gains[level]
    for candidate in range(len(gains)):
        gains[candidate] = pricing.loads[candidate]
    state.nodes[level].price = price
    return True


@helper
def price_rows(state: State, pricing: Pricing) -> None:
    """Fix the prices just found, for all levels below."""
    for demand in range(len(pricing.rows)):
        if pricing.live[demand]:
            price = state.prices[demand] = pricing.factors[demand]
            row, priced = pricing.rows[demand], state.priced_rows[demand]
            for candidate in range(len(row)):
                priced[candidate] = price if row[candidate] else 0


@inline
def _start(state: State, pricing: Pricing, level: int) -> int:
    """List the uncovered demands, with about their parent's prices, and return their number."""
    count, shares, inherited = 0, pricing.shares[level], pricing.shares[level + 1]
    for demand in range(len(shares)):
        shares[demand] = pricing.live[demand] = pricing.momentum[demand] = 0
    for word in range(state.uncovered.shape[1]):
        rest = state.uncovered[level, word]
        while rest:
            demand, rest = 64 * word + lowest(rest), drop_lowest(rest)
            state.listed[count], pricing.live[demand], count = demand, 1, count + 1
    uncovered = span(state.listed, 0, count)
    scale = _INHERITED * count / _sum(inherited, uncovered)
    for demand in uncovered:
        shares[demand] = inherited[demand] * scale + (_ONE - _INHERITED)
    return count


@inline
def _sum(shares: Array, demands: Array) -> float:
    total = 0.0
    for demand in demands:
        total += shares[np.uint64(demand)]
    return total


@helper
def _load(
    state: State, pricing: Pricing, level: int, uncovered: Array, scale: float
) -> tuple[int, int]:
    """Round the prices and load the allowed candidates. Returns the total and the top load."""
    shares, gains, loads = pricing.shares[level], state.gains[level], pricing.loads
    price, top = np.int32(0), np.uint16(0)
    for demand in range(len(shares)):
        rounded = np.int32(shares[demand] * np.float32(scale) + np.float32(0.5))
        pricing.factors[demand] = factor = max(rounded, np.int32(pricing.live[demand]))
        price = np.int32(price + factor)
    _combine(state, pricing.rows, uncovered, pricing.factors, loads)
    for candidate in range(len(loads)):
        loads[candidate] = load = loads[candidate] if gains[candidate] else np.uint16(0)
        top = max(top, load)
    return int(price), int(top)


@inline
def _pull(state: State, pricing: Pricing, top: int) -> int:
    """Let the candidates supply by a steep function of their load. Returns the total supply."""
    unit, count, total = _ONE / np.float32(top), 0, 0
    strength = np.float32(min(127, 65_535 // len(pricing.loads)))
    for candidate in range(len(pricing.loads)):
        pull = np.float32(pricing.loads[candidate]) * unit
        for _ in range(4):
            pull *= pull
        pricing.pulls[candidate] = np.int32(strength * pull)
    for candidate in range(len(pricing.loads)):
        pricing.tight[np.uint64(count)] = candidate
        count += pricing.pulls[candidate] > 3
    _combine(state, pricing.columns, span(pricing.tight, 0, count), pricing.pulls, pricing.supply)
    for demand in range(len(pricing.supply)):
        total += int(np.int32(pricing.live[demand]) * np.int32(pricing.supply[demand]))
    return total


@inline
def _adjust(pricing: Pricing, shares: Array, supply: int, demands: int) -> None:
    # Rational stand-ins for the logarithm and the exponential keep the loop in vector registers.
    mean = np.float32((supply + 1) / demands)
    for demand in range(len(shares)):
        own = np.float32(pricing.supply[demand])
        step = _MOMENTUM * pricing.momentum[demand] + _RATE * (mean - own) / (mean + own)
        pricing.momentum[demand] = step
        shares[demand] *= (_TWO + step) / (_TWO - step)


@inline
def _combine(state: State, matrix: Array, rows: Array, factors: Array, sums: Array) -> None:
    """The sum of some rows of the matrix, each times its factor."""
    width = matrix.shape[1]
    for lane in range(0, width, 64):
        total = splat(load_wide(sums, lane), 0)
        for row in rows:
            factor = splat(total, factors[np.uint64(row)])
            total = multiply_add(total, load_wide(matrix, row * width + lane), factor)
        store(sums, lane, total)
    state.work[0] += 200 + len(rows) * width // 40
