"""Decides when a dynamic program runs, and how much effort its decomposition gets before."""

import math
from contextlib import suppress
from dataclasses import dataclass

from pace.core.budget import Search
from pace.strategy import thresholds as at
from pace.strategy.plan import CLASSES
from pace.strategy.programs import Program, draft
from pace.strategy.state import PieceState

_PLANNING = 0.4  # better orders get this share of the program's cost at most ...
_PLANNING_EFFORT = 0.1  # ... and this share of a limit on the effort, or of the searches' effort
_ALONE = 0.5  # the most effort for them where no search runs meanwhile
_HOPELESS = 100.0  # a program that would still be this long gets no more attempts
_SHORTER_WAIT = 0.5  # of its cost, for a program that seems faster than any search
_LEAST_WAIT = 2e-3  # the effort between two looks at the plan
_OVERDUE = 4.0  # `pareto` runs alone for this many times its estimate
_ATTEMPTS = 6  # at a better order, for `pareto` in the race


def search(state: PieceState, names: list[str], waits: bool = True) -> Search:
    """Run the cheapest program that fits in memory, after the searches have had their chance.

    Once begun it keeps the processor, so that two pieces' tables are never in memory together.
    The cost of `pareto` is a guess, so it runs here while it seems short, and then in the race.
    """
    planner = _Planner(state, waits)
    drafts = [name for name in names if name != "treewidth" or "pareto" not in names]
    yield from state.race.booked("decomposition", planner.choose(drafts))
    if program := planner.chosen:
        most = _OVERDUE * program.cost.seconds if program.is_guess else math.inf
        with suppress(MemoryError):  # the other engines need far less
            for _ in state.race.booked(program.name, program.run(most)):
                yield 0.0
        if program.is_guess and not state.bounds.closed:
            yield from search(state, [name for name in names if name != program.name])


def racing(state: PieceState) -> Search:
    """`pareto` as one of the searches."""
    if not (program := draft(state, "pareto")):
        return
    budget, planned = state.run.budget, 0.0
    while program.attempts < _ATTEMPTS and program.hope < math.inf and not program.has_begun:
        allowed = min(_PLANNING * program.cost.seconds - planned, _PLANNING_EFFORT * budget.left)
        if program.attempt > allowed:
            break
        planned += (effort := program.refine(state.run.seed))
        yield effort
    if program.cost.memory <= budget.memory:
        with suppress(MemoryError):
            yield from program.run()


@dataclass
class _Planner:
    state: PieceState
    waits: bool  # whether searches run meanwhile
    planned: float = 0.0  # the effort for better orders
    waited: float = 0.0  # and that of the searches
    chosen: Program | None = None

    def choose(self, names: list[str]) -> Search:
        """Seek better orders while that pays, and idle until the searches have had their turn."""
        programs, budget = list[Program](), self.state.run.budget
        for name in names:
            if not any(one.trivial for one in programs):
                programs += filter(None, [draft(self.state, name)])
        while programs:
            fitting = [one for one in programs if one.cost.memory <= budget.memory]
            best = min(fitting, key=lambda one: one.cost, default=None)
            rough = min(programs, key=lambda one: one.hope)
            cost = best.cost.seconds if best else math.inf
            pays = not (best and best.trivial) and self._pays(rough, cost)
            if pays and self._is_due(rough, cost):
                self.planned += rough.refine(self.state.run.seed)
                yield 0.0
            elif best and cost < budget.left and (best.trivial or self._has_waited(cost, pays)):
                self.chosen = best
                return
            elif pays or cost < budget.left:
                yield (step := self.waited / 8 + _LEAST_WAIT)
                self.waited += step
                programs = [one for one in programs if not one.is_guess]  # the race has it
            else:
                return

    def _pays(self, rough: Program, cost: float) -> bool:
        """Whether another attempt at a better order is worth its effort."""
        budget = self.state.run.budget
        allowed = min(_PLANNING * cost, _PLANNING_EFFORT * budget.effort)
        allowed = allowed if self.waits else min(allowed, _ALONE)
        return self.planned < allowed and rough.hope < min(cost, budget.left, _HOPELESS)

    def _is_due(self, rough: Program, cost: float) -> bool:
        """A tree often ends before a better order is found, so it gets a head start."""
        race, waited = self.state.race, self.waited
        head_start = min(at.HEAD_START, 2 * rough.attempt) * CLASSES[self.state.kind].expects_tree
        if told := [race.forecasts[tree] for tree in race.trees if tree in race.forecasts]:
            head_start = at.PATIENCE * (min(told) < at.PATIENCE)
        is_near = rough.hope < at.OUTRIGHT + waited
        is_affordable = self.planned < at.PATIENCE + _PLANNING_EFFORT * waited
        return not self.waits or (waited >= min(head_start, cost) and is_near and is_affordable)

    def _has_waited(self, cost: float, may_improve: bool) -> bool:
        """A short program waits only for a much faster rival.

        A long one always waits, since a forecast may be wrong and the program cannot be paused,
        but less if the searches seem slower still.
        """
        race = self.state.race
        if not self.waits or (cost < at.OUTRIGHT and race.best > cost / 2 and not may_improve):
            return True
        seems_faster = race.is_foreseen and cost < race.best
        return self.waited >= cost * (_SHORTER_WAIT if seems_faster else 1)
