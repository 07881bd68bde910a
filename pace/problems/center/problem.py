"""The problem as the rest of the solver sees it.

Values are integers everywhere. So a radius goes by the bits of its float, which sort as it does.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import Infeasible
from pace.core.metric import Metric
from pace.core.result import Number, Outcome
from pace.core.run import Run
from pace.problems.base import Budgeted
from pace.problems.center.radii import Radii


@dataclass(frozen=True, eq=False, repr=False)
class Center(Budgeted):
    metric: Metric

    def solve(self, run: Run) -> Outcome:
        self.require_affordable()
        spare = min(self.budget, len(self.source.labels)) - int(self.terms.include.sum())
        radii = Radii(self.metric, self.terms, spare, run)

        def outcome() -> Outcome:
            lower, (chosen, upper) = radii.lower, radii.best
            return Outcome(chosen, _bits(upper), _bits(lower))

        if has_guess := run.limited and radii.guess():
            run.publish(outcome)
            radii.bound_roughly()
        radii.start(run.hint)
        run.publish(outcome)
        if run.limited and not has_guess:
            radii.bound_roughly()
        has_target = run.goal is not None and run.goal.ceiling == run.goal.enough + 1
        with run.report.phase("search"):
            if run.goal and has_target and 0 <= run.goal.enough < outcome().value:
                radii.settle(_radius(run.goal.enough))
            elif not has_target:
                radii.minimise()
        return outcome()

    def value(self, chosen: Array) -> int:
        return _bits(self._distances(chosen).max(initial=0))

    def reached(self, chosen: Array) -> Array:
        return self._distances(chosen) < np.inf

    def unmet(self, chosen: Array) -> str | None:
        for client in np.flatnonzero(~self.reached(chosen))[:1]:
            return f"no chosen site has a route to {self.metric.clients.names[client]!r}"
        return self.overspent(chosen)

    def require_affordable(self) -> None:
        super().require_affordable()
        if not self.limit and len(self.metric.clients.names):
            raise Infeasible("a budget of 0 allows no site, but there are clients")

    def details(self, chosen: Array) -> dict[str, Any]:
        return {"coverage": self.share(chosen)}

    def in_units(self, value: int) -> Number:
        return self.metric.shown(_radius(value))

    def as_target(self, value: int) -> Number:
        return _radius(value)

    def enough(self, target: Number) -> int:
        rough = float(min(target, Fraction(10**308)))
        return _bits(rough) if target >= 0 else -1

    def _distances(self, chosen: Array) -> Array:
        """The check and the result ask for the same sites, which is slow on a million points."""
        sites = np.flatnonzero(chosen)
        if (distances := self._latest.get(key := sites.tobytes())) is None:
            distances = self.metric.nearest(sites)[1]
            self._latest.clear()
            self._latest[key] = distances
        return distances

    @cached_property
    def _latest(self) -> dict[bytes, Array]:
        return {}


def _bits(radius: float) -> int:
    return int(np.float64(math.fabs(radius)).view(np.int64))


def _radius(bits: int) -> float:
    return float(np.int64(bits).view(np.float64))
