"""Finds prices under which no candidate gains much: nearly the dual of the node's LP.

The candidates with the highest gains *supply* their demands. A demand with much supply gets
cheaper and one with little gets dearer, with momentum. A few rounds from the parent's prices are
enough. On graphs close to a ring this shrinks the tree by orders of magnitude.
"""

import numpy as np

from pace.compiled.jit import Array, helper, inline
from pace.engines.dense.frames import MAX_FACTOR
from pace.engines.dense.state import State, gains_at, prices_at, set_gains, set_supply

LAST_PRICED_LEVEL = 4  # with three picks left, pricing no longer pays
_ROUNDS = 20
_FEW_ROUNDS = 8  # on the last priced level, unless the refutation is in reach
_IN_REACH = 0.96
_SUPPLIERS = 0.87  # those supply that gain this share of what a heavy candidate must
_RATE = 1.8
_MOMENTUM, _BRAKED_MOMENTUM, _BRAKE = 0.7, 0.4, 0.75
_MEAN = 0.18  # of the prices, as a share of the highest allowed
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)


@helper
def reprice(state: State, level: int) -> bool:
    """Set the node's prices and gains, or return False if they refute it."""
    node, prices = state.nodes[level], prices_at(state, level)
    highest = min(MAX_FACTOR, 65_535 // len(prices))  # so that no gain overflows
    live, rate, before = _start(prices, state.shares, state.momentum), _RATE, 0.0
    for attempt in range(_ROUNDS + 1):
        set_gains(state, level)
        if node.price > node.top * level:
            return False
        reach = node.price / (node.top * level)
        hopeless = level <= LAST_PRICED_LEVEL and attempt >= _FEW_ROUNDS and reach < _IN_REACH
        if hopeless or attempt == _ROUNDS:
            break
        overshot = reach < before - 0.005  # rings oscillate
        rate, before = rate * _BRAKE if overshot else rate, reach
        spread = min(1 - _SUPPLIERS * reach, 0.4)
        _pull(gains_at(state, level), node.top, spread, state.pulls)
        set_supply(state, node.frame)
        _steer(state, prices, live, rate * spread, _BRAKED_MOMENTUM if overshot else _MOMENTUM)
        node.price = _move(state, prices, _MEAN * highest * live / node.price, highest)
    return True


@inline
def _start(prices: Array, shares: Array, momentum: Array) -> int:
    """Returns the number of uncovered demands."""
    live = np.int32(0)
    for demand in range(len(prices)):
        shares[demand], momentum[demand] = prices[demand], _ZERO
        live = np.int32(live + (prices[demand] != 0))
    return int(live)


@inline
def _pull(gains: Array, top: int, spread: float, pulls: Array) -> None:
    """Let the candidates within `spread` of the top supply, by a steep function of their gain."""
    unit, base = np.float32(1 / (top * spread)), np.float32(1 / spread - 1)
    strength = np.float32(min(127, 65_535 // len(gains)))
    for candidate in range(len(gains)):
        pull = max(np.float32(gains[candidate]) * unit - base, _ZERO)
        pulls[candidate] = np.int32(strength * (pull * pull) * (pull * pull))


@inline
def _steer(state: State, prices: Array, live: int, rate: float, keep: float) -> None:
    """Push each demand by the logarithm of the mean supply over its own, or nearly so."""
    total = np.int32(1)
    for demand in range(len(prices)):
        total = np.int32(total + np.int32(state.supply[demand]) * (prices[demand] != 0))
    mean = np.float32(total / live)
    for demand in range(len(prices)):
        own = np.float32(state.supply[demand])
        push = np.float32(rate) * (mean - own) / (mean + own)
        state.momentum[demand] = np.float32(keep) * state.momentum[demand] + push


@inline
def _move(state: State, prices: Array, scale: float, highest: int) -> int:
    """Multiply each price by nearly the exponential of its momentum. Returns their sum."""
    total = np.int32(0)
    for demand in range(len(prices)):
        step = state.momentum[demand]
        share = state.shares[demand] * np.float32(scale) * (_ONE + step * (_ONE + _HALF * step))
        state.shares[demand] = share = min(max(share, _HALF), np.float32(highest))
        prices[demand] = price = np.int32(np.int32(share + _HALF) * (prices[demand] != 0))
        total = np.int32(total + price)
    return int(total)
