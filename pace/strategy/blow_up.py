"""Blow-up as an engine. It adds edges, so the other engines keep the graph from before."""

import itertools
from contextlib import ExitStack, closing
from dataclasses import replace

from pace.core.budget import Search
from pace.core.instance import Instance
from pace.reduce.graph import blow_up
from pace.reduce.trail import Trail
from pace.strategy.pieces import Pieces, in_turns
from pace.strategy.state import PieceState

_LEAVES = 0.8  # the most that an attempt may leave of the smallest graph so far, to be of use


def search(state: PieceState) -> Search:
    """Attempts with new seeds take turns with the engines of the smallest graph that one left."""
    smallest, solver = state.piece.candidates, None
    with ExitStack() as running:
        for attempt in itertools.count():
            steps, spent = blow_up(state.piece, state.run.seed + attempt), 0.0
            try:
                while True:
                    yield (effort := next(steps))
                    spent += effort
            except StopIteration as end:
                rest, trail = end.value
            state.run.report.log(f"blow-up leaves {rest.candidates} of {state.piece.candidates}")
            if rest.candidates <= _LEAVES * smallest:
                running.close()
                smallest = rest.candidates
                solver = running.enter_context(closing(_solve(rest, trail, state)))
            if solver is None:
                return
            turn = spent * (attempt + 1) / 2  # the later an attempt, the less it promises
            while turn > 0 and (own := next(solver, None)) is not None:
                turn -= own
                yield own
            if turn > 0:
                return


def _solve(rest: Instance, trail: Trail, state: PieceState) -> Search:
    bounds = state.bounds
    pieces = Pieces(rest, replace(state.run.nested(), engine=None), is_blown_up=True)
    with closing(in_turns(pieces.states)) as turns:
        for effort in itertools.chain([0.0], turns, [0.0]):
            if pieces.upper + trail.offset < bounds.upper:
                bounds.offer(trail.lift(pieces.outcome().chosen))
            bounds.prove(max(pieces.lower + trail.offset, 0))
            yield effort
