"""Gains under a changing choice, and the start that they give: greedy, then best swaps."""

from typing import NamedTuple

import numpy as np

from pace.compiled.containers import Heap, heap_drop, heap_set, new_heap
from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, kernel
from pace.core.instance import Instance
from pace.problems.partial.demands import Demands


class Gains(NamedTuple):
    instance: Instance
    sizes: Array
    gain: Array  # candidate -> the size of the uncovered demands that it covers
    covering: Array  # demand -> its chosen options
    uncovered: Array  # their size


def new_gains(demands: Demands) -> Gains:
    instance, sizes = demands.instance, demands.sizes
    gain = np.diff(np.append(0, np.cumsum(sizes[instance.covers.items]))[instance.covers.starts])
    return Gains(
        instance, sizes, gain, np.zeros(instance.demands, np.int32), sizes.sum(keepdims=True)
    )


def greedy(gains: Gains, picks: int, tolerated: int = 0) -> Array:
    """Choose until the picks are spent or little enough is uncovered."""
    chosen, heap = np.empty(min(picks, len(gains.gain)), np.int64), new_heap(len(gains.gain))
    return chosen[: _fill(gains, heap, chosen, tolerated)]


@helper
def change(gains: Gains, candidate: int, step: int) -> None:
    """Choose the candidate (1), or take that back (-1)."""
    for demand in row(gains.instance.covers, candidate):
        gains.covering[demand] += step
        if gains.covering[demand] == (step > 0):
            gains.uncovered[0] -= step * gains.sizes[demand]
            for option in row(gains.instance.options, demand):
                gains.gain[option] -= step * gains.sizes[demand]


@kernel
def _fill(gains: Gains, heap: Heap, chosen: Array, tolerated: int) -> int:
    """Gains only fall, so the heap hears of one only when it comes to the top."""
    for candidate in range(len(gains.gain)):
        heap_set(heap, candidate, -gains.gain[candidate])
    count = 0
    while count < len(chosen) and gains.uncovered[0] > tolerated:
        candidate = heap.items[0]
        if gains.gain[candidate] < -heap.keys[0]:
            heap_set(heap, candidate, -gains.gain[candidate])
        else:
            heap_drop(heap, candidate)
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
