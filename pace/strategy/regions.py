"""Large-neighbourhood search: frees a region of the best solution and solves it exactly.

A region is a ball around a random candidate, as large as elimination finishes in a few
milliseconds. An equally good answer replaces the old one too, so the solution drifts.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.containers import IndexSet, add, clear, members, new_set
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance, from_options
from pace.core.report import Report
from pace.engines import elimination
from pace.reduce.local import apply_local_rules
from pace.reduce.trail import Trail
from pace.strategy.thresholds import REGION_ARCS, REGION_SECONDS, REGION_WIDTH
from pace.structure.decomposition import decomposition
from pace.structure.graphs import primal_graph, primal_size
from pace.structure.min_degree import min_degree_order

_FIRST_SIZE = 200.0  # candidates
_SECONDS_PER_REGION = 8e-4
_SECONDS_PER_ARC = 4e-7
_SECONDS_PER_READ = 3e-9


class _Region(NamedTuple):
    chosen: Array  # the current solution, as a mask of the whole piece
    free: IndexSet
    touched: IndexSet  # the demands of the free candidates
    options: Csr  # of those that no other chosen candidate covers, among the free ones


class Regions:
    """Adapts their size to what elimination finishes. They spread through sets up to `widest`."""

    def __init__(self, candidates: int, seed: int, widest: int = 2**31) -> None:
        self._rng, self._size, self._widest = np.random.default_rng(seed), _FIRST_SIZE, widest
        self.chosen, self._free = np.zeros(candidates, np.bool_), new_set(candidates)

    def work_on(self, piece: Instance) -> None:
        options = Csr(np.zeros(piece.demands + 1, np.int32), np.empty(piece.arcs, np.int32))
        self._piece = piece
        self._region = _Region(self.chosen, self._free, new_set(piece.demands), options)

    def centre(self) -> int:
        return int(self._rng.integers(self._piece.candidates))

    def choose_again(self, centre: int) -> tuple[int, float]:
        """Returns the change of cost, and the effort."""
        piece, chosen = self._piece, self.chosen
        free, part = self._cut_out(centre)
        best, seconds = _solve(part)
        growth = 1.03 if seconds < REGION_SECONDS else 0.93
        self._size = max(min(self._size * growth, piece.candidates), 8)
        read = self._region.touched.size[0] * piece.arcs / piece.demands
        effort = _SECONDS_PER_REGION + _SECONDS_PER_ARC * part.arcs + _SECONDS_PER_READ * read
        if best is None:
            return 0, effort
        change = part.cost(best) - part.cost(chosen[free])
        chosen[free] = False
        chosen[free[best]] = True
        return change, effort + seconds

    def _cut_out(self, centre: int) -> tuple[Array, Instance]:
        """The free candidates in random order, which breaks ties at random, and their instance."""
        piece, region = self._piece, self._region
        demands = _grow(piece, region, centre, int(self._size), self._widest)
        free = region.free.items[: region.free.size[0]]
        starts = region.options.starts[: demands + 1]
        renamed = self._rng.permutation(len(free)).astype(np.int32)
        shuffled = np.empty_like(free)
        shuffled[renamed] = free
        options = Csr(starts, renamed[region.options.items[: starts[-1]]])
        return shuffled, from_options(options, len(free), weights=piece.weights[shuffled])


def search(piece: Instance, bounds: Bounds, seed: int) -> Search:
    """Improve the best solution for ever. If another engine does, go on from there."""
    regions, cost = Regions(piece.candidates, seed), bounds.upper + 1
    regions.work_on(piece)
    while True:
        if bounds.upper < cost:
            regions.chosen[:], cost = False, bounds.upper
            regions.chosen[bounds.best] = True
        effort = 0.0
        while effort < 2e-8 * piece.arcs:  # handing over a solution takes linear time
            change, spent = regions.choose_again(regions.centre())
            cost, effort = cost + change, effort + spent
        if cost < bounds.upper:
            bounds.offer(np.flatnonzero(regions.chosen))
        yield effort


def _solve(part: Instance) -> tuple[Array | None, float]:
    """An optimum, or None if it would take too long, and the effort of elimination."""
    if part.arcs > REGION_ARCS:
        return None, np.inf
    rest, step = apply_local_rules(part, Budget(), Report())
    trail = Trail([step])
    if not rest.demands:
        return trail.lift(np.empty(0, np.int64)), 0.0
    graph = primal_graph(rest) if primal_size(rest) < 100 * rest.arcs else None
    if graph is None or (order := min_degree_order(graph, REGION_WIDTH)) is None:
        return None, np.inf
    tree, bounds = decomposition(graph, order), Bounds(rest, np.arange(rest.candidates))
    seconds = elimination.estimate(rest, tree).seconds
    if seconds > 8 * REGION_SECONDS:
        return None, seconds
    Budget().spend_on(elimination.search(rest, bounds, tree))
    return trail.lift(bounds.best), seconds


@kernel
def _grow(piece: Instance, region: _Region, centre: int, size: int, widest: int) -> int:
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
                    if free.size[0] < size and row_size(piece.options, demand) <= widest:
                        add(free, option)
        head += 1
    count, (starts, items) = 0, region.options
    for demand in members(touched):
        end, covered = starts[count], False
        for option in row(piece.options, demand):
            if free.place[option] >= 0:
                items[end], end = free.place[option], end + 1
            else:
                covered |= region.chosen[option]
        if not covered:
            count += 1
            starts[count] = end
    return count
