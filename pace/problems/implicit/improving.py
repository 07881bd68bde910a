"""Row-weighting local search on the known sets. A crossover turns its result into a solution."""

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import Instance, from_options, mask_of
from pace.heuristics.exact import AIMED_EFFORT, solve_among
from pace.problems.implicit.known import Known
from pace.problems.implicit.steps import ShortSearches

_PASSES = 50  # over the arcs, for each local search
_MOST_SAVED = 3  # picks; a search that saves more is likely to miss sets that are still unknown
_SECONDS_PER_SEARCH, _SECONDS_PER_ARC = 2e-3, 1e-7  # for the set-up and the crossover
_SECONDS_PER_VERTEX = 7e-7  # of a look for missed sets


def search(known: Known) -> Search:
    """Each short local search starts from the best solution."""
    bounds, searches = known.bounds, ShortSearches(known.rng)
    while known.sets.height and known.problem.weights.dtype != object:
        piece = known.instance()
        enough = bounds.upper - _MOST_SAVED * max(bounds.upper // len(bounds.best), 1)
        coverage = yield from searches.run(piece, bounds.best, max(enough, bounds.lower), _PASSES)
        yield _SECONDS_PER_SEARCH + _SECONDS_PER_ARC * piece.arcs
        yield from cross(known, piece, coverage.candidates["chosen"])


def cross(known: Known, piece: Instance, other: Array) -> Search:
    """Optimal recombination of the best solution and any selection, until no set is missed."""
    best = mask_of(known.bounds.best, known.size)
    common = best & other
    sets = _not_hit(piece.options, common)
    while piece.weights.dtype != object:
        open_sets = from_options(sets, known.size, weights=piece.weights)
        free = known.rng.permutation(np.flatnonzero((best | other) & ~common))
        found, seconds = solve_among(open_sets, free)
        yield _SECONDS_PER_VERTEX * known.size + min(seconds, AIMED_EFFORT)
        if found is None:
            return
        other = common | mask_of(found, known.size)
        if not (missed := known.learn_from(other)).height:
            return known.bounds.offer(np.flatnonzero(other), ties=True)
        sets = csr.stacked(sets, _not_hit(missed, common))


def _not_hit(sets: Csr, selection: Array) -> Csr:
    hits = np.bincount(sets.owners(), selection[sets.items], sets.height)
    return csr.picked(sets, np.flatnonzero(hits == 0))
