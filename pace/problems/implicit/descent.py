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
from pace.core.instance import mask_of
from pace.core.report import Report
from pace.core.run import Run
from pace.problems.implicit.known import Known, Separator
from pace.problems.implicit.steps import ShortSearches, at_most

_PASSES = 1000  # over the arcs, for each local search
_SECONDS_PER_ROUND, _SECONDS_PER_ARC = 1e-3, 3e-8


class Shifting(Separator, Protocol):
    def shifted(self, selection: Array) -> Array:
        """A selection, no dearer, that hits the same known sets and as many others as it can."""


def search(known: Known, run: Run, problem: Shifting, most_sets: float) -> Search:
    """Gives up when more than `most_sets` are known."""
    bounds, searches = known.bounds, ShortSearches(known.rng)
    quiet = replace(run, report=Report(engines=run.report.engines)).nested()
    selection = np.zeros(known.size, np.bool_)
    while known.sets.height <= most_sets:
        if not known.learn_from(selection := problem.shifted(selection)).height:
            bounds.offer(np.flatnonzero(selection))
        yield _SECONDS_PER_ROUND + _SECONDS_PER_ARC * (piece := known.instance()).arcs
        found = yield from at_most(piece, bounds.cutoff - 1, selection, searches, _PASSES, quiet)
        if found.bound > bounds.lower:
            need = f"{piece.demands} sets need {found.bound} to {found.value}"
            run.report.log(f"{need}; the best solution has {bounds.upper}")
        bounds.prove(found.bound)
        selection = mask_of(found.chosen, known.size)
        yield 0.0
