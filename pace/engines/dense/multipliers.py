"""Multiplicative weights (Arora, Hazan and Kale, 2012) towards the dual of the node's LP.

It seeks multipliers under which no candidate gains much. Each candidate near the top gain gets a
*pull*, its fractional value, and a demand's *supply* s is the sum of its options' pulls. Then

    momentum = keep * momentum + rate * s / mean s,    multiplier *= 1 + mean momentum - momentum.

A few rounds from the parent's multipliers are enough. On graphs close to a ring this shrinks the
tree by orders of magnitude. A node's *level* is the number of picks left, and a covered demand has
multiplier 0. All of it is in 16-bit fixed point, which has twice the lanes of floats.
"""

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import (
    WIDE_LANES,
    high_product,
    load_wide,
    low_product,
    masked,
    maximum,
    minimum,
    narrowed,
    saturating_add,
    saturating_sub,
    splat,
    store,
    total,
    widened,
)
from pace.engines.dense.products import SATURATED, combine, combine_sparse
from pace.engines.dense.state import State, charge_product, gains_at, multipliers_at

LAST_DUAL_LEVEL = 4  # with three picks left, updates no longer pay
# The *ratio* is multiplier / (picks left * top gain). Above 1, it refutes the node.
# By level, from `LAST_DUAL_LEVEL` up: the ratio from which branching beats a round, the step size
# per unit of spread, and `keep`.
_SCHEDULES = (0.94, 1.0, 0.7), (0.974, 0.85, 0.69), (0.973, 0.62, 0.8)
_SUPPLIERS = 0.88  # a candidate has a pull from this share of a heavy candidate's gain on ...
_MOST_SPREAD = 0.38  # ... but only within this share of the top gain, the *spread*
_PULL_CENTER = 0.37  # the mean pull lies this share of that spread below the top
_OVERSHOOT = 0.01  # if the ratio falls by more, the multipliers oscillate, as they do on rings
_BRAKE, _BRAKED_KEEP = 0.75, 0.4  # the factor for the rate after such an overshoot, and `keep`
_PEAK, _SUPPLY = 235, 100  # multipliers and pulls are scaled to give these, and so to fill a byte
_SHRINK = 0.85  # the factor for multipliers that saturate one
_WHOLE = 1 << 16  # 1, as a factor of `high_product`
_ONE = 1 << 14  # 1, as a momentum or as a factor for a multiplier
_UNIT = 1 << 6  # 1, as an unrounded multiplier


@helper
def update_multipliers(state: State, level: int, allowed: Array, rounds: int) -> bool:
    """Set the node's multipliers and gains, or return False if they refute it."""
    node, multipliers, gains = (
        state.nodes[level],
        multipliers_at(state, level),
        gains_at(state, level),
    )
    near, rate, usual_keep = _SCHEDULES[min(max(level - LAST_DUAL_LEVEL, 0), 2)]
    before, mean_momentum, attempt = 0.0, 0.0, 0
    while True:
        node.top, peak = combine(state.demands, node.frame, multipliers, allowed, gains)
        charge_product(state, node.frame)
        if peak == SATURATED:
            node.multiplier, mean_momentum = _shrink(state, multipliers), 0.0
            continue
        if node.multiplier > node.top * level:
            return False
        ratio = node.multiplier / (node.top * level)
        if attempt == rounds or ratio > near:
            return True
        spread = min(1 - _SUPPLIERS * ratio, _MOST_SPREAD)
        weight = _score(gains, node.top, spread, state.scores)
        if not attempt:
            _start(state, multipliers)
        pulled = _set_pulls(state, level, _SUPPLY * level * ratio / weight)
        mean = max(pulled * (1 - _PULL_CENTER * spread) / (level * ratio), 1.0)
        overshot = ratio < before - _OVERSHOOT
        rate, before = rate * _BRAKE if overshot else rate, ratio
        step = min(int(_ONE * rate * spread / mean), 255)
        keep = _BRAKED_KEEP if overshot else usual_keep
        mean_momentum = keep * mean_momentum + step * mean
        base = min(_ONE * min(_PEAK / peak, 2.0) + mean_momentum, _WHOLE - 1)
        supply, attempt = sum_pulls(state, level), attempt + 1
        node.multiplier = _move(state, multipliers, supply, int(keep * _WHOLE), step, int(base))


@inline
def _start(state: State, multipliers: Array) -> None:
    for lane in range(0, len(multipliers), WIDE_LANES):
        unrounded = low_product(widened(load_wide(multipliers, lane)), _UNIT)
        store(state.unrounded, lane, unrounded)
        store(state.momentum, lane, splat(unrounded, 0))


@helper
def _shrink(state: State, multipliers: Array) -> int:
    """Every multiplier above 1 falls, so in the end none saturates. Returns their sum."""
    multiplier = 0
    for demand in range(len(multipliers)):
        multipliers[demand] = max(int(_SHRINK * multipliers[demand]), min(multipliers[demand], 1))
        multiplier += multipliers[demand]
    _start(state, multipliers)
    return multiplier


@inline
def _score(gains: Array, top: int, spread: float, scores: Array) -> float:
    """Scores grow as the fourth power of the gain, from 0 at `spread` below the top to 1.

    Returns their sum.
    """
    width = max(int(top * spread), 1)
    floor, stretch = top - width, (_WHOLE - 1) // width
    weight = splat(load_wide(gains, 0), 0)
    for lane in range(0, len(gains), WIDE_LANES):
        score = low_product(saturating_sub(load_wide(gains, lane), floor), stretch)
        score = high_product(score, score)
        score = high_product(score, score)
        store(scores, lane, score)
        weight = saturating_add(weight, high_product(score, 256))
    return total(weight) / 256


@inline
def _set_pulls(state: State, level: int, strength: float) -> int:
    """A pull is the score times this strength. Returns their sum."""
    factor, pulled = int(min(max(strength, 1.0), 255.0)), splat(load_wide(state.scores, 0), 0)
    half = _WHOLE // 2 // factor
    for lane in range(0, len(gains_at(state, level)), WIDE_LANES):
        pulls = high_product(saturating_add(load_wide(state.scores, lane), half), factor)
        store(state.pulls, lane, narrowed(pulls))
        pulled = saturating_add(pulled, pulls)
    return total(pulled)


@inline
def sum_pulls(state: State, level: int) -> Array:
    """For each demand, the sum of its options' pulls, or 255."""
    frame, width = state.nodes[level].frame, len(multipliers_at(state, level))
    groups = combine_sparse(
        state.candidates, frame, state.pulls, state.pulls_by_group, state.listed, width
    )
    state.work[0] += 130 + groups * width // 128
    return span(state.candidates.sums, 0, width)


@inline
def _move(state: State, multipliers: Array, supply: Array, keep: int, step: int, base: int) -> int:
    """Multiply each multiplier by `base` less its momentum. Returns their sum."""
    multiplier = splat(load_wide(state.unrounded, 0), 0)
    for lane in range(0, len(multipliers), WIDE_LANES):
        push = low_product(widened(load_wide(supply, lane)), step)
        momentum = saturating_add(high_product(load_wide(state.momentum, lane), keep), push)
        factor = maximum(saturating_sub(splat(momentum, base), momentum), _ONE // 2)
        old = load_wide(state.unrounded, lane)
        moved = high_product(low_product(old, _WHOLE // _ONE), factor)
        moved = masked(minimum(maximum(moved, _UNIT // 2), 254 * _UNIT), old)
        rounded = high_product(saturating_add(moved, _UNIT // 2), _WHOLE // _UNIT)
        store(state.momentum, lane, momentum)
        store(state.unrounded, lane, moved)
        store(multipliers, lane, narrowed(rounded))
        multiplier = saturating_add(multiplier, rounded)
    return total(multiplier)
