"""The stages of a solve: reduce, split into pieces, run engines on each, and lift back."""

import hashlib
import math
import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run
from pace.engines import tiny
from pace.heuristics import greedy
from pace.pipeline.peel import peel_blocks
from pace.reduce.contract import contract
from pace.reduce.local import apply_local_rules
from pace.reduce.trail import Trail
from pace.strategy import thresholds
from pace.strategy.schedule import Schedule, plan_now
from pace.strategy.state import PieceState
from pace.strategy.turns import take_turns
from pace.structure.components import Components, components


def solve(instance: Instance, run: Run, peel: bool = True) -> Outcome:
    """The best solution within the budget. Demands have options, and weights are positive."""
    return run.starting_from(
        lambda: _first_answer(instance, run.report), lambda run: _solve(instance, run, peel)
    )


def _solve(instance: Instance, run: Run, peel: bool) -> Outcome | None:
    with run.report.phase("reduce"):
        seconds = min(
            thresholds.RULE_SHARE * run.budget.remaining,
            thresholds.RULE_SECONDS if run.heuristic else math.inf,
        )
        reduced, trail = shrink(instance, replace(run, budget=run.budget.at_most(seconds)), peel)
    if run.budget.expired and reduced.arcs > thresholds.QUICK_ENTRIES:
        return None  # the first answer is due, and the pieces would take seconds to set up
    with run.report.phase("search"):
        return trail(_solve_reduced(reduced, run.after(trail)))


def _first_answer(instance: Instance, report: Report) -> Outcome:
    with report.phase("greedy"):
        chosen = np.flatnonzero(greedy.greedy_cover(instance))
        return Outcome(chosen, instance.cost(chosen), greedy.packing_bound(instance))


def shrink(instance: Instance, run: Run, peel: bool = True) -> tuple[Instance, Trail]:
    """Apply the rules until none applies, or the budget ends."""
    trail = Trail()
    allowance = thresholds.RULE_PASSES * (instance.arcs + thresholds.RULE_SPARE_ARCS)
    while True:
        allowance -= instance.arcs
        instance, step = apply_local_rules(instance, run.budget, run.report)
        trail.append(step)
        if not instance.demands or run.budget.expired:
            return instance, trail
        instance = _contract(instance, run.report)
        if not (peel and instance.unweighted and allowance > 0):
            return instance, trail
        began = time.perf_counter()
        peeled = peel_blocks(
            instance, lambda leaf: _solve_leaf(leaf, run), run.budget, thresholds.LEAF_SHARE
        )
        rest = peeled[0] if peeled else instance
        removed = instance.candidates - rest.candidates, instance.demands - rest.demands
        run.report.add_rule("10 cut vertices", *removed, time.perf_counter() - began)
        if not peeled:
            return instance, trail
        instance, step = peeled
        trail.append(step)


def _contract(instance: Instance, report: Report) -> Instance:
    began = time.perf_counter()
    contracted = contract(instance)
    merged = int(np.count_nonzero(contracted.hosts != instance.hosts))
    report.add_rule("7 contraction", 0, merged, time.perf_counter() - began)
    return contracted


def _solve_leaf(leaf: Instance, run: Run) -> Array | None:
    seconds = (
        thresholds.LEAF_SECONDS if run.heuristic else thresholds.LEAF_TIME * run.budget.remaining
    )
    has_target = run.goal and run.goal.enough >= 0  # which a proof for one block must not hold up
    effort = thresholds.LEAF_EFFORT if has_target else math.inf
    outcome = solve(leaf, run.nested(seconds, effort), peel=False)  # so the nesting ends here
    return outcome.chosen if outcome.value == outcome.bound else None


def _solve_reduced(reduced: Instance, run: Run) -> Outcome:
    if not reduced.demands:
        return Outcome(np.empty(0, np.int64), 0, 0)
    began = time.perf_counter()
    parts = components(reduced)
    run.report.add_rule("5 components", 0, 0, time.perf_counter() - began)
    size = f"{reduced.candidates} candidates, {reduced.demands} demands"
    run.report.log(f"reduced: {size}, {parts.number} pieces")
    solved, settled = _solve_tiny(parts, run)
    pieces, states = _start_pieces(parts, np.flatnonzero(~solved), run)
    run.report.pieces = list(pieces.values())

    def outcome() -> Outcome:
        bound = parts.whole.cost(settled) + sum(bounds.lower for bounds in pieces.values())
        found = [bounds.best + first for first, bounds in pieces.items()]
        chosen = parts.origin[np.concatenate([settled, *found])]
        return Outcome(chosen, reduced.cost(chosen), bound)

    run.publish(outcome)
    run.search(_search(states, run), run.report.pieces, parts.whole.cost(settled))
    return outcome()


def _search(states: list[PieceState], run: Run) -> Search:
    """The pieces take turns. If they prove hard, workers take over."""
    with closing(_in_turns(states)) as turns:
        if run.workers is None or not run.workers.usable:
            return (yield from turns)
        began = time.monotonic()
        while not _are_workers_due(states, run, time.monotonic() - began):
            if (effort := next(turns, None)) is None:
                return
            yield effort
    from pace.parallel.dispatch import dispatch

    states = [state for state in states if not state.bounds.closed]
    afresh = (PieceState(one.piece, one.bounds, run) for one in states if not one.bounds.closed)
    with closing(_in_turns(afresh)) as turns:
        yield from dispatch(states, run, turns)


def _are_workers_due(states: list[PieceState], run: Run, seconds: float) -> bool:
    if seconds >= thresholds.ALONE:
        return True
    if seconds < thresholds.LEAST_ALONE * thresholds.ALONE:
        return False
    long_trees = (
        plan_now(state).tree and thresholds.LONG_TREE < state.outlook.best < math.inf
        for state in states
    )
    return any(long_trees) and seconds * run.workers.jobs >= thresholds.ALONE


def _in_turns(states: Iterable[PieceState]) -> Search:
    """The pieces take turns, with shares in proportion to their arcs."""
    searches = [(state.piece.arcs, Schedule(state).search()) for state in states]
    yield from take_turns(searches, thresholds.TURN)


def _solve_tiny(parts: Components, run: Run) -> tuple[Array, Array]:
    """A mask of the components that the tiny engine finishes, and its picks."""
    if run.engine:
        return np.zeros(parts.number, np.bool_), np.empty(0, np.int64)
    began = time.perf_counter()
    solved, chosen = tiny.solve_components(parts, run.budget.share(thresholds.TINY_SHARE))
    run.report.add_engine("tiny", int(solved.sum()), time.perf_counter() - began)
    return solved, np.flatnonzero(chosen)


def _start_pieces(
    parts: Components, indices: Array, run: Run
) -> tuple[dict[int, Bounds], list[PieceState]]:
    """Each piece's greedy bounds, by its first candidate, and the pieces that are still open."""
    pieces: dict[int, Bounds] = {}
    states: list[PieceState] = []
    if not len(indices):
        return pieces, states
    start, prices = greedy.greedy_cover(parts.whole), greedy.greedy_prices(parts.whole)
    hint = None if run.hint is None else greedy.completed(parts.whole, run.hint[parts.origin])
    for index in indices.tolist():
        piece = parts.piece(index)
        first, first_demand = parts.candidate_starts[index], parts.demand_starts[index]
        bounds = Bounds(piece, np.flatnonzero(start[first : first + piece.candidates]))
        if hint is not None:
            bounds.offer(np.flatnonzero(hint[first : first + piece.candidates]))
        bounds.prove(prices[first_demand : first_demand + piece.demands].sum())
        if run.memo is not None:
            key = hashlib.blake2b(
                b"".join(part.tobytes() for part in (*piece.options, piece.weights))
            ).digest()
            bounds = run.memo.setdefault(key, bounds)
        pieces[first] = bounds
        if not bounds.closed:
            states.append(PieceState(piece, bounds, run))
    return pieces, states
