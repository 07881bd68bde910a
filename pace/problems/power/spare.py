"""The N-1 criterion: the grid stays observed after the loss of any one PMU.

Then each fort's neighbourhood needs two of them. The rules do not hold for that, so the forts are
sought on the whole network.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.instance import mask_of
from pace.problems.power.forts import Forts
from pace.structure.expansion import subsets

_DOUBLED = 24  # a set up to this size is added at once in all its forms that lack one member


class SpareForts:
    """The separation and the repair for the implicit hitting set loop."""

    def __init__(self, forts: Forts, included: Array) -> None:
        self._forts, self._included = forts, included
        self.weights, self.allowed = forts.weights, forts.allowed & ~included

    def missed(self, selection: Array) -> Csr:
        chosen, vertices = selection | self._included, np.arange(len(selection))
        sets = self._forts.hit_once(chosen)
        plain = np.bincount(sets.owners(), self._included[sets.items], sets.height) > 0
        plain |= sets.sizes() > _DOUBLED
        rest = csr.select(sets, np.flatnonzero(plain), np.where(chosen, -1, vertices))
        short = csr.picked(sets, np.flatnonzero(~plain))
        return csr.stacked(rest, subsets(short, np.full(short.height, 2)))

    def repaired(self, selection: Array) -> Array:
        """Add the most useful vertex of each fort that is short of one, until none is."""
        chosen = selection | self._included
        while (sets := self._forts.hit_once(chosen)).height:
            if self._forts.budget.expired:
                return self.allowed
            usefulness = np.bincount(sets.items, minlength=len(chosen)) * self._forts.merit
            order = np.argsort(np.where(chosen, -1, usefulness), kind="stable")
            best = np.maximum.reduceat(np.argsort(order)[sets.items], sets.starts[:-1])
            chosen = chosen | mask_of(order[best], len(chosen))
        return chosen & self.allowed
