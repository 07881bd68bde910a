"""How the engines share the processor on one piece.

They take turns and tighten the same bounds. Each starts with the share that the piece's structure
suggests, and the shares then move to whichever engine is seen to be closing the gap. So a wrong
guess costs a small factor and never the instance.
"""

from collections.abc import Iterator
from contextlib import closing
from functools import partial

from pace.core.budget import Search
from pace.core.turns import Runner, fading, favour_the_fruitful, share_out, take_turns
from pace.strategy import tables, thresholds
from pace.strategy.catalog import ENGINES, Engine, start
from pace.strategy.state import PieceState
from pace.strategy.thresholds import LEAD, LONG_SHOT, SUPPORT


def solve_piece(state: PieceState) -> Search:
    """Tighten the bounds until they meet."""
    bounds, run = state.bounds, state.run
    try:
        if run.engine and run.engine != state.shared_out and not bounds.closed:
            yield from start(run.engine, state)
        # A table program knows its cost, and waits until the searches have had their chance.
        turns = [(LEAD, tables.search(state, patient=True)), (LEAD, _searches(state))]
        with closing(take_turns(turns)) as race:
            while not bounds.closed and (effort := next(race, None)) is not None:
                yield effort
    finally:
        state.report()


def _searches(state: PieceState) -> Search:
    """The engines whose cost is unknown: those that improve the solution, and those that prove."""
    provers = [
        Runner(start(engine.name, state), partial(_share, engine, state), engine.set_up(state))
        for engine in ENGINES
        if engine.takes(state)
        and engine.share(state) is not None
        and engine.name != state.shared_out
    ]
    yield from share_out([*_improvers(state), Runner(share_out(provers), lambda: LEAD)])


def leading_tree(state: PieceState) -> str | None:
    """The exhaustive search that seems set to finish the piece, and so is worth sharing out."""
    run, outlook = state.run, state.outlook
    if run.heuristic or (state.awaits_packing and state.packing.has_large_cliques):
        return None
    trees = {
        engine.name: engine.share(state)
        for engine in ENGINES
        if engine.tree and engine.takes(state)
    }
    if run.engine in trees:
        return run.engine
    if bitsets := [name for name in ("cover", "dense") if trees.get(name) == LEAD]:
        return bitsets[0]
    promising = outlook.of("lagrange") == outlook.best < thresholds.REACH * outlook.reach
    return "lagrange" if promising and state.suits_lagrange else None


def _share(engine: Engine, state: PieceState) -> float:
    return state.outlook.share(engine.name, engine.share(state) or 0.0)


def _improvers(state: PieceState) -> Iterator[Runner]:
    """A tree needs the optimum in hand, and that is mostly found early. So these fade."""
    run, weighted, improve = state.run, not state.piece.unweighted, _improve(state)
    if run.heuristic:
        yield Runner(improve, lambda: LEAD / LONG_SHOT)
        return
    fade = thresholds.DENSE_FADE if state.is_dense else thresholds.LOCAL_SEARCH_FADE
    yield fading(start("local search", state), lambda: LEAD if state.awaits_tree else SUPPORT, fade)
    if run.limited:  # without a proof in sight, the solution is all that there will be
        seconds = min(run.budget.remaining, run.budget.effort)
        usual = LEAD / 2 if weighted or state.piece.candidates > thresholds.PROVABLE else SUPPORT
        yield Runner(improve, lambda: 2 * LEAD if state.outlook.is_bleak(seconds) else usual)
    elif weighted:
        share = LEAD if state.suits_lagrange else SUPPORT
        yield fading(improve, lambda: share, thresholds.WEIGHTED_FADE, thresholds.FIRST_LOOK)
    elif not state.suits_bitsets:  # on a long proof, the optimum spares the last and hardest search
        share = SUPPORT if state.awaits_tree else thresholds.BESIDE_PROOF
        scale = thresholds.LONG_PROOF
        yield fading(_beside_proof(state), lambda: share, scale, scale * share / 2)


def _beside_proof(state: PieceState) -> Search:
    if not (state.awaits_tree or state.is_formula):
        yield from start("crossover", state)  # it ends soon, unless the piece is a mesh
    yield from _improve(state)


def _improve(state: PieceState) -> Search:
    """Most of the effort goes to the search that has lately gained most."""
    names = ("surplus", "local search", "crossover", "regions", "diving")
    searches = [start(name, state) for name in names]
    if not state.piece.unweighted:
        searches.reverse()
    yield from favour_the_fruitful(searches, state.bounds, SUPPORT)
