"""The clients that are known to matter, and their covering instance for any radius."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.instance import Instance, from_options
from pace.core.metric import Metric, Pairs
from pace.distances.reach import mean_reach
from pace.strategy import thresholds

_SAMPLE = 16  # clients, from which the size of all balls is estimated
_MOST_PAIRS = 10**7  # up to which all clients join, once many have


class Cover(NamedTuple):
    """What the free sites must do."""

    instance: Instance
    sites: Array  # of its candidates, in ascending order
    beyond: float  # no radius between this one and that gives another instance


class KnownClients:
    def __init__(self, metric: Metric, free: Array, served: Array) -> None:
        """`served` has each client's distance from the included sites."""
        self._metric, self._free, self._served = metric, free, served
        self._known = np.zeros(len(served), np.bool_)
        self._listed = np.zeros(len(served), np.bool_)
        self._pairs, self._limit = Pairs.joined([]), 0.0  # of the listed clients
        self._ball, self._ball_at = 0.0, -1.0

    def __len__(self) -> int:
        return int(np.count_nonzero(self._known))

    @property
    def members(self) -> Array:
        return np.flatnonzero(self._known)

    def learn(self, clients: Array) -> None:
        self._known[clients] = True

    def ball(self, radius: float) -> float:
        """About how many sites reach a client."""
        if not 0.8 * self._ball_at <= radius <= 1.25 * self._ball_at:
            self._ball, self._ball_at = mean_reach(self._metric, radius, _SAMPLE), radius
        return self._ball

    def cover(self, radius: float, most: float) -> Cover:
        """No radius above `most` is of interest any more."""
        metric, size = self._metric, len(self._known)
        if len(self) > thresholds.LAZY_SHARE * size and size * self.ball(radius) < _MOST_PAIRS:
            self._known[:] = True
        clients = np.flatnonzero(self._known & (self._served > radius))
        sites = None
        if self.ball(radius) > thresholds.CENTER_BALL:
            sites = metric.undominated(radius, clients, self._free)
        if sites is None:
            pairs = self._listed_pairs(most)
            beyond = pairs.lengths.min(where=pairs.lengths > radius, initial=most)
            beyond = self._served[clients].min(initial=beyond)
            pairs = pairs.where((pairs.lengths <= radius) & (self._served[pairs.clients] > radius))
        else:
            pairs = Pairs.joined(list(metric.pairs(radius, clients, sites)))
            beyond = np.nextafter(radius, np.inf)
        used = np.zeros(len(metric.sites.names), np.bool_)
        used[pairs.sites] = True
        sites = np.flatnonzero(used)
        owners = csr.positions(clients, size)[pairs.clients]
        options = csr.from_pairs(owners, csr.positions(sites, len(used))[pairs.sites], len(clients))
        return Cover(from_options(options, len(sites)), sites, float(beyond))

    def _listed_pairs(self, most: float) -> Pairs:
        if most < self._limit:
            self._pairs = self._pairs.where(self._pairs.lengths <= most)
        self._limit, new = most, np.flatnonzero(self._known & ~self._listed)
        if len(new):
            free = None if len(self._free) == len(self._metric.sites.names) else self._free
            self._pairs = Pairs.joined([self._pairs, *self._metric.pairs(most, new, free)])
            self._listed[new] = True
        return self._pairs
