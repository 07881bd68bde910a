"""Two searches that keep their progress while sets are added."""

import numpy as np

from pace.backends.sat import Oracle
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import mask_of
from pace.core.run import Run
from pace.engines.cores import oll
from pace.problems.implicit.known import Known
from pace.strategy import thresholds
from pace.strategy.regions import Regions
from pace.strategy.state import PieceState

_SECONDS_PER_SET = 5e-7
_SECONDS_PER_VERTEX = 2e-7  # of a look for missed sets


class _Cores(oll.State):
    """A core stays one when sets are added. A model is no solution until it misses none."""

    def __init__(
        self, oracle: Oracle, known: Known, clauses: list[list[int]], order: Array, seed: int
    ) -> None:
        super().__init__(oracle, known.bounds, clauses, known.size, seed)
        self._known, self._given = known, len(clauses)
        self._variables = csr.positions(order, known.size) + 1

    def take_model(self, chosen: Array) -> None:
        self._known.learn_from(selection := mask_of(chosen, self.size))
        self._known.repair(selection)
        for members in self._known.sets[self._given :]:
            self.oracle.add_clause(self._variables[members].tolist())
        self._given = len(self._known.sets)


def cores(known: Known, run: Run) -> Search:
    """One core-guided search for the whole problem, if its weights are equal."""
    state = PieceState(known.instance(), known.bounds, run)
    if run.engine in (None, "cores") and state.suits_cores and state.affords_solver:
        clauses = oll.clauses_of(state.piece, order := state.local_order)
        with Oracle(clauses, elim=0) as oracle:
            climbing = _Cores(oracle, known, clauses, order, run.seed)
            yield from oll.climb(climbing, state.packing, order)


def regions(known: Known, run: Run) -> Search:
    """Choose regions of the best solution again, each until it misses no set."""
    bounds, walk = known.bounds, Regions(known.size, run.seed, thresholds.MEND_SET)
    solution, count, centre = known.problem.allowed, -1, 0
    while known.problem.weights.dtype != object:
        effort = _SECONDS_PER_VERTEX * known.size
        if count < len(known.sets):
            walk.work_on(known.instance())
            effort += _SECONDS_PER_SET * (count := len(known.sets))
        if bounds.upper < known.cost(solution):
            solution = mask_of(bounds.best, known.size)
        walk.chosen[:] = solution
        effort += walk.choose_again(centre)[1]
        if not known.learn_from(walk.chosen).height:
            solution, centre = walk.chosen.copy(), walk.centre()
            bounds.offer(np.flatnonzero(solution))
        yield effort
