"""Core-guided MaxSAT by RC2 (Ignatiev, Morgado and Marques-Silva, 2019), on CaDiCaL.

The first cores come from a packing, as Dobler, Fink and Rocton (2025) take them from a matching.
RC2 computes with integers alone, so it is exact for weights of any size. Heavy assumptions come
first (stratification), because a core pays only its least weight, and near ties leave tiny ones.
"""

import math

import numpy as np

from pace.backends.sat import Rc2, at_least
from pace.compiled.csr import Csr
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance


def search(piece: Instance, bounds: Bounds, cliques: Csr) -> Search:
    hard, soft = Csr(piece.options.starts, piece.options.items + 1).lists(), []
    if not piece.is_plain:
        hard = at_least(hard, piece.needs.tolist(), piece.candidates)
    weights, paid = piece.weights.tolist(), 0
    for clique in cliques.lists():  # all but one are paid for, and the last is a soft clause
        weight = min(weights[member] for member in clique)
        soft += [([-member - 1 for member in clique], weight)] * bool(weight)
        paid += weight * (len(clique) - 1)
        for member in clique:
            weights[member] -= weight
    soft += [([-candidate - 1], weight) for candidate, weight in enumerate(weights) if weight]
    with Rc2(hard, soft) as rc2:
        rc2.cost = paid
        level = rc2.level_below(math.inf)
        while True:  # RC2's main loop, in slices
            bounds.prove(rc2.cost)
            heavy = [literal for literal in rc2.sels + rc2.sums if rc2.wght[literal] >= level]
            if (yield from rc2.oracle.decide(heavy)):
                bounds.offer(np.array(rc2.oracle.true_variables(piece.candidates), np.int64))
                if not (level := rc2.level_below(level)):
                    return
            else:
                yield from rc2.find_core()
                rc2.process_core()
