"""The record of what the rules did, which lifts a reduced instance's solution to the input."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array, kernel
from pace.core.result import Outcome


class Step(NamedTuple):
    """One round of rules, in the numbering of the instance before it."""

    kept: Array  # candidate after the round -> candidate before it
    taken: Array  # a mask
    folds: Array  # rows of (middle, kept, merged), in the order of folding
    offset: int  # by how much the optimum fell


class Trail(list[Step]):
    @property
    def offset(self) -> int:
        return sum(step.offset for step in self)

    @property
    def kept(self) -> Array:
        return reduce(lambda before, after: before[after], (step.kept for step in self))

    def __call__(self, outcome: Outcome) -> Outcome:
        offset = self.offset
        return Outcome(self.lift(outcome.chosen), outcome.value + offset, outcome.bound + offset)

    def lift(self, chosen: Array) -> Array:
        """A solution of the first instance that costs `offset` more than this one of the last."""
        for step in reversed(self):
            mask = step.taken.copy()
            mask[step.kept[chosen]] = True
            if len(step.folds):
                _unfold(step.folds, mask)
            chosen = np.flatnonzero(mask)
        return chosen


@kernel
def _unfold(folds: Array, chosen: Array) -> None:
    for index in range(len(folds) - 1, -1, -1):
        middle, kept, merged = folds[index]
        chosen[merged if chosen[kept] else middle] = True
