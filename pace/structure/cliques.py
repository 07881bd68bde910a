"""Clique cover, greedy and iterated. A vertex's *leader* names its clique, or is -1 if alone."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, hybrid_kernel

_HUB = 1024  # a vertex of higher degree is left to the matching, which keeps the time linear
_RESTARTS = 3  # of iterated greedy, from random orders
_PATIENCE = 50  # rounds of regrouping without a gain
_MOST_ARCS = 4 * 10**7  # that the rounds from one start visit


class _Partition(NamedTuple):
    clique_of: Array
    sizes: Array
    links: Array  # clique -> the neighbours that the vertex at hand has in it


def greedy_cliques(graph: Csr, order: Array | None = None) -> Array:
    """The leaders of cliques of three or more, grown from the vertices in order, or by degree."""
    size = graph.height
    order = np.argsort(graph.sizes(), kind="stable") if order is None else order
    leader = np.full(size, -1, np.int32)
    _find_cliques(graph, order, np.zeros(size, np.int32), np.empty(size, np.int32), leader)
    return leader


def regrouped(graph: Csr, leader: Array) -> Array:
    """The fewest cliques from this start and a few fresh ones, unless all are equally large."""
    rng = np.random.default_rng(0)
    best = _iterated_greedy(graph, leader, rng)
    for _ in range(_RESTARTS if len(graph.items) <= _MOST_ARCS // _PATIENCE else 0):
        if np.ptp(np.bincount(best)):
            fresh = _iterated_greedy(graph, greedy_cliques(graph, rng.permutation(len(best))), rng)
            best = min(best, fresh, key=np.max)
    first = np.unique(best, return_index=True)[1]
    return np.where(np.bincount(best)[best] > 2, first[best], -1)


def _iterated_greedy(graph: Csr, leader: Array, rng: "np.random.Generator") -> Array:
    """Iterated greedy (Culberson, 1992): put each vertex back into the first clique that takes it.

    The old cliques come one after the other, so their number never rises. Returns the clique of
    each vertex.
    """
    size = graph.height
    names = np.where(leader < 0, np.arange(size), leader)
    clique_of = csr.int32(np.unique(names, return_inverse=True)[1])
    sizes = csr.int32(np.bincount(clique_of, minlength=size))
    state, count, last_gain = _Partition(clique_of, sizes, np.zeros_like(sizes)), size, 0
    for round_ in range(_MOST_ARCS // (len(graph.items) + 50 * size)):
        keys = (-sizes[:count], -np.arange(count), rng.random(count))[round_ % 3]
        order = np.lexsort((rng.random(size), clique_of, keys[clique_of]))
        count, before = _refill(graph, order, state), count
        last_gain = round_ if count < before else last_gain
        if round_ > last_gain + _PATIENCE:
            break
    return clique_of


@hybrid_kernel
def _refill(graph: Csr, order: Array, state: _Partition) -> int:
    clique_of, sizes, links = state.clique_of, state.sizes, state.links
    for vertex in order:
        clique_of[vertex], sizes[vertex] = -1, 0
    count = 0
    for vertex in order:
        first = count
        for other in row(graph, vertex):
            clique = clique_of[other]
            if clique >= 0:
                links[clique] += 1
                if links[clique] == sizes[clique]:
                    first = min(first, clique)
        for other in row(graph, vertex):
            links[clique_of[other]] = 0
        clique_of[vertex], count = first, max(count, first + 1)
        sizes[first] += 1
    return count


@hybrid_kernel
def _find_cliques(graph: Csr, order: Array, links: Array, clique: Array, leader: Array) -> None:
    """Grow a clique from each vertex. `links` counts a vertex's neighbours in it."""
    for first in order:
        if leader[first] >= 0 or row_size(graph, first) > _HUB:
            continue
        for other in row(graph, first):
            links[other] = leader[other] < 0 and row_size(graph, other) <= _HUB
        size = 0
        while True:
            member, rivals = _best_member(graph, first, links, size + 1)
            if member < 0 or not (size or rivals):
                break
            clique[size], size = member, size + 1
            for other in row(graph, member):
                links[other] += links[other] == size
        for other in row(graph, first):
            links[other] = 0
        for index in range(size):
            leader[clique[index]] = leader[first] = first


@helper
def _best_member(graph: Csr, first: int, links: Array, size: int) -> tuple[int, int]:
    """Of the vertices that fit, the one with most neighbours among them, and their number."""
    best, most = -1, -1
    for vertex in row(graph, first):
        if links[vertex] == size:
            fitting = 0
            for other in row(graph, vertex):
                fitting += links[other] == size
            if fitting > most:
                best, most = vertex, fitting
    return best, most
