"""Maximum coverage within a budget: the greedy algorithm, then best swaps (vertex substitution).

A demand's row weight is its worth here, and never changes.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from pace.compiled.containers import Heap, heap_drop, heap_set, new_heap
from pace.compiled.jit import Array, inline, kernel
from pace.heuristics.coverage import Coverage, choose, unchoose


def greedy(coverage: Coverage, budget: int, tolerated: int = 0) -> Array:
    """Add to the picks until the budget is spent or little enough is uncovered. Returns all."""
    _fill(coverage, new_heap(len(coverage.candidates)), budget, tolerated, True)
    return np.flatnonzero(coverage.candidates["chosen"])


def greedy_for_each(coverage: Coverage, budgets: Iterable[int]) -> Iterator[Array]:
    """The greedy picks for ascending budgets, which agree up to the first that does not fit."""
    for budget in (min(budget, 2**62) for budget in budgets):
        _fill(coverage, new_heap(len(coverage.candidates)), budget, 0, False)
        shared = np.flatnonzero(coverage.candidates["chosen"])
        picks = greedy(coverage, budget)
        _take_back(coverage, np.setdiff1d(picks, shared, assume_unique=True))
        yield picks


@inline
def gain(coverage: Coverage, candidate: int) -> int:
    state = coverage.candidates[candidate]
    return 0 if state.chosen else state.score


@inline
def _appeal(coverage: Coverage, candidate: int) -> int:
    """The gain per cost. Positive floats sort like their bits."""
    ratio = gain(coverage, candidate) / coverage.piece.weights[candidate]
    return int(np.float64(ratio).view(np.int64))


@kernel
def _fill(coverage: Coverage, heap: Heap, budget: int, tolerated: int, may_skip: bool) -> None:
    """Lazy greedy: gains only fall, so one is updated only when it comes to the top of the heap."""
    tally = coverage.tally[0]
    if tally.cost >= budget or tally.missing <= tolerated:
        return
    for candidate in range(len(coverage.candidates)):
        heap_set(heap, candidate, -_appeal(coverage, candidate))
    while heap.size[0] and heap.keys[0] and tally.cost < budget and tally.missing > tolerated:
        candidate = heap.items[0]
        if _appeal(coverage, candidate) < -heap.keys[0]:
            heap_set(heap, candidate, -_appeal(coverage, candidate))
        else:
            heap_drop(heap, candidate)
            if tally.cost + coverage.piece.weights[candidate] <= budget:
                choose(coverage, candidate)
            elif not may_skip:
                return


@kernel
def _take_back(coverage: Coverage, picks: Array) -> None:
    for candidate in picks:
        unchoose(coverage, candidate)


@kernel
def swap(coverage: Coverage, chosen: Array, budget: int) -> None:
    """Replace each chosen candidate by the best one, or by another that is as good."""
    size, weights = len(coverage.candidates), coverage.piece.weights
    for index, best in enumerate(chosen):
        unchoose(coverage, chosen[index])
        most, left = max(gain(coverage, best), 1), budget - coverage.tally[0].cost
        for step in range(chosen[index] + 1 - size, chosen[index]):  # all others, in a circle
            candidate = step + size * (step < 0)
            if gain(coverage, candidate) >= most and weights[candidate] <= left:
                best, most = candidate, gain(coverage, candidate)
        choose(coverage, best)
        chosen[index] = best
