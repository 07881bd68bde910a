"""Checks solutions against the input as it was read. Shares no code with the solver."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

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


class Reason(NamedTuple):
    """Why a vertex is observed. What it rests on has an earlier step."""

    rule: str
    by: int
    step: int


def observation(graph: Graph, chosen: Array, propagating: Array, weak: bool) -> list[Reason | None]:
    """Simulate the rules of power domination. An unobserved vertex has no reason."""
    reasons: list[Reason | None] = [None] * len(chosen)
    for tails, heads in ((graph.tails, graph.heads), (graph.heads, graph.tails)):
        measured = chosen[tails]
        for tail, head in zip(tails[measured].tolist(), heads[measured].tolist(), strict=True):
            reasons[head] = Reason("domination", tail, 1)
    for vertex in np.flatnonzero(chosen).tolist():
        reasons[vertex] = Reason("selected", vertex, 0)
    if None not in reasons:
        return reasons
    closed = [{vertex} for vertex in range(len(chosen))]
    for tail, head in zip(graph.tails.tolist(), graph.heads.tolist(), strict=True):
        closed[tail].add(head)
        closed[head].add(tail)
    unknown = [sum(reasons[vertex] is None for vertex in near) for near in closed]
    ready, step = [vertex for vertex, count in enumerate(unknown) if count == 1], 1
    for centre in ready:
        if unknown[centre] != 1 or not propagating[centre] or len(closed[centre]) == 1:
            continue
        vertex = next(vertex for vertex in closed[centre] if reasons[vertex] is None)
        if vertex != centre or weak:
            step += 1
            reasons[vertex] = Reason(
                "propagation" if vertex != centre else "neighbours", centre, step
            )
            for other in closed[vertex]:
                unknown[other] -= 1
                ready += [other] * (unknown[other] == 1)
    return reasons


def joined_to_first(graph: Graph, chosen: Array) -> Array:
    """A mask of the vertices that edges with a chosen end connect to vertex 0."""
    parent = list(range(len(chosen)))

    def root(vertex: int) -> int:
        while parent[vertex] != vertex:
            parent[vertex] = parent[parent[vertex]]
            vertex = parent[vertex]
        return vertex

    active = chosen[graph.tails] | chosen[graph.heads]
    for tail, head in zip(graph.tails[active].tolist(), graph.heads[active].tolist(), strict=True):
        parent[root(tail)] = root(head)
    roots = np.array([root(vertex) for vertex in range(len(chosen))])
    return roots == roots[:1]
