"""The engines for a piece whose weights are too long for 64 bits."""

from contextlib import closing

from pace.compiled.csr import from_lists
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.strategy import tables
from pace.strategy.state import PieceState
from pace.strategy.thresholds import LEAD


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    state = PieceState(piece, bounds, run)
    searches = [(LEAD, tables.search(state, ["elimination"])), (LEAD, _maxsat(state))]
    try:
        with closing(take_turns(searches)) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        state.report()


def _maxsat(state: PieceState) -> Search:
    from pace.engines import maxsat

    yield from state.timed("maxsat", maxsat.search(state.piece, state.bounds, from_lists([])))
