"""A dynamic program for power domination and its weak form on a weighted forest, in linear time.

A subtree meets the rest only through its root v and v's parent, so it has four costs, for ever
more help from outside. In each, the subtree ends up observed:

    GIVES     with no help, it observes the parent
    STANDS    with no help it observes v, and the rest once the parent is observed
    WAITS     it needs the parent observed
    NEEDS     it needs v observed as well
"""

import numpy as np

from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.problems.power.network import Network

GIVES, STANDS, WAITS, NEEDS = range(4)
_IMPOSSIBLE = 2**62

# How a cost comes about: the state of most children, one that GIVES, and one that NEEDS.
_WAY = np.dtype([("cost", np.int64), ("rest", np.int32), ("giver", np.int32), ("taker", np.int32)])


def fits(weights: Array) -> bool:
    """An excluded vertex weighs more than all others together, and no sum may overflow."""
    return weights.dtype != object and (int(weights.sum()) + 1) * (len(weights) + 2) < _IMPOSSIBLE


def solve_forest(network: Network, order: Array) -> Array:
    """An optimal selection. In `order`, each vertex but a root comes after one neighbour."""
    size = len(order)
    priced = network._replace(
        ranks=np.where(network.allowed, network.ranks, network.ranks.sum() + 1)
    )
    ways, selected = np.zeros((size, 4), _WAY), np.zeros(size, np.bool_)
    ways["cost"] = _IMPOSSIBLE
    _solve(priced, order, np.argsort(order), ways, np.full(size, WAITS, np.int8), selected)
    return selected


@kernel
def _solve(
    network: Network, order: Array, position: Array, ways: Array, state: Array, selected: Array
) -> None:
    for index in range(len(order) - 1, -1, -1):
        _find_ways(network, position, ways, order[index])
    for vertex in order:
        way = ways[vertex, state[vertex]]
        selected[vertex] = way.rest == NEEDS
        for child in row(network.neighbours, vertex):
            if position[child] > position[vertex]:
                state[child] = (
                    GIVES if child == way.giver else NEEDS if child == way.taker else way.rest
                )


@helper
def _find_ways(network: Network, position: Array, ways: Array, vertex: int) -> None:
    """The four costs of a subtree. Propagation at its root observes one vertex at most."""
    own, needing, standing, waiting = ways[vertex], 0, 0, 0
    # The extra cost of the best giver, of the best taker, and of the best two different ones.
    gift, giver = 0 if network.tapped[vertex] else _IMPOSSIBLE, -1
    saving, taker, both, pair = 0, -1, gift, (-1, -1)
    for child in row(network.neighbours, vertex):
        costs = ways[child]
        if position[child] < position[vertex]:
            continue
        needing, standing = needing + costs[NEEDS].cost, standing + costs[STANDS].cost
        waiting += costs[WAITS].cost
        gives, takes = costs[GIVES].cost - costs[WAITS].cost, costs[NEEDS].cost - costs[WAITS].cost
        if gift < _IMPOSSIBLE and gift + takes < both:
            both, pair = gift + takes, (giver, child)
        if gives + saving < both:
            both, pair = gives + saving, (child, taker)
        gift, giver = (gives, child) if gives < gift else (gift, giver)
        saving, taker = (takes, child) if takes < saving else (saving, taker)
    _consider(own, GIVES, network.ranks[vertex] + needing, NEEDS, (-1, -1))
    _consider(own, STANDS, waiting + gift, WAITS, (giver, -1))
    _consider(own, NEEDS, waiting, WAITS, (-1, -1))
    if network.propagating[vertex]:
        _consider(own, GIVES, waiting + gift, WAITS, (giver, -1))
        _consider(own, STANDS, waiting + both, WAITS, pair)
        _consider(own, NEEDS, waiting + saving, WAITS, (-1, taker))
        if network.weak:
            _consider(own, WAITS, standing, STANDS, (-1, -1))


@inline
def _consider(ways: Array, state: int, cost: int, rest: int, pair: tuple[int, int]) -> None:
    """A way that does with some help also does with more."""
    for helped in range(state, 4):
        way = ways[helped]
        if cost < way.cost:
            way.cost, way.rest, way.giver, way.taker = cost, rest, pair[0], pair[1]
