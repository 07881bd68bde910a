"""Distances that the user has computed: a matrix, or a table with a row for each pair."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import mask_of
from pace.core.metric import Metric, Pairs, Side


class Listed(Metric):
    """A pair that is not listed has no route. Of one that is listed twice, the shorter counts."""

    complete = False

    def __init__(self, clients: Side, sites: Side, listed: Pairs) -> None:
        self.clients, self.sites, self._listed = clients, sites, listed

    @cached_property
    def whole(self) -> bool:  # type: ignore[override]
        return bool((self._routes.lengths % 1 == 0).all())

    @cached_property
    def _routes(self) -> Pairs:
        """The routes, grouped by client."""
        clients, sites, lengths = self._listed
        kept = np.flatnonzero((clients >= 0) & (sites >= 0) & (lengths >= 0) & (lengths < np.inf))
        routes = self._listed.where(kept[np.argsort(clients[kept], kind="stable")])
        return routes._replace(lengths=routes.lengths + 0.0)  # without the sign of -0.0

    @cached_property
    def _starts(self) -> Array:
        return np.searchsorted(self._routes.clients, np.arange(len(self.clients.names) + 1))

    def pairs(self, radius: float, clients: Array, sites: Array | None = None) -> Iterator[Pairs]:
        starts, sizes = self._starts[clients], np.diff(self._starts)[clients]
        places = np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
        found = self._routes.where(places[self._routes.lengths[places] <= radius])
        yield found if sites is None else self._from(sites, found)

    def nearest(self, sites: Array) -> tuple[Array, Array]:
        routes, (serving, least) = self._from(sites, self._routes), self.unserved()
        np.minimum.at(least, routes.clients, routes.lengths)
        best = routes.where(np.flatnonzero(routes.lengths == least[routes.clients])[::-1])
        serving[best.clients] = best.sites
        return serving, least

    def _from(self, sites: Array, routes: Pairs) -> Pairs:
        return routes.where(mask_of(sites, len(self.sites.names))[routes.sites])
