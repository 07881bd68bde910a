"""HiGHS, in slices, for integer programs whose costs are whole numbers.

HiGHS cannot be resumed, so it runs on a thread of its own that waits inside a callback between
slices. The two threads hand over to each other and never run together.
"""

import math
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

import highspy
import numpy as np

from pace.core.budget import Budget, Search
from pace.core.csr import Csr
from pace.core.jit import Array

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
}
_SECONDS_PER_CALLBACK = 1e-3
_SECONDS_PER_ENTRY = 5e-7  # and callback


def safe_ceiling(bound: float) -> int:
    """The whole number that a floating-point lower bound proves, with room for tolerances."""
    return math.ceil(bound - min(0.25 + 1e-10 * abs(bound), 0.5))


class Model:
    """Variables between 0 and 1, of which the first are integers."""

    def __init__(self, costs: Array, integers: int) -> None:
        self._highs, size = highspy.Highs(), len(costs)
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(size, np.zeros(size), np.ones(size))
        self._highs.changeColsCost(size, np.arange(size), costs.astype(float))
        self._highs.changeColsIntegrality(
            integers, np.arange(integers), np.ones(integers, np.uint8)
        )

    def add_rows(self, rows: Csr, factors: Array, lower: Array) -> None:
        """Each row's sum must be at least its entry of `lower`."""
        upper = np.full(rows.height, highspy.kHighsInf)
        self._highs.addRows(
            rows.height, lower, upper, len(factors), rows.starts[:-1], rows.items, factors
        )

    def minimise(
        self,
        start: Array,
        offer: Callable[[Array], None],
        prove: Callable[[int], None],
        budget: Budget,
    ) -> Search:
        """Report solutions, which the caller must check, and lower bounds as they are found."""
        highs, solution = self._highs, highspy.HighsSolution()
        solution.col_value = start
        highs.setSolution(solution)
        highs.setOptionValue("time_limit", budget.remaining)
        effort = _SECONDS_PER_CALLBACK + highs.getNumNz() * _SECONDS_PER_ENTRY
        bounds: SimpleQueue[float | None] = SimpleQueue()  # None when HiGHS has ended
        orders: SimpleQueue[bool] = SimpleQueue()  # whether to go on
        found: list[Array] = []

        def pause(event: Any) -> None:
            bounds.put(event.data_out.mip_dual_bound)
            if not orders.get():
                orders.put(False)
                event.interrupt()

        def work() -> None:
            try:
                highs.run()
            finally:
                bounds.put(None)

        highs.cbMipInterrupt += pause
        highs.cbMipImprovingSolution += lambda event: found.append(
            np.array(event.data_out.mip_solution)
        )
        worker = threading.Thread(target=work, daemon=True)
        worker.start()
        try:
            while (bound := bounds.get()) is not None:
                while found:
                    offer(found.pop())
                if math.isfinite(bound):
                    prove(safe_ceiling(bound))
                yield effort
                orders.put(True)
        finally:
            orders.put(False)
            worker.join()
        if highs.getSolution().value_valid:
            offer(np.array(highs.getSolution().col_value))
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            prove(safe_ceiling(highs.getInfo().mip_dual_bound))
