"""The implicit hitting set loop around a function of the user's.

It asks about repaired selections until one is accepted, and only then seeks a cheaper one. Once the
quick means no longer find that, the searches of `implicit` take over, as for pace's own problems.
"""

from collections.abc import Callable, Collection
from contextlib import closing, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.goal import Goal
from pace.core.instance import LARGEST_TOTAL, mask_of
from pace.core.run import Run
from pace.problems.growing.solver import Solver

if TYPE_CHECKING:
    from pace.problems.implicit.known import Known

_SPARE_ELEMENTS = 64  # beside as many as are known: those that the searches leave room for


class _Outgrown(Exception):
    """There are more elements, or finer weights, than the searches were set up for."""


class Loop:
    def __init__(
        self,
        solver: Solver,
        ask: Callable[[Collection[int]], bool],
        goal: Callable[[], Goal | None],
        tell: Callable[[Collection[int]], bool],
    ) -> None:
        """`ask` adds the sets that a selection misses to the solver, and says if there were any.

        `tell` hears of the best accepted selection, and says whether to stop.
        """
        self.solver, self.ask, self._goal, self._tell = solver, ask, goal, tell
        self.best: Collection[int] | None = None

    def run(self, run: Run) -> Collection[int]:
        """The best accepted selection. Even past the time limit, it waits for a first one."""
        solver, is_easy = self.solver, True
        self._find_accepted(run)
        while self.best is not None and not self._is_done(run):
            goal, upper = self._goal(), self._cost(self.best)
            goal = Goal(min(upper, goal.ceiling), goal.enough) if goal else Goal(upper, -1)
            is_easy = is_easy and solver.optimise_quickly(replace(run, goal=goal))
            if not is_easy:
                with suppress(_Outgrown):
                    self._search(replace(run, goal=self._goal()))
            elif solver.lower < goal.ceiling:
                self._find_accepted(run)
        assert self.best is not None
        return self.best

    def _cost(self, chosen: Collection[int]) -> int:
        return sum(map(self.solver.selection.weights.__getitem__, chosen))

    def _is_done(self, run: Run) -> bool:
        assert self.best is not None
        if self._tell(self.best):
            run.budget.cancel()
        cost, lower, goal = self._cost(self.best), self.solver.lower, self._goal()
        return cost <= lower or run.budget.expired or bool(goal and goal.is_settled(cost, lower))

    def _find_accepted(self, run: Run) -> None:
        while self.best is None or not run.budget.expired:
            self.solver.repair()
            if not self.ask(chosen := list(self.solver.selection.chosen)):
                if self.best is None or self._cost(chosen) < self._cost(self.best):
                    self.best = chosen
                return

    def _search(self, run: Run) -> None:
        from pace.problems import implicit
        from pace.problems.implicit.known import Known

        assert self.best is not None
        problem = _Separator(self.solver, self.ask, run)
        known = problem.known = Known(problem, run.seed, np.array(list(self.best), np.int64))
        known.learn(self.solver.instance().options)
        bounds, selection = known.bounds, self.solver.selection
        bounds.prove(self.solver.lower)
        search = bounds.until_closed(implicit.search(known, run))
        try:
            with closing(run.goal.pursued(search, [bounds]) if run.goal else search) as own:
                for _ in own:
                    self.best, self.solver.lower = bounds.best.tolist(), bounds.lower
                    if self._is_done(run):
                        return
        finally:
            self.best = bounds.best.tolist()
            if self.solver.selection is selection:  # and so the unit of the weights
                self.solver.lower = bounds.lower
                if known.instance().covered_by(mask_of(bounds.best, known.size)).all():
                    self.solver.repair()
                    selection.move_to(self.best)


class _Separator:
    """The user's function for `implicit`. Elements that it names later take spare places."""

    def __init__(self, solver: Solver, ask: Callable[[Collection[int]], bool], run: Run) -> None:
        self._solver, self._ask, self._budget = solver, ask, run.budget
        self._selection, weights = solver.selection, solver.weights()
        self.weights = np.append(weights, np.ones(len(weights) + _SPARE_ELEMENTS, weights.dtype))
        self.allowed = np.ones(len(self.weights), np.bool_)
        self._accepted = ~self.allowed
        self.known: Known

    def missed(self, selection: Array) -> Csr:
        own, sets = self._selection, len(self._selection.sets)
        size = len(own.weights)
        if np.array_equal(selection, self._accepted) and selection.any():
            return csr.from_lists([])
        if not (instance := self.known.instance()).covered_by(selection).all():
            return csr.picked(instance.options, np.flatnonzero(~instance.covered_by(selection)))
        if not self._ask(np.flatnonzero(selection[:size]).tolist()):
            self._accepted = selection.copy()
        if self._solver.selection is not own or not self._has_room(size, own.weights[size:]):
            raise _Outgrown
        self.weights[size : len(own.weights)] = own.weights[size:]
        return csr.from_lists(own.sets[sets:])

    def _has_room(self, size: int, new: list[int]) -> bool:
        """Whether the running searches, chosen for equal or short weights, can take these too."""
        if size + len(new) > len(self.weights):
            return False
        if (self.weights == 1).all():
            return set(new) <= {1}
        return self.weights.dtype == object or int(self.weights.sum()) + sum(new) <= LARGEST_TOTAL

    def repaired(self, selection: Array) -> Array:
        from pace.heuristics.greedy import completed, shortened

        while self.known.learn_from(selection).height:
            if self._budget.expired:
                return mask_of(self.known.bounds.best, len(selection))
            selection = completed(shortened(self.known.instance())[0], selection)
        return selection
