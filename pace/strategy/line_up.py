"""Which engines get a piece, and how they share the processor.

A piece gets the engines that suit its structure, each with a share of the effort. They take turns
and tighten the same bounds, so a wrong guess costs a small factor and never the instance.
"""

from collections.abc import Iterator
from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.strategy import roster, tables
from pace.strategy.contest import Contest
from pace.strategy.thresholds import (
    DENSE_OPTIONS,
    DENSE_PICKS,
    HEAD_START,
    LEAD,
    LONG_SHOT,
    SUPPORT,
)


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    contest = Contest(piece, bounds, run)
    try:
        if run.engine and not bounds.closed:
            yield from roster.start(run.engine, contest)
        bitsets = roster.is_small_cover(contest) or _is_dense(contest)
        programs = tables.search(contest, head_start=HEAD_START if bitsets else 0.0)
        with closing(take_turns([(LEAD, programs), (LEAD, _searches(contest))])) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        contest.report()


def _searches(contest: Contest) -> Search:
    yield from take_turns(
        [(share, roster.start(name, contest)) for name, share in _shares(contest)]
    )


def _shares(contest: Contest) -> Iterator[tuple[str, float]]:
    piece, picks = contest.piece, contest.bounds.upper
    yield "packing", LEAD  # where the bound cannot be met, that shows at once
    if not piece.unweighted or contest.primal is None:
        yield "local search", SUPPORT
        yield "maxsat", LEAD
    elif roster.is_small_cover(contest):
        yield "local search", LONG_SHOT
        yield "cover", LEAD
        yield "cores", LONG_SHOT
    elif roster.is_small(contest) and picks <= 2 * DENSE_PICKS:
        yield "local search", LONG_SHOT
        yield "dense", LEAD
        yield "cores", LONG_SHOT if _is_dense(contest) else LEAD
    else:
        yield "local search", LONG_SHOT
        yield (
            "cores",
            LEAD if 2 * len(contest.packing.cliques.items) < piece.candidates else SUPPORT,
        )


def _is_dense(contest: Contest) -> bool:
    piece, few_picks = contest.piece, contest.bounds.upper <= DENSE_PICKS
    return few_picks and piece.arcs >= DENSE_OPTIONS * piece.demands and roster.is_small(contest)
