"""The Lagrangian bound of a whole piece, close to the LP's, and reduced-cost fixing at the root."""

import math
from itertools import pairwise

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array, kernel
from pace.compiled.lanes import put, zeros
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.engines.lagrange.pricing import (
    Relaxation,
    evaluate,
    new_relaxation,
    set_penalties,
    sweep,
)

_DUAL_STEP = 0.5  # with full steps, the prices of a regular graph oscillate for long
_SWEEPS = 10  # per round
_FIRST_ROUNDS, _MOST_ROUNDS = 8, 100  # the fewest and the most that `settle` runs
_FIRST_PENALTY, _HALVING_ROUNDS = 4, 4  # the penalties' scale, and the rounds until it is halved
_TOLERANCE = 0.05  # of the gap: the prices are settled if the last half of the rounds gained less
_LARGEST_GAP = 0.02  # of the bound: a larger gap counts as this
_SECONDS_PER_ENTRY = 1e-9  # in each sweep
_SECONDS_PER_ROUND = 2e-5


class Root:
    """Holds the best prices so far. Several engines may drive one in turns."""

    def __init__(self, piece: Instance, prices: Array | None = None) -> None:
        self.piece = piece
        self.lp = new_relaxation(piece.covers, piece.weights, piece.demands, 1)
        self.lp.free[:] = self.lp.open[:] = 1
        if prices is None:
            shares = (piece.weights / np.maximum(piece.covers.sizes(), 1))[piece.options.items]
            prices = np.minimum.reduceat(shares, piece.options.starts[:-1])
            self.lp.values[:] = piece.unweighted * piece.demands / piece.arcs  # exact if regular
        self.lp.prices[:] = prices
        self._bound, self._reduced = 0, np.zeros(piece.candidates, np.int64)
        self._latest = np.zeros(1, np.int64)
        self._history: list[float] = []  # the bound after each round

    @property
    def bound(self) -> float:
        return math.ldexp(self._bound, -self.lp.shift)

    def hopeful(self, upper: int) -> Array:
        """Reduced-cost fixing: a mask of the candidates that a solution below `upper` may have."""
        room = ((upper - 1) << 64) >> (64 - self.lp.shift)
        return np.maximum(self._reduced, 0) <= min(room - self._bound, 2**62)

    def core(self, per_demand: int) -> Array:
        """The core problem: each demand's options of least reduced cost, and all with a value."""
        options, rank = self.piece.options, np.argsort(np.argsort(self._reduced, kind="stable"))
        by_cost = np.sort(options.owners().astype(np.int64) << 32 | rank[options.items])
        place = np.arange(len(by_cost)) - options.starts[by_cost >> 32]
        cheap = mask_of(by_cost[place < per_demand] & 0xFFFFFFFF, len(rank))
        return cheap[rank] | (self.lp.values > 0)

    def part(self, candidates: Array, demands: Array) -> tuple["Root", Array]:
        """A root for the demands of a mask, with these prices, and its candidates.

        They are those of the given mask that cover one of the demands.
        """
        picked, options = np.flatnonzero(demands), self.piece.options
        useful = np.zeros_like(candidates)
        useful[csr.picked(options, picked).items] = True
        kept = np.flatnonzero(useful & candidates)
        part = Root(self.piece.restrict(kept, picked), self.lp.prices[picked])
        part.lp.values[:] = self.lp.values[kept]
        return part, kept

    def settle(self, bounds: Bounds, tolerance: float = _TOLERANCE) -> Search:
        """Improve the prices until they move the bound by only a small part of the gap."""
        history = self._history
        while len(history) < _MOST_ROUNDS and not bounds.closed:
            recent = history[len(history) // 2 :]
            gap = min(bounds.cutoff - self.bound, _LARGEST_GAP * self.bound)
            if len(history) >= _FIRST_ROUNDS and max(recent) - min(recent) < tolerance * gap:
                return
            setbacks = sum(later < earlier for earlier, later in pairwise(history))
            effort = self.improve(_FIRST_PENALTY / (1 + len(history) / _HALVING_ROUNDS + setbacks))
            history.append(math.ldexp(int(self._latest[0]), -self.lp.shift))
            bounds.prove(-((-self._bound << 64) >> (64 + self.lp.shift)))
            yield effort

    def improve(self, penalty_scale: float, sweeps: int = _SWEEPS) -> float:
        """One round. Returns its effort."""
        piece, bound = self.piece, self._latest
        _advance(self.lp, penalty_scale, sweeps, bound)
        if bound[0] > self._bound:
            self._bound, self._reduced[:] = int(bound[0]), self.lp.reduced
        entries = piece.arcs + 6 * (piece.candidates + piece.demands)
        return _SECONDS_PER_ROUND + _SECONDS_PER_ENTRY * entries * (sweeps + 2)


@kernel
def _advance(lp: Relaxation, penalty_scale: float, sweeps: int, bound: Array) -> None:
    set_penalties(lp, zeros(lp.prices) + penalty_scale)
    for _ in range(sweeps):
        sweep(lp, _DUAL_STEP)
    put(bound, 0, evaluate(lp))
