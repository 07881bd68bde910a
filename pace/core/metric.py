"""Distances from sites to clients, whatever they come from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.inputs import Origin


class Pairs(NamedTuple):
    clients: Array
    sites: Array
    lengths: Array

    def where(self, mask: Array) -> "Pairs":
        return Pairs(self.clients[mask], self.sites[mask], self.lengths[mask])

    @staticmethod
    def joined(parts: Sequence["Pairs"]) -> "Pairs":
        none = Pairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
        return Pairs(*map(np.concatenate, zip(none, *parts, strict=True)))


class Side(NamedTuple):
    """The sites, or the clients."""

    names: Sequence[Hashable]
    coordinates: Array | None = None  # x and y, or longitude and latitude
    column: Callable[[str], Mapping[int, Any]] | None = None  # reads a further one, by its name


class Metric(ABC):
    """Each pair has one distance, which is the same float from whichever method it comes.

    Sites and clients go by their indices. Without a route, the distance is infinite.
    """

    sites: Side
    clients: Side
    whole = False  # whether all distances are integers
    complete = True  # whether it has every client, even one without a route
    geographic = False
    directed = True
    unit: Any = None  # `pace.formats.options.Unit`, if it is known
    origin = Origin("")

    @abstractmethod
    def pairs(self, radius: float, clients: Array, sites: Array | None = None) -> Iterator[Pairs]:
        """The pairs within the radius, in batches of moderate size."""

    @abstractmethod
    def nearest(self, sites: Array) -> tuple[Array, Array]:
        """For each client, its nearest of these sites or -1, and the distance."""

    def count(self, radius: float, clients: Array) -> int:
        """About how many pairs these clients have."""
        return sum(len(batch.sites) for batch in self.pairs(radius, clients))

    def undominated(self, radius: float, clients: Array, sites: Array) -> Array | None:
        """Some of the sites. What another one reaches of these clients, one of them reaches too.

        None if they cannot be found without listing the pairs.
        """
        return None

    def centred(self, fixed: Array, sites: Array, clients: Array, sharpness: float) -> Array:
        """In place of each site, one that may bring the farthest of these clients closer.

        The distances count alike as long as they differ by less than a part in `sharpness`.
        """
        return sites

    def shown(self, distance: float) -> int | float:
        return int(distance) if self.whole and distance < np.inf else float(distance)

    def unserved(self) -> tuple[Array, Array]:
        """The nearest among no sites."""
        size = len(self.clients.names)
        return np.full(size, -1, np.int32), np.full(size, np.inf)
