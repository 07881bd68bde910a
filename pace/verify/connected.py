"""Checks that chosen vertices connect a graph."""

import numpy as np

from pace.compiled.jit import Array, helper, hybrid_kernel
from pace.core.inputs import Graph


def parts(graph: Graph, chosen: Array, ends: int) -> Array:
    """For each vertex, the first that it reaches along edges with so many chosen ends."""
    active = chosen[graph.tails].astype(np.int8) + chosen[graph.heads] >= ends
    roots = np.arange(len(chosen))
    _find_roots(graph.tails[active], graph.heads[active], roots)
    return roots


@hybrid_kernel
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
