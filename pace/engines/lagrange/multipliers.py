"""Finds the Lagrange multipliers by coordinate descent on the LP's augmented Lagrangian.

After Yen, Zhong, Hsieh, Ravikumar and Dhillon (2015). Candidate c has an LP *value* x_c in [0, 1].
Demand d has a multiplier u_d, a *penalty* p_d, and the multiplier estimate that we call its
*offer*:

    o_d = u_d + p_d (1 - the values of its options).

A *sweep* sets x_c += (sum of max(o_d, 0) - weight_c) / (sum of p_d) for each candidate in turn,
summing over its demands, and then u_d += dual_step (o_d - u_d). Both are clipped to their ranges.
A subgradient step costs about as much, but six sweeps do the work of twenty-five steps, and the
values show where to branch. Each SIMD *lane* of the arrays holds another node of the tree.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, inline
from pace.compiled.lanes import (
    Lanes,
    at,
    bits_of,
    new_lanes,
    put,
    square_root,
    truncated,
    where,
    zeros,
)

_PRECISION = 30  # bits of the heaviest weight in fixed point
_IDLE_SHARE = 0.05  # in a penalty, an option of value 0 counts this much: it will hardly move
_LEAST_MULTIPLIER = (
    1e-4  # added to the mean multiplier in a penalty, or multipliers of 0 would stay 0
)


class Relaxation(NamedTuple):
    """One matrix, and in each lane a problem that has some of its candidates and demands."""

    covers: Csr
    size: Array  # the candidates and the demands in use
    weights: Array  # the same in all lanes
    shift: int  # a weight of 1 is 2^shift in fixed point
    free: Array  # 1 for a candidate that is neither taken nor excluded, else 0
    values: Array
    step_sizes: Array
    reduced: Array  # in fixed point
    open: Array  # 1 for a demand that no taken candidate covers, else 0
    needs: Array  # the picks that it still needs: 1, unless it is a cut
    multipliers: Array
    offers: Array
    penalties: Array
    whole_multipliers: Array  # in fixed point


def new_relaxation(covers: Csr, weights: Array, demands: int, width: int) -> Relaxation:
    size = len(weights)
    lp = Relaxation(
        covers=covers,
        size=np.array([size, demands]),
        weights=weights,
        shift=_PRECISION - int(weights.max(initial=1)).bit_length(),
        free=new_lanes(size, width),
        values=new_lanes(size, width),
        step_sizes=new_lanes(size, width),
        reduced=new_lanes(size, width, np.int64),
        open=new_lanes(demands, width),
        needs=new_lanes(demands, width),
        multipliers=new_lanes(demands, width),
        offers=new_lanes(demands, width),
        penalties=new_lanes(demands, width),
        whole_multipliers=new_lanes(demands, width, np.int64),
    )
    lp.needs[:] = 1
    return lp


@inline
def fixed(amount: int, shift: int) -> int:
    """The amount in fixed point, rounded down."""
    return amount << shift if shift >= 0 else amount >> -shift


@inline
def total(lanes: Array, items: Array) -> Lanes:
    """The sum of some rows, in two halves, so that an addition need not wait for the one before."""
    even = odd = zeros(lanes)
    for index in range(len(items) >> 1):
        even += at(lanes, items[np.uint64(2 * index)])
        odd += at(lanes, items[np.uint64(2 * index + 1)])
    if len(items) & 1:
        even += at(lanes, items[np.uint64(len(items) - 1)])
    return even + odd


@helper
def set_penalties(lp: Relaxation, penalty_scale: Lanes) -> None:
    """Set p_d = scale (mean u + u_d) / sqrt(options with a value), the offers and the steps."""
    candidates, demands = lp.size
    multipliers = count = zeros(lp.multipliers)
    for demand in range(demands):
        multipliers, count = multipliers + at(lp.multipliers, demand), count + at(lp.open, demand)
        put(lp.offers, demand, at(lp.needs, demand))  # for now, that less the values of its options
        put(lp.penalties, demand, 0)  # for now, the number of options with a value
    for candidate in range(candidates):
        value = at(lp.values, candidate)
        activity = where(value > 0, 1, _IDLE_SHARE) * at(lp.free, candidate)
        for demand in row(lp.covers, candidate):
            put(lp.offers, demand, at(lp.offers, demand) - value)
            put(lp.penalties, demand, at(lp.penalties, demand) + activity)
    mean = multipliers / max(count, 1) + _LEAST_MULTIPLIER
    for demand in range(demands):
        multiplier, options = at(lp.multipliers, demand), max(at(lp.penalties, demand), 1)
        penalty = penalty_scale * at(lp.open, demand) * (mean + multiplier) / square_root(options)
        put(lp.penalties, demand, penalty)
        put(lp.offers, demand, multiplier + penalty * at(lp.offers, demand))
    for candidate in range(candidates):
        curvature = max(total(lp.penalties, row(lp.covers, candidate)), 1e-9)
        put(lp.step_sizes, candidate, at(lp.free, candidate) / curvature)


@helper
def sweep(lp: Relaxation, dual_step: float) -> None:
    for candidate in range(lp.size[0]):
        demands, value = row(lp.covers, candidate), at(lp.values, candidate)
        profit = _offered(lp.offers, demands) - lp.weights[candidate]
        moved = min(max(value + at(lp.step_sizes, candidate) * profit, 0), 1)
        if bits_of(moved != value):
            put(lp.values, candidate, moved)
            change = moved - value
            for demand in demands:
                put(lp.offers, demand, at(lp.offers, demand) - change * at(lp.penalties, demand))
    for demand in range(lp.size[1]):
        premium = at(lp.offers, demand) - at(lp.multipliers, demand)
        multiplier = max(at(lp.multipliers, demand) + dual_step * premium, 0)
        put(lp.multipliers, demand, multiplier)
        put(lp.offers, demand, multiplier + premium)


@inline
def _offered(offers: Array, demands: Array) -> Lanes:
    even = odd = zeros(offers)
    for index in range(len(demands) >> 1):
        even += max(at(offers, demands[np.uint64(2 * index)]), 0)
        odd += max(at(offers, demands[np.uint64(2 * index + 1)]), 0)
    if len(demands) & 1:
        even += max(at(offers, demands[np.uint64(len(demands) - 1)]), 0)
    return even + odd


@helper
def evaluate(lp: Relaxation) -> Lanes:
    """The bound in fixed point, and with it the reduced costs. Only integers are added."""
    bound = zeros(lp.whole_multipliers)
    unit = fixed(2**33, lp.shift) / 2**33  # 2^shift, also for the least shift, -33
    for demand in range(lp.size[1]):
        multiplier = where(at(lp.open, demand) > 0, at(lp.multipliers, demand) * unit, 0)
        whole = truncated(min(max(multiplier, 0), 2**_PRECISION))
        put(lp.whole_multipliers, demand, whole)
        bound += whole * truncated(at(lp.needs, demand))
    for candidate in range(lp.size[0]):
        paid = total(lp.whole_multipliers, row(lp.covers, candidate))
        reduced = where(
            at(lp.free, candidate) > 0, fixed(lp.weights[candidate], lp.shift) - paid, 0
        )
        put(lp.reduced, candidate, reduced)
        bound += min(reduced, 0)
    return bound


@helper
def estimate(lp: Relaxation) -> Lanes:
    """An estimate of the LP's optimum, not a bound: w x + sum of u_d (1 - its options' values)."""
    result = zeros(lp.multipliers)
    for candidate in range(lp.size[0]):
        result += at(lp.values, candidate) * lp.weights[candidate]
    for demand in range(lp.size[1]):
        multiplier = at(lp.multipliers, demand)
        result += (
            multiplier * (at(lp.offers, demand) - multiplier) / max(at(lp.penalties, demand), 1e-9)
        )
    return result
