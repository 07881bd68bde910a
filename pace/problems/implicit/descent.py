"""The implicit hitting set loop from above, which proves only what its last round needs.

A round seeks any selection below the cut-off that hits the known sets. Local search mostly finds
one at once, and the sets that it misses are added. Only when it fails does the exact search run,
with that cut-off as its target. Once that finds nothing, the best solution is optimal.
"""

from dataclasses import replace
from typing import Protocol

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.goal import Goal
from pace.core.instance import mask_of
from pace.core.report import Report
from pace.core.run import Run
from pace.heuristics.coverage import new_coverage
from pace.heuristics.greedy import completed, packing_bound
from pace.heuristics.local_search import short_walk
from pace.pipeline.weights import solve_any_weights
from pace.problems.implicit.known import Known, Separator

_PASSES = 1000  # over the arcs, for each walk
_SECONDS_PER_ROUND, _SECONDS_PER_ARC = 1e-3, 3e-8


class Shifting(Separator, Protocol):
    def shifted(self, selection: Array) -> Array:
        """As cheap a selection that hits the same known sets, and as many others as it can."""


def search(known: Known, run: Run, problem: Shifting, most_sets: float) -> Search:
    """Gives up when more than `most_sets` are known."""
    bounds, urgencies = known.bounds, np.ones(1, np.int64)
    quiet = replace(run, report=Report(engines=run.report.engines)).nested()
    selection = np.zeros(known.size, np.bool_)
    while len(known.sets) <= most_sets:
        if not known.learn_from(selection := problem.shifted(selection)).height:
            bounds.offer(np.flatnonzero(selection))
        bounds.prove(packing_bound(piece := known.instance()))
        yield _SECONDS_PER_ROUND + _SECONDS_PER_ARC * piece.arcs

        urgencies = np.pad(urgencies, (0, piece.demands - len(urgencies)), "mean")
        walk = new_coverage(piece, int(known.rng.integers(2**62)), urgencies)
        start, enough = np.flatnonzero(completed(piece, selection)), bounds.cutoff - 1
        yield short_walk(walk, start, enough, _PASSES, swaps=True)
        selection, urgencies = walk.best, walk.demands["urgency"]

        if piece.cost(selection) > enough:
            found = solve_any_weights(
                piece, replace(quiet, goal=Goal(enough + 1, enough), hint=selection)
            )
            bounds.prove(found.bound)
            selection = mask_of(found.chosen, known.size)
            need = f"{len(known.sets)} sets need {found.bound} to {found.value}"
            run.report.log(f"{need}; the best solution has {bounds.upper}")
            yield _SECONDS_PER_ROUND
