"""Solves a covering instance with any weights, which the pipeline does not take.

The pipeline wants positive 64-bit weights, and HiGHS is exact only on moderate ones. Floats with
seventeen digits are neither, so they are rounded, and the result is then proven for the true ones.
"""

import time
from collections.abc import Callable
from contextlib import closing

import numpy as np

from pace import pipeline
from pace.core.bounds import Bounds
from pace.core.csr import from_lists
from pace.core.instance import Instance
from pace.core.jit import Array
from pace.core.result import Outcome
from pace.core.run import Run
from pace.engines.greedy import greedy_cover
from pace.problems.terms import LARGEST_TOTAL, mask_of
from pace.strategy.thresholds import MIP_WEIGHT


def solve_cover(instance: Instance, run: Run) -> Outcome:
    """Every demand must have an option."""
    heaviest = int(instance.weights.max(initial=0))
    if heaviest <= MIP_WEIGHT:
        return _solve_whole(instance, instance.weights, run)
    step = -(-heaviest // MIP_WEIGHT)
    down, up = instance.weights // step, -(-instance.weights // step)

    def unrounded(outcome: Outcome) -> Outcome:
        return Outcome(outcome.chosen, instance.cost(outcome.chosen), outcome.bound * step)

    rounded = _solve_whole(instance, down, run.mapped(unrounded))
    best = unrounded(rounded)
    if best.value == best.bound or rounded.value > rounded.bound:
        return best
    # If the set stays optimal with its own weights rounded up and all others down, it is optimal.
    hostile = np.where(mask_of(best.chosen, instance.candidates), up, down)
    if _solve_whole(instance, hostile, run.nested()).bound == int(hostile[best.chosen].sum()):
        return best._replace(bound=best.value)
    if sum(instance.weights.tolist()) <= LARGEST_TOTAL:
        exact = _solve_whole(instance, instance.weights, run.nested())
    else:
        exact = _solve_with_long_integers(instance, run)
    return exact.or_better(best)


def fix(
    instance: Instance, taken: Array, banned: Array
) -> tuple[Instance, Callable[[Outcome], Outcome]]:
    """What is left once some candidates are taken and some banned, and the way back."""
    if not (taken.any() or banned.any()):
        return instance, lambda outcome: outcome
    free, fixed = np.flatnonzero(~taken & ~banned), np.flatnonzero(taken)
    cost = instance.cost(fixed)

    def lift(outcome: Outcome) -> Outcome:
        chosen = np.concatenate((fixed, free[outcome.chosen]))
        return Outcome(chosen, outcome.value + cost, outcome.bound + cost)

    return instance.restrict(free, np.flatnonzero(~instance.covered_by(taken))), lift


def _solve_whole(instance: Instance, weights: Array, run: Run) -> Outcome:
    """Solve with these 64-bit weights. Candidates that cost nothing are taken where needed."""
    instance = instance._replace(weights=weights.astype(np.int64, copy=False))
    gratis = instance.weights == 0
    if gratis.any():
        offered = np.flatnonzero(gratis)
        theirs = instance.restrict(offered, np.flatnonzero(instance.covered_by(gratis)))
        taken = mask_of(offered[greedy_cover(theirs)], instance.candidates)
        rest, lift = fix(instance, taken, gratis & ~taken)
        return lift(pipeline.solve(rest, run.mapped(lift)))
    return pipeline.solve(instance, run)


def _solve_with_long_integers(instance: Instance, run: Run) -> Outcome:
    from pace.engines import maxsat

    bounds, began = Bounds(instance, np.arange(instance.candidates)), time.perf_counter()
    with closing(maxsat.search(instance, bounds, from_lists([]))) as search:
        run.budget.spend_on(search)
    run.report.add_engine("maxsat", int(bounds.closed), time.perf_counter() - began)
    return Outcome(bounds.best, bounds.upper, bounds.lower)
