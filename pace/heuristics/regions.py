"""Large-neighbourhood search: frees a region of the best solution and solves it exactly.

A region is a ball around a random candidate, as large as elimination finishes in a few
milliseconds. An equally good answer replaces the old one too, so the solution drifts.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.containers import IndexSet, add, clear, members, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, from_options, need_of
from pace.heuristics.exact import AIMED_EFFORT, solve_narrow

_FIRST_SIZE, _LEAST_SIZE = 200.0, 8  # candidates in a region
_GROWTH, _SHRINKING = 1.03, 0.93  # of that size, after a quick solve and after a slow one
_SECONDS_PER_OFFER = 2e-8  # of a solution, for each arc of the piece
_SECONDS_PER_REGION = 8e-4
_SECONDS_PER_ARC = 4e-7
_SECONDS_PER_READ = 3e-9  # of an arc, while a region is cut out


class _Region(NamedTuple):
    chosen: Array  # the current solution, as a mask of the whole piece
    free: IndexSet
    touched: IndexSet  # the demands of the free candidates
    options: Csr  # of those that the other chosen candidates leave open, among the free ones
    needs: Array  # what they still need


def search(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there."""
    rng = np.random.default_rng(seed)
    options = Csr(np.zeros(piece.demands + 1, np.int32), np.empty(piece.arcs, np.int32))
    chosen = np.zeros(piece.candidates, np.bool_)
    needs = np.empty(piece.demands, np.int32)
    region = _Region(chosen, new_set(piece.candidates), new_set(piece.demands), options, needs)
    size, cost = _FIRST_SIZE, bounds.upper + 1
    while True:
        if bounds.upper < cost:
            chosen[:], cost = False, bounds.upper
            chosen[bounds.best] = True
        effort = 0.0
        while effort < _SECONDS_PER_OFFER * piece.arcs:  # handing over a solution takes linear time
            free, part = _cut_out(piece, region, int(size), rng)
            best, seconds = solve_narrow(part)
            growth = _GROWTH if seconds < AIMED_EFFORT else _SHRINKING
            size = max(min(size * growth, piece.candidates), _LEAST_SIZE)
            read = region.touched.size[0] * piece.arcs / piece.demands
            effort += _SECONDS_PER_REGION + _SECONDS_PER_ARC * part.arcs + _SECONDS_PER_READ * read
            if best is not None:
                cost += part.cost(best) - part.cost(chosen[free])
                chosen[free] = False
                chosen[free[best]] = True
                effort += seconds
        if cost < bounds.upper:
            bounds.offer(np.flatnonzero(chosen))
        yield effort


def _cut_out(
    piece: Instance, region: _Region, size: int, rng: np.random.Generator
) -> tuple[Array, Instance]:
    """The free candidates in random order, which breaks ties at random, and their instance."""
    demands = _grow(piece, region, int(rng.integers(piece.candidates)), size)
    free, starts = region.free.items[: region.free.size[0]], region.options.starts[: demands + 1]
    renamed = rng.permutation(len(free)).astype(np.int32)
    shuffled = np.empty_like(free)
    shuffled[renamed] = free
    options = Csr(starts, renamed[region.options.items[: starts[-1]]])
    part = from_options(options, len(free), weights=piece.weights[shuffled])
    return shuffled, part.needing(region.needs[:demands])


@kernel
def _grow(piece: Instance, region: _Region, centre: int, size: int) -> int:
    """Free a ball of candidates, and return the number of demands that are left to them."""
    free, touched, head = region.free, region.touched, 0
    clear(free)
    clear(touched)
    add(free, centre)
    while head < free.size[0]:
        for demand in row(piece.covers, free.items[head]):
            if touched.place[demand] < 0:
                add(touched, demand)
                for option in row(piece.options, demand):
                    if free.size[0] < size:
                        add(free, option)
        head += 1
    count, (starts, items) = 0, region.options
    for demand in members(touched):
        end, missing = starts[count], need_of(piece, demand)
        for option in row(piece.options, demand):
            if free.place[option] >= 0:
                items[end], end = free.place[option], end + 1
            else:
                missing -= region.chosen[option]
        if missing > 0:
            region.needs[count], count = missing, count + 1
            starts[count] = end
    return count
