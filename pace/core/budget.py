"""Limits on time and memory, and the unit in which engines share the processor."""

import math
import time
from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

# A running engine. It works for a short slice, tightens the bounds that it was given, and yields
# the effort spent: nominal seconds, computed from counted steps. No clock is involved, so engines
# that take turns by effort give the same answer on every run.
Search: TypeAlias = Generator[float, None, None]


class Estimate(NamedTuple):
    """The effort and the bytes that an engine will need."""

    seconds: float
    memory: float


@dataclass
class Budget:
    """When to stop, and how many bytes an engine's tables may take."""

    deadline: float = math.inf  # on the monotonic clock
    memory: int = 6 * 2**30
    effort: float = math.inf  # for each search

    @classmethod
    def of(cls, seconds: float | None) -> "Budget":
        return cls() if seconds is None else cls(time.monotonic() + seconds)

    def at_most(self, seconds: float, effort: float = math.inf) -> "Budget":
        return Budget(
            min(self.deadline, time.monotonic() + seconds), self.memory, min(self.effort, effort)
        )

    def spend_on(self, search: Search) -> None:
        """Run the search until it ends, or the time or the effort is spent."""
        spent = 0.0
        while (
            spent < self.effort and not self.expired and (effort := next(search, None)) is not None
        ):
            spent += effort

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0
