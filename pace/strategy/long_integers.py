"""The engines for a piece whose weights are too long for 64 bits."""

from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.csr import from_lists
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.strategy import tables
from pace.strategy.contest import Contest
from pace.strategy.thresholds import LEAD


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    contest = Contest(piece, bounds, run)
    searches = [(LEAD, tables.search(contest, ["elimination"])), (LEAD, _maxsat(contest))]
    try:
        with closing(take_turns(searches)) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        contest.report()


def _maxsat(contest: Contest) -> Search:
    from pace.engines import maxsat

    yield from contest.timed("maxsat", maxsat.search(contest.piece, contest.bounds, from_lists([])))
