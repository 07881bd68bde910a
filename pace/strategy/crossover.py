"""Solves a piece exactly, among only the candidates that local search has lately used.

On a large mesh, a walk is at its best in each place at some time, but never in all places at once.
A few snapshots of it hold those best parts, and so few candidates leave a narrow instance.
"""

import itertools
import math

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.local_search import swaps
from pace.engines.local_search.state import ARCS_PER_SLICE, SECONDS_PER_ARC, new_walk, start_from
from pace.strategy.regions import solve_narrow
from pace.strategy.thresholds import REGION_SECONDS

_PASSES = 250  # over the piece's arcs, between two snapshots
_DEEPEST, _HOPELESS = 40.0, 0.1  # snapshots
_SECONDS_PER_POOL = 1e-3
_SECONDS_PER_ARC = 2e-7


def search(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Each walk starts from the best solution. Ends if even one snapshot is too wide."""
    walk, rng = new_walk(piece, seed), np.random.default_rng(seed)
    last_used, depth = np.full(piece.candidates, -np.inf), 2.0
    quota = min(_PASSES * piece.arcs, 4 * ARCS_PER_SLICE)
    for now in itertools.count():
        start_from(walk, bounds.best)
        yield SECONDS_PER_ARC * swaps.advance(walk, bounds.lower, quota)
        bounds.offer(np.flatnonzero(walk.best))
        last_used[walk.candidates["chosen"]] = now
        pool = np.union1d(np.flatnonzero(last_used > now - math.ceil(depth)), bounds.best)
        found, seconds = solve_among(piece, rng.permutation(pool))
        if found is not None:
            bounds.offer(found, ties=True)  # so that the best solution drifts
        depth = min(depth * (1.2 if seconds < REGION_SECONDS else 0.8), _DEEPEST)
        if depth < _HOPELESS:
            return
        yield _SECONDS_PER_POOL + _SECONDS_PER_ARC * piece.arcs + min(seconds, REGION_SECONDS)


def solve_among(piece: Instance, candidates: Array) -> tuple[Array | None, float]:
    """`solve_narrow` with only these candidates. Their order breaks the ties."""
    found, seconds = solve_narrow(piece.restrict(candidates, np.arange(piece.demands)))
    return None if found is None else candidates[found], seconds
