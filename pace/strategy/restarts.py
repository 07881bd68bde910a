"""Several starts of a search whose time depends on its luck, each under another numbering.

The last few steps of core-guided search can take a hundred times as long as all before them. How
long depends on the earlier cores, and shows early: in the effort up to the *line*, a few steps
below the cut-off. So if that effort is large and rises steeply, other starts race to the line, and
the one that promises most goes on.
"""

import itertools
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.strategy.state import PieceState
from pace.structure.components import components

_LINE = 3  # steps below the cut-off
_LEAST_EFFORT = 3.0  # up to the line, for a race ...
_STEEP = 2.2  # ... and the least factor by which it grew over as many steps before
_WHOLE = 20.0  # a start takes about this many times its effort up to the line
_RACE = 4.0  # the race may take this many times that of the best start
_FIRST_SHARE = 0.2  # of that, for the first start, in case the cut-off is not the optimum

_Engine = Callable[[PieceState, Bounds], Search]


def renumbered(piece: Instance, seed: int) -> tuple[Instance, Array]:
    """The piece in a random breadth-first order, and the old number of each candidate."""
    rng = np.random.default_rng(seed)
    names = rng.permutation(piece.candidates)
    parts = components(piece.restrict(names, rng.permutation(piece.demands)))
    return parts.whole, names[parts.origin]


class _Start:
    """One run of the engine, with bounds of its own that show how far it has got."""

    def __init__(self, engine: _Engine, state: PieceState, number: int) -> None:
        piece, names = state.piece, np.arange(state.piece.candidates)
        if number:
            piece, names = renumbered(piece, state.run.seed + number)
        self._names, self._shared = names, state.bounds
        self.bounds = Bounds(piece, np.argsort(names)[state.bounds.best])
        self._search = engine(
            PieceState(piece, self.bounds, state.run) if number else state, self.bounds
        )
        self._steps: list[tuple[int, float]] = []
        self.spent = 0.0

    def step(self) -> float:
        own, shared, before = self.bounds, self._shared, self.bounds.lower
        own.cap(shared.cutoff)
        self.spent += (effort := next(self._search, 0.0))
        if own.lower > before:
            self._steps.append((own.lower, self.spent))
        if own.upper < shared.upper:
            shared.offer(self._names[own.best])
        shared.prove(own.lower)
        return effort

    def effort_to(self, bound: int) -> float:
        """If it has not got there, its effort so far."""
        return next((spent for reached, spent in self._steps if reached >= bound), self.spent)

    def close(self) -> None:
        self._search.close()


def search(engine: _Engine, state: PieceState) -> Search:
    """The engine must close its bounds in the end."""
    bounds, numbers, raced_for = state.bounds, itertools.count(), None
    with ExitStack() as starts:

        def new_start() -> _Start:
            return starts.enter_context(closing(_Start(engine, state, next(numbers))))

        leader = new_start()
        while not bounds.closed:
            line = bounds.cutoff - _LINE
            if leader.bounds.lower >= line != raced_for:
                raced_for, before = line, leader.effort_to(line - _LINE)
                if leader.effort_to(line) > max(_LEAST_EFFORT, _STEEP * before):
                    leader = yield from _race(leader, new_start, bounds)
            else:
                yield leader.step()


def _race(
    first: _Start, new_start: Callable[[], _Start], bounds: Bounds
) -> Generator[float, None, _Start]:
    """Returns the start that goes on. It ends early if the cut-off falls, or one step is left."""
    line, leader, spent, head_start = bounds.cutoff - _LINE, first, 0.0, first.spent

    def goes_on() -> bool:
        return bounds.lower + 1 < bounds.cutoff == line + _LINE

    while spent < _RACE * (record := leader.effort_to(line)) and goes_on():
        rival = new_start()
        while rival.bounds.lower < line and rival.spent < record and goes_on():
            is_due = leader is first and first.spent - head_start < _FIRST_SHARE * spent
            spent += (effort := (first if is_due else rival).step())
            yield effort
        if rival.bounds.lower >= line and _left(rival, line) < _left(leader, line):
            leader, rival = rival, leader
        rival.close()
    return leader


def _left(start: _Start, line: int) -> float:
    return _WHOLE * start.effort_to(line) - start.spent
