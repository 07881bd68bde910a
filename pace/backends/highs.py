"""HiGHS (Huangfu and Hall, 2018), in slices, for integer programs whose costs are whole numbers.

Its branch and bound cannot be resumed, so it runs on a thread of its own that waits inside a
callback between slices. It makes no callback while it solves an LP, which can take minutes. The
simplex method alone can be resumed, so it goes first and shows how long those silences will be.

HiGHS's first run on a thread fixes how many workers it has there, and a later run that asks for
another number fails. So it never runs on the caller's thread, where the caller may use it too.
"""

import math
import sys
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any

import highspy
import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Budget, Search

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
}
_NESTED_SEARCHES = ("rens", "rins", "root_reduced_cost")  # heuristics that make no callbacks
_QUICK_LP = 0.05  # the effort up to which they are allowed
_LONG_LP = 1.0  # after an LP of effort t, the branch and bound waits t (1 + t / this)
_SLICE = 0.03  # the effort of one run of the simplex method
_LAST_STEP = 10.0  # seconds, after which an interrupted search is left to end by itself
_SECONDS_PER_CALLBACK = 1e-3
_SECONDS_PER_ENTRY = 5e-7  # of the matrix, in each callback
_SECONDS_PER_CUTS = 0.015  # a callback at the root follows a round of cuts and heuristics
_SECONDS_PER_START = 2e-7  # of the simplex method, for each entry of the matrix
_SECONDS_PER_PIVOT = 1e-5
_SECONDS_PER_FILL = 2e-7  # in each pivot, for each entry in a row of the basis's inverse ...
_SECONDS_PER_PRICE = 4e-9  # ... and each entry of the matrix that it reaches


def safe_ceiling(bound: float) -> int:
    """The whole number that a floating-point lower bound proves, with room for tolerances."""
    return math.ceil(bound - min(0.25 + 1e-10 * abs(bound), 0.5))


class Model:
    """Variables between 0 and 1, of which the first are integers."""

    def __init__(self, costs: Array, integers: int) -> None:
        self._highs, self._integers, size = highspy.Highs(), integers, len(costs)
        self._set(**_OPTIONS)
        self._highs.addVars(size, np.zeros(size), np.ones(size))
        self._highs.changeColsCost(size, np.arange(size), costs.astype(float))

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
        heuristics: bool = True,
    ) -> Search:
        """Report solutions, which the caller must check, and lower bounds as they are found.

        With a start that is likely to be optimal, HiGHS is faster without its `heuristics`.
        """
        highs, integers = self._highs, self._integers
        if (silence := (yield from self._relax())) is None:
            return
        offer(np.array(highs.getSolution().col_value))
        prove(safe_ceiling(highs.getInfo().objective_function_value))
        yield silence * (1 + silence / _LONG_LP)
        if budget.remaining < 3 * silence:
            return

        highs.clearSolver()
        highs.changeColsIntegrality(integers, np.arange(integers), np.ones(integers, np.uint8))
        solution = highspy.HighsSolution()
        solution.col_value = start
        highs.setSolution(solution)
        self._set(presolve="choose", simplex_iteration_limit=highspy.kHighsIInf)
        self._set(time_limit=highs.getRunTime() + budget.remaining)
        nests = heuristics and silence < _QUICK_LP
        self._set(**{f"mip_heuristic_run_{name}": nests for name in _NESTED_SEARCHES})
        if not heuristics:
            self._set(mip_heuristic_effort=0.0)
        yield from self._branch(offer, prove, silence)

    def _relax(self) -> Generator[float, None, float | None]:
        """Solve the LP. Returns the effort that it took, or None if HiGHS fails."""
        highs, spent = self._highs, 0.0
        height, entries = highs.getNumRow(), highs.getNumNz()
        restart, pivot = 1e-4 + entries * _SECONDS_PER_START, _SECONDS_PER_PIVOT * 10
        while True:
            pivots = int(max(_SLICE, 2 * restart) / pivot) + 1
            self._set(presolve="off", simplex_iteration_limit=pivots)
            with ThreadPoolExecutor(1) as own_thread:
                own_thread.submit(highs.run).result()
            effort = restart + pivot * highs.getInfo().simplex_iteration_count
            yield effort
            spent += effort
            if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                return spent if status == highspy.HighsModelStatus.kOptimal else None
            sample = [highs.getBasisInverseRow(height * part // 8)[1] for part in range(8)]
            fill = np.count_nonzero(sample) / 8
            per_fill = _SECONDS_PER_FILL + _SECONDS_PER_PRICE * entries / height
            pivot = _SECONDS_PER_PIVOT + fill * per_fill

    def _branch(
        self, offer: Callable[[Array], None], prove: Callable[[int], None], lp: float
    ) -> Search:
        highs, worker = self._highs, _Worker(self._highs)
        effort = _SECONDS_PER_CALLBACK + highs.getNumNz() * _SECONDS_PER_ENTRY
        worker.start()
        try:
            while (bound := worker.bounds.get()) is not None:
                while worker.found:
                    offer(worker.found.pop())
                if math.isfinite(bound):
                    prove(safe_ceiling(bound))
                yield effort if worker.nodes > 1 else _SECONDS_PER_CUTS + lp / 2
                worker.orders.put(True)
        finally:
            worker.orders.put(False)
            if not sys.is_finalizing():  # when no other thread runs any more
                worker.join(_LAST_STEP)
        if highs.getSolution().value_valid:
            offer(np.array(highs.getSolution().col_value))
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            prove(safe_ceiling(highs.getInfo().mip_dual_bound))

    def _set(self, **options: Any) -> None:
        for option, value in options.items():
            self._highs.setOptionValue(option, value)


class _Worker(threading.Thread):
    """Runs HiGHS, and at each callback reports a bound and waits for an order."""

    def __init__(self, highs: Any) -> None:
        super().__init__(daemon=True)
        self.bounds: SimpleQueue[float | None] = SimpleQueue()  # None when HiGHS has ended
        self.orders: SimpleQueue[bool] = SimpleQueue()  # whether to go on
        self.found: list[Array] = []
        self._highs, self.nodes = highs, 0
        highs.cbMipInterrupt += self._pause
        highs.cbMipImprovingSolution += lambda event: self.found.append(
            np.array(event.data_out.mip_solution)
        )

    def run(self) -> None:
        try:
            self._highs.run()
        finally:
            self.bounds.put(None)

    def _pause(self, event: Any) -> None:
        self.nodes = event.data_out.mip_node_count
        self.bounds.put(event.data_out.mip_dual_bound)
        if not self.orders.get():
            self.orders.put(False)
            event.interrupt()
