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
from pace.strategy import roster, tables, thresholds
from pace.strategy.contest import Contest
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    contest = Contest(piece, bounds, run)
    try:
        if run.engine and not bounds.closed:
            yield from roster.start(run.engine, contest)
        bitsets = roster.is_small_cover(contest) or _is_dense(contest)
        programs = tables.search(contest, head_start=thresholds.HEAD_START if bitsets else 0.0)
        with closing(take_turns([(LEAD, programs), (LEAD, _searches(contest))])) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        contest.report()


def _searches(contest: Contest) -> Search:
    """The engines whose cost is unknown: those that improve the solution, and those that prove."""
    run, provers = contest.run, list(_provers(contest))
    if run.heuristic:
        provers = [(name, share * LONG_SHOT) for name, share in provers]
    if run.limited:
        large = contest.piece.candidates > thresholds.PROVABLE
        improvers = [
            ("improve", LEAD if run.heuristic or large else SUPPORT),
            ("relaxation", LONG_SHOT),
        ]
    else:
        improvers = [("local search", LONG_SHOT)]
    line_up = [*improvers, *provers] if run.limited else [*provers[:1], *improvers, *provers[1:]]
    yield from take_turns([(share, roster.start(name, contest)) for name, share in line_up])


def _provers(contest: Contest) -> Iterator[tuple[str, float]]:
    piece, picks = contest.piece, contest.bounds.upper
    yield "packing", LEAD  # where the bound cannot be met, that shows at once
    if not piece.unweighted or not contest.has_primal:
        yield "mip", LEAD
        yield "maxsat", SUPPORT
    elif roster.is_small_cover(contest):
        yield "cover", LEAD
        yield "cores", LONG_SHOT
    elif roster.is_small(contest) and picks <= 2 * thresholds.DENSE_PICKS:
        yield "dense", LEAD
        yield "cores", LONG_SHOT if _is_dense(contest) else LEAD
    else:
        mostly_pairs = 2 * (piece.options.sizes() == 2).sum() > piece.candidates / 2
        yield "cores", SUPPORT if mostly_pairs else LEAD


def _is_dense(contest: Contest) -> bool:
    piece, few_picks = contest.piece, contest.bounds.upper <= thresholds.DENSE_PICKS
    many_options = piece.arcs >= thresholds.DENSE_OPTIONS * piece.demands
    return few_picks and many_options and roster.is_small(contest)
