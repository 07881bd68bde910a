"""Maximum coverage with k picks: the greedy algorithm, then best swaps (vertex substitution).

A demand's urgency is its worth here, and never changes.
"""

import numpy as np

from pace.compiled.containers import Heap, heap_drop, heap_set, new_heap
from pace.compiled.jit import Array, inline, kernel
from pace.heuristics.coverage import Coverage, choose, unchoose


def greedy(coverage: Coverage, picks: int, tolerated: int = 0) -> Array:
    """Choose until the picks are spent or little enough is uncovered."""
    size = len(coverage.candidates)
    chosen = np.empty(min(picks, size), np.int64)
    return chosen[: _fill(coverage, new_heap(size), chosen, tolerated)]


@inline
def gain(coverage: Coverage, candidate: int) -> int:
    state = coverage.candidates[candidate]
    return 0 if state.chosen else state.score


@kernel
def _fill(coverage: Coverage, heap: Heap, chosen: Array, tolerated: int) -> int:
    """Lazy greedy: gains only fall, so one is updated only when it comes to the top of the heap."""
    for candidate in range(len(coverage.candidates)):
        heap_set(heap, candidate, -gain(coverage, candidate))
    count = 0
    while count < len(chosen) and coverage.tally[0].missing > tolerated:
        candidate = heap.items[0]
        if gain(coverage, candidate) < -heap.keys[0]:
            heap_set(heap, candidate, -gain(coverage, candidate))
        else:
            heap_drop(heap, candidate)
            choose(coverage, candidate)
            chosen[count], count = candidate, count + 1
    return count


@kernel
def swap(coverage: Coverage, chosen: Array) -> None:
    """Replace each chosen candidate by the best one, or by another that is as good."""
    size = len(coverage.candidates)
    for index, best in enumerate(chosen):
        unchoose(coverage, chosen[index])
        most = max(gain(coverage, best), 1)
        for step in range(chosen[index] + 1 - size, chosen[index]):  # all others, in a circle
            candidate = step + size * (step < 0)
            if gain(coverage, candidate) >= most:
                best, most = candidate, gain(coverage, candidate)
        choose(coverage, best)
        chosen[index] = best
