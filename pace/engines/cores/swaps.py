"""Dominance-breaking clauses, which spare the SAT solver most solutions that differ by one swap.

Rank the candidates, and take an optimum with the least sum of ranks. Suppose that u ranks before v
and covers all of v's demands but one. If that optimum has v, it has no other option of that demand,
since u could then replace v.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance
from pace.structure.graphs import LOCAL_SET


def exclusive_pairs(piece: Instance, order: Array) -> Csr:
    """Pairs of candidates, of which some optimum has none. `order` breaks ties in the ranks."""
    ranked = order[np.argsort(-piece.covers.sizes()[order], kind="stable")]
    is_private = np.zeros(piece.arcs, np.bool_)
    shared = np.zeros((piece.candidates, 3), np.int64)
    _mark_private(piece, csr.positions(ranked, piece.candidates), shared, is_private)
    others = csr.picked(piece.options, piece.covers.items[is_private])
    owners = np.repeat(piece.covers.owners()[is_private], others.sizes())
    pairs = np.column_stack((owners, others.items))[owners != others.items]
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    return Csr(csr.starts_of(np.full(len(pairs), 2)), pairs.ravel())


@kernel
def _mark_private(piece: Instance, rank: Array, shared: Array, is_private: Array) -> None:
    """Mark the arcs from v to such a demand.

    For each u, `shared` has the last v, and the number and sum of v's arcs that u's demands share.
    """
    for candidate in range(len(rank)):
        first, end = piece.covers.starts[candidate], piece.covers.starts[candidate + 1]
        for arc in range(first, end):
            if row_size(piece.options, piece.covers.items[arc]) > LOCAL_SET:
                break
            for other in row(piece.options, piece.covers.items[arc]):
                if shared[other, 0] != candidate + 1:
                    shared[other, 0], shared[other, 1], shared[other, 2] = candidate + 1, 0, 0
                shared[other, 1] += 1
                shared[other, 2] += arc
        else:
            for demand in row(piece.covers, candidate):
                for other in row(piece.options, demand):
                    if rank[other] < rank[candidate] and shared[other, 1] == end - first - 1:
                        is_private[(first + end - 1) * (end - first) // 2 - shared[other, 2]] = True
