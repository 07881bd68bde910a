"""Rounds of the implicit hitting set loop.

A round hits the sets found so far, which bounds the optimum from below. Its selection is then
mended: the sets that it misses are added, and only their surroundings are chosen again, until it
is a solution. Mending is cheap and finds the sets that matter, so few rounds are needed. To
*repair* a selection is cruder: the problem makes a solution close to it, without an exact solve.
"""

from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.goal import Goal
from pace.core.instance import mask_of
from pace.core.report import Report
from pace.core.run import Run
from pace.heuristics.greedy import packing_bound
from pace.pipeline.weights import solve_any_weights
from pace.problems.implicit.improving import cross
from pace.problems.implicit.known import Known
from pace.problems.implicit.steps import mended
from pace.strategy import thresholds

_ROUND_GROWTH = 3.0  # of a round's effort, after one without a proof
_SECONDS_PER_ARC = 1e-6  # of a step of mending


def search(known: Known, run: Run) -> Search:
    # The memo keeps the answers for pieces, most of which recur from round to round.
    quiet = replace(run, report=Report(engines=run.report.engines), memo={})
    selection, effort = np.zeros(known.size, np.bool_), thresholds.FIRST_ROUND
    while not known.bounds.closed:
        yield from _mend(known, selection, quiet)
        if known.bounds.closed:
            return
        bounds = known.bounds
        goal, hint = Goal(bounds.cutoff, bounds.lower), mask_of(bounds.best, known.size)
        found = solve_any_weights(
            known.instance(), replace(quiet.nested(effort=effort), goal=goal, hint=hint)
        )
        known.bounds.prove(found.bound)
        known.repair(selection := mask_of(found.chosen, known.size))
        yield from cross(known, known.instance(), selection)
        need = f"{known.sets.height} sets need {found.bound} to {found.value}"
        run.report.log(f"{need}; the best solution has {known.bounds.upper}")
        yield effort
        effort *= _ROUND_GROWTH if not goal.is_settled(*found[1:]) and not found.is_optimal else 1


def _mend(known: Known, selection: Array, run: Run) -> Search:
    """Add the missed sets and choose again near them, until none is missed."""
    while known.learn_from(selection).height:
        known.bounds.prove(packing_bound(instance := known.instance()))
        if known.bounds.closed:
            return
        selection = mended(instance, selection, run)
        yield _SECONDS_PER_ARC * instance.arcs
    known.repair(selection)
