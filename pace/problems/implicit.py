"""The implicit hitting set loop, for problems with too many sets to list.

A round hits the sets found so far, which bounds the optimum from below. Its selection is then
mended: the sets that it misses are added, and only their surroundings are chosen again, until it
is a solution. Mending is cheap and finds the sets that matter, so few rounds are needed. Pieces
that a round has seen before are not solved again.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import Protocol

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import Instance, from_options, mask_of
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.engines.greedy import packing_bound
from pace.pipeline.fixing import fix
from pace.pipeline.weights import solve_any_weights
from pace.strategy import thresholds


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
        self._quiet = replace(run, report=Report(engines=run.report.engines), memo={})
        self._sets: dict[bytes, Array] = {}
        self.outcome = self._outcome(problem.allowed, 0)
        self.repair(np.zeros(self._size, np.bool_))

    @property
    def closed(self) -> bool:
        return self.outcome.bound == self.outcome.value

    def repair(self, selection: Array, bound: int = 0) -> None:
        repaired = self._outcome(self._problem.repaired(selection), bound)
        self.outcome = repaired.or_better(self.outcome)

    def rounds(self) -> Search:
        selection, effort = np.zeros(self._size, np.bool_), thresholds.FIRST_ROUND
        while not self.closed:
            yield from self._mend(selection)
            if self.closed:
                return
            found = solve_any_weights(self._instance(), self._quiet.nested(effort=effort))
            selection = mask_of(found.chosen, self._size)
            self.repair(selection, found.bound)
            need = f"{len(self._sets)} sets need {found.bound} to {found.value}"
            self._run.report.log(f"{need}; the best solution has {self.outcome.value}")
            yield effort
            effort *= thresholds.ROUND_GROWTH if found.bound < found.value else 1

    def _mend(self, selection: Array) -> Search:
        """Add the missed sets and choose again near them, until none is missed."""
        while (missed := self._problem.missed(selection)).height:
            for index in range(missed.height):
                members = np.sort(missed.at(index))
                self._sets[members.tobytes()] = members
            instance = self._instance()
            bound = max(self.outcome.bound, packing_bound(instance))
            self.outcome = self.outcome._replace(bound=bound)
            if self.closed:
                return
            free = _surroundings(instance, missed)
            rest, lift = fix(instance, selection & ~free, ~selection & ~free)
            found = lift(solve_any_weights(rest, self._quiet.nested(effort=thresholds.FIRST_ROUND)))
            selection = mask_of(found.chosen, self._size)
            yield 0.0
        self.repair(selection)

    def _instance(self) -> Instance:
        rows = list(self._sets.values())
        sets = Csr(
            csr.starts_of([len(row) for row in rows]),
            np.concatenate([np.empty(0, np.int32), *rows]),
        )
        return from_options(sets, self._size, weights=self._problem.weights)

    def _outcome(self, solution: Array, bound: int) -> Outcome:
        return Outcome(np.flatnonzero(solution), int(self._problem.weights[solution].sum()), bound)


def _surroundings(instance: Instance, missed: Csr) -> Array:
    """A mask of some members of each missed set, and of the small sets that have one of those."""
    place = np.arange(len(missed.items)) - missed.starts[missed.owners()]
    free = mask_of(missed.items[place < thresholds.MEND_SET], instance.candidates)
    sizes = instance.options.sizes()
    near = instance.covered_by(free) & (sizes <= thresholds.MEND_SET)
    free[instance.options.items[np.repeat(near, sizes)]] = True
    return free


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
    searches = [(len(vertices), loop.rounds()) for vertices, loop in loops]
    with run.report.phase("search"), closing(take_turns(searches)) as turns:
        run.budget.spend_on(turns)
    return total()
