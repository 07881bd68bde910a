"""What is known about the optimum of a piece."""

import numpy as np

from pace.core.errors import InternalError
from pace.core.instance import Instance
from pace.core.jit import Array


class Bounds:
    """A proven lower bound and the best solution so far. Engines share one and tighten it."""

    def __init__(self, piece: Instance) -> None:
        self._piece = piece
        self.lower = 0
        self.best: Array = np.arange(piece.candidates)
        self.upper = piece.cost(self.best)

    @property
    def closed(self) -> bool:
        return self.lower == self.upper

    def offer(self, chosen: Array) -> None:
        """Keep these candidates, which cover every demand, if they are the cheapest yet."""
        cost = self._piece.cost(chosen)
        if cost < self.upper:
            self.best, self.upper = chosen.copy(), cost
            self._check()

    def prove(self, lower: int) -> None:
        """Record that no solution costs less than `lower`."""
        self.lower = max(self.lower, int(lower))
        self._check()

    def _check(self) -> None:
        if self.lower > self.upper:
            raise InternalError(f"a bound of {self.lower} exceeds a solution of {self.upper}")
