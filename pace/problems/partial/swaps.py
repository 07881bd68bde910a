"""Gains under a changing choice, and the start that they give: greedy, then best swaps."""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import row, row_size
from pace.compiled.jit import Array, helper, kernel
from pace.core.instance import Instance


class Gains(NamedTuple):
    instance: Instance
    gain: Array  # candidate -> the uncovered demands that it covers
    covering: Array  # demand -> its chosen options
    uncovered: Array  # their number


def new_gains(instance: Instance) -> Gains:
    gain = instance.covers.sizes().astype(np.int64)
    return Gains(instance, gain, np.zeros(instance.demands, np.int32), np.array([instance.demands]))


def greedy(gains: Gains, picks: int, tolerated: int = 0) -> Array:
    """Choose until the picks are spent or few enough demands are uncovered."""
    chosen = np.empty(min(picks, len(gains.gain)), np.int64)
    by_size = np.argsort(-gains.gain, kind="stable")
    return chosen[: _fill(gains, by_size, chosen, tolerated)]


@helper
def change(gains: Gains, candidate: int, step: int) -> None:
    """Choose the candidate (1), or take that back (-1)."""
    for demand in row(gains.instance.covers, candidate):
        gains.covering[demand] += step
        if gains.covering[demand] == (step > 0):
            gains.uncovered[0] -= step
            for option in row(gains.instance.options, demand):
                gains.gain[option] -= step


@kernel
def _fill(gains: Gains, by_size: Array, chosen: Array, tolerated: int) -> int:
    """Gains only fall, so one sweep over the large candidates takes all those with the highest."""
    count = 0
    while count < len(chosen) and gains.uncovered[0] > tolerated:
        top = large = 0
        while large < len(by_size) and row_size(gains.instance.covers, by_size[large]) >= top:
            top, large = max(top, gains.gain[by_size[large]]), large + 1
        for index in range(large):
            candidate, wanted = by_size[index], gains.uncovered[0] > tolerated
            if gains.gain[candidate] == top and count < len(chosen) and wanted:
                change(gains, candidate, 1)
                chosen[count], count = candidate, count + 1
    return count


@kernel
def swap(gains: Gains, chosen: Array) -> None:
    """Replace each chosen candidate by the best one, or by another that is as good."""
    for index, best in enumerate(chosen):
        change(gains, chosen[index], -1)
        for step in range(1, len(gains.gain)):
            candidate = (chosen[index] + step) % len(gains.gain)
            if gains.gain[candidate] >= max(gains.gain[best], 1):
                best = candidate
        change(gains, best, 1)
        chosen[index] = best
