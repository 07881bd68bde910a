"""The two steps that every loop takes on an instance which has gained sets."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.goal import Goal
from pace.core.instance import Instance, mask_of
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics.coverage import Coverage, new_coverage
from pace.heuristics.greedy import completed, packing_bound
from pace.heuristics.local_search import short_search
from pace.pipeline.fixing import fix
from pace.pipeline.weights import solve_any_weights
from pace.strategy import thresholds

# To stay local, mending frees at most so many members of a missed set, and no larger set beside it.
_MEND_SET = 16


class ShortSearches:
    """Short local searches. Each starts from the row weights that the last has left."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng, self._weights = rng, np.ones(1, np.int64)

    def run(
        self, piece: Instance, start: Array, enough: int, passes: int, swaps: bool = False
    ) -> Generator[float, None, Coverage]:
        weights = np.pad(self._weights, (0, piece.demands - len(self._weights)), "mean")
        coverage = new_coverage(piece, int(self._rng.integers(2**62)), weights)
        yield short_search(coverage, start, enough, passes, swaps)
        self._weights = coverage.demands["row_weight"]
        return coverage


def at_most(
    piece: Instance, enough: int, near: Array, searches: ShortSearches, passes: int, run: Run
) -> Generator[float, None, Outcome]:
    """A solution that costs no more than this, or a bound above it. Local search tries first."""
    chosen, bound = completed(piece, near), packing_bound(piece)
    if bound <= enough < piece.cost(chosen):
        swaps = chosen.sum() * piece.candidates <= thresholds.SWAP_ENTRIES
        found = yield from searches.run(piece, np.flatnonzero(chosen), enough, passes, swaps)
        chosen = found.best
    if bound <= enough < piece.cost(chosen):
        return solve_any_weights(piece, replace(run, goal=Goal(enough + 1, enough), hint=chosen))
    return Outcome(np.flatnonzero(chosen), piece.cost(chosen), bound)


def mended(instance: Instance, selection: Array, run: Run) -> Array:
    """The selection, chosen again near the sets that it misses."""
    missed = csr.picked(instance.options, np.flatnonzero(~instance.covered_by(selection)))
    place = np.arange(len(missed.items)) - missed.starts[missed.owners()]
    free = mask_of(missed.items[place < _MEND_SET], instance.candidates)
    sizes = instance.options.sizes()
    near = instance.covered_by(free) & (sizes <= _MEND_SET)
    free[instance.options.items[np.repeat(near, sizes)]] = True
    rest, lift = fix(instance, selection & ~free, ~selection & ~free)
    found = lift(solve_any_weights(rest, run.nested(effort=thresholds.FIRST_ROUND)))
    return mask_of(found.chosen, instance.candidates)
