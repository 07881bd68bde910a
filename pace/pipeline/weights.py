"""Solves a covering instance with any weights, which the stages do not take.

The stages want positive weights whose sum fits 64 bits. Floats with seventeen digits do not, so
they are rounded, and the result is then proven for the true ones.
"""

from contextlib import closing
from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.goal import Goal
from pace.core.instance import LARGEST_TOTAL, Instance, mask_of
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics.greedy import greedy_cover
from pace.pipeline import stages
from pace.pipeline.fixing import fix
from pace.pipeline.gaps import widest_gap
from pace.pipeline.presolve import by_ranks
from pace.strategy import thresholds
from pace.strategy.schedule import Schedule
from pace.strategy.state import PieceState
from pace.structure.components import components


def solve_any_weights(instance: Instance, run: Run) -> Outcome:
    """Every demand must have enough options."""
    if instance.weights.max(initial=0) <= thresholds.MIP_WEIGHT:
        return _solve_whole(instance, instance.weights, run)
    if gap := widest_gap(instance.weights):
        closed = instance._replace(weights=gap.closed(instance.weights))

        def opened(outcome: Outcome) -> Outcome:
            return Outcome(outcome.chosen, instance.cost(outcome.chosen), gap.opened(outcome.bound))

        inner = replace(run.mapped(opened), goal=run.goal and gap.goal(run.goal))
        return opened(solve_any_weights(closed, inner))
    if run.goal and instance.weights.max() > (most := max(run.goal.ceiling, thresholds.MIP_WEIGHT)):
        # No useful solution has a heavier candidate, which would only make the rounding coarse.
        def weighed(outcome: Outcome) -> Outcome:
            return outcome._replace(value=instance.cost(outcome.chosen))

        lighter = instance._replace(weights=np.minimum(instance.weights, most))
        return weighed(solve_any_weights(lighter, run.mapped(weighed)))
    if (total := int(instance.weights.sum(dtype=object))) <= LARGEST_TOTAL:
        return _solve_whole(instance, instance.weights, run)
    # With moderate weights, HiGHS need not round again.
    best, tied = _solve_rounded(
        instance, run, -(-int(instance.weights.max()) // thresholds.MIP_WEIGHT)
    )
    if tied:
        finer, tied = _solve_rounded(instance, run.nested(), total // (LARGEST_TOTAL >> 8) + 1)
        best = best.or_better(finer)
    return best.or_better(_solve_unrounded(instance, run.nested())) if tied else best


def _solve_whole(instance: Instance, weights: Array, run: Run) -> Outcome:
    """Solve with these 64-bit weights. Candidates that cost nothing are taken where needed."""
    instance = instance._replace(weights=weights.astype(np.int64, copy=False))
    weightless = instance.weights == 0
    if weightless.any():
        offered = np.flatnonzero(weightless)
        shares = instance.all_needs - np.maximum(instance.missing(weightless), 0)
        theirs = instance.restrict(offered, np.flatnonzero(shares)).needing(shares[shares > 0])
        taken = mask_of(offered[greedy_cover(theirs)], instance.candidates)
        rest, lift = fix(instance, taken, weightless & ~taken)
        return lift(stages.solve(rest, run.after(lift)))
    return stages.solve(instance, run)


def _solve_rounded(instance: Instance, run: Run, step: int) -> tuple[Outcome, bool]:
    """The best for weights in whole steps, and whether only a near tie leaves it unproven."""
    down, up = instance.weights // step, -(-instance.weights // step)

    def unrounded(outcome: Outcome) -> Outcome:
        return Outcome(outcome.chosen, instance.cost(outcome.chosen), outcome.bound * step)

    # Rounding hides less than a step for each candidate.
    goal = run.goal and Goal(-(-run.goal.ceiling // step), run.goal.enough // step - len(down))
    rounded = _solve_whole(instance, down, replace(run.mapped(unrounded), goal=goal))
    best = unrounded(rounded)
    if best.is_optimal or not rounded.is_optimal or (run.goal and run.goal.is_settled(*best[1:])):
        return best, False
    # If the set stays optimal with its own weights rounded up and all others down, it is optimal.
    worst_case = np.where(mask_of(best.chosen, instance.candidates), up, down)
    if _solve_whole(instance, worst_case, run.nested()).bound == int(worst_case[best.chosen].sum()):
        return best._replace(bound=best.value), False
    return best, True


def _solve_unrounded(instance: Instance, run: Run) -> Outcome | None:
    """None if the time runs out between two pieces."""
    rest, step = by_ranks(instance, run)
    parts, chosen, bound = components(rest), [np.flatnonzero(step.taken)], step.offset
    for index in range(parts.number):
        if run.budget.expired:
            return None
        found = _solve_long_piece(parts.piece(index), run)
        chosen.append(step.kept[parts.origin[parts.candidate_starts[index] + found.chosen]])
        bound += found.bound
    return Outcome(whole := np.concatenate(chosen), instance.cost(whole), bound)


def _solve_long_piece(piece: Instance, run: Run) -> Outcome:
    if sum(piece.weights.tolist()) <= LARGEST_TOTAL:
        return _solve_whole(piece, piece.weights, run)
    bounds = Bounds(piece, np.arange(piece.candidates))
    with closing(Schedule(PieceState(piece, bounds, replace(run, engine=None))).search()) as search:
        run.budget.spend_on(search)
    return Outcome(bounds.best, bounds.upper, bounds.lower)
