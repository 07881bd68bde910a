"""The Lagrangian bound of a whole piece, close to the LP's, and reduced-cost fixing at the root."""

import math
from itertools import pairwise

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array, kernel
from pace.compiled.lanes import put, zeros
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.lagrange.multipliers import (
    Relaxation,
    evaluate,
    new_relaxation,
    set_penalties,
    sweep,
)
from pace.engines.lagrange.pseudocosts import new_records
from pace.engines.lagrange.sifting import Core, cheapest

_DUAL_STEP = 0.5  # with full steps, the multipliers of a regular graph oscillate for long
_SWEEPS = 10  # per round
_FIRST_ROUNDS, _MOST_ROUNDS = 8, 100  # the fewest and the most that `settle` runs
_FIRST_PENALTY, _HALVING_ROUNDS = 4, 4  # the penalties' scale, and the rounds until it is halved
_TOLERANCE = (
    0.05  # of the gap: the multipliers are settled if the last half of the rounds gained less
)
_LARGEST_GAP = 0.02  # of the bound: a larger gap counts as this
_LONG, _LONG_ARCS = 5, 50_000  # the candidates per demand, and the arcs, from which a core pays
_CORE_ROUNDS, _CORE_PENALTY = 3, 0.5  # on a core for each pass over all, and the penalties' factor
_SECONDS_PER_ENTRY = 1e-9  # in each sweep
_SECONDS_PER_ROUND = 2e-5


class Root:
    """Holds the best multipliers so far. Several engines may drive one in turns."""

    def __init__(
        self,
        piece: Instance,
        multipliers: Array | None = None,
        cuts: int = 0,
        overlaps: bool = False,
    ) -> None:
        """So many of the piece's last demands are cutting planes.

        If its sets overlap much, and it has no cuts or needs, its trees branch as `ryan_foster.py`
        says.
        """
        self.piece, self.needs, self.cuts = piece, piece.all_needs.astype(np.int64), cuts
        # The trees count the picks of so many last demands, so those that need one should go first.
        self.counted = max(cuts, len(np.trim_zeros(piece.needs - 1, "f")))
        self.overlaps = overlaps and not self.counted
        self.pseudocosts = new_records(piece.candidates if cuts else 0)  # of all its trees
        self.lp = new_relaxation(piece.covers, piece.weights, piece.demands, 1)
        self.lp.free[:], self.lp.open[:], self.lp.needs[:] = 1, 1, self.needs
        is_wide = piece.candidates > _LONG * piece.demands
        is_long = is_wide and piece.arcs > _LONG_ARCS
        self._core = Core(piece) if is_long else None
        if multipliers is None:
            shares = (piece.weights / np.maximum(piece.covers.sizes(), 1))[piece.options.items]
            multipliers = np.minimum.reduceat(shares, piece.options.starts[:-1])
            if piece.unweighted and not is_long:
                self.lp.values[:] = self.needs.sum() / piece.arcs  # exact if regular
        self.lp.multipliers[:] = multipliers
        self.ceiling: float = math.inf  # its rows may hold only for solutions below this
        self._bound, self._reduced = 0, np.zeros(piece.candidates, np.int64)
        self._latest = np.zeros(1, np.int64)
        self._history: list[float] = []  # the bound after each round
        if is_long:  # the first core needs reduced costs
            _advance(self.lp, 0.0, 0, self._latest)

    @property
    def bound(self) -> float:
        return math.ldexp(self._bound, -self.lp.shift)

    @property
    def whole_bound(self) -> int:
        """The Lagrangian bound, rounded up in integers."""
        return int(min(-((-self._bound << 64) >> (64 + self.lp.shift)), self.ceiling))

    def unfixed(self, upper: int) -> Array:
        """Reduced-cost fixing: a mask of the candidates that a solution below `upper` may have."""
        room = ((upper - 1) << 64) >> (64 - self.lp.shift)
        return np.maximum(self._reduced, 0) <= min(room - self._bound, 2**62)

    def core_problem(self, per_demand: int) -> Array:
        """The core problem: each demand's options of least reduced cost, and all with a value."""
        return cheapest(self.piece, self._reduced, per_demand) | (self.lp.values > 0)

    def part(self, candidates: Array, needs: Array) -> tuple["Root", Array]:
        """A root for the open demands, with these multipliers, and its candidates.

        They are those of the given mask that cover one of the demands.
        """
        picked, options = np.flatnonzero(needs > 0), self.piece.options
        useful = np.zeros_like(candidates)
        useful[csr.picked(options, picked).items] = True
        kept = np.flatnonzero(useful & candidates)
        part = Root(
            self.piece.restrict(kept, picked).needing(needs[picked]), self.lp.multipliers[picked]
        )
        part.lp.values[:] = self.lp.values[kept]
        return part, kept

    def settle(self, bounds: Bounds, tolerance: float = _TOLERANCE) -> Search:
        """Improve the multipliers until they move the bound by only a small part of the gap."""
        history = self._history
        while len(history) < _MOST_ROUNDS and not bounds.closed:
            recent = history[len(history) // 2 :]
            gap = min(bounds.cutoff - self.bound, _LARGEST_GAP * self.bound)
            if len(history) >= _FIRST_ROUNDS and max(recent) - min(recent) < tolerance * gap:
                return
            setbacks = sum(later < earlier for earlier, later in pairwise(history))
            effort = self.improve(_FIRST_PENALTY / (1 + len(history) / _HALVING_ROUNDS + setbacks))
            history.append(math.ldexp(int(self._latest[0]), -self.lp.shift))
            bounds.prove(self.whole_bound)
            yield effort

    def improve(self, penalty_scale: float, sweeps: int = _SWEEPS) -> float:
        """One round. Returns its effort."""
        lp, bound, effort = self.lp, self._latest, 0.0
        if self._core:
            small, members = self._core.next(lp)
            for _ in range(_CORE_ROUNDS):
                effort += _round(small, _CORE_PENALTY * penalty_scale, sweeps, bound)
            lp.values[members], lp.multipliers[:], sweeps = small.values, small.multipliers, 0
        effort += _round(lp, penalty_scale, sweeps, bound)  # only this bound holds for the piece
        if bound[0] > self._bound:
            self._bound, self._reduced[:] = int(bound[0]), lp.reduced
        return effort


def _round(lp: Relaxation, penalty_scale: float, sweeps: int, bound: Array) -> float:
    _advance(lp, penalty_scale, sweeps, bound)
    entries = len(lp.covers.items) + 6 * (len(lp.values) + len(lp.multipliers))
    return _SECONDS_PER_ROUND + _SECONDS_PER_ENTRY * entries * (sweeps + 2)


@kernel
def _advance(lp: Relaxation, penalty_scale: float, sweeps: int, bound: Array) -> None:
    if sweeps:
        set_penalties(lp, zeros(lp.multipliers) + penalty_scale)
    for _ in range(sweeps):
        sweep(lp, _DUAL_STEP)
    put(bound, 0, evaluate(lp))
