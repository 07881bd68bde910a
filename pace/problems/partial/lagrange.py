"""The Lagrangian bound, which also rules out most candidates.

Give each demand a price between 0 and 1. At least the sum of the prices, less the k highest loads,
stays uncovered. Prices are integers in fixed point, so the bound is exact.
"""

from collections.abc import Generator

import numpy as np

from pace.core.bounds import Bounds
from pace.core.instance import Instance
from pace.core.jit import Array

_ONE = 2**20
_ROUNDS = 300
_FIRST_STEP, _LAST_STEP = 0.3, 0.003
_MOMENTUM = 0.8


def hopeful_candidates(
    instance: Instance, picks: int, bounds: Bounds
) -> Generator[float, None, Array]:
    """Tighten the bounds. Returns the candidates that a better solution than the best may have."""
    hopeful, rest = np.arange(instance.candidates), instance
    prices, pull = np.full(instance.demands, _ONE), np.zeros(instance.demands)
    for step in np.geomspace(_FIRST_STEP, _LAST_STEP, _ROUNDS):
        if len(hopeful) <= picks:
            break
        loads = np.add.reduceat(prices[rest.covers.items], rest.covers.starts[:-1])
        top = np.argpartition(loads, -picks)[-picks:]
        bound = int(prices.sum() - loads[top].sum())
        covering = np.bincount(
            np.concatenate([rest.covers.at(pick) for pick in top]), minlength=len(prices)
        )
        if np.count_nonzero(covering == 0) < bounds.upper:
            bounds.offer(hopeful[top])
        bounds.prove(min(bounds.upper, -(-bound // _ONE)))
        useful = bound + loads[top].min() - loads <= (bounds.upper - 1) * _ONE
        if useful.mean() < 0.9 or step == _LAST_STEP:
            hopeful = hopeful[useful]
            rest = instance.restrict(hopeful, np.arange(instance.demands))
        pull = _MOMENTUM * pull + (1 - _MOMENTUM) * (1 - covering)
        prices = np.clip(prices + (step * _ONE * pull).astype(np.int64), 0, _ONE)
        yield 1e-4 + 5e-9 * (rest.arcs + 4 * rest.demands)
    return hopeful
