"""Candidates that are in or out from the start."""

from collections.abc import Callable

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import Instance
from pace.core.result import Outcome


def fix(
    instance: Instance, taken: Array, banned: Array
) -> tuple[Instance, Callable[[Outcome], Outcome]]:
    """What is left once some candidates are taken and some banned, and the way back."""
    if not (taken.any() or banned.any()):
        return instance, lambda outcome: outcome
    free, fixed = np.flatnonzero(~taken & ~banned), np.flatnonzero(taken)
    cost = instance.cost(fixed)

    def lift(outcome: Outcome) -> Outcome:
        chosen = np.concatenate((fixed, free[outcome.chosen]))
        return Outcome(chosen, outcome.value + cost, outcome.bound + cost)

    return instance.restrict(free, np.flatnonzero(~instance.covered_by(taken))), lift
