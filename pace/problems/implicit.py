"""The implicit hitting set loop, for problems with too many sets to list.

Hitting the sets found so far bounds the optimum from below. Repairing that selection bounds it
from above, and shows sets that it missed. While selections still miss sets, a rough one serves as
well as an optimal one, so the effort for a round grows only when a selection misses nothing.
"""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Protocol

import numpy as np

from pace.core import csr
from pace.core.budget import Search
from pace.core.csr import Csr
from pace.core.instance import from_options
from pace.core.jit import Array
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.engines.greedy import greedy_cover
from pace.problems.cover import solve_cover
from pace.problems.terms import mask_of
from pace.strategy.thresholds import FIRST_ROUND, ROUND_GROWTH


class Separator(Protocol):
    """A problem on the vertices 0 to n - 1. Selections are masks."""

    weights: Array
    allowed: Array  # selecting them all is a solution

    def missed(self, selection: Array) -> Csr:
        """Sets of allowed vertices that each solution hits and the selection does not."""

    def repaired(self, selection: Array) -> Array:
        """A solution close to the selection."""


class Loop:
    def __init__(self, problem: Separator, run: Run) -> None:
        self._problem, self._run, self._size = problem, run, len(problem.weights)
        shrunk = problem.weights // (1 + int(problem.weights.max()) // 2**30)
        self._rough = shrunk.astype(np.int64)  # weights for the greedy kernel
        self._sets: dict[bytes, Array] = {}
        self.outcome = self._outcome(problem.allowed, 0)
        self.repair(np.zeros(self._size, np.bool_))

    @property
    def closed(self) -> bool:
        return self.outcome.bound == self.outcome.value

    def repair(self, selection: Array, bound: int = 0) -> None:
        self.outcome = self._outcome(self._problem.repaired(selection), bound).or_better(
            self.outcome
        )

    def rounds(self) -> Search:
        selection, effort = np.zeros(self._size, np.bool_), FIRST_ROUND
        quiet = replace(self._run, report=Report(engines=self._run.report.engines), memo={})
        while not self.closed:
            if not (yield from self._collect(selection)):
                effort *= ROUND_GROWTH
            rows = list(self._sets.values())
            sets = Csr(csr.starts_of([len(row) for row in rows]), np.concatenate(rows))
            instance = from_options(sets, self._size, weights=self._problem.weights)
            found = solve_cover(instance, quiet.nested(effort=effort))
            selection = mask_of(found.chosen, self._size)
            self.repair(selection, found.bound)
            self._run.report.log(
                f"{sets.height} sets need {found.bound} to {found.value}; best {self.outcome.value}"
            )
            yield effort

    def _collect(self, selection: Array) -> Generator[float, None, bool]:
        """Add missed sets and hit them greedily, until none is missed. Says whether any was."""
        known = len(self._sets)
        while (missed := self._problem.missed(selection)).height:
            for index in range(missed.height):
                members = np.sort(missed.at(index))
                self._sets[members.tobytes()] = members
            selection = selection | greedy_cover(
                from_options(missed, self._size, weights=self._rough)
            )
            yield 0.0
        self.repair(selection)
        return len(self._sets) > known

    def _outcome(self, solution: Array, bound: int) -> Outcome:
        return Outcome(np.flatnonzero(solution), int(self._problem.weights[solution].sum()), bound)


def solve_parts(parts: Sequence[tuple[Array, Separator]], settled: Outcome, run: Run) -> Outcome:
    """Solve independent problems in turns. Each comes with the vertices that its own stand for."""
    loops = [(vertices, Loop(problem, run)) for vertices, problem in parts]

    def total() -> Outcome:
        outcomes = [settled]
        for vertices, loop in loops:
            outcome = loop.outcome
            outcomes.append(outcome._replace(chosen=vertices[outcome.chosen]))
        chosen, values, bounds = zip(*outcomes, strict=True)
        return Outcome(np.concatenate(chosen), sum(values), sum(bounds))

    run.publish(total)
    run.report.pieces = [loop for _, loop in loops]
    with (
        run.report.phase("search"),
        closing(take_turns([(len(vertices), loop.rounds()) for vertices, loop in loops])) as turns,
    ):
        run.budget.spend_on(turns)
    return total()
