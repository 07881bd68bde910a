"""Straight distances in the plane, or great circles on the Earth.

KD-trees propose the pairs, with a margin for their rounding. `_between` alone says how long one is.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import mask_of
from pace.core.metric import Metric, Pairs, Side
from pace.distances import nearby
from pace.distances.exact import decimal_scale, decimal_scales

EARTH_RADIUS = 6_371_008.8  # the mean one, in metres
_MARGIN = 1e-12  # for rounding: a share of the distance, plus on the sphere a share of its radius
_LARGEST = 2**50  # of a coordinate in steps of a decimal grid
_WIDEST = 2**31  # steps, whose squares add up exactly in 64 bits
_BATCH = 2_000_000  # pairs
_COUNTED = 50_000  # sites, which stand for all in an estimate
_SAMPLE = 200  # clients, whose pairs size the batches


class Points(Metric):
    directed = False

    def __init__(self, clients: Side, sites: Side, geographic: bool) -> None:
        self.clients, self.sites, self.geographic = clients, sites, geographic
        assert clients.coordinates is not None and sites.coordinates is not None
        both = np.concatenate([clients.coordinates, *[sites.coordinates] * (sites is not clients)])
        self._scale, both = _on_grid(both, geographic)
        # Without a common grid, two points with short decimals are still an exact distance apart.
        is_mixed = not geographic and both.dtype.kind == "f"
        scales = decimal_scales(both, _LARGEST) if is_mixed else np.empty(0)
        inexact = both[np.flatnonzero((scales > 1) & (scales < np.inf))]
        self._blur = 2 * math.ulp(np.abs(inexact).max()) if len(inexact) else 0.0
        space = _on_sphere(both / self._scale) if geographic else np.pad(both, ((0, 0), (0, 1)))
        space = space.astype(float, copy=False)
        ends = slice(len(clients.names)), slice(len(both) - len(sites.names), None)
        self._client_at, self._site_at = (both[end].T.copy() for end in ends)
        self._client_space, self._site_space = (space[end] for end in ends)
        self._client_scales, self._site_scales = (scales[end] for end in ends)

    def pairs(self, radius: float, clients: Array, sites: Array | None = None) -> Iterator[Pairs]:
        tree = self._site_tree if sites is None else _tree(self._site_space[sites])
        reach, size = self._reach(radius)[1], max(len(clients), 1)
        if len(clients) * tree.n > _BATCH:
            clients = clients[_tree(self._client_space[clients]).indices]  # neighbours together
            sample = self._client_space[clients[:: 1 + len(clients) // _SAMPLE]]
            size = 1 + _BATCH // (
                1 + tree.query_ball_point(sample, reach, return_length=True).max()
            )
        for batch in np.split(clients, range(size, len(clients), size)):
            near = _tree(self._client_space[batch]).sparse_distance_matrix(
                tree, reach, output_type="ndarray"
            )
            owners = batch[near["i"]].astype(np.int32)
            members = (near["j"] if sites is None else sites[near["j"]]).astype(np.int32)
            found = Pairs(owners, members, self._between(owners, members))
            yield found.where(found.lengths <= radius)

    def count(self, radius: float, clients: Array) -> int:
        stride = 1 + len(self._site_space) // _COUNTED
        own, sample = _tree(self._client_space[clients]), _tree(self._site_space[::stride])
        return stride * int(own.count_neighbors(sample, self._reach(radius)[1]))

    def nearest(self, sites: Array) -> tuple[Array, Array]:
        if not len(sites):
            return self.unserved()
        if self.sites is self.clients and len(sites) == len(self.sites.names):
            return np.arange(len(sites), dtype=np.int32), np.zeros(len(sites))
        sites, space = np.sort(sites), self._client_space
        if len(sites) <= nearby.FEW_SITES:
            places, first, second = nearby.two_nearest(self._client_axes, self._site_space[sites])
        else:
            # Clients in the order of a tree find its nodes in the cache.
            tree, order = _tree(self._site_space[sites]), self._client_order
            places, (first, second) = np.empty_like(order), np.empty((2, len(order)))
            spans, found = tree.query(space[order], 2)
            places[order], first[order], second[order] = found[:, 0], spans[:, 0], spans[:, 1]
        serving = sites[places].astype(np.int32)
        least = self._between(slice(None), serving)
        if len(tied := np.flatnonzero(second <= self._padded(first, 3))):
            sites = sites[np.unique(self._site_addresses[sites], return_index=True)[1]]
            tree = _tree(self._site_space[sites])
            rivals = tree.query_ball_point(space[tied], self._padded(first[tied], 3))
            sizes = np.fromiter(map(len, rivals), int)
            owners, others = np.repeat(tied, sizes), sites[np.concatenate(rivals)]
            lengths = self._between(owners, others)
            best = np.lexsort((others, lengths, owners))[np.cumsum(sizes) - sizes]
            serving[tied], least[tied] = others[best], lengths[best]
        return serving, least

    def undominated(self, radius: float, clients: Array, sites: Array) -> Array:
        order = self._site_tree.indices
        places = np.flatnonzero(mask_of(sites, len(order))[order])
        centres, reach = self._client_space[clients], self._reach(radius)
        return np.sort(order[nearby.undominated(self._ordered_sites, places, centres, reach)])

    def centred(self, fixed: Array, sites: Array, clients: Array, sharpness: float) -> Array:
        space = self._site_space
        middles = nearby.centred(self._client_space[clients], space[fixed], space[sites], sharpness)
        if self.geographic:
            middles /= np.maximum(np.linalg.norm(middles, axis=1, keepdims=True), _MARGIN)
        return self._site_tree.query(middles)[1]

    @cached_property
    def _site_tree(self) -> Any:
        return _tree(self._site_space)

    @cached_property
    def _site_addresses(self) -> Array:
        """A number that sites share if they coincide. Of these, only the first can be nearest."""
        return np.unique(self._site_at[0] + 1j * self._site_at[1], return_inverse=True)[1]

    @cached_property
    def _client_axes(self) -> Array:
        return self._client_space.T.copy()

    @cached_property
    def _ordered_sites(self) -> Array:
        return self._site_space[self._site_tree.indices]

    @cached_property
    def _client_order(self) -> Array:
        return (
            self._site_tree if self.sites is self.clients else _tree(self._client_space)
        ).indices

    def _between(self, clients: Array | slice, sites: Array) -> Array:
        (x, y), (site_x, site_y) = self._client_at, self._site_at
        across, up = x[clients] - site_x[sites], y[clients] - site_y[sites]
        if not self.geographic:
            lengths = np.sqrt(across * across + up * up) / self._scale
            return self._sharpened(lengths, clients, sites) if self._blur else lengths
        # The haversine formula, in a form that stays precise at opposite points.
        half = math.pi / 360 / self._scale
        across = np.abs(across)
        across = np.sin(np.minimum(across, 360 * self._scale - across) * half) ** 2
        up, middle = np.abs(up) * half, np.abs(y[clients] + site_y[sites]) * half
        apart = np.sin(up) ** 2 * (1 - across) + np.cos(middle) ** 2 * across
        rest = np.cos(up) ** 2 * (1 - across) + np.sin(middle) ** 2 * across
        return 2 * EARTH_RADIUS * np.arctan2(np.sqrt(apart), np.sqrt(rest))

    def _sharpened(self, lengths: Array, clients: Array | slice, sites: Array) -> Array:
        """Measure again the pairs that have a decimal grid of their own."""
        scales = np.maximum(self._client_scales[clients], self._site_scales[sites])
        pairs = np.flatnonzero(lengths < _WIDEST / scales)
        owners, scales = pairs if isinstance(clients, slice) else clients[pairs], scales[pairs]
        ends = self._client_at[:, owners], self._site_at[:, sites[pairs]]
        steps = np.subtract(*(np.rint(end * scales) for end in ends)).astype(np.int64)
        lengths[pairs] = np.sqrt((steps * steps).sum(axis=0)) / scales
        return lengths

    def _reach(self, radius: float) -> tuple[float, float]:
        """Two radii in the k-d trees' space: what is surely within this one, and what may be."""
        if self.geographic:
            span = 2 * math.sin(min(radius / EARTH_RADIUS, math.pi) / 2)
        else:
            span = min(radius * self._scale, 1e153)  # beyond all points, but its square is finite
        return max(self._padded(span, -1), 0.0), self._padded(span, 1)

    def _padded(self, span: Any, margins: int) -> Any:
        return span + margins * (_MARGIN * (span + self.geographic) + self._blur)


def _on_grid(coordinates: Array, geographic: bool) -> tuple[int, Array]:
    """A scale and the coordinates times it, which are whole if all are short decimals."""
    if not (scale := decimal_scale(coordinates, _LARGEST)) or not len(coordinates):
        return 1, coordinates
    whole = np.rint(coordinates * scale)
    if geographic:
        return scale, whole
    if np.ptp(whole, axis=0).max() < _WIDEST:
        return scale, (whole - whole.min(axis=0)).astype(np.int64)
    return 1, coordinates


def _tree(points: Array) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False)


def _on_sphere(degrees: Array) -> Array:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack((ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)))
