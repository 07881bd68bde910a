"""Branch and bound for pieces whose candidates fit one machine word.

It branches on a demand with the fewest options, and bounds by a greedy packing. Nothing is set up
per piece, so kernels can call it on a million components or blocks in a row. It gives up after a
fixed amount of work and leaves the piece to the other engines.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, Word, bit, drop_lowest
from pace.compiled.csr import row
from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.budget import Budget
from pace.core.instance import need_of
from pace.structure.components import Components

MAX_CANDIDATES = 64
MAX_DEMANDS = 512  # of a piece that it takes
GAVE_UP = -1
_MAX_WORK = 200_000  # demands looked at, about half a millisecond
_COMPONENTS_PER_SLICE = 200
_NO_SOLUTION = 2**62


class Scratch(NamedTuple):
    demands: Array  # each one's options, as a word
    needs: Array  # 1, unless the caller sets them
    chosen: Array  # the stack of open branches
    allowed: Array


def new_scratch() -> Scratch:
    demands, chosen, allowed = (np.empty(size, np.uint64) for size in (MAX_DEMANDS, 66, 66))
    return Scratch(demands, np.ones(MAX_DEMANDS, np.int64), chosen, allowed)


def solve_components(parts: Components, budget: Budget) -> tuple[Array, Array]:
    """A mask of the components solved, and a mask of the candidates chosen in them."""
    solved = np.zeros(parts.number, np.bool_)
    chosen, scratch = np.zeros(parts.whole.candidates, np.bool_), new_scratch()
    for start in range(0, parts.number, _COMPONENTS_PER_SLICE):
        _solve_components(parts, start, scratch, solved, chosen)
        if budget.expired:
            break
    return solved, chosen


@kernel
def _solve_components(
    parts: Components, start: int, scratch: Scratch, solved: Array, chosen: Array
) -> None:
    for index in range(start, min(start + _COMPONENTS_PER_SLICE, len(solved))):
        first, first_demand = parts.candidate_starts[index], parts.demand_starts[index]
        size = parts.candidate_starts[index + 1] - first
        demands = parts.demand_starts[index + 1] - first_demand
        if size > MAX_CANDIDATES or demands > MAX_DEMANDS:
            continue
        for demand in range(demands):
            scratch.demands[demand] = EMPTY
            scratch.needs[demand] = need_of(parts.whole, first_demand + demand)
            for option in row(parts.whole.options, first_demand + demand):
                scratch.demands[demand] |= bit(option - first)
        cost, best = solve(scratch, demands, span(parts.whole.weights, first, size))
        solved[index] = cost != GAVE_UP
        for candidate in range(size):
            chosen[first + candidate] = solved[index] and best & bit(candidate) != 0


@helper
def solve(scratch: Scratch, demands: int, weights: Array) -> tuple[int, Word]:
    """The optimum and its set for the first demands of `scratch`. Each has enough options."""
    upper, best, depth = _NO_SOLUTION, EMPTY, 1
    scratch.chosen[0], scratch.allowed[0] = EMPTY, ~EMPTY
    for _ in range(_MAX_WORK // (demands + 8)):
        if not depth:
            return upper, best
        depth -= 1
        chosen, allowed = scratch.chosen[depth], scratch.allowed[depth]
        lower, options = _assess(scratch, demands, weights, chosen, allowed)
        if lower >= upper:
            continue
        if not options:
            upper, best = lower, chosen
            continue
        pick = bit(lowest(options))
        if options != pick:
            scratch.allowed[depth] &= ~pick
            depth += 1
        scratch.chosen[depth], scratch.allowed[depth] = chosen | pick, allowed
        depth += 1
    return GAVE_UP, EMPTY


@inline
def _assess(
    scratch: Scratch, demands: int, weights: Array, chosen: Word, allowed: Word
) -> tuple[int, Word]:
    """A bound from disjoint uncovered demands, and the options of the tightest one."""
    lower, packed, tightest, fewest, rest = 0, EMPTY, EMPTY, 65, chosen
    while rest:
        lower += weights[lowest(rest)]
        rest = drop_lowest(rest)
    for index, demand in enumerate(span(scratch.demands, 0, demands)):
        missing = scratch.needs[index] - popcount(demand & chosen)
        if missing <= 0:
            continue
        options = demand & allowed & ~chosen
        spare = popcount(options) - missing
        if spare < 0:
            return _NO_SOLUTION, EMPTY
        if spare < fewest:
            tightest, fewest = options, spare
        if not options & packed:
            packed |= options
            lightest = _NO_SOLUTION
            while options:
                lightest, options = min(lightest, weights[lowest(options)]), drop_lowest(options)
            lower += missing * lightest
    return lower, tightest
