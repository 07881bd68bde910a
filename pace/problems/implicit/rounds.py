"""Rounds of the implicit hitting set loop.

A round hits the sets found so far, which bounds the optimum from below. Its selection is then
mended: the sets that it misses are added, and only their surroundings are chosen again, until it
is a solution. Mending is cheap and finds the sets that matter, so few rounds are needed. To
*repair* a selection is cruder: the problem makes a solution close to it, without an exact solve.
"""

from dataclasses import replace

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.core.report import Report
from pace.core.run import Run
from pace.heuristics.greedy import packing_bound
from pace.pipeline.fixing import fix
from pace.pipeline.weights import solve_any_weights
from pace.problems.implicit.improving import cross
from pace.problems.implicit.known import Known
from pace.strategy import thresholds

# To stay local, mending frees at most so many members of a missed set, and no larger set beside it.
_MEND_SET = 16
_SECONDS_PER_ARC = 1e-6  # of a step of mending


def search(known: Known, run: Run) -> Search:
    # The memo keeps the answers for pieces, most of which recur from round to round.
    quiet = replace(run, report=Report(engines=run.report.engines), memo={})
    selection, effort = np.zeros(known.size, np.bool_), thresholds.FIRST_ROUND
    while not known.bounds.closed:
        yield from _mend(known, selection, quiet)
        if known.bounds.closed:
            return
        found = solve_any_weights(known.instance(), quiet.nested(effort=effort))
        known.bounds.prove(found.bound)
        known.repair(selection := mask_of(found.chosen, known.size))
        yield from cross(known, known.instance(), selection)
        need = f"{len(known.sets)} sets need {found.bound} to {found.value}"
        run.report.log(f"{need}; the best solution has {known.bounds.upper}")
        yield effort
        effort *= thresholds.ROUND_GROWTH if found.bound < found.value else 1


def _mend(known: Known, selection: Array, run: Run) -> Search:
    """Add the missed sets and choose again near them, until none is missed."""
    while known.learn_from(selection).height:
        known.bounds.prove(packing_bound(instance := known.instance()))
        if known.bounds.closed:
            return
        free = _surroundings(instance, selection)
        rest, lift = fix(instance, selection & ~free, ~selection & ~free)
        found = lift(solve_any_weights(rest, run.nested(effort=thresholds.FIRST_ROUND)))
        selection = mask_of(found.chosen, known.size)
        yield _SECONDS_PER_ARC * instance.arcs
    known.repair(selection)


def _surroundings(instance: Instance, selection: Array) -> Array:
    """A mask of some members of each missed set, and of the small sets that have one of those."""
    # Not only the sets just learnt: other searches add theirs in the meantime.
    missed = csr.picked(instance.options, np.flatnonzero(~instance.covered_by(selection)))
    place = np.arange(len(missed.items)) - missed.starts[missed.owners()]
    free = mask_of(missed.items[place < _MEND_SET], instance.candidates)
    sizes = instance.options.sizes()
    near = instance.covered_by(free) & (sizes <= _MEND_SET)
    free[instance.options.items[np.repeat(near, sizes)]] = True
    return free
