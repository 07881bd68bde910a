"""A reduced instance as independent pieces, each with its bounds."""

import hashlib
import time
from collections.abc import Iterable

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.result import Outcome
from pace.core.run import Run
from pace.engines import tiny
from pace.heuristics import greedy
from pace.strategy.schedule import Schedule
from pace.strategy.state import PieceState
from pace.strategy.turns import take_turns
from pace.structure.components import components

_TINY_SHARE = 0.5  # of the time left, for the tiny engine
_TURN = 0.05  # the effort for which a piece keeps the processor


class Pieces:
    """The tiny ones are solved at once, and the others start from greedy bounds."""

    def __init__(self, reduced: Instance, run: Run, is_blown_up: bool = False) -> None:
        began = time.perf_counter()
        self._reduced, self._parts = reduced, components(reduced)
        run.report.add_rule("5 components", 0, 0, time.perf_counter() - began)
        size = f"{reduced.candidates} candidates, {reduced.demands} demands"
        run.report.log(f"reduced: {size}, {self._parts.number} pieces")
        solved, self._picks = self._solve_tiny(run)
        self.settled = self._parts.whole.cost(self._picks)
        self.bounds: list[Bounds] = []
        self.states: list[PieceState] = []  # of those that are open
        self._indices = np.flatnonzero(~solved).tolist()
        if self._indices:
            self._start(run, is_blown_up)

    @property
    def lower(self) -> int:
        return self.settled + sum(bounds.lower for bounds in self.bounds)

    @property
    def upper(self) -> int:
        return self.settled + sum(bounds.upper for bounds in self.bounds)

    def outcome(self) -> Outcome:
        lower, firsts = self.lower, self._parts.candidate_starts[self._indices]
        found = [bounds.best + first for first, bounds in zip(firsts, self.bounds, strict=True)]
        chosen = self._parts.origin[np.concatenate([self._picks, *found])]
        return Outcome(chosen, self._reduced.cost(chosen), lower)

    def _solve_tiny(self, run: Run) -> tuple[Array, Array]:
        """A mask of the pieces that the tiny engine finishes, and its picks."""
        if run.engine:
            return np.zeros(self._parts.number, np.bool_), np.empty(0, np.int64)
        began = time.perf_counter()
        solved, chosen = tiny.solve_components(self._parts, run.budget.share(_TINY_SHARE))
        run.report.add_engine("tiny", int(solved.sum()), time.perf_counter() - began)
        return solved, np.flatnonzero(chosen)

    def _start(self, run: Run, is_blown_up: bool) -> None:
        parts = self._parts
        start, multipliers = (
            greedy.greedy_cover(parts.whole),
            greedy.greedy_multipliers(parts.whole),
        )
        hint = None if run.hint is None else greedy.completed(parts.whole, run.hint[parts.origin])
        for index in self._indices:
            piece = parts.piece(index)
            first, first_demand = parts.candidate_starts[index], parts.demand_starts[index]
            bounds = Bounds(piece, np.flatnonzero(start[first : first + piece.candidates]))
            if hint is not None:
                bounds.offer(np.flatnonzero(hint[first : first + piece.candidates]))
            bounds.prove(multipliers[first_demand : first_demand + piece.demands].sum())
            if run.memo is not None:
                arrays = *piece.options, piece.weights, piece.all_needs
                content = b"".join(array.tobytes() for array in arrays)
                known = run.memo.setdefault(hashlib.blake2b(content).digest(), bounds)
                known.offer(bounds.best)
                known.cutoff, bounds = known.upper, known  # an earlier goal no longer counts
            self.bounds.append(bounds)
            if not bounds.closed:
                self.states.append(PieceState(piece, bounds, run, is_blown_up))


def in_turns(states: Iterable[PieceState]) -> Search:
    """The pieces take turns, with shares in proportion to their arcs."""
    searches = [(state.piece.arcs, Schedule(state).search()) for state in states]
    yield from take_turns(searches, _TURN)
