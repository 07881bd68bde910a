"""What every problem offers, and the check that every answer passes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pace import verify
from pace.compiled.jit import Array
from pace.core.errors import Infeasible, InternalError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import mask_of
from pace.core.report import Report
from pace.core.result import Number, Outcome, Result
from pace.core.run import Run
from pace.problems.terms import Terms

_MOST_DIGITS = 3000


@dataclass(frozen=True, eq=False, repr=False)
class Problem(ABC):
    source: Graph | Hypergraph
    terms: Terms

    @abstractmethod
    def solve(self, run: Run) -> Outcome:
        """The best solution within the run's budget, not yet checked."""

    @abstractmethod
    def unmet(self, chosen: Array) -> str | None:
        """What a mask of vertices fails to do, by `pace.verify` alone."""

    @property
    def maximise(self) -> bool:
        return False

    @property
    def measure(self) -> Terms:
        """Whose weights the value is a sum of."""
        return self.terms

    @property
    def trivial_bound(self) -> int:
        return 0

    @property
    def covering(self) -> "Problem":
        """The same problem as one of covering, if it is the complement of one."""
        return self

    def complement(self, outcome: Outcome) -> Outcome:
        """Convert an outcome of `covering` to one of this problem, or back."""
        return outcome

    def affordable(self, chosen: Array) -> Array:
        """A mask of the vertices that might join a solution without making it worse."""
        return self.terms.weights == 0

    def value(self, chosen: Array) -> int:
        return int(self.terms.weights[chosen].sum())

    def reached(self, chosen: Array) -> Array:
        """A mask of the vertices or sets that the chosen ones serve."""
        return verify.covered(self.source, chosen)

    def details(self, chosen: Array) -> dict[str, Any]:
        """Further entries for `--json`."""
        return {}

    def in_units(self, value: int) -> Number:
        return self.measure.in_units(value)

    def as_target(self, value: int) -> Number:
        """As `in_units`, but never rounded."""
        return self.measure.exactly(value)

    def enough(self, target: Number) -> int:
        """The highest cost that reaches the target."""
        sign, unit = -1 if self.maximise else 1, self.measure.unit
        if self.measure.constant or self.measure.sign < 0:
            target = self.measure.sign * (_moderate(target) - self.measure.constant)
        if isinstance(target, Decimal) and target:  # an exact 1e-999999999 would take for ever
            beyond = (self.measure.highest_value + 1) * unit
            if target < unit:
                target = unit / 2 if target > 0 else -unit
            elif target > beyond:
                target = beyond
        exact = Fraction(str(target) if isinstance(target, float) else target)  # as for weights
        enough = math.floor(sign * exact / unit)
        if isinstance(target, float) and self.measure.kind is float:
            # A result's value is rounded, so every total that rounds to the target reaches it.
            gap = math.ulp(math.nextafter(target, 0) if self.maximise else target)
            halfway = sign * Fraction(target) + Fraction(gap) / 2
            return max(enough, math.ceil(halfway / unit) - 1)
        return enough

    def share(self, chosen: Array) -> float:
        """The share of the demand that a solution covers."""
        return 1.0

    def shortfalls(self, chosen: Array) -> dict[Hashable, int]:
        """The demands that are left at a penalty, with the times that each is short."""
        return {}

    def mask(self, chosen: Array) -> Array:
        return mask_of(chosen, len(self.source.labels))

    def fault(self, chosen: Array) -> str | None:
        """Why a mask of vertices is no solution."""
        labels, terms = self.source.labels, self.terms
        return verify.disobeyed(labels, chosen, terms.include, terms.exclude) or self.unmet(chosen)

    def require_feasible(self) -> None:
        """Check that all allowed vertices are a solution. More vertices must never hurt."""
        if fault := self.unmet(~self.terms.exclude):
            raise Infeasible(f"{fault}, even with every vertex that is allowed")

    def checked(self, outcome: Outcome) -> Outcome:
        """The outcome with its vertices in order, once the input confirms it."""
        mask = self.mask(outcome.chosen)
        if fault := self.fault(mask):
            raise InternalError(f"the solution is invalid: {fault}")
        value = self.value(mask)
        if value != outcome.value or (
            value > outcome.bound if self.maximise else value < outcome.bound
        ):
            raise InternalError(f"a solution of value {value} contradicts {outcome[1:]}")
        return Outcome(np.flatnonzero(mask), value, int(outcome.bound))

    def result(self, outcome: Outcome, report: Report) -> Result:
        vertices = frozenset(map(self.source.labels.__getitem__, outcome.chosen.tolist()))
        value, bound = map(self.in_units, outcome[1:])
        mask = self.mask(outcome.chosen)
        details = report.stats(), self.share(mask), self.shortfalls(mask)
        return Result(vertices, value, bound, outcome.is_optimal, *details)


@dataclass(frozen=True, eq=False, repr=False)
class Budgeted(Problem):
    """A problem in which the chosen vertices may weigh only so much."""

    limit: Number  # as the user gave it

    @cached_property
    def budget(self) -> int:
        """The budget in the units of the weights."""
        return self.terms.whole_units(self.limit)

    def greedy_curve(self, limits: Sequence[Number]) -> list[Outcome]:
        """A checked outcome for each of the ascending limits, if one pass gives them all."""
        return []

    def spent(self, chosen: Array) -> int:
        return int(self.terms.weights[chosen].sum())

    def affordable(self, chosen: Array) -> Array:
        return self.terms.weights <= self.budget - self.spent(chosen)

    def overspent(self, chosen: Array) -> str | None:
        if (spent := self.spent(chosen)) <= self.budget:
            return None
        if self.terms.are_counts:
            return f"{spent} vertices exceed the budget of {self.limit}"
        return f"a cost of {self.terms.in_units(spent)} exceeds the budget of {self.limit}"

    def require_affordable(self) -> None:
        if (spent := self.spent(self.terms.include)) > self.budget:
            cause = f"{spent} vertices are included"
            if not self.terms.are_counts:
                cause = f"the included vertices cost {self.terms.in_units(spent)}"
            raise Infeasible(f"{cause}, but only {self.limit} allowed")


def _moderate(number: Number) -> Fraction:
    """Exactly, unless it has more digits than any value."""
    if isinstance(number, Decimal) and abs(number.adjusted()) > _MOST_DIGITS:
        digits = _MOST_DIGITS if number.adjusted() > 0 else -_MOST_DIGITS
        return int(number.compare(0)) * Fraction(10) ** digits
    return Fraction(str(number) if isinstance(number, float) else number)
