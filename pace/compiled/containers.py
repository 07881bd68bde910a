"""A set and a priority queue of small integers, for kernels."""

from typing import NamedTuple

import numpy as np

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline


class IndexSet(NamedTuple):
    """A set with constant-time changes, whose members lie side by side."""

    items: Array
    place: Array  # item -> its index in `items`, or -1
    size: Array


class Heap(NamedTuple):
    """A min-heap of four children per node, whose keys can change."""

    items: Array
    keys: Array  # beside `items`
    place: Array
    size: Array


def new_set(universe: int) -> IndexSet:
    return IndexSet(
        np.empty(universe, np.int32), np.full(universe, -1, np.int32), np.zeros(1, np.int64)
    )


def new_heap(universe: int) -> Heap:
    items, place, size = new_set(universe)
    return Heap(items, np.empty(universe, np.int64), place, size)


@inline
def members(indices: IndexSet) -> Array:
    return span(indices.items, 0, indices.size[0])


@inline
def add(indices: IndexSet, item: int) -> None:
    if indices.place[item] < 0:
        indices.items[indices.size[0]], indices.place[item] = item, indices.size[0]
        indices.size[0] += 1


@inline
def drop(indices: IndexSet, item: int) -> None:
    place = indices.place[item]
    if place >= 0:
        indices.size[0] -= 1
        last = indices.items[indices.size[0]]
        indices.items[place], indices.place[last] = last, place
        indices.place[item] = -1


@inline
def clear(indices: IndexSet) -> None:
    for item in members(indices):
        indices.place[item] = -1
    indices.size[0] = 0


@inline
def heap_set(heap: Heap, item: int, key: int) -> None:
    """Insert the item, or change its key."""
    place = heap.place[item]
    if place < 0:
        place = heap.size[0]
        heap.size[0] += 1
    _sift(heap, place, item, key)


@inline
def heap_drop(heap: Heap, item: int) -> None:
    place, heap.place[item] = heap.place[item], -1
    if place >= 0:
        heap.size[0] -= 1
        if place < heap.size[0]:
            _sift(heap, place, heap.items[heap.size[0]], heap.keys[heap.size[0]])


@helper
def _sift(heap: Heap, place: int, item: int, key: int) -> None:
    while place and heap.keys[(place - 1) >> 2] > key:
        place = _pull(heap, (place - 1) >> 2, place)
    while 4 * place + 1 < heap.size[0]:
        least = 4 * place + 1
        for child in range(least + 1, min(least + 4, heap.size[0])):
            least = child if heap.keys[child] < heap.keys[least] else least
        if heap.keys[least] >= key:
            break
        place = _pull(heap, least, place)
    heap.items[place], heap.keys[place], heap.place[item] = item, key, place


@inline
def _pull(heap: Heap, source: int, target: int) -> int:
    heap.items[target], heap.keys[target] = heap.items[source], heap.keys[source]
    heap.place[heap.items[target]] = target
    return source
