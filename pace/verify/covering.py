"""Checks that vertices are dominated, sets are hit and edges are covered."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled.jit import Array, helper, hybrid_kernel
from pace.core.inputs import Graph, Hypergraph


def disobeyed(
    labels: Sequence[Hashable], chosen: Array, include: Array, exclude: Array
) -> str | None:
    for wrong, fault in (
        (include & ~chosen, "must be included"),
        (exclude & chosen, "is excluded"),
    ):
        if wrong.any():
            return f"vertex {labels[int(wrong.argmax())]!r} {fault}"
    return None


def covered(source: Graph | Hypergraph, chosen: Array) -> Array:
    """A mask of the dominated vertices, or of the sets that are hit."""
    return hits(source, chosen) > 0 if isinstance(source, Hypergraph) else dominated(source, chosen)


def dominated(graph: Graph, chosen: Array) -> Array:
    result = chosen.copy()
    result[graph.heads[chosen[graph.tails]]] = True
    if not graph.directed:
        result[graph.tails[chosen[graph.heads]]] = True
    return result


def hits(hypergraph: Hypergraph, chosen: Array) -> Array:
    """The number of different chosen members of each set, counted up to 2."""
    starts, items = hypergraph.sets
    places = np.flatnonzero(chosen[items])
    sets, members = np.searchsorted(starts, places, side="right") - 1, items[places]
    count, last = np.zeros((2, len(starts) - 1), np.int32)
    count[sets], last[sets] = 1, members
    count[sets[members != last[sets]]] = 2
    return count


def dominators(graph: Graph, chosen: Array, distance: int, total: bool) -> Array:
    """The number of chosen vertices within the distance of each vertex, counted up to 2 or 3.

    If `total`, a vertex does not count for itself.
    """
    tails, heads, size = graph.tails, graph.heads, len(chosen)
    if not graph.directed:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
    order = np.argsort(tails, kind="stable")
    starts, sources = np.searchsorted(tails[order], np.arange(size + 1)), np.full((size, 3), -1)
    _spread(
        starts,
        heads[order],
        np.flatnonzero(chosen),
        distance,
        sources,
        np.empty((3 * size, 3), np.int64),
    )
    return (sources >= 0).sum(axis=1) - (chosen & total)


@hybrid_kernel
def _spread(
    starts: Array, heads: Array, chosen: Array, distance: int, sources: Array, queue: Array
) -> None:
    """Breadth first from all chosen vertices. Each vertex passes on the first three to arrive."""
    head = end = 0
    for source in chosen:
        end = _arrive(sources, queue, end, source, source, 0)
    while head < end and queue[head, 2] < distance:
        vertex, source, steps = queue[head]
        for index in range(starts[vertex], starts[vertex + 1]):
            end = _arrive(sources, queue, end, heads[index], source, steps + 1)
        head += 1


@helper
def _arrive(sources: Array, queue: Array, end: int, vertex: int, source: int, steps: int) -> int:
    for place in range(3):
        if sources[vertex, place] == source:
            break
        if sources[vertex, place] < 0:
            sources[vertex, place] = source
            queue[end, 0], queue[end, 1], queue[end, 2] = vertex, source, steps
            return end + 1
    return end


def shortfall(source: Graph | Hypergraph, counts: Array, need: int = 1) -> str | None:
    """Name the first vertex or set whose count of chosen vertices is too low."""
    for index in np.flatnonzero(counts < need)[:1].tolist():
        if isinstance(source, Graph):
            subject, verb = f"vertex {source.labels[index]!r}", "dominated"
        elif source.names is not None:
            subject, verb = repr(source.names[index]), "covered"
        else:
            members = source.sets.items[source.sets.starts[index] : source.sets.starts[index + 1]]
            shown = [repr(source.labels[member]) for member in members[:8]]
            subject = f"set {index + 1} ({', '.join(shown + ['...'] * (len(members) > 8))})"
            verb = "hit"
        return f"{subject} is {verb} only once" if counts[index] else f"{subject} is not {verb}"
    return None


def open_edge(graph: Graph, chosen: Array) -> str | None:
    for edge in np.flatnonzero(~chosen[graph.tails] & ~chosen[graph.heads])[:1]:
        one, other = graph.labels[graph.tails[edge]], graph.labels[graph.heads[edge]]
        return f"the edge from {one!r} to {other!r} is not covered"
    return None
