"""The packing bound: disjoint groups of candidates, each of which forces some picks.

A demand needs one of its options. A clique of k candidates, every two of which are the options of
a demand, needs k - 1. The groups share no candidate, so their needs add up.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, hybrid_kernel
from pace.core.instance import Instance, mask_of
from pace.structure.cliques import greedy_cliques, regrouped
from pace.structure.graphs import pair_graph
from pace.structure.matching import maximum_matching

_LARGE_CLIQUE = 5  # from here on, a greedy pass often splits the cliques that belong together


class Packing(NamedTuple):
    """No candidate is in two groups, and every demand has an option in one."""

    cliques: Csr  # every two members are the options of a demand, so all but one are needed
    demands: Array  # one option of each is needed

    @property
    def has_large_cliques(self) -> bool:
        return len(self.cliques.items) > _LARGE_CLIQUE * (self.cliques.height + len(self.demands))

    def groups(self, piece: Instance) -> Csr:
        """The members of the cliques, then the options of the demands."""
        return csr.stacked(self.cliques, csr.picked(piece.options, self.demands))

    def outer(self, piece: Instance) -> Instance:
        """The piece without the demands that hold whenever each group has its picks."""
        clique_of = np.full(piece.candidates, -1)
        clique_of[self.cliques.items] = self.cliques.owners()
        homes, starts = clique_of[piece.options.items], piece.options.starts[:-1]
        home = np.minimum.reduceat(homes, starts)
        inner = (np.maximum.reduceat(homes, starts) == home) & (home >= 0)
        inner &= piece.options.sizes() > 1
        inner[self.demands] = True
        return piece.restrict(np.arange(piece.candidates), np.flatnonzero(~inner))

    def bound(self, piece: Instance) -> int:
        """The weight that every solution spends inside the groups."""
        members = piece.weights[self.cliques.items]
        spared = np.maximum.reduceat(members, self.cliques.starts[:-1])
        lightest = np.minimum.reduceat(
            piece.weights[piece.options.items], piece.options.starts[:-1]
        )
        return int(members.sum() - spared.sum() + lightest[self.demands].sum())


def pack(piece: Instance) -> Packing:
    """The best of a few ways to begin. Triangles can spoil a perfect matching, so one has none."""
    graph = pair_graph(piece)
    beginnings = [leader := greedy_cliques(graph)]
    if (largest := np.bincount(leader[leader >= 0]).max(initial=0)) >= _LARGE_CLIQUE:
        beginnings.append(regrouped(graph, leader))
    packings = [_completed(piece, graph, leader) for leader in beginnings]
    if largest and (not piece.unweighted or 2 * packings[-1].bound(piece) < piece.candidates):
        packings.append(_completed(piece, graph, np.full_like(leader, -1)))
    return max(packings, key=lambda packing: packing.bound(piece))


def cliques_of(instance: Instance) -> Csr:
    """The cliques of a quick packing, which tries only one method."""
    graph = pair_graph(instance)
    return _with_matching(graph, greedy_cliques(graph))


def _with_matching(graph: Csr, leader: Array) -> Csr:
    size = graph.height
    mate = maximum_matching(graph, leader < 0)
    leader = np.where(mate >= 0, np.minimum(mate, np.arange(size)), leader)
    members = np.flatnonzero(leader >= 0)
    leaders, clique = np.unique(leader[members], return_inverse=True)
    return csr.from_pairs(clique, members, len(leaders))


def _completed(piece: Instance, graph: Csr, leader: Array) -> Packing:
    """These cliques, then a maximum matching, then disjoint demands, small first."""
    cliques = _with_matching(graph, leader)
    crowding = np.add.reduceat(piece.covers.sizes()[piece.options.items], piece.options.starts[:-1])
    packed = np.zeros(piece.demands, np.bool_)
    _find_disjoint(
        piece.options,
        np.argsort(crowding, kind="stable"),
        mask_of(cliques.items, piece.candidates),
        packed,
    )
    return Packing(cliques, np.flatnonzero(packed))


@hybrid_kernel
def _find_disjoint(options: Csr, order: Array, used: Array, packed: Array) -> None:
    for demand in order:
        packed[demand] = True
        for option in row(options, demand):
            packed[demand] &= not used[option]
        if packed[demand]:
            for option in row(options, demand):
                used[option] = True
