"""Checks solutions against the input as it was read. Shares no code with the solver."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array, helper, kernel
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


RULES = ("selected", "domination", "propagation", "neighbours")
UNOBSERVED, _SELECTED, _DOMINATION, _PROPAGATION, _NEIGHBOURS = range(-1, 4)


class Reasons(NamedTuple):
    """Why each vertex is observed. What it rests on has an earlier step."""

    rule: Array  # an index of `RULES`, or `UNOBSERVED`
    by: Array
    step: Array


class _Unknowns(NamedTuple):
    """The unobserved vertices in each closed neighbourhood."""

    starts: Array  # vertex -> where the centres of its neighbourhoods begin
    centres: Array
    number: Array  # centre -> how many it has
    total: Array  # and their sum, which names the last one


def observation(graph: Graph, chosen: Array, propagating: Array, weak: bool) -> Reasons:
    """Simulate the rules of power domination."""
    size, proper = len(chosen), graph.tails != graph.heads
    tails = np.concatenate((graph.tails[proper], graph.heads[proper]))
    heads = np.concatenate((graph.heads[proper], graph.tails[proper]))
    rule, by, measured = np.full(size, UNOBSERVED), np.arange(size), chosen[tails] & ~chosen[heads]
    rule[heads[measured]], by[heads[measured]] = _DOMINATION, tails[measured]
    rule[chosen] = _SELECTED
    reasons, open_arcs = Reasons(rule, by, (~chosen).astype(np.int64)), rule[tails] == UNOBSERVED
    tails, heads = tails[open_arcs].astype(np.int64), heads[open_arcs]
    keys = np.sort(np.concatenate((tails * size + heads, tails * size + tails)))
    vertices, centres = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(size, 1))
    unknowns = _Unknowns(
        np.searchsorted(vertices, np.arange(size + 1)),
        centres,
        np.bincount(centres, minlength=size),
        np.bincount(centres, vertices, minlength=size).astype(np.int64),
    )
    _propagate(unknowns, propagating, bool(weak), np.empty(size, np.int64), reasons)
    return reasons


@kernel
def _propagate(
    unknowns: _Unknowns, propagating: Array, weak: bool, ready: Array, reasons: Reasons
) -> None:
    head, end, step = 0, 0, 1
    for centre in range(len(ready)):
        if unknowns.number[centre] == 1:
            ready[end], end = centre, end + 1
    while head < end:
        centre, head = ready[head], head + 1
        vertex = unknowns.total[centre]
        if (
            unknowns.number[centre] != 1
            or not propagating[centre]
            or (vertex == centre and not weak)
        ):
            continue
        reasons.rule[vertex] = _NEIGHBOURS if vertex == centre else _PROPAGATION
        reasons.by[vertex], reasons.step[vertex], step = centre, step + 1, step + 1
        for index in range(unknowns.starts[vertex], unknowns.starts[vertex + 1]):
            other = unknowns.centres[index]
            unknowns.number[other] -= 1
            unknowns.total[other] -= vertex
            if unknowns.number[other] == 1:
                ready[end], end = other, end + 1


def joined_to_first(graph: Graph, chosen: Array) -> Array:
    """A mask of the vertices that edges with a chosen end connect to vertex 0."""
    active, roots = chosen[graph.tails] | chosen[graph.heads], np.arange(len(chosen))
    _find_roots(graph.tails[active], graph.heads[active], roots)
    return roots == 0


@kernel
def _find_roots(tails: Array, heads: Array, parent: Array) -> None:
    """Union-find in which a parent is never the larger, so one sweep flattens it."""
    for index in range(len(tails)):
        one, other = _root(parent, tails[index]), _root(parent, heads[index])
        parent[max(one, other)] = min(one, other)
    for vertex in range(len(parent)):
        parent[vertex] = parent[parent[vertex]]


@helper
def _root(parent: Array, vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex
