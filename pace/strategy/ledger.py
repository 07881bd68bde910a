"""Books what each engine does on a piece: for the forecasts, and for `-v`."""

import time
from collections import defaultdict
from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.report import Report
from pace.strategy.outlook import Outlook


class Ledger:
    def __init__(self, bounds: Bounds, outlook: Outlook) -> None:
        self._bounds, self._outlook = bounds, outlook
        self.ended: set[str] = set()  # the engines that have done all they can
        self._seconds: dict[str, float] = defaultdict(float)
        self.prover = "greedy"  # of the present lower bound

    def booked(self, name: str, search: Search, climbs: bool = False) -> Search:
        """The search, with its time and its bounds booked under a name."""
        bounds = self._bounds
        with closing(search):
            while not bounds.closed:
                began, lower, bounds.claimed = time.perf_counter(), bounds.lower, 0
                effort = next(search, None)
                self._outlook.follow(name, effort or 0.0, bounds.claimed if climbs else None)
                self._seconds[name] += time.perf_counter() - began
                if bounds.lower > lower or (bounds.closed and self.prover == "greedy"):
                    self.prover = name
                yield effort or 0.0
                if effort is None:
                    self.ended.add(name)
                    return

    def report(self, report: Report, piece: str) -> None:
        """Credit the piece to the engine that proved its bound."""
        lower, upper = self._bounds.lower, self._bounds.upper
        report.add_engine(self.prover, int(self._bounds.closed), 0.0)
        for name, seconds in self._seconds.items():
            report.add_engine(name, 0, seconds)
        value = f"{upper}" if lower == upper else f"{lower} to {upper}"
        times = ", ".join(f"{name} {seconds:.3f} s" for name, seconds in self._seconds.items())
        report.log(f"{piece}: {value} by {self.prover} ({times})")
