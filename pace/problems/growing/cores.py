"""Weighted OLL that goes on where it stopped: a core stays one when sets are added.

It has none of the refinements of `engines.cores`, which cost more than an easy loop's whole call.
"""

import itertools
from collections.abc import Collection

from pace.backends.sat import LightOracle
from pace.core.budget import Budget
from pace.engines.cores.totalizers import Totalizer, balanced

_CONFLICTS = 200  # for each call
_SECONDS_PER_CALL, _SECONDS_PER_ASSUMPTION = 2e-5, 5e-8
_SECONDS_PER_SET, _SECONDS_PER_LITERAL = 3e-6, 1.5e-6  # that is added, and of a totalizer


class Cores:
    """A solution costs at least `lower`, and exactly that if it meets all assumptions."""

    def __init__(self, weights: list[int], sets: list[Collection[int]]) -> None:
        """The caller may append to both lists between calls."""
        self._weights, self._sets, self._given = weights, sets, 0
        self._oracle, self._fresh = LightOracle(), itertools.count(1)
        self._variables: list[int] = []  # by element
        self._assumed: dict[int, int] = {}  # literal -> what it costs if it fails
        self._sums: dict[int, tuple[Totalizer, int, int]] = {}  # literal -> sum, limit, weight
        self.lower, self.effort = 0, 0.0

    def solve(self, upper: int, effort: float, budget: Budget) -> list[int] | None:
        """An optimum below `upper`. None if `lower` has reached that, or the effort is spent."""
        oracle, end = self._oracle, self.effort + effort
        if _SECONDS_PER_SET * (len(self._sets) - self._given) > effort:
            return None
        self._catch_up()
        while self.lower < upper and self.effort < end and not budget.expired:
            answer = oracle.probe(list(self._assumed), _CONFLICTS)
            self.effort += _SECONDS_PER_CALL + _SECONDS_PER_ASSUMPTION * len(self._assumed)
            self.effort += oracle.effort()
            if answer:
                model = oracle.get_model()
                pairs = enumerate(self._variables)
                return [at for at, one in pairs if one <= len(model) and model[one - 1] > 0]
            if answer is False:
                self._relax(oracle.get_core())
        return None

    def _catch_up(self) -> None:
        for weight in self._weights[len(self._variables) :]:
            self._variables.append(next(self._fresh))
            if weight:
                self._assumed[-self._variables[-1]] = weight
        for members in self._sets[self._given :]:
            self._oracle.add_clause([self._variables[member] for member in members])
        self._given = len(self._sets)

    def _relax(self, core: list[int]) -> None:
        """Pay the least weight of the core, and allow one of its assumptions to fail."""
        self.lower += (least := min(map(self._assumed.__getitem__, core)))
        self.effort += _SECONDS_PER_LITERAL * len(core)
        for literal in core:
            self._assumed[literal] -= least
            if not self._assumed[literal]:
                del self._assumed[literal]
            if literal in self._sums:
                totalizer, limit, weight = self._sums.pop(literal)
                self._assume(totalizer, limit + 1, weight)
        if len(core) == 1:
            self._oracle.add_clause([-core[0]])
        else:
            self._assume(balanced([-literal for literal in core]), 1, least)

    def _assume(self, totalizer: Totalizer, limit: int, weight: int) -> None:
        if limit < totalizer.inputs:
            totalizer.extend(limit + 1, self._oracle, self._fresh)
            self.effort += _SECONDS_PER_LITERAL * limit * totalizer.inputs
            self._assumed[literal := -totalizer.outputs[limit]] = weight
            self._sums[literal] = totalizer, limit, weight
