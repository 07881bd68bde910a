"""Incremental core-guided search (OLL), which keeps its cores while sets are added."""

from pace.backends.sat import Oracle
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import mask_of
from pace.core.run import Run
from pace.engines.cores import oll
from pace.problems.implicit.improving import cross
from pace.problems.implicit.known import Known
from pace.strategy.schedule import fits
from pace.strategy.state import PieceState


class _Cores(oll.State):
    """A core stays valid when sets are added. A model is a solution only if it misses no set."""

    def __init__(
        self, oracle: Oracle, known: Known, clauses: list[list[int]], order: Array, seed: int
    ) -> None:
        super().__init__(oracle, known.bounds, clauses, known.size, seed)
        self._known, self._given = known, len(clauses)
        self._variables = csr.positions(order, known.size) + 1

    def take_model(self, chosen: Array) -> Search:
        self._known.learn_from(selection := mask_of(chosen, self.size))
        self._known.repair(selection)
        yield from cross(self._known, self._known.instance(), selection)
        for index in range(self._given, (sets := self._known.sets).height):
            self.oracle.add_clause(self._variables[sets.at(index)].tolist())
        self._given = sets.height


def search(known: Known, run: Run) -> Search:
    state = PieceState(known.instance(), known.bounds, run)
    if run.engine in (None, "cores") and fits("cores", state):
        clauses = oll.clauses_of(state.piece, order := state.local_order())
        with Oracle(clauses, elim=0) as oracle:
            cores = _Cores(oracle, known, clauses, order, run.seed)
            yield from oll.raise_bound(cores, state.packing, order)
