"""Checks solutions against the input as it was read. Shares no code with the solver."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.core.inputs import Graph, Hypergraph
from pace.core.jit import Array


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
    return hit(source, chosen) if isinstance(source, Hypergraph) else dominated(source, chosen)


def uncovered(source: Graph | Hypergraph, chosen: Array) -> str | None:
    """Name the first vertex that a mask of chosen vertices fails to dominate, or set to hit."""
    if isinstance(source, Hypergraph):
        return _missed_set(source, chosen)
    missing = np.flatnonzero(~dominated(source, chosen))
    return f"vertex {source.labels[missing[0]]!r} is not dominated" if len(missing) else None


def dominated(graph: Graph, chosen: Array) -> Array:
    result = chosen.copy()
    result[graph.heads[chosen[graph.tails]]] = True
    if not graph.directed:
        result[graph.tails[chosen[graph.heads]]] = True
    return result


def hit(hypergraph: Hypergraph, chosen: Array) -> Array:
    starts, items = hypergraph.sets
    running = np.zeros(len(items) + 1, np.int32)
    np.cumsum(chosen[items], out=running[1:], dtype=np.int32)
    result: Array = running[starts[1:]] > running[starts[:-1]]
    return result


def _missed_set(hypergraph: Hypergraph, chosen: Array) -> str | None:
    missing = np.flatnonzero(~hit(hypergraph, chosen))
    if not len(missing):
        return None
    starts, items = hypergraph.sets
    members = items[starts[missing[0]] : starts[missing[0] + 1]]
    shown = [repr(hypergraph.labels[member]) for member in members[:8]] + ["..."] * (
        len(members) > 8
    )
    return f"set {missing[0] + 1} ({', '.join(shown)}) is not hit"
