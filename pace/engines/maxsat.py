"""The paper's last resort: PySAT's RC2 on CaDiCaL, started from the cores of a packing.

RC2 computes with integers alone, so it is exact for weights of any size.
"""

from typing import Any

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.csr import Csr
from pace.core.instance import Instance
from pace.core.sat import Oracle


def search(piece: Instance, bounds: Bounds, cliques: Csr) -> Search:
    formula = WCNF()
    formula.extend(Csr(piece.options.starts, piece.options.items + 1).lists())
    weights, paid = piece.weights.tolist(), 0
    for clique in cliques.lists():  # all but one are paid for, and the last is a soft clause
        weight = min(weights[member] for member in clique)
        formula.append([-member - 1 for member in clique], weight=weight)
        paid += weight * (len(clique) - 1)
        for member in clique:
            weights[member] -= weight
    for candidate, weight in enumerate(weights):
        if weight:
            formula.append([-candidate - 1], weight=weight)
    with RC2(formula, solver="cadical195", minz=True) as rc2:
        rc2.cost = paid
        yield from _relax_cores(rc2, bounds)
        bounds.offer(np.flatnonzero(np.array(rc2.oracle.get_model()[: piece.candidates]) > 0))


def _relax_cores(rc2: Any, bounds: Bounds) -> Search:
    """RC2's main loop, in slices."""
    oracle = Oracle(rc2.oracle)
    while True:
        bounds.prove(rc2.cost)
        if (yield from oracle.decide(rc2.sels + rc2.sums)):
            return
        rc2.get_core()
        rc2.process_core()
