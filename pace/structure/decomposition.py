"""Tree decompositions, as elimination trees.

Any order of the vertices gives a valid decomposition, and every decomposition is built here from
an order. So a fault in a heuristic can cost time, but never an answer.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.errors import InternalError


class Decomposition(NamedTuple):
    """Nodes are numbered in post-order. The bag of a node is itself and its scope."""

    order: Array  # node -> vertex
    parent: Array  # node -> the first of its scope, or -1
    scopes: Csr  # node -> the later nodes that its subtree is adjacent to, ascending

    @property
    def width(self) -> int:
        return int(self.scopes.sizes().max(initial=0))

    def entries(self, states: int) -> float:
        """The size of all tables of a program with so many states for each vertex of a scope."""
        return float((float(states) ** np.minimum(self.scopes.sizes(), 99)).sum())

    def children(self) -> Csr:
        below = np.flatnonzero(self.parent >= 0)
        return csr.from_pairs(self.parent[below], below, len(self.parent))

    def shared_slots(self) -> Array:
        """For each node, the set of places in its parent's bag that its scope takes up."""
        slots = np.zeros(len(self.parent), np.int64)
        _shared_slots(self, slots)
        return slots


def post_order(graph: Csr, order: Array) -> Array:
    """An equivalent elimination order in which each subtree is a range."""
    parent = _tree(_renumbered(graph, order))
    rank = np.empty(len(order), np.int32)
    _rank(parent, np.ones(len(order), np.int32), rank)
    result = np.empty_like(rank)
    result[rank] = order
    return result


def decomposition(graph: Csr, order: Array) -> Decomposition:
    """The decomposition that eliminating the vertices in this order gives."""
    order = post_order(graph, order)
    graph = _renumbered(graph, order)
    parent = _tree(graph)
    sizes = np.zeros(len(order), np.int32)
    _trace_scopes(graph, parent, np.empty_like(parent), sizes, np.empty(0, np.int32))
    starts = csr.starts_of(sizes)
    scopes = Csr(starts, np.empty(starts[-1], np.int32))
    _trace_scopes(graph, parent, np.empty_like(parent), starts.copy(), scopes.items)
    return Decomposition(order, parent, scopes)


def rerooted_order(tree: Decomposition, weights: Array) -> Array:
    """An order with the same bags that ends at the centroid for these weights of the nodes."""
    size = len(tree.order)
    first = np.arange(size, dtype=np.int32)  # of each subtree, which is a range
    _first_descendants(tree.parent, first)
    totals = np.append(0, np.cumsum(weights))
    path = np.flatnonzero(2 * (totals[1:] - totals[first]) > totals[-1])
    scopes, rank = csr.picked(tree.scopes, path), np.full(size, size)
    rank[path] = np.arange(len(path))
    np.minimum.at(rank, scopes.items, scopes.owners())
    return tree.order[np.argsort(-rank, kind="stable")]


def _renumbered(graph: Csr, order: Array) -> Csr:
    rank = csr.positions(order, graph.height)
    if len(order) != graph.height or (rank < 0).any():
        raise InternalError("an elimination order is not a permutation")
    return csr.select(graph, order, rank)


def _tree(graph: Csr) -> Array:
    parent = np.full(graph.height, -1, np.int32)
    _link_subtrees(graph, parent.copy(), parent)
    return parent


@kernel
def _link_subtrees(graph: Csr, ancestor: Array, parent: Array) -> None:
    """Liu's algorithm: a node adopts the roots above its earlier neighbours."""
    for node in range(len(parent)):
        for neighbour in row(graph, node):
            climber = neighbour
            while 0 <= climber < node:
                above, ancestor[climber] = ancestor[climber], node
                if above < 0:
                    parent[climber] = node
                climber = above


@kernel
def _first_descendants(parent: Array, first: Array) -> None:
    for node, above in enumerate(parent):
        if above >= 0:
            first[above] = min(first[above], first[node])


@kernel
def _rank(parent: Array, size: Array, rank: Array) -> None:
    for node in range(len(parent)):
        if parent[node] >= 0:
            size[parent[node]] += size[node]
    free = len(parent)
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] < 0:
            rank[node], free = free - 1, free - size[node]
        else:
            rank[node] = size[parent[node]] - 1
            size[parent[node]] -= size[node]
        size[node] = rank[node]  # from here on: the end of the range left for its children


@kernel
def _trace_scopes(graph: Csr, parent: Array, seen: Array, cursor: Array, items: Array) -> None:
    """A node is in the scopes on the paths up from its earlier neighbours. No items: only count."""
    for node in range(len(parent)):
        seen[node] = node
        for neighbour in row(graph, node):
            climber = neighbour
            while climber < node and seen[climber] != node:
                seen[climber] = node
                if len(items):
                    items[cursor[climber]] = node
                cursor[climber] += 1
                climber = parent[climber]


@kernel
def _shared_slots(tree: Decomposition, slots: Array) -> None:
    for node, parent in enumerate(tree.parent):
        if parent >= 0:
            scope, found = row(tree.scopes, node), 1
            slots[node] = 1
            for slot, other in enumerate(row(tree.scopes, parent)):
                if found < len(scope) and scope[found] == other:
                    slots[node] |= 2 << slot
                    found += 1
