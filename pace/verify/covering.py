"""Checks that vertices are dominated, sets are hit and edges are covered."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled.jit import Array, helper, hybrid_kernel
from pace.core.inputs import Graph, Hypergraph

_PASSES = 4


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


def hits(hypergraph: Hypergraph, chosen: Array, need: int = 1) -> Array:
    """The number of different chosen members of each set, counted at least up to `need`."""
    starts, items = hypergraph.sets
    places = np.flatnonzero(chosen[items])
    sets, members = np.searchsorted(starts, places, side="right") - 1, items[places]
    return _distinct(sets, members, len(starts) - 1, need)


def _distinct(owners: Array, members: Array, size: int, need: int) -> Array:
    """For each owner, its different members. Counting them up to 2 takes no sorting."""
    if need > 2:
        pairs = np.sort(owners.astype(np.int64) << 32 | members)
        return np.bincount(pairs[np.diff(pairs, prepend=-1) > 0] >> 32, minlength=size)
    count, last = np.zeros((2, size), np.int32)
    count[owners], last[owners] = 1, members
    count[owners[members != last[owners]]] = 2
    return count


def dominators(graph: Graph, chosen: Array, distance: int, total: bool, need: int) -> Array:
    """The number of chosen vertices within the distance of each vertex, counted up to `need`.

    A count may exceed that. If `total`, a vertex does not count for itself.
    """
    if need == 1 and not total:  # a few passes over the edges cost less than sorting them
        reached = chosen
        for _ in range(min(distance, _PASSES)):
            reached = dominated(graph, reached)
        if distance <= _PASSES or reached.all():
            return reached
    tails, heads, size = graph.tails, graph.heads, len(chosen)
    if not graph.directed:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
    if distance:
        arcs = chosen[tails] & (tails != heads)
        counts = _distinct(heads[arcs], tails[arcs], size, need) + (chosen & (not total))
        if distance == 1 or (counts >= need).all():
            return counts
    starts, successors = np.zeros(size + 1, np.int64), np.empty_like(heads)
    np.cumsum(np.bincount(tails, minlength=size), out=starts[:-1])
    starts[-1] = len(tails)
    _group(tails, heads, starts, successors)
    sources = np.full((size, need + total), -1, np.int32)
    queue = np.empty((sources.size, 3), np.int32)
    _spread(starts, successors, np.flatnonzero(chosen), distance, sources, queue)
    return sum(column >= 0 for column in sources.T) - (chosen & total)


@hybrid_kernel
def _group(tails: Array, heads: Array, starts: Array, successors: Array) -> None:
    """A counting sort of the arcs. `starts` holds the end of each vertex's list at first."""
    for arc, tail in enumerate(tails):
        starts[tail] -= 1
        successors[starts[tail]] = heads[arc]


@hybrid_kernel
def _spread(
    starts: Array, heads: Array, chosen: Array, distance: int, sources: Array, queue: Array
) -> None:
    """Breadth first from all chosen vertices. Each vertex passes on the first few to arrive."""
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
    for place in range(sources.shape[1]):
        if sources[vertex, place] == source:
            break
        if sources[vertex, place] < 0:
            sources[vertex, place] = source
            queue[end, 0], queue[end, 1], queue[end, 2] = vertex, source, steps
            return end + 1
    return end


def shortfall(source: Graph | Hypergraph, counts: Array, need: Array | int = 1) -> str | None:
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
        often = "once" if counts[index] == 1 else f"{counts[index]} times"
        return f"{subject} is {verb} only {often}" if counts[index] else f"{subject} is not {verb}"
    return None


def open_edge(graph: Graph, chosen: Array) -> str | None:
    for edge in np.flatnonzero(~chosen[graph.tails] & ~chosen[graph.heads])[:1]:
        one, other = graph.labels[graph.tails[edge]], graph.labels[graph.heads[edge]]
        return f"the edge from {one!r} to {other!r} is not covered"
    return None


def inner_edge(graph: Graph, chosen: Array) -> str | None:
    for edge in np.flatnonzero(chosen[graph.tails] & chosen[graph.heads])[:1]:
        one, other = graph.labels[graph.tails[edge]], graph.labels[graph.heads[edge]]
        return f"the edge from {one!r} to {other!r} has both ends chosen"
    return None


def missing_edge(graph: Graph, chosen: Array) -> str | None:
    inside = chosen[graph.tails] & chosen[graph.heads] & (graph.tails != graph.heads)
    tails, heads = graph.tails[inside].astype(np.int64), graph.heads[inside].astype(np.int64)
    arcs = np.unique(np.append(tails << 32 | heads, heads << 32 | tails))
    degrees = np.bincount(arcs >> 32, minlength=len(chosen))
    for one in np.flatnonzero(chosen & (degrees < chosen.sum() - 1))[:1]:
        other = np.setdiff1d(np.flatnonzero(chosen), [one, *arcs[arcs >> 32 == one] % 2**32])[0]
        return f"{graph.labels[one]!r} and {graph.labels[other]!r} are not adjacent"
    return None
