"""Simulated annealing on an elimination tree, towards the least sum of its tables' sizes.

A move is a rotation: a node is eliminated just before its child, not after it. The child takes over
the node's scope, so only one scope changes. Kalachev, Panteleev and Yung (2021) anneal the
contraction trees of tensor networks in this way. It makes a dynamic program on a min-fill order
about four times cheaper, in the time of three more such orders.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import below, stream
from pace.structure.decomposition import Decomposition

_COLDNESS = (*np.geomspace(0.8, 5, 10), 10, 30)  # inverse temperatures, for equal parts of the work
_BITS = 28  # a node whose table is smaller than the largest by more than 2^this stays where it is
_HEADROOM = 4  # by which the width may grow meanwhile
_CERTAIN = 2**30
_SECONDS_PER_WORK = 2e-9


class _Tree(NamedTuple):
    graph: Csr
    parent: Array  # the roots have a last node as their parent
    first: Array  # node -> a child, or -1
    sibling: Array
    sizes: Array  # of the scopes
    scopes: Array  # a row for each node, in any order
    fresh: Array  # the scope that a rotation would give
    seen: Array  # node -> a stamp
    stamp: Array
    rng: Array


def annealed_order(
    graph: Csr, start: Decomposition, states: int, effort: float, seed: int
) -> Array:
    """An order for a program whose tables have `states` to the power of a scope's size."""
    size, room, scopes = graph.height, start.width + _HEADROOM, start.scopes
    tree = _Tree(
        csr.select(graph, start.order, csr.positions(start.order, size)),
        np.where(start.parent < 0, size, start.parent).astype(np.int32),
        first=np.empty(size + 1, np.int32),
        sibling=np.empty(size + 1, np.int32),
        sizes=csr.int32(np.append(scopes.sizes(), 0)),
        scopes=np.zeros((size, room), np.int32),
        fresh=np.zeros(room + 2, np.int32),
        seen=np.zeros(size, np.int64),
        stamp=np.zeros(1, np.int64),
        rng=stream(seed),
    )
    owners = scopes.owners()
    tree.scopes[owners, np.arange(len(owners)) - scopes.starts[owners]] = scopes.items
    entries = float(states) ** np.arange(room + 2)
    # The two tables of a rotation, over the upper one, by how much narrower the lower one is.
    pair = 1 + states / entries
    best, least = tree.parent.copy(), entries[tree.sizes].sum()
    for coldness in _COLDNESS:
        odds = (_CERTAIN * np.minimum(pair[:, None] / pair, 1) ** coldness).astype(np.int32)
        narrowest = int(tree.sizes.max() - _BITS / np.log2(states))
        _anneal(tree, odds, narrowest, int(effort / len(_COLDNESS) / _SECONDS_PER_WORK))
        if (total := entries[tree.sizes].sum()) < least:
            best, least = tree.parent.copy(), total
    tree.parent[:] = best
    order = np.empty(size + 1, np.int32)
    _list_from_the_top(tree, order)
    return start.order[order[:0:-1]]


@kernel
def _anneal(tree: _Tree, odds: Array, least: int, quota: int) -> None:
    """Each node in turn is rotated with its parent, which then sinks until a move is rejected."""
    size = len(tree.parent)
    _link(tree)
    while quota > 0:
        quota -= size
        for start in range(size):
            child, node = start, tree.parent[start]
            if node == size or tree.sizes[node] < least or below(tree.rng, 2):
                continue
            while child >= 0 and quota > 0:
                count, work = _scope_below(tree, node, child)
                above, quota = tree.sizes[node] + 1, quota - work
                chance = odds[above - tree.sizes[child], above - count]
                if count > tree.scopes.shape[1] or below(tree.rng, _CERTAIN) >= chance:
                    break
                _rotate(tree, node, child, count)
                child = _widest_child(tree, node, least)


@helper
def _scope_below(tree: _Tree, node: int, child: int) -> tuple[int, int]:
    """List in `fresh` the node's scope once it is below its child. Returns its size, and work."""
    tree.stamp[0] += 2
    tree.seen[child] = tree.stamp[0]
    for other in _scope(tree, node):
        tree.seen[other] = tree.stamp[0]
    count, work = _collect(tree, row(tree.graph, node), 0), 30 + len(row(tree.graph, node))
    for parent in (node, child):
        subtree = tree.first[parent]
        while subtree >= 0:
            if subtree != child and _holds(tree, subtree, node):
                count = _collect(tree, _scope(tree, subtree), count)
            subtree, work = tree.sibling[subtree], work + 2 + tree.sizes[subtree]
    return count, work


@inline
def _collect(tree: _Tree, nodes: Array, count: int) -> int:
    """Append those that have the present stamp, once each."""
    stamp = tree.stamp[0]
    for node in nodes:
        is_new = tree.seen[np.uint64(node)] == stamp
        tree.fresh[np.uint64(count)], count = node, count + is_new
        tree.seen[np.uint64(node)] += is_new
    return count


@helper
def _rotate(tree: _Tree, node: int, child: int, count: int) -> None:
    """The child's subtrees that are adjacent to the node move below it."""
    _detach(tree, child)
    _detach(tree, node)
    _attach(tree, child, tree.parent[node])
    subtree, tree.first[child] = tree.first[child], -1
    while subtree >= 0:
        following = tree.sibling[subtree]
        _attach(tree, subtree, node if _holds(tree, subtree, node) else child)
        subtree = following
    _attach(tree, node, child)
    for place in range(tree.sizes[node]):
        tree.scopes[child, place] = tree.scopes[node, place]
    for place in range(count):
        tree.scopes[node, place] = tree.fresh[place]
    tree.sizes[child], tree.sizes[node] = tree.sizes[node], count


@inline
def _scope(tree: _Tree, node: int) -> Array:
    return span(tree.scopes[node], 0, tree.sizes[node])


@inline
def _holds(tree: _Tree, subtree: int, node: int) -> bool:
    found = False
    for other in _scope(tree, subtree):
        found |= other == node
    return found


@inline
def _widest_child(tree: _Tree, node: int, least: int) -> int:
    """-1 if none has a scope of this size."""
    widest, child = -1, tree.first[node]
    while child >= 0:
        if tree.sizes[child] >= least:
            widest, least = child, tree.sizes[child]
        child = tree.sibling[child]
    return widest


@inline
def _link(tree: _Tree) -> None:
    tree.first[:] = -1
    for node, parent in enumerate(tree.parent):
        _attach(tree, node, parent)


@inline
def _attach(tree: _Tree, node: int, parent: int) -> None:
    tree.parent[node], tree.sibling[node], tree.first[parent] = parent, tree.first[parent], node


@inline
def _detach(tree: _Tree, node: int) -> None:
    earlier = tree.first[tree.parent[node]]
    if earlier == node:
        tree.first[tree.parent[node]] = tree.sibling[node]
        return
    while tree.sibling[earlier] != node:
        earlier = tree.sibling[earlier]
    tree.sibling[earlier] = tree.sibling[node]


@kernel
def _list_from_the_top(tree: _Tree, order: Array) -> None:
    _link(tree)
    order[0], end = len(tree.parent), 1
    for place in range(len(order)):
        child = tree.first[order[place]]
        while child >= 0:
            order[end], end, child = child, end + 1, tree.sibling[child]
