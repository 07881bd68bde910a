"""The settings and the shared state of one run."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from pace.core.budget import Budget, Search
from pace.core.goal import Goal
from pace.core.report import Report
from pace.core.result import Lift, Outcome

if TYPE_CHECKING:
    from pace.compiled.jit import Array
    from pace.core.bounds import Bounds

# Gives the best answer so far. Another thread may call it at any time.
Incumbent = Callable[[], Outcome]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    budget: Budget = field(default_factory=Budget)
    report: Report = field(default_factory=Report)
    seed: int = 0
    engine: str | None = None  # takes every piece that it can
    heuristic: bool = False  # a good set matters more than a proof
    watcher: Callable[[Incumbent], None] | None = None
    memo: dict[bytes, Any] | None = None  # the bounds of pieces that may come again
    workers: Any = None  # `pace.parallel.workers.Workers`, if there may be several
    goal: Goal | None = None
    hint: "Array | None" = None  # a mask of the candidates of a known solution

    @property
    def limited(self) -> bool:
        """Whether the run may well end without a proof."""
        return self.heuristic or min(self.budget.deadline, self.budget.effort) < math.inf

    def publish(self, incumbent: Incumbent) -> None:
        if self.watcher:
            self.watcher(incumbent)

    def after(self, step: Lift) -> "Run":
        """The run for what a step leaves."""
        hint = None if self.hint is None else step.project(self.hint)
        return replace(self.mapped(step), goal=self.goal and self.goal.less(step.offset), hint=hint)

    def search(self, search: Search, parts: "Sequence[Bounds]", settled: int = 0) -> None:
        """Spend the budget on the search of independent parts, beside a cost that is settled."""
        with closing(
            self.goal.less(settled).pursued(search, parts) if self.goal else search
        ) as own:
            self.report.effort += self.budget.spend_on(own)

    def mapped(self, lift: Callable[[Outcome], Outcome]) -> "Run":
        """The same run, whose published answers go through `lift`."""
        if not self.watcher:
            return self
        return replace(self, watcher=lambda incumbent: self.publish(lambda: lift(incumbent())))

    def starting_from(
        self, first_answer: Callable[[], Outcome], solve: Callable[["Run"], Outcome | None]
    ) -> Outcome:
        """Solve. Where an answer may be wanted early, a quick one goes first and stays in force.

        `solve` may give up with None once the budget has expired.
        """
        if self.budget.deadline == math.inf and not (self.watcher or self.goal):
            return solve(self) or first_answer()
        first = first_answer()
        self.publish(lambda: first)
        if self.budget.expired or (self.goal and self.goal.is_settled(*first[1:])):
            return first
        return (solve(self.mapped(lambda found: found.or_better(first))) or first).or_better(first)

    def nested(self, seconds: float = math.inf, effort: float = math.inf) -> "Run":
        """The run for a side problem, whose answers are none to this one."""
        report = Report(log=self.report.log, engines=self.report.engines)
        budget = self.budget.at_most(seconds, effort)
        return replace(self, budget=budget, report=report, watcher=None, goal=None, hint=None)
