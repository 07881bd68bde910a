"""How much effort each engine seems to need for a proof, and the shares that follow from that."""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterable

from pace.core.bounds import Bounds
from pace.strategy.thresholds import EARLIEST_FORECAST, LONG_SHOT, OUT_OF_REACH, REACH, UNMEASURED

_STALE = 0.9
_SPAN = 4.0  # a climb is judged by the last three quarters of its effort


class Outlook:
    def __init__(self, bounds: Bounds, climbers: Iterable[str]) -> None:
        self._bounds = bounds
        self._forecasts: dict[str, float] = {}
        self._told: dict[str, int] = {}  # the best solution's value at the time
        self._spent = defaultdict[str, float](float)
        self._climbs = {name: [(0.0, 0)] for name in climbers}

    def tell(self, name: str, effort: float) -> None:
        """An engine's own forecast."""
        self._forecasts[name] = effort
        self._told[name] = self._bounds.upper

    def refresh(self) -> None:
        """A tree's forecast is void once a better solution has closed a part of the gap."""
        lower, upper = self._bounds.lower, self._bounds.upper
        for name, earlier in self._told.items():
            if upper - lower < _STALE * (earlier - lower):
                self._forecasts.pop(name, None)

    def follow(self, name: str, effort: float, bound: int) -> None:
        """Forecast for an engine that raises a bound: each further step costs a factor more."""
        self._spent[name] = spent = self._spent[name] + effort
        if (climb := self._climbs.get(name)) is None:
            return
        if bound > climb[-1][1]:
            climb.append((spent, bound))
        if len(climb) > 1 and spent > max(EARLIEST_FORECAST, 2 * climb[1][0]):
            earlier = climb[max(bisect.bisect(climb, (spent / _SPAN,)) - 1, 1)][1]
            steps = (self._bounds.upper - climb[-1][1]) / max(climb[-1][1] - earlier, 0.5)
            self._forecasts[name] = spent * _SPAN ** min(steps, 30)

    def of(self, name: str) -> float | None:
        return self._forecasts.get(name)

    @property
    def best(self) -> float:
        return min(self._forecasts.values(), default=math.inf)

    @property
    def reach(self) -> float:
        """The longest forecast that counts. It grows while no engine finishes."""
        return max(OUT_OF_REACH, REACH * sum(self._spent.values()))

    def is_bleak(self, seconds: float) -> bool:
        """Whether no engine seems to finish within about so long."""
        return bool(self._forecasts) and self.best > max(OUT_OF_REACH, 10 * seconds)

    def share(self, name: str, guess: float) -> float:
        """The guess from the piece's structure, corrected by what was measured.

        Forecasts are rough, so a share falls only with the root of their ratio, and never to 0.
        That of a climb is the roughest, and takes effort only from a tree.
        """
        if name in self._climbs and name not in self._forecasts:
            return guess  # a climb gets its first look
        unmeasured = max(UNMEASURED, REACH * self._spent[name])
        rivals = (
            forecast
            for other, forecast in self._forecasts.items()
            if forecast < self.reach and (other in self._told or name in self._told)
        )
        ratio = min(rivals, default=math.inf) / min(self._forecasts.get(name, unmeasured), 1e30)
        return guess * min(max(math.sqrt(ratio), LONG_SHOT), 1)
