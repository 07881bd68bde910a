"""The paper's last resort: PySAT's RC2 on CaDiCaL, started from the cores of a packing.

RC2 computes with integers alone, so it is exact for weights of any size. Heavy assumptions
come first, because a core pays only its least weight, and near ties leave tiny ones behind.
"""

import math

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
        level = rc2.level_below(math.inf)
        while True:  # RC2's main loop, in slices
            bounds.prove(rc2.cost)
            heavy = [literal for literal in rc2.sels + rc2.sums if rc2.wght[literal] >= level]
            if (yield from rc2.oracle.decide(heavy)):
                bounds.offer(np.array(rc2.oracle.true_variables(piece.candidates)))
                if not (level := rc2.level_below(level)):
                    return
            else:
                rc2.get_core()
                rc2.process_core()


class _Rc2(RC2):
    """RC2 on an oracle that can be sliced."""

    def init(self, formula: WCNF, incr: bool = False) -> None:
        super().init(formula, incr)
        self.oracle.delete()  # type: ignore[has-type]
        self.oracle = Oracle(
            formula.hard + [[*clause, -literal] for literal, clause in self.s2cl.items()]
        )

    def level_below(self, level: float) -> int:
        """Half the heaviest weight under this level, or 0 if no assumption is left there."""
        weights: list[int] = [self.wght[literal] for literal in self.sels + self.sums]
        return (max((weight for weight in weights if weight < level), default=0) + 1) // 2
