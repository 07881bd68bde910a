"""Disjoint groups of candidates that each force some picks: the packing bound."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance
from pace.structure.graphs import pair_graph
from pace.structure.matching import maximum_matching

_HUB = 1024  # a vertex of higher degree is left to the matching, which keeps the time linear


class Packing(NamedTuple):
    """No candidate is in two groups, and every demand has an option in one."""

    cliques: Csr  # every two members are the options of a demand, so all but one are needed
    demands: Array  # one option of each is needed

    def groups(self, piece: Instance) -> Csr:
        """The members of the cliques, then the options of the demands."""
        options = csr.select(piece.options, self.demands, np.arange(piece.candidates))
        sizes = np.concatenate((self.cliques.sizes(), options.sizes()))
        return Csr(csr.starts_of(sizes), np.concatenate((self.cliques.items, options.items)))

    def bound(self, piece: Instance) -> int:
        """The weight that every solution spends inside the groups."""
        members = piece.weights[self.cliques.items]
        spared = np.maximum.reduceat(members, self.cliques.starts[:-1])
        lightest = np.minimum.reduceat(
            piece.weights[piece.options.items], piece.options.starts[:-1]
        )
        return int(members.sum() - spared.sum() + lightest[self.demands].sum())


def pack(piece: Instance) -> Packing:
    """Cliques of three or more, then a maximum matching, then disjoint demands, small first."""
    graph = pair_graph(piece)
    size = piece.candidates
    leader = np.full(size, -1, np.int32)
    by_degree = np.argsort(graph.sizes(), kind="stable")
    _find_cliques(graph, by_degree, np.zeros(size, np.int32), np.empty(size, np.int32), leader)
    mate = maximum_matching(graph, leader < 0)
    leader = np.where(mate >= 0, np.minimum(mate, np.arange(size)), leader)
    members = np.flatnonzero(leader >= 0)
    leaders, clique = np.unique(leader[members], return_inverse=True)

    crowding = np.add.reduceat(piece.covers.sizes()[piece.options.items], piece.options.starts[:-1])
    packed = np.zeros(piece.demands, np.bool_)
    _find_disjoint(piece.options, np.argsort(crowding, kind="stable"), leader >= 0, packed)
    return Packing(csr.from_pairs(clique, members, len(leaders)), np.flatnonzero(packed))


@kernel
def _find_cliques(graph: Csr, order: Array, links: Array, clique: Array, leader: Array) -> None:
    """Grow a clique greedily from each vertex and one neighbour that it shares a triangle with."""
    for first in order:
        if leader[first] >= 0 or len(row(graph, first)) > _HUB:
            continue
        for other in row(graph, first):
            links[other] = leader[other] < 0
        size = 0
        for other in row(graph, first):
            if links[other] != size + 1 or len(row(graph, other)) > _HUB:
                continue
            extendable = False
            for third in row(graph, other):
                if links[third] == size + 1:
                    links[third] += 1
                    extendable = True
            if extendable or size:
                clique[size] = other
                size += 1
        for other in row(graph, first):
            links[other] = 0
        for index in range(size):
            leader[clique[index]] = leader[first] = first


@kernel
def _find_disjoint(options: Csr, order: Array, used: Array, packed: Array) -> None:
    for demand in order:
        packed[demand] = True
        for option in row(options, demand):
            packed[demand] &= not used[option]
        if packed[demand]:
            for option in row(options, demand):
                used[option] = True
