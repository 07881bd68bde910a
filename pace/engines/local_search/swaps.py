"""The walk for any piece: a step covers a demand, and drops the candidate that is missed least.

It touches only the neighbourhood of its two candidates, and a heap.
"""

import math

import numpy as np

from pace.compiled.csr import row
from pace.compiled.jit import Array, inline, kernel
from pace.compiled.rng import below
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.local_search.state import (
    ARCS_PER_SLICE,
    SECONDS_PER_ARC,
    Walk,
    choose,
    key,
    let_go,
    new_walk,
    save,
    start_from,
    unchoose,
    urge_some,
)


def search(piece: Instance, bounds: Bounds, seed: int, core: Array | None = None) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there.

    `core` is a mask of the candidates to use, besides those of the best solution at the start.
    """
    names = np.arange(piece.candidates)
    if core is not None:
        names = np.union1d(names[core], bounds.best)
        piece = piece.restrict(names, np.arange(piece.demands))
    walk, quota, seen = new_walk(piece, seed), 100_000, math.inf
    while True:
        if bounds.upper < seen:
            start = np.minimum(np.searchsorted(names, bounds.best), len(names) - 1)
            if np.array_equal(names[start], bounds.best):
                start_from(walk, start)
        work = advance(walk, bounds.lower, quota + len(names))
        if walk.tally["upper"][0] < bounds.upper:
            bounds.offer(names[walk.best])
        seen = bounds.upper
        yield work * SECONDS_PER_ARC
        quota = min(2 * quota, ARCS_PER_SLICE)


@kernel
def advance(walk: Walk, lower: int, quota: int) -> int:
    """Take steps until about `quota` arcs are visited, and return their number."""
    tally = walk.tally[0]
    tally.work = 0
    while tally.work < quota and tally.upper > lower:
        tally.step += 1
        if walk.uncovered.size[0]:
            if tally.newest >= 0:
                let_go(walk, tally.newest)
            tally.newest = _best_option(walk)  # it may not be dropped at once
            choose(walk, tally.newest)
        while tally.cost >= tally.upper and tally.cost > 0:
            if walk.droppable.size[0]:
                unchoose(walk, walk.droppable.items[0])
            else:
                unchoose(walk, tally.newest)
                tally.newest = -1
        if not walk.uncovered.size[0] and tally.cost < tally.upper:
            save(walk)
        urge_some(walk)
    return tally.work


@inline
def _best_option(walk: Walk) -> int:
    """The option of a random uncovered demand that gains most, and of those the longest unmoved."""
    demand = walk.uncovered.items[below(walk.rng, walk.uncovered.size[0])]
    best, best_rank = -1, -(2**63)
    for option in row(walk.piece.options, demand):
        rank = key(walk, option) ^ 0xFFFFFFFF
        rank -= 0 if walk.candidates[option].fresh else 2**63 - 1
        if rank > best_rank:
            best, best_rank = option, rank
    return best
