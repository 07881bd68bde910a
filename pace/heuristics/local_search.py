"""Runs one of the two weighting searches on a piece: for ever, or briefly."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.heuristics import row_weighting, vertex_weighting
from pace.heuristics.coverage import (
    ARCS_PER_SLICE,
    SECONDS_PER_ARC,
    Coverage,
    new_coverage,
    start_from,
)

CORE, SWAP_CORE = 5, 30  # options per demand in a core problem: for row weighting, and for swaps
_FIRST_QUOTA = 100_000  # arcs; the slices then double, since most pieces need little


def search(
    piece: Instance, bounds: Bounds, seed: int, swaps: bool, core: Array | None = None
) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there.

    With `swaps` it is vertex weighting, else row weighting. `core` is a mask of the candidates to
    use, besides those of the best solution at the start.
    """
    names = np.arange(piece.candidates)
    if core is not None:
        names = np.union1d(names[core], bounds.best)
        piece = piece.restrict(names, np.arange(piece.demands))
    coverage, quota, seen = new_coverage(piece, seed), _FIRST_QUOTA, math.inf
    while True:
        if bounds.upper < seen:
            start = np.minimum(np.searchsorted(names, bounds.best), len(names) - 1)
            if np.array_equal(names[start], bounds.best):
                advance = _search_from(coverage, start, swaps)
        work = advance(bounds.lower, quota + len(names))
        if coverage.tally["upper"][0] < bounds.upper:
            bounds.offer(names[coverage.best])
        seen = bounds.upper
        yield work * SECONDS_PER_ARC
        quota = min(2 * quota, ARCS_PER_SLICE)


def short_search(
    coverage: Coverage, start: Array, enough: int, passes: int, swaps: bool = False
) -> float:
    """Search from a solution, for so many passes over the arcs at most. Returns the effort."""
    quota = min(passes * coverage.piece.arcs, 4 * ARCS_PER_SLICE)
    return SECONDS_PER_ARC * _search_from(coverage, start, swaps)(enough, quota)


def _search_from(coverage: Coverage, start: Array, swaps: bool) -> Callable[[int, int], int]:
    """The result takes a target cost and a quota of arcs, and returns the arcs visited."""
    start_from(coverage, start, droppable=not swaps)
    if swaps:
        return partial(vertex_weighting.advance, coverage, vertex_weighting.new_slots(coverage))
    return partial(row_weighting.advance, coverage)
