"""Simulated annealing for maximum coverage, with heat-bath moves.

A step lifts a random pick and puts one back, each candidate with a probability in proportion to
exp(gain / temperature). That is the highest gain after adding Gumbel noise, so a step is one
vectorised pass. As in vertex weighting, each pick has a *slot*, and a matrix says what each
candidate *saves* of the demands that only this slot covers.

With costs, a gain counts less what the money would bring elsewhere, and a slot may stay empty.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import below, stream
from pace.core.instance import Instance

_LARGEST = 2**26  # of a gain, so that 32 bits hold it with its noise
_NOISE = 2**15  # different places at which a step may start to read the noise
_TEMPERATURES = 30  # of a run
_STEPS_PER_CALL = 5000
_SECONDS_PER_ARC, _SECONDS_PER_CANDIDATE, _SECONDS_PER_CALL = 1e-9, 3e-10, 1e-4


class _Chain(NamedTuple):
    covers: Csr  # candidate 0 covers nothing, and the others are in the order of their costs
    options: Csr
    costs: Array
    worth: Array
    picks: Array  # by slot
    best: Array
    counts: Array  # demand -> the picks that cover it
    owners: Array  # the exclusive or of their slots
    gains: Array  # candidate -> the uncovered worth that it covers, less its charge
    saved: Array
    tally: Array
    rng: Array


class Annealer:
    def __init__(
        self, piece: Instance, worth: Array, budget: int, rate: float, slots: int, seed: int
    ) -> None:
        """`rate` is the worth that a unit of cost is good for."""
        self._order, self._budget = np.argsort(piece.weights, kind="stable"), budget
        rows = csr.picked(piece.covers, self._order)
        covers = Csr(np.append(np.int32(0), rows.starts), rows.items)
        loads = np.bincount(covers.owners(), worth[covers.items], covers.height)
        self._scale = _LARGEST / max(loads.max(), 1)
        own = (worth * self._scale).astype(np.int32)
        costs = np.append(0, piece.weights[self._order])
        charges = np.minimum(costs * (rate * self._scale), _LARGEST)
        gains = np.bincount(covers.owners(), own[covers.items], covers.height) - charges
        self._chain = _Chain(
            covers=covers,
            options=csr.transpose(covers, piece.demands),
            costs=costs,
            worth=own,
            picks=np.zeros(slots, np.int32),
            best=np.zeros(slots, np.int32),
            counts=np.zeros(piece.demands, np.int32),
            owners=np.zeros(piece.demands, np.int32),
            gains=gains.astype(np.int32),
            saved=np.zeros((slots, covers.height), np.int32),
            tally=np.zeros(1, [(name, np.int64) for name in ("cost", "covered", "most", "work")]),
            rng=stream(seed),
        )
        self._gumbel = np.random.default_rng(seed).gumbel(size=covers.height + _NOISE)

    def run(
        self, start: Array, heats: tuple[float, float], steps: int
    ) -> Generator[float, None, Array]:
        """The best picks in the colder half of a run, whose temperature falls through `heats`."""
        chain, places = self._chain, 1 + csr.positions(self._order, len(self._order))[start]
        _move_to(chain, csr.int32(np.pad(places, (0, len(chain.picks)))[: len(chain.picks)]))
        for index, heat in enumerate([*np.geomspace(*heats, _TEMPERATURES), heats[1] / 4]):
            noise = (self._gumbel * min(heat * self._scale, _LARGEST)).astype(np.int32)
            if index <= _TEMPERATURES // 2:
                chain.tally["most"] = -1
            for done in range(0, total := 1 + steps // _TEMPERATURES, _STEPS_PER_CALL):
                chain.tally["work"], count = 0, min(total - done, _STEPS_PER_CALL)
                _advance(chain, self._budget, noise, count)
                effort = _SECONDS_PER_CALL + _SECONDS_PER_CANDIDATE * count * len(chain.gains)
                yield effort + _SECONDS_PER_ARC * int(chain.tally["work"][0])
        return np.unique(self._order[chain.best[chain.best > 0] - 1])


@kernel
def _move_to(chain: _Chain, picks: Array) -> None:
    for slot, pick in enumerate(picks):
        _replace(chain, slot, pick)


@kernel
def _advance(chain: _Chain, budget: int, noise: Array, steps: int) -> None:
    tally = chain.tally[0]
    for _ in range(steps):
        slot = below(chain.rng, len(chain.picks))
        left = budget - tally.cost + chain.costs[chain.picks[slot]]
        pick = _drawn(
            chain.gains,
            chain.saved[slot],
            noise,
            below(chain.rng, _NOISE),
            _paid(chain.costs, left),
        )
        if pick != chain.picks[slot]:
            _replace(chain, slot, pick)
        if tally.covered > tally.most:
            tally.most = tally.covered
            for slot, pick in enumerate(chain.picks):
                chain.best[slot] = pick


@inline
def _paid(costs: Array, money: int) -> int:
    """How many of the candidates cost no more."""
    low, high = 1, len(costs)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if costs[middle] <= money else (low, middle)
    return low


@helper
def _drawn(gains: Array, saved: Array, noise: Array, offset: int, count: int) -> int:
    best = np.int64(-(2**62))
    for candidate in range(count):
        at = np.uint64(candidate)
        score = np.int32(gains[at] + saved[at] + noise[np.uint64(offset + candidate)])
        best = max(best, np.int64(score) << 32 | candidate)
    return int(best & 0xFFFFFFFF)


@helper
def _replace(chain: _Chain, slot: int, pick: int) -> None:
    """Put a pick in a slot. Both rows ascend, so a merge skips the demands that they share."""
    old, new = row(chain.covers, chain.picks[slot]), row(chain.covers, pick)
    chain.tally[0].cost += chain.costs[pick] - chain.costs[chain.picks[slot]]
    chain.tally[0].work += 2 * (len(old) + len(new))
    chain.picks[slot], leaving, coming = pick, 0, 0
    while leaving < len(old) or coming < len(new):
        if coming == len(new) or (leaving < len(old) and old[leaving] < new[coming]):
            _recount(chain, old[leaving], slot, -1)
            leaving += 1
        elif leaving == len(old) or new[coming] < old[leaving]:
            _recount(chain, new[coming], slot, 1)
            coming += 1
        else:
            leaving, coming = leaving + 1, coming + 1


@inline
def _recount(chain: _Chain, demand: int, slot: int, change: int) -> None:
    others = chain.counts[demand] - (change < 0)
    owner = chain.owners[demand] ^ (slot * (change < 0))
    chain.counts[demand], chain.owners[demand] = others + (change > 0), chain.owners[demand] ^ slot
    amount = np.int32(change * chain.worth[demand])
    if others == 0:
        chain.tally[0].covered += amount
        gains, saved = chain.gains, chain.saved[slot]
        for option in row(chain.options, demand):
            gains[np.uint32(option)] -= amount
            saved[np.uint32(option)] += amount
    elif others == 1:
        saved = chain.saved[owner]
        for option in row(chain.options, demand):
            saved[np.uint32(option)] -= amount
    chain.tally[0].work += row_size(chain.options, demand) * (others < 2)
