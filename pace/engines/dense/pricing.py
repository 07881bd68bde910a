"""Multiplicative weights (Arora, Hazan and Kale, 2012) towards the dual of the node's LP.

It seeks prices under which no candidate gains much. Each candidate near the top gain gets a *pull*,
its fractional value, and a demand's *supply* s is the sum of its options' pulls. Then

    momentum = keep * momentum + rate * (mean s - s) / (mean s + s),    price *= exp(momentum).

A few rounds from the parent's prices are enough. On graphs close to a ring this shrinks the tree by
orders of magnitude. A node's *level* is the number of picks left, and a covered demand has price 0.
"""

import numpy as np

from pace.compiled.jit import Array, helper, inline
from pace.engines.dense.frames import MAX_FACTOR
from pace.engines.dense.state import State, gains_at, prices_at, set_gains, set_supply

LAST_PRICED_LEVEL = 4  # with three picks left, pricing no longer pays
_ROUNDS = 20  # of updates at a node, at most
_FEW_ROUNDS = 8  # on the last priced level, unless the refutation is in reach
_IN_REACH = 0.96  # of price / (picks left * top gain); a ratio above 1 refutes the node
_SUPPLIERS = 0.87  # a candidate has a pull from this share of a heavy candidate's gain on ...
_MOST_SPREAD = 0.4  # ... but only within this share of the top gain
_RATE = 1.8  # the step size, per unit of that spread
_OVERSHOOT = 0.005  # if the ratio falls by more, the prices oscillate, as they do on rings
_BRAKE = 0.75  # the factor for the rate after such an overshoot
_MOMENTUM, _BRAKED_MOMENTUM = 0.7, 0.4  # `keep`, normally and after an overshoot
_MEAN = 0.18  # of the prices, as a share of the highest allowed
_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)


@helper
def reprice(state: State, level: int) -> bool:
    """Set the node's prices and gains, or return False if they refute it."""
    node, prices = state.nodes[level], prices_at(state, level)
    highest = min(MAX_FACTOR, 65_535 // len(prices))  # so that no gain overflows
    live, rate, before = _start(prices, state.unrounded, state.momentum), _RATE, 0.0
    for attempt in range(_ROUNDS + 1):
        set_gains(state, level)
        if node.price > node.top * level:
            return False
        ratio = node.price / (node.top * level)
        hopeless = level <= LAST_PRICED_LEVEL and attempt >= _FEW_ROUNDS and ratio < _IN_REACH
        if hopeless or attempt == _ROUNDS:
            break
        overshot = ratio < before - _OVERSHOOT
        rate, before = rate * _BRAKE if overshot else rate, ratio
        spread = min(1 - _SUPPLIERS * ratio, _MOST_SPREAD)
        _pull(gains_at(state, level), node.top, spread, state.pulls)
        set_supply(state, node.frame)
        _steer(state, prices, live, rate * spread, _BRAKED_MOMENTUM if overshot else _MOMENTUM)
        node.price = _move(state, prices, _MEAN * highest * live / node.price, highest)
    return True


@inline
def _start(prices: Array, unrounded: Array, momentum: Array) -> int:
    """Returns the number of uncovered demands."""
    live = np.int32(0)
    for demand in range(len(prices)):
        unrounded[demand], momentum[demand] = prices[demand], _ZERO
        live = np.int32(live + (prices[demand] != 0))
    return int(live)


@inline
def _pull(gains: Array, top: int, spread: float, pulls: Array) -> None:
    """Pulls grow as the fourth power of the gain, from 0 at `spread` below the top."""
    unit, base = np.float32(1 / (top * spread)), np.float32(1 / spread - 1)
    strength = np.float32(min(127, 65_535 // len(gains)))  # a pull has 7 bits, a supply 16
    for candidate in range(len(gains)):
        pull = max(np.float32(gains[candidate]) * unit - base, _ZERO)
        pulls[candidate] = np.int32(strength * (pull * pull) * (pull * pull))


@inline
def _steer(state: State, prices: Array, live: int, rate: float, keep: float) -> None:
    """Add to each momentum a bounded stand-in for log(mean supply / own supply)."""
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
        moved = state.unrounded[demand] * np.float32(scale) * (_ONE + step * (_ONE + _HALF * step))
        state.unrounded[demand] = moved = min(max(moved, _HALF), np.float32(highest))
        prices[demand] = price = np.int32(np.int32(moved + _HALF) * (prices[demand] != 0))
        total = np.int32(total + price)
    return int(total)
