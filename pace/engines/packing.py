"""Meets the packing bound with CaDiCaL, or shows that the optimum is above it. For unit weights.

A solution of exactly that size takes the least from each group of the packing and nothing else.
That is a plain satisfiability problem, with no counting.
"""

from itertools import combinations

import numpy as np

from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.structure.packing import Packing

_MOST_CLAUSES = 12  # per arc: each pair of options in a group becomes a clause


def is_small(piece: Instance, packing: Packing) -> bool:
    sizes = piece.options.sizes()[packing.demands].astype(float)
    return bool((sizes**2).sum() <= _MOST_CLAUSES * piece.arcs)


def search(piece: Instance, bounds: Bounds, packing: Packing) -> Search:
    from pace.backends.sat import Oracle  # probSAT often wins before this is loaded

    groups = packing.groups(piece)
    variable = csr.positions(groups.items, piece.candidates) + 1
    renamed = np.where(variable > 0, variable, -1)
    clauses = csr.select(piece.options, np.arange(piece.demands), renamed).lists()
    for index, group in enumerate(groups._replace(items=-variable[groups.items]).lists()):
        is_clique = index < packing.cliques.height
        clauses += [group] if is_clique else map(list, combinations(group, 2))
    with Oracle(clauses) as oracle:
        if (yield from oracle.decide([])):
            bounds.offer(groups.items[oracle.true_variables(len(groups.items))])
        else:
            bounds.prove(packing.bound(piece) + 1)
