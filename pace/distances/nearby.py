"""Kernels for very many points in space, where a KD-tree is too slow or lists too much."""

import math
from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, Word, words_for
from pace.compiled.jit import Array, helper, inline, kernel

FEW_SITES = 48  # up to here, trying each is faster than a KD-tree
_STEPS, _LONGEST_MOVE = 80, 2.0  # of the descent; the second in units of its softness
_NEGLIGIBLE = 12.0  # a client whose term is this many powers of e below the largest
_BLOCK = 512  # sites that are compared with each other
_LEAST_GAIN = 0.9  # another pass follows one that leaves less than this share of the sites


def two_nearest(clients: Array, sites: Array) -> tuple[Array, Array, Array]:
    """For each client: the place of its nearest site, that distance, and the second least.

    The clients come as a row for each axis.
    """
    size = clients.shape[1]
    places, (first, second) = np.zeros(size, np.int64), np.full((2, size), np.inf)
    _two_nearest(np.ascontiguousarray(clients), sites, places, first, second)
    return places, np.sqrt(first, out=first), np.sqrt(second, out=second)


@kernel
def _two_nearest(clients: Array, sites: Array, places: Array, first: Array, second: Array) -> None:
    for start in range(0, len(places), _BLOCK):  # the innermost loop is vectorised
        for site in range(len(sites)):
            x, y, z = sites[site, 0], sites[site, 1], sites[site, 2]
            for step in range(min(_BLOCK, len(places) - start)):
                at = np.uint64(start + step)
                square, least = _square_to(clients, at, x, y, z), first[at]
                places[at] += (site - places[at]) * (square < least)
                first[at], second[at] = min(least, square), min(second[at], max(least, square))


@inline
def _square_to(axes: Array, at: Word, x: float, y: float, z: float) -> float:
    x, y, z = x - axes[0, at], y - axes[1, at], z - axes[2, at]
    return x * x + y * y + z * z


@inline
def _square(points: Array, one: int, others: Array, other: int) -> float:
    x, y = points[one, 0] - others[other, 0], points[one, 1] - others[other, 1]
    z = points[one, 2] - others[other, 2]
    return x * x + y * y + z * z


def centred(clients: Array, fixed: Array, centres: Array, sharpness: float) -> Array:
    """Move the centres so that the farthest client comes closer, to a local minimum.

    It is gradient descent on log(sum of exp(sharpness * distance)), a smooth form of the largest
    distance, with Barzilai-Borwein step lengths.
    """
    axes = clients.T.copy()
    if not (unit := two_nearest(axes, np.vstack((centres, fixed)))[1].max()):
        return centres
    softness = unit / sharpness
    best, least, length = centres, math.inf, softness
    move, last_slope = np.zeros((2, *centres.shape))
    for _ in range(_STEPS):
        places, spans, _ = two_nearest(axes, both := np.vstack((centres, fixed)))
        rim = np.flatnonzero(spans > max((most := spans.max()) - _NEGLIGIBLE * softness, 0))
        if not len(rim):
            return centres
        places, shares = places[rim], np.exp((spans[rim] - most) / softness)
        if (value := most + softness * math.log(shares.sum())) < least:
            best, least = centres, value
        pulls = (both.T[:, places] - axes[:, rim]) * (shares / shares.sum() / spans[rim])
        slope = np.transpose([np.bincount(places, pull, len(both)) for pull in pulls])[: len(best)]
        if (bend := (move * (slope - last_slope)).sum()) > 0:
            length = (move * move).sum() / bend
        move = -slope * min(length, _LONGEST_MOVE * softness / (np.abs(slope).max() + 1e-12))
        centres, last_slope = centres + move, slope
    return best


class _Sieve(NamedTuple):
    space: Array  # of all sites
    clients: Array
    pivot: Array  # the middle of the block
    crossing: Array  # the clients that reach some sites of the block, but not all; by axis
    front: Array  # the block's sites that none has dominated so far ...
    reached: Array  # ... and a bitset of crossing clients for each


def undominated(space: Array, sites: Array, clients: Array, reach: tuple[float, float]) -> Array:
    """Drop sites that reach no client which some other site does not reach too.

    The sites come with neighbours together, so that nearly all are dominated within their block.
    A client between the two figures of `reach` may be reached or not, so such a site just stays.
    """
    sieve = _Sieve(
        space,
        clients,
        np.empty((1, 3)),
        np.empty((3, len(clients))),
        np.empty(_BLOCK, np.int64),
        np.empty((_BLOCK, words_for(len(clients))), np.uint64),
    )
    sites = sites.astype(np.int64)
    while (count := _sift(sieve, sites, *reach)) < _LEAST_GAIN * len(sites):
        sites = sites[:count]
    return sites[:count]


@kernel
def _sift(sieve: _Sieve, sites: Array, inner: float, outer: float) -> int:
    """Move the sites that stay to the front, and count them."""
    kept = 0
    for start in range(0, len(sites), _BLOCK):
        end, size = min(start + _BLOCK, len(sites)), 0
        crossing = _list_crossing(sieve, sites, start, end, inner, outer)
        for place in range(start, end):
            sieve.front[size] = sites[place]
            if _mark_reached(sieve, size, crossing, inner * inner, outer * outer):
                size = _join_front(sieve, size, (crossing + 63) >> 6)
            else:
                sites[kept], kept = sites[place], kept + 1
        for place in range(size):
            sites[kept], kept = sieve.front[place], kept + 1
    return kept


@helper
def _list_crossing(
    sieve: _Sieve, sites: Array, start: int, end: int, inner: float, outer: float
) -> int:
    space, pivot, spread, count = sieve.space, sieve.pivot, 0.0, 0
    for axis in range(3):
        pivot[0, axis] = 0
        for place in range(start, end):
            pivot[0, axis] += space[sites[place], axis] / (end - start)
    for place in range(start, end):
        spread = max(spread, _square(pivot, 0, space, sites[place]))
    spread = 1.001 * math.sqrt(spread) + outer - inner
    for client in range(len(sieve.clients)):
        if inner - spread <= math.sqrt(_square(pivot, 0, sieve.clients, client)) <= outer + spread:
            for axis in range(3):
                sieve.crossing[axis, count] = sieve.clients[client, axis]
            count += 1
    return count


@inline
def _mark_reached(sieve: _Sieve, slot: int, crossing: int, inner: float, outer: float) -> bool:
    """Returns whether each client is surely in or surely out. The limits are squares."""
    site, is_sure = sieve.front[slot], True
    x, y, z = sieve.space[site, 0], sieve.space[site, 1], sieve.space[site, 2]
    for index in range((crossing + 63) >> 6):
        surely = maybe = EMPTY
        for step in range(min(64, crossing - 64 * index)):
            square = _square_to(sieve.crossing, np.uint64(64 * index + step), x, y, z)
            surely |= np.uint64(square < inner) << np.uint64(step)
            maybe |= np.uint64(square <= outer) << np.uint64(step)
        sieve.reached[slot, index] = surely
        is_sure &= surely == maybe
    return is_sure


@inline
def _join_front(sieve: _Sieve, size: int, words: int) -> int:
    """The site behind the front joins it, unless it is dominated. Returns the front's size."""
    for rival in range(size - 1, -1, -1):
        if _is_within(sieve.reached, size, rival, words):
            return size
    kept = 0
    for slot in range(size + 1):
        if slot == size or not _is_within(sieve.reached, slot, size, words):
            sieve.front[kept] = sieve.front[slot]
            for index in range(words):
                sieve.reached[kept, index] = sieve.reached[slot, index]
            kept += 1
    return kept


@inline
def _is_within(bitsets: Array, one: int, other: int, words: int) -> bool:
    for index in range(words):
        if bitsets[one, index] & ~bitsets[other, index]:
            return False
    return True
