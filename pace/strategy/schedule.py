"""Which engines get a piece, and how they share the processor.

A piece gets the engines that suit its structure, each with a share of the effort. They take turns
and tighten the same bounds, so a wrong guess costs a small factor and never the instance.
"""

from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.turns import delayed, fading, favour_the_fruitful, take_turns
from pace.strategy import tables, thresholds
from pace.strategy.catalog import ENGINES, start
from pace.strategy.state import PieceState
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    state = PieceState(piece, bounds, run)
    try:
        if run.engine and not bounds.closed:
            yield from start(run.engine, state)
        head_start = thresholds.HEAD_START if state.suits_bitsets else 0.0
        programs = tables.search(state, head_start=head_start)
        with closing(take_turns([(LEAD, programs), (LEAD, _searches(state))])) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        state.report()


def _searches(state: PieceState) -> Search:
    """The engines whose cost is unknown: those that improve the solution, and those that prove."""
    run = state.run
    shares = {engine.name: engine.share(state) for engine in ENGINES if engine.takes(state)}
    names = sorted(shares, key=lambda name: state.is_dense and shares[name] < LEAD)
    proof = take_turns([(shares[name], start(name, state)) for name in names if shares[name]])
    # A proof from above needs the optimum in hand, and that is found early or not at all.
    fade = thresholds.DENSE_FADE if state.is_dense else thresholds.LOCAL_SEARCH_FADE
    early = fading(start("local search", state), fade)
    if state.suits_bitsets:
        turns = [(LEAD, early), (LEAD, proof)]
    elif run.limited:
        turns = [(LEAD, proof)]
    else:  # on a long proof, the optimum spares the engines their last and hardest search
        late = delayed(_improve(state), thresholds.LONG_PROOF * SUPPORT)
        turns = [(LEAD, proof), (SUPPORT, early), (SUPPORT, late)]
    if run.limited:
        anytime = take_turns([(LEAD, _improve(state)), (SUPPORT, start("relaxation", state))])
        if run.heuristic:
            turns.insert(0, (LEAD / LONG_SHOT, anytime))
        elif state.piece.candidates > thresholds.PROVABLE:
            turns.insert(0, (LEAD, anytime))
        else:
            turns.append((SUPPORT, anytime))
    yield from take_turns(turns)


def _improve(state: PieceState) -> Search:
    """Local search and regions, with most of the effort for the one that has lately gained more."""
    searches = [start(name, state) for name in ("local search", "regions")]
    yield from favour_the_fruitful(searches, state.bounds, SUPPORT)
