"""Variable fixing: candidates that are taken or banned from the start."""

from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import Instance
from pace.core.result import Outcome


class Fixed(NamedTuple):
    """A `Lift` that adds the candidates which were taken."""

    kept: Array | None
    taken: Array
    offset: int

    def __call__(self, outcome: Outcome) -> Outcome:
        if self.kept is None:
            return outcome
        chosen = np.concatenate((self.taken, self.kept[outcome.chosen]))
        return Outcome(chosen, outcome.value + self.offset, outcome.bound + self.offset)

    def project(self, chosen: Array) -> Array:
        return chosen if self.kept is None else chosen[self.kept]


def fix(instance: Instance, taken: Array, banned: Array) -> tuple[Instance, Fixed]:
    """What is left once some candidates are taken and some banned, and the way back."""
    fixed = np.flatnonzero(taken)
    if not (len(fixed) or banned.any()):
        return instance, Fixed(None, fixed, 0)
    free = np.flatnonzero(~taken & ~banned)
    return instance.after(taken, free), Fixed(free, fixed, instance.cost(fixed))
