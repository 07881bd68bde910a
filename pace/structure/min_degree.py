"""The minimum-degree elimination order, in linear time for a bounded width.

A hash set answers whether two vertices are adjacent, so a hub's list is read only once: when
the hub itself is eliminated.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import scramble
from pace.core.budget import Budget

_DONE, _TOO_WIDE, _FULL = range(3)
_STEPS_PER_SLICE = 20_000
_MOST_ARCS = 2**28  # at 16 bytes each


class _Filling(NamedTuple):
    """A graph that gains edges and loses vertices."""

    edges: Array  # open addressing; 0 is free
    first: Array  # vertex -> its latest arc, or -1
    following: Array  # arc -> the next of the same vertex
    target: Array
    degree: Array  # -1 once eliminated
    arcs: Array  # their number


class _Queue(NamedTuple):
    """A circular list of vertices per degree. The heads come after the vertices."""

    before: Array
    after: Array


def min_degree_order(graph: Csr, max_width: int, budget: Budget | None = None) -> Array | None:
    """An elimination order of at most this width, or None if the heuristic finds none in time."""
    size = graph.height
    if len(graph.items) > 2 * max_width * size:
        return None
    order = np.empty(size, np.int32)
    room = 3 * len(graph.items) + 64
    while room <= _MOST_ARCS:
        filling = _Filling(
            edges=np.zeros(1 << (room - 1).bit_length(), np.int64),
            first=np.full(size, -1, np.int32),
            following=np.empty(room, np.int32),
            target=np.empty(room, np.int32),
            degree=np.zeros(size, np.int32),
            arcs=np.zeros(1, np.int64),
        )
        links = np.arange(size + max_width + 1, dtype=np.int32)
        bag = np.empty(max_width, np.int32)
        queue, outcome = _Queue(links, links.copy()), _DONE
        _enter(graph, filling, queue)
        for first in range(0, size, _STEPS_PER_SLICE):
            if budget and budget.expired:
                return None
            steps = order[first : first + _STEPS_PER_SLICE]
            if (outcome := _eliminate_next(filling, queue, bag, steps)) != _DONE:
                break
        if outcome != _FULL:
            return order if outcome == _DONE else None
        room *= 3
    return None


@kernel
def _enter(graph: Csr, filling: _Filling, queue: _Queue) -> None:
    size = len(filling.degree)
    for vertex in range(size):
        for other in row(graph, vertex):
            if other > vertex:
                _connect(filling, vertex, other)
        _requeue(queue, vertex, size + filling.degree[vertex])


@kernel
def _eliminate_next(filling: _Filling, queue: _Queue, bag: Array, order: Array) -> int:
    size, max_width = len(filling.degree), len(bag)
    for step in range(len(order)):
        head = size
        while head <= size + max_width and queue.after[head] == head:
            head += 1
        if head > size + max_width:
            return _TOO_WIDE
        if filling.arcs[0] + (head - size) ** 2 > len(filling.target):
            return _FULL
        order[step] = queue.after[head]
        _requeue(queue, order[step], len(queue.after))
        for index in range(_eliminate(filling, order[step], bag)):
            _requeue(queue, bag[index], size + filling.degree[bag[index]])
    return _DONE


@helper
def _eliminate(filling: _Filling, vertex: int, bag: Array) -> int:
    """Make a clique of the vertex's neighbours, list them in `bag` and return their number."""
    filling.degree[vertex] = -1
    count, arc = 0, filling.first[vertex]
    while arc >= 0:
        other, arc = filling.target[arc], filling.following[arc]
        if filling.degree[other] >= 0:
            filling.degree[other] -= 1
            for index in range(count):
                _connect(filling, bag[index], other)
            bag[count] = other
            count += 1
    return count


@inline
def _connect(filling: _Filling, one: int, other: int) -> None:
    key, mask = min(one, other) << 32 | max(one, other), len(filling.edges) - 1
    slot = np.int64(scramble(key)) & mask
    while filling.edges[slot] and filling.edges[slot] != key:
        slot = (slot + 1) & mask
    if not filling.edges[slot]:
        filling.edges[slot] = key
        _add_arc(filling, one, other)
        _add_arc(filling, other, one)


@inline
def _add_arc(filling: _Filling, tail: int, head: int) -> None:
    arc = filling.arcs[0]
    filling.target[arc], filling.following[arc] = head, filling.first[tail]
    filling.first[tail] = arc
    filling.degree[tail] += 1
    filling.arcs[0] += 1


@inline
def _requeue(queue: _Queue, vertex: int, head: int) -> None:
    """Move the vertex to the end of a list, or to none if there is no such head."""
    before, after = queue.before[vertex], queue.after[vertex]
    queue.after[before], queue.before[after] = after, before
    queue.before[vertex] = queue.after[vertex] = vertex
    if head < len(queue.after):
        last = queue.before[head]
        queue.before[vertex], queue.after[vertex] = last, head
        queue.after[last] = queue.before[head] = vertex
