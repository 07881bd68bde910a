"""The record of what the rules did, which lifts a reduced instance's solution to the input."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import mask_of
from pace.core.result import Outcome
from pace.reduce import journal


class Step(NamedTuple):
    """One round of rules, which may have created candidates and changed weights.

    The candidates before it have the first slots.
    """

    candidates: int  # before the round
    kept: Array  # candidate after the round -> its slot
    taken: Array  # a mask of the slots
    entries: Array  # of the journal
    offset: int  # by how much the optimum fell

    @classmethod
    def keeping(cls, candidates: int, kept: Array | None, taken: Array, offset: int) -> "Step":
        """One without a journal. It may keep new candidates, which follow the old ones."""
        kept = np.arange(candidates) if kept is None else kept
        slots = max(candidates, int(kept.max(initial=-1)) + 1)
        return cls(candidates, kept, mask_of(taken, slots), np.empty(0, np.int64), offset)

    def lift(self, chosen: Array) -> Array:
        """A solution from before, which costs at most `offset` more than this one."""
        mask = self.taken.copy()
        mask[self.kept[chosen]] = True
        if len(self.entries):
            journal.lift(self.entries, mask)
        return np.flatnonzero(mask[: self.candidates])

    def project(self, chosen: Array) -> Array:
        """What is left of a mask of the candidates from before. It may miss demands."""
        mask = np.pad(chosen, (0, len(self.taken) - len(chosen)))
        if len(self.entries):
            journal.project(self.entries, mask)
        return mask[self.kept]


class Trail(list[Step]):
    """A `Lift` through several rounds, back to candidates of these weights."""

    def __init__(self, weights: Array, steps: Iterable[Step] = ()) -> None:
        super().__init__(steps)
        self._weights = weights

    @property
    def offset(self) -> int:
        return sum(step.offset for step in self)

    def __call__(self, outcome: Outcome) -> Outcome:
        chosen = self.lift(outcome.chosen)
        return Outcome(
            chosen, int(self._weights[chosen].sum()), max(outcome.bound + self.offset, 0)
        )

    def lift(self, chosen: Array) -> Array:
        for step in reversed(self):
            chosen = step.lift(chosen)
        return chosen

    def project(self, chosen: Array) -> Array:
        for step in self:
            chosen = step.project(chosen)
        return chosen
