"""Optimal recombination: the best solution among the candidates that some good selections use.

On a large mesh, local search is at its best in each place at some time, but never in all places at
once. A few snapshots of it hold those best parts, and so few candidates leave a narrow instance.
Repeated with an ageing pool, this is Construct, Merge, Solve & Adapt (Blum, Pinacho, Lopez-Ibanez
and Lozano, 2016).
"""

import itertools
import math

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.heuristics.coverage import new_coverage
from pace.heuristics.exact import AIMED_EFFORT, solve_among
from pace.heuristics.greedy import greedy_cover
from pace.heuristics.local_search import short_search
from pace.structure.components import components

_PASSES = 250  # over the piece's arcs, for the local search between two snapshots
_FIRST_AGE, _OLDEST = 2.0, 40.0  # the age: snapshots for which a candidate stays in the pool
_HOPELESS_AGE = 0.1  # reached only if the pool of a single snapshot stays too wide
_GROWTH, _SHRINKING = 1.2, 0.8  # of that age, after a quick solve and after a slow one
_STALL = 2  # a run has stalled after this many times the slices up to its last gain ...
_FEWEST_SLICES = 16  # ... which count as at least this many
_SECONDS_PER_POOL = 1e-3
_SECONDS_PER_ARC = 2e-7


def search(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Ends if even one snapshot is too wide.

    Some runs never leave a poor region. So when the main one stalls, a fresh one gets as many
    slices as the main one took for its last gain, and their gains are merged.
    """
    upper, gained_at, stalled_from = bounds.upper, 0, 0
    for now, effort in enumerate(_rounds(piece, bounds, seed)):
        yield effort
        if bounds.upper < upper:
            upper, gained_at, stalled_from = bounds.upper, now, now
        if now - stalled_from > _STALL * (slices := max(gained_at, _FEWEST_SLICES)):
            fresh, stalled_from = Bounds(piece, np.flatnonzero(greedy_cover(piece))), now
            yield from itertools.islice(_rounds(piece, fresh, seed + now), slices)
            bounds.offer(recombined(piece, bounds.best, fresh.best), ties=True)


def _rounds(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Each local search starts from the best solution."""
    coverage, rng = new_coverage(piece, seed), np.random.default_rng(seed)
    last_used, age = np.full(piece.candidates, -np.inf), _FIRST_AGE
    for now in itertools.count():
        yield short_search(coverage, bounds.best, bounds.lower, _PASSES)
        bounds.offer(np.flatnonzero(coverage.best))
        last_used[coverage.candidates["chosen"]] = now
        pool = np.union1d(np.flatnonzero(last_used > now - math.ceil(age)), bounds.best)
        found, effort = solve_among(piece, rng.permutation(pool))
        if found is not None:
            bounds.offer(found, ties=True)  # so that the best solution drifts
        age = min(age * (_GROWTH if effort < AIMED_EFFORT else _SHRINKING), _OLDEST)
        if age < _HOPELESS_AGE:
            return
        yield _SECONDS_PER_POOL + _SECONDS_PER_ARC * piece.arcs + min(effort, AIMED_EFFORT)


def recombined(piece: Instance, one: Array, other: Array) -> Array:
    """A solution that keeps the gains of both: their common picks, and the best of the others."""
    first, second = mask_of(one, piece.candidates), mask_of(other, piece.candidates)
    differing, common = np.flatnonzero(first != second), first & second
    if not len(differing):
        return one
    if (found := solve_among(piece, differing, common)[0]) is None:
        # Too wide, but the regions in which they differ are independent: each takes a side.
        parts = components(piece.restrict(differing, np.flatnonzero(~piece.covered_by(common))))
        members, starts = differing[parts.origin], parts.candidate_starts
        savings = np.cumsum(np.append(0, np.where(first[members], 1, -1) * piece.weights[members]))
        takes_second = np.repeat(np.diff(savings[starts]) > 0, np.diff(starts))
        found = members[second[members] == takes_second]
    return np.append(np.flatnonzero(common), found)
