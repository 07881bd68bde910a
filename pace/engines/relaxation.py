"""A Lagrangian lower bound, close to the LP's, for pieces too large for a proof.

For any prices of the demands, no solution costs less than their sum, less what each candidate's
demands are worth beyond its weight. Subgradient steps with momentum move the prices. They are
integers in fixed point, so the bound is exact.
"""

import numpy as np

from pace.compiled.csr import row
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance

_ROUNDS = 600
_FIRST_STEP, _LAST_STEP = 0.15, 0.002  # as shares of a demand's first price
_MOMENTUM = 0.85
_SECONDS_PER_ARC = 4e-9


def search(piece: Instance, bounds: Bounds) -> Search:
    scale = min(2**20, 2**61 // (int(piece.weights.max()) * (piece.arcs + 1)))
    if not scale:
        return
    weights, (starts, options) = piece.weights * scale, piece.options
    prices = np.minimum.reduceat(
        (weights // np.maximum(piece.covers.sizes(), 1))[options], starts[:-1]
    )
    ceilings = np.minimum.reduceat(weights[options], starts[:-1])
    units, pull = prices.astype(np.float32), np.zeros(piece.demands, np.float32)
    overpriced = np.zeros(piece.candidates, np.bool_)
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, _ROUNDS):
        bounds.prove(-(-_evaluate(piece, weights, prices, overpriced) // scale))
        _move(piece, overpriced, units, ceilings, step, pull, prices)
        yield 1e-5 + piece.arcs * _SECONDS_PER_ARC


@kernel
def _evaluate(piece: Instance, weights: Array, prices: Array, overpriced: Array) -> int:
    bound = 0
    for price in prices:
        bound += price
    for candidate in range(len(weights)):
        excess = -weights[candidate]
        for demand in row(piece.covers, candidate):
            excess += prices[demand]
        overpriced[candidate] = excess > 0
        bound -= max(excess, 0)
    return bound


@kernel
def _move(
    piece: Instance,
    overpriced: Array,
    units: Array,
    ceilings: Array,
    step: float,
    pull: Array,
    prices: Array,
) -> None:
    for demand in range(len(prices)):
        shortfall = 1
        for option in row(piece.options, demand):
            shortfall -= overpriced[option]
        pull[demand] = _MOMENTUM * pull[demand] + (1 - _MOMENTUM) * max(shortfall, -3)
        moved = prices[demand] + int(step * units[demand] * pull[demand])
        prices[demand] = min(max(moved, 0), ceilings[demand])
