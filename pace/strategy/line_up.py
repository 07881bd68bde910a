"""Which engines get a piece, and how they share the processor.

A piece gets the engines that suit its structure, each with a share of the effort. They take turns
and tighten the same bounds, so a wrong guess costs a small factor and never the instance.
"""

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.turns import delayed, fading, take_turns
from pace.strategy import roster, tables, thresholds
from pace.strategy.contest import Contest
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    contest = Contest(piece, bounds, run)
    try:
        if run.engine and not bounds.closed:
            yield from roster.start(run.engine, contest)
        head_start = thresholds.HEAD_START if _is_bitset_piece(contest) else 0.0
        programs = tables.search(contest, head_start=head_start)
        with closing(take_turns([(LEAD, programs), (LEAD, _searches(contest))])) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        contest.report()


def _searches(contest: Contest) -> Search:
    """The engines whose cost is unknown: those that improve the solution, and those that prove."""
    run = contest.run
    proof = take_turns([(share, roster.start(name, contest)) for name, share in _provers(contest)])
    # A proof from above needs the optimum in hand, and that is found early or not at all.
    fade = thresholds.DENSE_FADE if contest.is_dense else thresholds.LOCAL_SEARCH_FADE
    early = fading(roster.start("local search", contest), fade)
    if _is_bitset_piece(contest):
        line_up = [(LEAD, early), (LEAD, proof)]
    elif run.limited:
        line_up = [(LEAD, proof)]
    else:  # on a long proof, the optimum spares the engines their last and hardest search
        late = delayed(roster.improve(contest), thresholds.LONG_PROOF * SUPPORT)
        line_up = [(LEAD, proof), (SUPPORT, early), (SUPPORT, late)]
    if run.limited:
        anytime = take_turns(
            [(LEAD, roster.improve(contest)), (SUPPORT, roster.start("relaxation", contest))]
        )
        if run.heuristic:
            line_up.insert(0, (LEAD / LONG_SHOT, anytime))
        elif contest.piece.candidates > thresholds.PROVABLE:
            line_up.insert(0, (LEAD, anytime))
        else:
            line_up.append((SUPPORT, anytime))
    yield from take_turns(line_up)


def _provers(contest: Contest) -> Iterator[tuple[str, float]]:
    piece, picks = contest.piece, contest.bounds.upper
    pairs = np.count_nonzero(piece.options.sizes() == 2)
    like_a_formula = pairs > thresholds.FORMULA_PAIRS * piece.candidates
    if not contest.is_dense:
        yield "packing", LEAD if like_a_formula else LONG_SHOT
    if not piece.unweighted or not contest.has_primal:
        yield "mip", LEAD
        yield "maxsat", SUPPORT
    elif contest.is_small_cover:
        yield "cover", LEAD
        yield "cores", LONG_SHOT
    elif contest.is_dense:
        yield "dense", LEAD
        yield "cores", LONG_SHOT
    else:
        yield "cores", LONG_SHOT if like_a_formula else LEAD
        if contest.is_small and picks <= 2 * thresholds.DENSE_PICKS:
            yield "dense", LEAD if picks <= thresholds.DENSE_PICKS else SUPPORT


def _is_bitset_piece(contest: Contest) -> bool:
    return contest.is_small_cover or contest.is_dense
