"""Row-weighting local search (Gao, Yao, Weise and Li, 2015).

The walk keeps a set that is cheaper than the best solution, and so leaves demands uncovered. A step
adds the best option of one of them and drops the candidate that is missed least. Demands that stay
uncovered grow more urgent, which drives the walk out of local optima. Two rules keep it from
cycling: the newest pick is tabu for a step, and by configuration checking (Cai, Su and Sattar,
2011) a dropped candidate returns only once one of its demands has changed.
"""

import math

import numpy as np

from pace.compiled.containers import members
from pace.compiled.csr import row
from pace.compiled.jit import Array, inline, kernel
from pace.compiled.rng import below
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.heuristics.coverage import (
    ARCS_PER_SLICE,
    SECONDS_PER_ARC,
    Coverage,
    choose,
    key,
    mark_droppable,
    new_coverage,
    save,
    start_from,
    unchoose,
    urge,
)

CORE = 5  # options per demand in the core problem, where candidates far outnumber demands
_MOST_URGED = 3  # demands per step; with all of them, a large piece never gets back to a cover
_FIRST_QUOTA = 100_000  # arcs; the slices then double, since most pieces need little


def search(piece: Instance, bounds: Bounds, seed: int, core: Array | None = None) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there.

    `core` is a mask of the candidates to use, besides those of the best solution at the start.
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
                start_from(coverage, start)
        work = _advance(coverage, bounds.lower, quota + len(names))
        if coverage.tally["upper"][0] < bounds.upper:
            bounds.offer(names[coverage.best])
        seen = bounds.upper
        yield work * SECONDS_PER_ARC
        quota = min(2 * quota, ARCS_PER_SLICE)


def short_walk(coverage: Coverage, start: Array, enough: int, passes: int) -> float:
    """Walk from a solution, for so many passes over the arcs at most. Returns the effort."""
    start_from(coverage, start)
    quota = min(passes * coverage.piece.arcs, 4 * ARCS_PER_SLICE)
    return SECONDS_PER_ARC * _advance(coverage, enough, quota)


@kernel
def _advance(coverage: Coverage, lower: int, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = coverage.tally[0]
    tally.work = 0
    while tally.work < quota and tally.upper > lower:
        tally.step += 1
        if coverage.uncovered.size[0]:
            if tally.newest >= 0:
                mark_droppable(coverage, tally.newest)
            tally.newest = _best_option(coverage)  # tabu until the next step
            choose(coverage, tally.newest)
        while tally.cost >= tally.upper and tally.cost > 0:
            if coverage.droppable.size[0]:
                unchoose(coverage, coverage.droppable.items[0])
            else:
                unchoose(coverage, tally.newest)
                tally.newest = -1
        if not coverage.uncovered.size[0] and tally.cost < tally.upper:
            save(coverage)
        _urge_some(coverage)
    return tally.work


@inline
def _urge_some(coverage: Coverage) -> None:
    """Raise the urgency of a few uncovered demands."""
    uncovered = members(coverage.uncovered)
    first = below(coverage.rng, len(uncovered))
    for index in range(first, first + min(len(uncovered), _MOST_URGED)):
        urge(coverage, uncovered[index - len(uncovered)], 1)


@inline
def _best_option(coverage: Coverage) -> int:
    """The option of a random uncovered demand that gains most, and of those the longest unmoved."""
    demand = coverage.uncovered.items[below(coverage.rng, coverage.uncovered.size[0])]
    best, best_rank = -1, -(2**63)
    for option in row(coverage.piece.options, demand):
        rank = key(coverage, option) ^ 0xFFFFFFFF
        rank -= 0 if coverage.candidates[option].fresh else 2**63 - 1
        if rank > best_rank:
            best, best_rank = option, rank
    return best
