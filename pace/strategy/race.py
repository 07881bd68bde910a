"""Exact searches that take turns on the same bounds, and the one rule that moves their shares.

The rule goes by forecasts of the effort that a proof still needs. A tree tells its own. A search
that raises the lower bound step by step is extrapolated: if it gained g over the last three
quarters of its effort e, and the gap is d, it is expected to need e * 4^(d / g).
"""

import bisect
import math
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from typing import NamedTuple

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.report import Report
from pace.strategy import thresholds as at
from pace.strategy.turns import Runner, share_out

_SPAN = 4.0  # the 4 of the formula above
_MOST_SPANS, _SHORTEST, _LONGEST = 30, 1e-9, 1e30  # caps that keep the floats finite
_EARLIEST = 0.05  # before this effort, the rise of a bound takes no share from others
_SILENT_LEAD = 20.0  # the effort by which a rival draws level with a leader that has no forecast
_STALE_GAP = 0.9  # a tree's forecast is void once a better solution leaves this share of the gap


class Entry(NamedTuple):
    search: Search
    first_share: Callable[[], float]
    set_up: float = 0.0  # counts as spent from the start
    raises_bound: bool = False  # step by step, which gives a forecast
    is_silent: bool = False  # whether it is a tree that tells no forecast
    fades: bool = False  # as a fallback does, whatever its share


class Race:
    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self.forecasts: dict[str, float] = {}
        self.trees: dict[str, int] = {}  # those that have told a forecast, with the cut-off then
        self.ended: set[str] = set()
        self._has_silent_leader = False
        self.prover = "greedy"  # of the present lower bound
        self._spent, self._seconds = defaultdict[str, float](float), defaultdict[str, float](float)
        self._steps = defaultdict[str, list[tuple[float, int]]](lambda: [(0.0, 0)])
        self._promises: dict[str, float] = {}  # the forecasts of bounds that lead and still rise

    def run(self, entries: Mapping[str, Entry]) -> Search:
        """Run the searches by their shares. Among equals, the earlier goes first."""
        runners = []
        for name, one in entries.items():
            search = self.booked(name, one.search, one.raises_bound)
            runners.append(Runner(search, partial(self.share, name, one), one.set_up))
            self._has_silent_leader |= one.is_silent and one.first_share() >= at.LEAD
        return share_out(runners)

    def share(self, name: str, entry: Entry) -> float:
        share = first = entry.first_share()
        if name in self.trees and name in self.forecasts:
            share = min(max(first * self.reach / self.forecasts[name], at.FALLBACK / 2), first)
        if entry.fades or share <= at.FALLBACK:
            share /= 1 + self._spent[name] / at.FALLBACK_FADE
        may_fade = first < at.LEAD or name in self.trees
        share *= self._against_rivals(name, entry.raises_bound, may_fade)
        return max(share, self._earned(name))

    def _earned(self, name: str) -> float:
        """The best forecast earns the lead, once all searches together have taken that long."""
        own = self.forecasts.get(name) if name in self.trees else self._promises.get(name)
        if own is None or own > self.best:
            return 0.0
        spent = sum(self._spent.values())
        # A leader without a forecast may be about to finish, so it gives way only slowly.
        most = max(at.FALLBACK, spent / _SILENT_LEAD) if self._has_silent_leader else 1
        return at.LEAD * min(max(at.PROMISE, spent) / own, most, 1)

    def _against_rivals(self, name: str, raises_bound: bool, may_fade: bool) -> float:
        """The square root of the best forecast over its own. Forecasts are rough, so never 0.

        An extrapolated forecast counts against another only while its bound leads and rises. Once
        a tree is in reach, the effort of a search that may fade grows as the root of the tree's.
        """
        is_tree, reach, spent = name in self.trees, self.reach, self._spent[name]
        own = self.forecasts.get(name, max(at.UNMEASURED, at.REACH * spent))
        best_tree = min((self.forecasts.get(tree, math.inf) for tree in self.trees), default=reach)
        best = self.best if is_tree else min([best_tree, *self._promises.values()])
        if best >= reach:
            return 1.0
        factor = min(max(math.sqrt(best / min(own, _LONGEST)), at.FALLBACK), 1)
        if name not in self.forecasts and (raises_bound or not may_fade):
            factor = 1
        trails = best_tree < (min(own, reach) if is_tree else reach)
        return factor / (1 + spent / at.LOSER_FADE * (may_fade and trails))

    @property
    def is_foreseen(self) -> bool:
        """Whether there are forecasts, and no leader that will never tell one."""
        return bool(self.forecasts) and not self._has_silent_leader

    @property
    def best(self) -> float:
        return min(self.forecasts.values(), default=math.inf)

    @property
    def reach(self) -> float:
        """The longest forecast that counts. It grows while no search finishes."""
        return max(at.OUT_OF_REACH, at.REACH * sum(self._spent.values()))

    def tell(self, name: str, effort: float) -> None:
        """A tree's own forecast. It is 0 if the tree seems done, and others divide by it."""
        self.forecasts[name], self.trees[name] = max(effort, _SHORTEST), self._bounds.cutoff
        self._promises.pop(name, None)

    def booked(self, name: str, search: Search, raises_bound: bool = False) -> Search:
        """The search, with its time and its bounds booked under a name."""
        bounds = self._bounds
        with closing(search):
            while not bounds.closed:
                began, lower, bounds.claimed = time.perf_counter(), bounds.lower, 0
                effort = next(search, None)
                self._seconds[name] += time.perf_counter() - began
                self.follow(name, effort or 0.0, bounds.claimed if raises_bound else None)
                if bounds.lower > lower or (bounds.closed and self.prover == "greedy"):
                    self.prover = name
                yield effort or 0.0
                if effort is None:
                    self.ended.add(name)
                    self.forecasts.pop(name, None)
                    self._promises.pop(name, None)
                    return

    def follow(self, name: str, effort: float, bound: int | None = None) -> None:
        """Update the forecasts after a slice. A search that raises the bound gives its own."""
        lower, cutoff = self._bounds.lower, self._bounds.cutoff
        for tree, earlier in self.trees.items():
            if cutoff - lower < _STALE_GAP * (earlier - lower):
                self.forecasts.pop(tree, None)
        self._spent[name] = spent = self._spent[name] + effort
        if bound is None or name in self.trees:
            return
        if bound > (steps := self._steps[name])[-1][1]:
            steps.append((spent, bound))
        if len(steps) > 1 and spent > 0:
            reached = steps[-1][1]
            gain = reached - steps[max(bisect.bisect(steps, (spent / _SPAN,)) - 1, 1)][1]
            forecast = spent * _SPAN ** min((cutoff - reached) / max(gain, 0.5), _MOST_SPANS)
            self._promises[name] = forecast if gain and reached >= lower else math.inf
            if spent > max(_EARLIEST, 2 * steps[1][0]):
                self.forecasts[name] = forecast

    def report(self, report: Report, piece: str) -> None:
        """Credit the piece to the search that proved its bound."""
        lower, upper = self._bounds.lower, self._bounds.upper
        report.add_engine(self.prover, int(self._bounds.closed), 0.0)
        for name, seconds in self._seconds.items():
            report.add_engine(name, 0, seconds)
        value = f"{upper}" if lower == upper else f"{lower} to {upper}"
        times = ", ".join(f"{name} {seconds:.3f} s" for name, seconds in self._seconds.items())
        report.log(f"{piece}: {value} by {self.prover} ({times})")
