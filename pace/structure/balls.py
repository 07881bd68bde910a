"""The vertices within some steps of each vertex."""

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, hybrid_kernel

_ARCS_PER_SLICE = 2 * 10**7


def balls(graph: Csr, radius: int, most: int) -> Csr | None:
    """Each row begins with its own vertex. None if they have more than `most` entries."""
    size = graph.height
    if radius > 1 and size and least_entries(graph) > most:
        return None
    result = Csr(np.zeros(size + 1, np.int32), np.empty(2 * len(graph.items) + size, np.int32))
    seen, done = np.full(size, -1, np.int32), 0
    while done < size:
        if (used := int(result.starts[done])) > most:
            return None
        if used + size > len(result.items):
            result.items.resize(min(2 * (used + size), most + size), refcheck=False)
        done = _grow(graph, min(radius, size), done, seen, result)
    return result.trimmed() if result.starts[-1] <= most else None


def least_entries(graph: Csr) -> int:
    """A ball of radius 2 holds the row of each neighbour."""
    largest = np.zeros(graph.height, np.int32)
    np.maximum.at(largest, graph.owners(), graph.sizes()[graph.items])
    return int(largest.sum())


@hybrid_kernel
def _grow(graph: Csr, radius: int, first: int, seen: Array, result: Csr) -> int:
    """Fill rows from `first` on while the largest would fit, and return the next."""
    items, size, work = result.items, len(seen), 0
    for centre in range(first, size):
        head = result.starts[centre]
        if head + size > len(items) or work > _ARCS_PER_SLICE:
            return centre
        items[head], seen[centre], end = centre, centre, head + 1
        for _ in range(radius):
            if head == end:
                break
            for index in range(head, end):
                head, work = index + 1, work + len(row(graph, items[index]))
                for other in row(graph, items[index]):
                    if seen[other] != centre:
                        items[end], seen[other], end = other, centre, end + 1
        result.starts[centre + 1] = end
    return size
