"""Keeps the optimum of the known sets, by the cheapest of four means that suffices.

A repair often meets the old bound. Else the cores go on, then a Lagrangian tree starts from the old
multipliers, and last the whole pipeline runs, which remembers its components. A means that fails
gets less effort the next time.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.goal import Goal
from pace.core.instance import LARGEST_TOTAL, Instance, from_options, mask_of
from pace.core.run import Run
from pace.problems.growing.cores import Cores
from pace.problems.growing.selection import Selection

_MANY_MISSED = 100  # sets, from which compiled code repairs
_CORES_PER_SET, _FIRST_CORES, _MOST_CORES = 3e-5, 1e-3, 0.05  # efforts that the cores may spend ...
_SAVED = 4.0  # ... and so many calls of the other means that they may save up
_TREE_SET_UP, _PIPELINE_SET_UP = 3e-4, 3e-3  # efforts ...
_SECONDS_PER_ARC = 3e-8, 1e-6  # ... and for each arc
_FIRST_TREE = 0.05  # its effort before the pipeline has run
_LEAST_TRUST = 1 / 64
_MOST_PIECES = 10_000  # in the memo


class Solver:
    def __init__(self) -> None:
        self.selection, self.lower = Selection(), 0
        self._forget()

    def _forget(self) -> None:
        self._cores = Cores(self.selection.weights, self.selection.sets)
        self._flat = csr.from_lists([])
        self._instance: Instance | None = None
        self._root: Any = None
        self._memo: dict[bytes, Any] = {}
        self._credit = _FIRST_CORES
        self._last_call = _TREE_SET_UP  # the effort of the tree or the pipeline, when one last ran
        self._tree_effort, self._trust = _FIRST_TREE, {"cores": 1.0, "tree": 1.0}

    def rebuild(self, factor: int = 1) -> None:
        """Start afresh with multiplied weights, or after an interrupt. Sets and bound stay."""
        old, self.selection, self.lower = self.selection, Selection(), self.lower * factor
        for weight in old.weights:
            self.selection.add_element(weight * factor)
        self.selection.move_to(old.chosen)
        for members in old.sets:
            self.selection.add_set(members)
        self._forget()

    def add(self, members: Collection[int]) -> None:
        self.selection.add_set(members)
        self._credit += _CORES_PER_SET * self._trust["cores"]

    def weights(self) -> Array:
        weights = self.selection.weights
        return np.array(weights, np.int64 if sum(weights) <= LARGEST_TOTAL else object)

    def instance(self) -> Instance:
        new = self.selection.sets[self._flat.height :]
        if new or self._instance is None or self._instance.candidates < len(self.selection.weights):
            self._flat = csr.stacked(self._flat, csr.from_lists(new))
            self._instance = from_options(self._flat, len(weights := self.weights()), None, weights)
        return self._instance

    def mask(self) -> Array:
        return mask_of(self.selection.chosen, len(self.selection.weights))

    def repair(self) -> None:
        if len(self.selection.missed) > _MANY_MISSED:
            from pace.heuristics.greedy import completed, shortened

            whole = completed(shortened(self.instance())[0], self.mask())
            self.selection.move_to(np.flatnonzero(whole).tolist())
        self.selection.repair()

    def optimise(self, run: Run) -> None:
        """Search until the selection is optimal, the goal is settled, or the budget ends."""
        before = list(self.selection.chosen) if len(self.selection.sets) > _MANY_MISSED else None
        self.repair()
        if not self.optimise_quickly(run):
            self._by_pipeline(before, run)

    def optimise_quickly(self, run: Run) -> bool:
        """Returns whether that was enough. The selection must be repaired."""
        if self._is_done(run) or self._by_cores(run):
            return True
        return self._by_tree(run)

    def _is_done(self, run: Run) -> bool:
        cost = self.selection.cost
        is_settled = run.goal is not None and run.goal.is_settled(cost, self.lower)
        return cost <= self.lower or is_settled or (run.limited and run.budget.expired)

    def _cutoff(self, run: Run) -> int:
        return min(self.selection.cost, run.goal.ceiling) if run.goal else self.selection.cost

    def _rate(self, means: str, run: Run) -> bool:
        is_done = self._is_done(run)
        self._trust[means] = 1.0 if is_done else max(self._trust[means] / 2, _LEAST_TRUST)
        return is_done

    def _by_cores(self, run: Run) -> bool:
        cores, before = self._cores, self._cores.effort
        credit = min(self._credit + self._last_call * self._trust["cores"], _MOST_CORES)
        if credit > 0 and (found := cores.solve(self._cutoff(run), credit, run.budget)) is not None:
            self.selection.move_to(found)
        self.lower = max(self.lower, cores.lower)
        self._credit = min(
            credit - (cores.effort - before), _FIRST_CORES + _SAVED * self._last_call
        )
        return self._rate("cores", run)

    def _by_tree(self, run: Run) -> bool:
        from pace.core.bounds import Bounds
        from pace.engines.lagrange import reoptimise

        instance, effort = self.instance(), self._tree_effort * self._trust["tree"]
        self._last_call = _TREE_SET_UP + _SECONDS_PER_ARC[0] * instance.arcs
        if instance.weights.dtype == object or effort < 4 * self._last_call:
            return self._rate("tree", run)
        bounds = Bounds(instance, np.flatnonzero(self.mask()))
        bounds.prove(self.lower)
        bounds.cap(self._cutoff(run))
        self._root, search = reoptimise(instance, bounds, self._root)
        search = run.goal.pursued(search, [bounds]) if run.goal else search
        self._last_call += run.budget.at_most(math.inf, effort).spend_on(search)
        self._adopt(bounds.best, bounds.upper, bounds.lower)
        return self._rate("tree", run)

    def _by_pipeline(self, before: list[int] | None, run: Run) -> None:
        from pace.pipeline.weights import solve_any_weights
        from pace.problems.implicit.steps import mended

        instance = self.instance()
        if before:
            chosen = mended(instance, mask_of(before, instance.candidates), run)
            self._adopt(np.flatnonzero(chosen), instance.cost(chosen), 0)
        if self._is_done(run):
            return
        if len(self._memo) > _MOST_PIECES:
            self._memo.clear()
        goal = Goal(self._cutoff(run), max(self.lower, run.goal.enough if run.goal else 0))
        own = replace(run.nested(), goal=goal, hint=self.mask(), memo=self._memo)
        self._adopt(*solve_any_weights(instance, own))
        self._last_call = _PIPELINE_SET_UP + _SECONDS_PER_ARC[1] * instance.arcs + own.report.effort
        self._tree_effort = max(_FIRST_TREE, self._last_call)

    def _adopt(self, chosen: Array, cost: int, bound: int) -> None:
        if cost < self.selection.cost:
            self.selection.move_to(chosen.tolist())
        self.lower = max(self.lower, bound)
