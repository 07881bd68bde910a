"""What is known about the optimum of a piece."""

from contextlib import closing
from typing import Protocol

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.errors import InternalError


class Objective(Protocol):
    def cost(self, chosen: Array) -> int: ...


class Bounds:
    """A proven lower bound and the best solution so far. Engines share one and tighten it.

    Exhaustive searches prune against `cutoff`, and prove it when they end. It is the cost of the
    best solution (the incumbent) unless a goal lowers it, and it never rises.
    """

    def __init__(self, objective: Objective, start: Array) -> None:
        self._objective = objective
        self.lower, self.best, self.upper = 0, start, objective.cost(start)
        self.cutoff = self.upper
        self.searched = 0.0  # the share of its tree that an exhaustive search seems to have done
        self.claimed = 0  # the bound last proven, which may be below another engine's

    @property
    def closed(self) -> bool:
        return self.lower >= self.cutoff

    def cap(self, ceiling: int) -> None:
        """Seek only solutions that cost less than this."""
        self.cutoff = min(self.cutoff, ceiling)

    def offer(self, chosen: Array, ties: bool = False) -> None:
        """Keep this solution if it is the cheapest yet, or with `ties` if none was cheaper."""
        cost = self._objective.cost(chosen)
        if cost < self.upper + ties:
            self.best, self.upper = chosen.copy(), cost
            self.cap(cost)
            self._check()

    def prove(self, lower: int) -> None:
        """Record that no solution costs less than `lower`."""
        self.lower, self.claimed = max(self.lower, int(lower)), int(lower)
        self._check()

    def until_closed(self, search: Search) -> Search:
        with closing(search):
            while not self.closed and (effort := next(search, None)) is not None:
                yield effort

    def _check(self) -> None:
        if self.lower > self.upper:
            raise InternalError(f"a bound of {self.lower} exceeds a solution of {self.upper}")
