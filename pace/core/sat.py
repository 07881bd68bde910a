"""A SAT solver that runs in slices.

CaDiCaL holds the interpreter's lock and cannot be interrupted, so every call gets a budget of
conflicts.
"""

from collections.abc import Generator
from typing import Any

_SECONDS_PER_PROPAGATION = 1.2e-7
_SECONDS_PER_CONFLICT = 1e-5
_SECONDS_PER_CALL = 2e-5
_CONFLICTS_PER_SLICE = 4000


class Oracle:
    """Wraps a PySAT solver, and counts the effort that it spends."""

    def __init__(self, solver: Any) -> None:
        self.solver = solver
        self._calls = 0
        self._reported = 0.0

    def probe(self, assumptions: list[int], conflicts: int) -> bool | None:
        """Whether the assumptions can hold together, or None if the conflicts ran out."""
        self._calls += 1
        self.solver.conf_budget(conflicts)
        answer: bool | None = self.solver.solve_limited(assumptions)
        return answer

    def decide(self, assumptions: list[int]) -> Generator[float, None, bool]:
        """Whether the assumptions can hold together, however long it takes."""
        while True:
            answer = self.probe(assumptions, _CONFLICTS_PER_SLICE)
            yield self.effort()
            if answer is not None:
                return answer

    def effort(self) -> float:
        """The nominal seconds since this was last called."""
        counts = self.solver.accum_stats()
        total: float = (
            counts["propagations"] * _SECONDS_PER_PROPAGATION
            + counts["conflicts"] * _SECONDS_PER_CONFLICT
            + self._calls * _SECONDS_PER_CALL
        )
        spent, self._reported = total - self._reported, total
        return spent
