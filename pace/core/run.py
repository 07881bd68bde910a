"""The settings and the shared state of one run."""

from dataclasses import dataclass, field

from pace.core.budget import Budget
from pace.core.report import Report


@dataclass(frozen=True)
class Run:
    budget: Budget = field(default_factory=Budget)
    report: Report = field(default_factory=Report)
    seed: int = 0
    engine: str | None = None  # takes every piece that it can
