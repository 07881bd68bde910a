"""The settings and the shared state of one run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from pace.core.budget import Budget
from pace.core.report import Report
from pace.core.result import Outcome

# Gives the best answer so far. Another thread may call it at any time.
Incumbent = Callable[[], Outcome]


@dataclass(frozen=True)
class Run:
    budget: Budget = field(default_factory=Budget)
    report: Report = field(default_factory=Report)
    seed: int = 0
    engine: str | None = None  # takes every piece that it can
    heuristic: bool = False  # a good set matters more than a proof
    watcher: Callable[[Incumbent], None] | None = None
    memo: dict[bytes, Any] | None = None  # the bounds of pieces that may come again
    workers: Any = None  # `pace.parallel.workers.Workers`, if there may be several

    @property
    def limited(self) -> bool:
        """Whether the run may well end without a proof."""
        return self.heuristic or min(self.budget.deadline, self.budget.effort) < math.inf

    def publish(self, incumbent: Incumbent) -> None:
        if self.watcher:
            self.watcher(incumbent)

    def mapped(self, lift: Callable[[Outcome], Outcome]) -> "Run":
        """The run for a transformed problem, whose answers `lift` takes back."""
        if not self.watcher:
            return self
        return replace(self, watcher=lambda incumbent: self.publish(lambda: lift(incumbent())))

    def starting_from(
        self, first_answer: Callable[[], Outcome], solve: Callable[["Run"], Outcome]
    ) -> Outcome:
        """Solve. Where an answer may be wanted early, a quick one goes first and stays in force."""
        if self.budget.deadline == math.inf and not self.watcher:
            return solve(self)
        first = first_answer()
        self.publish(lambda: first)
        if self.budget.expired:
            return first
        return solve(self.mapped(lambda found: found.or_better(first))).or_better(first)

    def nested(self, seconds: float = math.inf, effort: float = math.inf) -> "Run":
        """The run for a side problem, whose answers are none to this one."""
        report = Report(log=self.report.log, engines=self.report.engines)
        return replace(
            self, budget=self.budget.at_most(seconds, effort), report=report, watcher=None
        )
