"""Limits on time and memory, and the unit in which engines share the processor."""

import math
import threading
import time
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias, TypeVar, cast

# A running engine. It works for a short slice, tightens the bounds that it was given, and yields
# the effort spent: nominal seconds, computed from counted steps. No clock is involved, so engines
# that take turns by effort give the same answer on every run.
Search: TypeAlias = Generator[float, None, None]
_Result = TypeVar("_Result")


def finished(search: Generator[float, None, _Result]) -> _Result:
    """What a search returns once it has run to its end."""
    while True:
        try:
            next(search)
        except StopIteration as end:
            return cast(_Result, end.value)


class Estimate(NamedTuple):
    """The effort and the bytes that an engine will need."""

    seconds: float
    memory: float


@dataclass(frozen=True)
class Budget:
    """When to stop, and how many bytes an engine's tables may take."""

    deadline: float = math.inf  # on the monotonic clock
    memory: int = 6 * 2**30
    effort: float = math.inf  # for each search
    _cancelled: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of(cls, seconds: float | None) -> "Budget":
        return cls() if seconds is None else cls(time.monotonic() + seconds)

    def at_most(self, seconds: float, effort: float = math.inf) -> "Budget":
        deadline = min(self.deadline, time.monotonic() + seconds)
        return replace(self, deadline=deadline, effort=min(self.effort, effort))

    def share(self, fraction: float) -> "Budget":
        """A part of the time that is left."""
        return self.at_most(fraction * self.remaining)

    def cancel(self) -> None:
        """End this budget and all that were cut from it. Any thread may call this."""
        self._cancelled.set()

    def spend_on(self, search: Search) -> float:
        """Run the search until it ends, or the time or the effort is spent. Returns its effort."""
        spent = 0.0
        while (
            spent < self.effort and not self.expired and (effort := next(search, None)) is not None
        ):
            spent += effort
        return spent

    @property
    def remaining(self) -> float:
        return 0.0 if self._cancelled.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def left(self) -> float:
        """What a search that begins now may spend: seconds or effort, whichever are fewer."""
        return min(self.remaining, self.effort)

    @property
    def expired(self) -> bool:
        return self.remaining == 0
