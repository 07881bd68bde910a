"""Forecasts of the effort that each engine needs for a proof, and their effect on its share.

A tree search tells its own forecast. An engine that *climbs*, that is, raises the lower bound step
by step, is extrapolated: if it gained g over the last three quarters of its effort e, and the gap
is d, it is expected to need e * 4^(d / g).
"""

import bisect
import math
from collections import defaultdict

from pace.core.bounds import Bounds
from pace.strategy import thresholds as at

_SPAN = 4.0  # the 4 of the formula above
_MOST_SPANS, _SHORTEST, _LONGEST = 30, 1e-9, 1e30  # caps that keep the floats finite


class Outlook:
    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._forecasts: dict[str, float] = {}
        self._told: dict[str, int] = {}  # the cut-off at the time of an engine's own forecast
        self._spent = defaultdict[str, float](float)
        self._climbs = defaultdict[str, list[tuple[float, int]]](lambda: [(0.0, 0)])

    def tell(self, name: str, effort: float) -> None:
        """An engine's own forecast. It is 0 if the tree seems done, and others divide by it."""
        self._forecasts[name], self._told[name] = max(effort, _SHORTEST), self._bounds.cutoff

    def follow(self, name: str, effort: float, bound: int | None = None) -> None:
        """After a slice of an engine. One that climbs has reached `bound`."""
        lower, cutoff = self._bounds.lower, self._bounds.cutoff
        for tree, earlier in self._told.items():
            if cutoff - lower < at.STALE_GAP * (earlier - lower):
                self._forecasts.pop(tree, None)
        self._spent[name] = spent = self._spent[name] + effort
        if bound is None:
            return
        if bound > (climb := self._climbs[name])[-1][1]:
            climb.append((spent, bound))
        if len(climb) > 1 and spent > max(at.EARLIEST_FORECAST, 2 * climb[1][0]):
            earlier = climb[max(bisect.bisect(climb, (spent / _SPAN,)) - 1, 1)][1]
            gap, gain = 2 * (cutoff - climb[-1][1]), max(2 * (climb[-1][1] - earlier), 1)
            self._forecasts[name] = spent * _SPAN ** (min(gap, _MOST_SPANS * gain) / gain)

    def of(self, name: str) -> float | None:
        return self._forecasts.get(name)

    @property
    def best(self) -> float:
        return min(self._forecasts.values(), default=math.inf)

    @property
    def reach(self) -> float:
        """The longest forecast that counts. It grows while no engine finishes."""
        return max(at.OUT_OF_REACH, at.REACH * sum(self._spent.values()))

    def fade(self, name: str) -> float:
        """A factor for the share of an engine, while another's tree is in reach and promises more.

        Its effort then grows only as the square root of that tree's.
        """
        own = min(
            self._forecasts.get(name, math.inf) if name in self._told else math.inf, self.reach
        )
        if any(self._forecasts.get(tree, math.inf) < own for tree in self._told):
            return 1 / (1 + self._spent[name] / at.LOSER_FADE)
        return 1.0

    def share(self, name: str, planned: float, climbs: bool = False) -> float:
        """The planned share, times the root of the ratio of the best forecast to the engine's own.

        Forecasts are rough, so no share falls to 0. That of a climb is the roughest, and takes
        effort only from a tree.
        """
        if climbs and name not in self._forecasts:
            return planned
        unmeasured = max(at.UNMEASURED, at.REACH * self._spent[name])
        rivals = (
            forecast
            for other, forecast in self._forecasts.items()
            if forecast < self.reach and (other in self._told or name in self._told)
        )
        ratio = min(rivals, default=math.inf) / min(self._forecasts.get(name, unmeasured), _LONGEST)
        return planned * min(max(math.sqrt(ratio), at.LONG_SHOT), 1)
