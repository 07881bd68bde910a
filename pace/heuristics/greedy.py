"""The greedy algorithm for set covering, and a greedy dual solution as a bound. Both are linear."""

import math
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import row, row_size
from pace.compiled.jit import Array, helper, hybrid_kernel, inline
from pace.core.instance import Instance

_STEPS = 16  # levels of the bucket queue for each doubling of demands per weight
_LEVELS = 96 * _STEPS  # for ratios from 2^-64 to 2^32


class _Greedy(NamedTuple):
    top: Array  # level -> its latest candidate, or -1
    beneath: Array
    missing: Array  # demand -> its need less its chosen options
    picks: Array


def greedy_cover(instance: Instance) -> Array:
    """A mask: take the most open demands per weight, again and again, then drop what is spare."""
    size = instance.candidates
    state = _Greedy(
        np.full(_LEVELS, -1, np.int32),
        np.empty(size, np.int32),
        instance.all_needs.copy(),
        np.empty(size, np.int32),
    )
    chosen = np.zeros(size, np.bool_)
    _cover(instance, state, chosen)
    return chosen


def completed(instance: Instance, chosen: Array) -> Array:
    """A mask of the chosen candidates, and of greedy picks for the demands that they leave."""
    whole = chosen.copy()
    whole[~chosen] = greedy_cover(instance.after(chosen, np.flatnonzero(~chosen)))
    return whole


def greedy_multipliers(instance: Instance) -> Array:
    """Dual ascent: multipliers under which no reduced cost is negative.

    Each is returned times its need, so those of any demands add up to a lower bound for them.
    """
    multipliers = np.zeros(instance.demands, np.int64)
    sizes = np.minimum(instance.options.sizes(), 255).astype(np.uint8)
    _multiplier(instance, np.argsort(sizes, kind="stable"), instance.weights.copy(), multipliers)
    return multipliers if instance.is_plain else multipliers * instance.needs


def packing_bound(instance: Instance) -> int:
    """The sum of the greedy multipliers, for weights of any length."""
    short, shift = shortened(instance)
    return int(greedy_multipliers(short).sum()) << shift


def shortened(instance: Instance) -> tuple[Instance, int]:
    """The instance with weights whose sum fits 64 bits, and the number of bits that they lost."""
    shift = max(0, int(instance.weights.sum()).bit_length() - 62)
    return instance._replace(weights=(instance.weights >> shift).astype(np.int64)), shift


@hybrid_kernel
def _cover(instance: Instance, state: _Greedy, chosen: Array) -> None:
    for candidate in range(len(chosen) - 1, -1, -1):
        _file(
            state,
            candidate,
            _level(row_size(instance.covers, candidate), instance.weights[candidate]),
        )
    picks = 0
    for level in range(_LEVELS - 1, 0, -1):
        while state.top[level] >= 0:
            candidate, gain = state.top[level], 0
            state.top[level] = state.beneath[candidate]
            for demand in row(instance.covers, candidate):
                gain += state.missing[demand] > 0
            current = _level(gain, instance.weights[candidate])
            if current < level:
                _file(state, candidate, current)
            else:
                _set(instance, state, chosen, candidate, True)
                state.picks[picks], picks = candidate, picks + 1
    for index in range(picks - 1, -1, -1):
        spare = True
        for demand in row(instance.covers, state.picks[index]):
            spare &= state.missing[demand] < 0
        if spare:
            _set(instance, state, chosen, state.picks[index], False)


@inline
def _level(gain: int, weight: int) -> int:
    return int(_STEPS * (64 + math.log2(gain / max(weight, 0.5)))) if gain else 0


@inline
def _file(state: _Greedy, candidate: int, level: int) -> None:
    state.beneath[candidate], state.top[level] = state.top[level], candidate


@helper
def _set(instance: Instance, state: _Greedy, chosen: Array, candidate: int, value: bool) -> None:
    chosen[candidate] = value
    for demand in row(instance.covers, candidate):
        state.missing[demand] -= 1 if value else -1


@hybrid_kernel
def _multiplier(instance: Instance, order: Array, unspent: Array, multipliers: Array) -> None:
    for demand in order:
        multiplier = 2**62
        for option in row(instance.options, demand):
            multiplier = min(multiplier, unspent[option])
        multipliers[demand] = multiplier
        for option in row(instance.options, demand):
            unspent[option] -= multiplier
