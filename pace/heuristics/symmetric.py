"""Local search among the solutions that a symmetry of the piece maps to themselves.

Such a solution has each orbit of the symmetry whole or not at all. So the orbits are the candidates
of a much smaller, weighted instance. Many of the best known covering codes are of this kind, and
local search on the whole piece stays far above them.
"""

import math

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, from_options
from pace.heuristics.coverage import new_coverage
from pace.heuristics.greedy import greedy_cover
from pace.heuristics.local_search import short_search
from pace.structure.symmetry import Symmetries

_LARGEST_ORDER = 60  # of the symmetry; with longer orbits, too few solutions are left
_MOST_LEFT = 0.75  # the share of the candidates that a useful symmetry leaves, at most
_MOST_FAILURES = 4  # useless symmetries, and as many more after each useful one
_PASSES = 1000  # over the arcs, for the local search with one symmetry
_SECONDS_PER_TRY, _SECONDS_PER_ARC = 1e-3, 5e-8


def search(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Tries one random symmetry after another. Ends soon if the piece has none."""
    symmetries, rng = Symmetries(piece, seed), np.random.default_rng(seed)
    failures, hashes = 0, rng.integers(2**63, size=piece.candidates)
    demands = np.sort(_hashed(piece.options, hashes))
    while failures < _MOST_FAILURES and (image := symmetries.proposed(_MOST_LEFT)) is not None:
        yield _SECONDS_PER_TRY + _SECONDS_PER_ARC * piece.arcs + symmetries.effort
        symmetries.effort, failures = 0.0, failures + 1
        orbit_of = _orbits(_of_small_order(image, rng))
        is_symmetry = np.array_equal(np.sort(_hashed(piece.options, hashes[image])), demands)
        if is_symmetry and orbit_of.max() < _MOST_LEFT * piece.candidates:
            small = _quotient(piece, orbit_of, hashes)
            improve, start = new_coverage(small, int(rng.integers(2**62))), greedy_cover(small)
            yield short_search(improve, np.flatnonzero(start), bounds.lower, _PASSES, swaps=True)
            if piece.covered_by(chosen := improve.best[orbit_of]).all():
                bounds.offer(np.flatnonzero(chosen))
            failures -= _MOST_FAILURES


def _of_small_order(image: Array, rng: np.random.Generator) -> Array:
    """A random power of the permutation."""
    order = math.lcm(*np.unique(np.bincount(_orbits(image))).tolist())
    divisors = [one for one in range(2, _LARGEST_ORDER) if not order % one] or [1]
    exponent, power = order // int(rng.choice(divisors)), np.arange(len(image))
    while exponent:
        power = image[power] if exponent & 1 else power
        image, exponent = image[image], exponent >> 1
    return power


def _orbits(image: Array) -> Array:
    """For each candidate the number of its cycle, by pointer doubling."""
    least = np.arange(len(image))
    for _ in range(len(image).bit_length()):
        least, image = np.minimum(least, least[image]), image[image]
    return np.unique(least, return_inverse=True)[1]


def _quotient(piece: Instance, orbit_of: Array, hashes: Array) -> Instance:
    """Demands that become equal are found by a hash, so a solution has yet to be checked."""
    weights = np.zeros(orbit_of.max() + 1, np.int64)
    np.add.at(weights, orbit_of, piece.weights)
    renamed = Csr(piece.options.starts, csr.int32(orbit_of[piece.options.items]))
    options = csr.without_repeats(renamed, len(weights))
    distinct = csr.picked(options, np.unique(_hashed(options, hashes), return_index=True)[1])
    return from_options(distinct, len(weights), weights=weights)


def _hashed(options: Csr, hashes: Array) -> Array:
    return np.add.reduceat(hashes[options.items], options.starts[:-1])
