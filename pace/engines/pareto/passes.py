"""A pass through the steps, cheapest first, that keeps only what a solution within a target needs.

It always ends with a solution, since the best states of each table stay. If that costs more than
the target, so does every other.
"""

import math
from copy import copy

import numpy as np

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.engines.pareto.relaxation import (
    Relaxation,
    ascend,
    merge_rows,
    new_relaxation,
    price_table,
)
from pace.engines.pareto.states import COLOURS, UNIT
from pace.engines.pareto.steps import Steps
from pace.engines.pareto.tables import (
    BEAM,
    DONE,
    FULL,
    UNLIMITED,
    copied,
    first_tables,
    sizes_of,
    sweep,
    trim,
)

_CHEAP = 50_000  # pairs in a step that needs no bound
_FIRST_ASCENT = np.geomspace(0.24, 0.004, 200)  # the lengths of the subgradient steps, in picks
_ASCENT = np.geomspace(0.08, 0.004, 100)
_PAIRS_PER_PRICE = 200  # an ascent is due after this many pairs for each state that it prices ...
_PAIRS_PER_STEP = 10_000  # ... and a step counts as this many more
_BYTES_PER_STATE = 84  # in two passes, one of which is growing
_WORK_PER_SLICE, _SECONDS_PER_WORK = 5_000_000, 2.5e-9
_PRICES_PER_SLICE, _SECONDS_PER_PRICE = 1_000_000, 1.2e-8
_SECONDS_PER_STEP = 3e-4


class Pass:
    _relaxation: Relaxation

    def __init__(self, steps: Steps, memory: int) -> None:
        self._steps, self._memory, self.tables = steps, memory, first_tables(steps)
        self._waiting = np.arange(len(steps.colours) + 1, len(steps.left))
        self._pairs = 0  # since the last ascent
        self.largest = 0  # the most pairs in a step so far

    @property
    def is_done(self) -> bool:
        return bool(self.tables.end[-1])

    def begin(self, bounds: Bounds) -> Search:
        """Take all cheap steps at once. If others are left, find the first multipliers."""
        yield from self._sweep(self._waiting[0], self._waiting[-1], _CHEAP)
        if not self.is_done:
            self._relaxation = new_relaxation(self._steps, self.tables)
            yield from self._ascend(_FIRST_ASCENT)
            bounds.prove(-(-self._bound // UNIT))

    def fork(self) -> "Pass":
        other = copy(self)
        other.tables = copied(self.tables, len(self.tables.states))
        other._relaxation = Relaxation(*map(np.copy, self._relaxation))
        return other

    def advance(self, bounds: Bounds, target: float = math.inf, most: float = math.inf) -> Search:
        """Go on to the end, or until each next step has more than `most` pairs."""
        while not self.is_done:
            table, pairs = self._cheapest_step()
            if pairs > most:
                return
            self._pairs += pairs + _PAIRS_PER_STEP
            if self._pairs > _PAIRS_PER_PRICE * self._prices:
                yield from self._ascend(_ASCENT)
                self._trim(target)
                table, pairs = self._cheapest_step()
            self.largest = max(self.largest, pairs)
            yield from self._make(table, target)
            bounds.prove(int(min(-(-self._bound // UNIT), target + 1)))

    @property
    def _bound(self) -> int:
        """The Lagrangian bound, as a price. It holds for the solutions within the target."""
        return int(self._relaxation.least.sum())

    @property
    def _prices(self) -> int:
        """The work of one subgradient step."""
        in_play = self._relaxation.table[self._relaxation.table >= 0]
        return int((COLOURS + sizes_of(self.tables, in_play)).sum())

    def _cheapest_step(self) -> tuple[int, int]:
        """Its table, and its number of pairs."""
        steps, tables = self._steps, self.tables
        self._waiting = waiting = self._waiting[tables.end[self._waiting] == 0]
        pairs = sizes_of(tables, steps.left[waiting]) * sizes_of(tables, steps.right[waiting])
        place = np.where(pairs > 0, pairs, UNLIMITED).argmin()
        return int(waiting[place]), int(pairs[place])

    def _ascend(self, lengths: np.ndarray) -> Search:
        self._pairs, prices = 0, self._prices
        at_once = 1 + _PRICES_PER_SLICE // prices
        for first in range(0, len(lengths), at_once):
            some = lengths[first : first + at_once]
            ascend(self._steps, self.tables, self._relaxation, some)
            yield len(some) * prices * _SECONDS_PER_PRICE

    def _trim(self, target: float) -> None:
        """Reduced-cost fixing. The moves all stay, so that any state can be completed."""
        state, gap = self._relaxation, max(target * UNIT - self._bound, BEAM)
        for row in np.flatnonzero(state.table >= len(self._steps.colours)):
            trim(self.tables, state.table[row], state.least[row] + gap)

    def _make(self, table: int, target: float) -> Search:
        row = merge_rows(self._steps, self.tables, self._relaxation, table)
        self.tables.cursor["limit"] = min(target * UNIT - self._bound, UNLIMITED)
        yield from self._sweep(table, table, UNLIMITED)
        price_table(self._steps, self.tables, self._relaxation, row)
        yield _SECONDS_PER_STEP

    def _sweep(self, first: int, last: int, pairs: int) -> Search:
        status, tally = None, self.tables.front.tally
        while status != DONE:
            tally["work"] = 0
            status = sweep(self._steps, self.tables, first, last, pairs, _WORK_PER_SLICE)
            if status == FULL:
                if (room := 2 * len(self.tables.states)) * _BYTES_PER_STATE > self._memory:
                    raise MemoryError
                self.tables = copied(self.tables, room)
            yield int(tally["work"][0]) * _SECONDS_PER_WORK
