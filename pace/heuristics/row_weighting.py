"""Row-weighting local search (Gao, Yao, Weise and Li, 2015).

The local search keeps a set that is cheaper than the best solution, and so leaves demands
uncovered. A step adds the best option of one of them and drops the candidate that is missed least.
Demands that stay uncovered gain weight, which drives the local search out of local optima. Two
rules keep it from cycling: the newest pick is tabu for a step, and by configuration checking (Cai,
Su and Sattar, 2011) a dropped candidate returns only once one of its demands has changed.
"""

from pace.compiled.containers import members
from pace.compiled.csr import row
from pace.compiled.jit import inline, kernel
from pace.compiled.rng import below
from pace.heuristics.coverage import (
    Coverage,
    choose,
    key,
    mark_droppable,
    raise_row_weight,
    save,
    unchoose,
)

_MOST_RAISED = 3  # demands per step; with all of them, a large piece never gets back to a cover


@kernel
def advance(coverage: Coverage, lower: int, quota: int) -> int:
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
        raise_some_row_weights(coverage, _MOST_RAISED)
    return tally.work


@inline
def raise_some_row_weights(coverage: Coverage, most: int) -> None:
    """Raise the row weight of a few uncovered demands."""
    uncovered = members(coverage.uncovered)
    first = below(coverage.rng, len(uncovered))
    for index in range(first, first + min(len(uncovered), most)):
        raise_row_weight(coverage, uncovered[index - len(uncovered)], 1)


@inline
def _best_option(coverage: Coverage) -> int:
    """The best option of a random uncovered demand."""
    demand = coverage.uncovered.items[below(coverage.rng, coverage.uncovered.size[0])]
    best, best_rank = -1, -(2**63)
    for option in row(coverage.piece.options, demand):
        rank = merit(coverage, option)
        if rank > best_rank and not coverage.candidates[option].chosen:
            best, best_rank = option, rank
    return best


@inline
def merit(coverage: Coverage, option: int) -> int:
    """The fresh ones come first, then those that gain most, then the longest unmoved."""
    rank = key(coverage, option) ^ 0xFFFFFFFF
    return rank - (0 if coverage.candidates[option].fresh else 2**63 - 1)
