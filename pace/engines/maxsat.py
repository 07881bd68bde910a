"""The paper's last resort: PySAT's RC2 on CaDiCaL, started from the cores of a packing.

RC2 computes with integers alone, so it is exact for weights of any size.
"""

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
    with _Rc2(formula, minz=True) as rc2:
        rc2.cost = paid
        while True:  # RC2's main loop, in slices
            bounds.prove(rc2.cost)
            if (yield from rc2.oracle.decide(rc2.sels + rc2.sums)):
                break
            rc2.get_core()
            rc2.process_core()
        bounds.offer(np.array(rc2.oracle.true_variables(piece.candidates)))


class _Rc2(RC2):
    """RC2 on an oracle that can be sliced."""

    def init(self, formula: WCNF, incr: bool = False) -> None:
        super().init(formula, incr)
        self.oracle.delete()  # type: ignore[has-type]
        self.oracle = Oracle(
            formula.hard + [[*clause, -literal] for literal, clause in self.s2cl.items()]
        )
