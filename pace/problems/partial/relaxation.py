"""Multipliers close to the LP's, by coordinate descent on its augmented Lagrangian.

Subgradient steps stall some tenths of a percent above the LP. This is the method of
`engines/lagrange/multipliers.py`, with two changes: a multiplier is capped by the demand's size,
and the budget is one more row. It only proposes multipliers; `lagrange.py` says what they prove.
"""

import math
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.problems.partial.lagrange import ONE, Node, tighten

_SWEEPS, _DUAL_STEP = 10, 0.5
_FIRST_PENALTY, _HALVING_ROUNDS = 8.0, 4  # the penalties' scale, and the rounds until it is halved
_IDLE_SHARE = 0.05  # in a penalty, an option of value 0 counts this much
_BUDGET_PENALTY = 0.3  # times a candidate's mean curvature, for each pick
_PROBE_PENALTIES = (1.0, 1.0, 0.5, 0.5, 0.5, 0.3, 0.3, 0.2)  # the scale in each round of a probe
_MOST_FAILURES = 8  # of probes in a row
_AWAKE = 0.95  # a candidate whose load is below this share of its charge rests for the round
_SHED = 0.9  # the matrix is cut down when less than this share of its candidates is left
_SECONDS_PER_ROUND, _SECONDS_PER_ARC = 1e-4, 2e-9


class _Rows(NamedTuple):
    """The demands, and last the budget."""

    caps: Array
    multipliers: Array
    offers: Array
    penalties: Array


class Relaxation:
    """Improves a root's multipliers in place, and drops what reduced-cost fixing rules out."""

    def __init__(self, root: Node, bounds: Bounds) -> None:
        self._root, self._bounds, self._rounds = root, bounds, 0
        caps, own = np.append(root.sizes, np.inf), np.append(root.multipliers / ONE, root.rate)
        self._rows = _Rows(caps, own, np.zeros_like(own), np.zeros_like(own))
        self._values = np.zeros(root.demands.instance.candidates)
        self._shed()

    def ranking(self) -> Array:
        """The root's candidates: those that the LP uses most, then those of least reduced cost."""
        values = self._values[self._root.candidates]
        return self._root.candidates[np.lexsort((-values, self._root.penalties * (values == 0)))]

    def refine(self, rounds: int) -> Search:
        for _ in range(rounds):
            scale = _FIRST_PENALTY / (1 + self._rounds / _HALVING_ROUNDS)
            self._rounds += 1
            yield from self._improve(self._rows, self._values, scale, -1)

    def probe(self) -> Search:
        """Probing: multipliers for a forced candidate often rule out it and its neighbours.

        The least likely go first, and it ends when it no longer succeeds.
        """
        failures = 0
        for candidate in self.ranking()[::-1].tolist():
            if failures >= _MOST_FAILURES:
                return
            if not self._is_open(candidate):
                continue
            rows, values = (
                self._rows._replace(multipliers=self._rows.multipliers.copy()),
                self._values.copy(),
            )
            values[candidate] = 1
            for scale in _PROBE_PENALTIES:
                if self._is_open(candidate):
                    yield from self._improve(rows, values, scale, candidate)
            failures = failures + 1 if self._is_open(candidate) else 0

    def _is_open(self, candidate: int) -> bool:
        return candidate in self._root.candidates

    def _improve(self, rows: _Rows, values: Array, scale: float, forced: int) -> Search:
        """One round, in which a candidate may be forced, or -1."""
        if len(self._root.candidates) < _SHED * len(self._names):
            self._shed()
        own, scratch = values[self._names], np.zeros((2, len(self._names)))
        place = int(np.searchsorted(self._names, forced)) if forced >= 0 else -1
        work = _round(self._covers, self._shares, rows, own, scratch, scale, place)
        values[self._names] = own
        self._root.set_multipliers(rows.multipliers[:-1])
        yield _SECONDS_PER_ROUND + _SECONDS_PER_ARC * work
        yield from tighten(self._root, self._bounds)

    def _shed(self) -> None:
        demands, self._names = self._root.demands, self._root.candidates
        self._covers = csr.picked(demands.instance.covers, self._names)
        self._shares = (demands.costs[self._names] / demands.budget).astype(float)


@kernel
def _round(
    covers: Csr,
    shares: Array,
    rows: _Rows,
    values: Array,
    scratch: Array,
    scale: float,
    forced: int,
) -> int:
    """Returns the arcs visited."""
    curvatures, resting, budget, work = scratch[0], scratch[1], len(rows.multipliers) - 1, 0
    _set_penalties(covers, shares, rows, values, curvatures, scale)
    for _ in range(_SWEEPS):
        for candidate in range(len(values)):
            if resting[candidate]:
                continue
            charge, load = shares[candidate] * max(rows.offers[budget], 0), 0.0
            for demand in row(covers, candidate):
                load += min(max(rows.offers[np.uint32(demand)], 0), rows.caps[np.uint32(demand)])
            moved = values[candidate] + (load - charge) / curvatures[candidate]
            moved = min(max(moved, 1.0 * (candidate == forced)), 1)
            change, values[candidate] = moved - values[candidate], moved
            resting[candidate] = not moved and load < _AWAKE * charge
            work += row_size(covers, candidate) * (1 + (change != 0))
            if change:
                rows.offers[budget] += change * shares[candidate] * rows.penalties[budget]
                for demand in row(covers, candidate):
                    rows.offers[demand] -= change * rows.penalties[demand]
        for index in range(budget + 1):
            premium = rows.offers[index] - rows.multipliers[index]
            multiplier = min(
                max(rows.multipliers[index] + _DUAL_STEP * premium, 0), rows.caps[index]
            )
            rows.multipliers[index], rows.offers[index] = multiplier, multiplier + premium
    return work + 3 * len(covers.items) + 2 * _SWEEPS * budget


@helper
def _set_penalties(
    covers: Csr, shares: Array, rows: _Rows, values: Array, curvatures: Array, scale: float
) -> None:
    budget, spent, bend, fees = len(rows.multipliers) - 1, 0.0, 0.0, 0.0
    for demand in range(budget):
        rows.offers[demand], rows.penalties[demand] = (
            1,
            0,
        )  # for now: what it lacks, and its options
    for candidate, value in enumerate(values):
        spent, fees = spent + value * shares[candidate], fees + shares[candidate]
        for demand in row(covers, candidate):
            rows.offers[demand] -= value
            rows.penalties[demand] += 1 if value > 0 else _IDLE_SHARE
    for demand in range(budget):
        penalty = scale * rows.caps[demand] / math.sqrt(max(rows.penalties[demand], 1))
        rows.penalties[demand] = penalty
        rows.offers[demand] = rows.multipliers[demand] + penalty * rows.offers[demand]
    for candidate in range(len(values)):
        curvatures[candidate] = 1e-9
        for demand in row(covers, candidate):
            curvatures[candidate] += rows.penalties[demand]
        bend += curvatures[candidate]
    rows.penalties[budget] = penalty = _BUDGET_PENALTY * bend / max(fees, 1)
    rows.offers[budget] = rows.multipliers[budget] + penalty * (spent - 1)
    for candidate, share in enumerate(shares):
        curvatures[candidate] += penalty * share * share
