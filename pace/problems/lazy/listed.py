"""The demands of an instance that is built already, for unit weights."""

from dataclasses import replace
from functools import partial

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance, mask_of
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics import greedy, max_coverage
from pace.heuristics.coverage import Coverage, new_coverage, raise_row_weight, start_from
from pace.pipeline.weights import solve_any_weights
from pace.problems.implicit import descent, solve_parts
from pace.strategy import thresholds
from pace.strategy.features import overlap

_LEAST_OVERLAP, _MOST_PICKS = 0.7, 60  # of the demands and of the greedy solution, for this to pay
_SHIFTS = 2  # passes over the picks


def pays(instance: Instance) -> bool:
    """Whether demands should join only when they are missed. This comes before the rules."""
    if not (instance.unweighted and instance.is_plain and overlap(instance) >= _LEAST_OVERLAP):
        return False
    return bool(greedy.greedy_cover(instance).sum() <= _MOST_PICKS)


def solve_lazily(instance: Instance, run: Run) -> Outcome:
    """If too many demands turn out to matter, the whole instance is solved after all."""
    demands, nothing = Listed(instance), Outcome(np.empty(0, np.int64), 0, 0)
    most = thresholds.LAZY_SHARE * instance.demands
    search = partial(descent.search, problem=demands, most_sets=most)
    run.report.log("plan for overlapping demands: each joins when it is missed")
    found = solve_parts([(np.arange(instance.candidates), demands)], nothing, run, search)
    run.report.add_engine("missed demands", int(found.is_optimal), 0.0)
    if found.is_optimal or run.budget.expired or (run.goal and run.goal.is_settled(*found[1:])):
        return found
    whole = replace(run, hint=mask_of(found.chosen, instance.candidates))
    return solve_any_weights(instance, whole.mapped(found.or_better)).or_better(found)


class Listed:
    def __init__(self, instance: Instance) -> None:
        self.weights, self.allowed = instance.weights, np.ones(instance.candidates, np.bool_)
        self._instance, self._coverage = instance, new_coverage(instance, 0)

    def missed(self, selection: Array) -> Csr:
        instance, coverage = self._instance, self._coverage
        start_from(coverage, selection, droppable=False)
        missed = coverage.uncovered.items[: coverage.uncovered.size[0]]
        missed = missed[np.lexsort((missed, instance.options.sizes()[missed]))]
        part = instance.restrict(np.arange(instance.candidates), missed)
        disjoint = np.flatnonzero(greedy.greedy_multipliers(part))
        _make_binding(coverage, missed[disjoint])
        return csr.picked(part.options, disjoint)

    def shifted(self, selection: Array) -> Array:
        start_from(self._coverage, picks := np.flatnonzero(selection), droppable=False)
        for _ in range(_SHIFTS):
            max_coverage.swap(self._coverage, picks, len(picks))
        return mask_of(picks, len(selection))

    def repaired(self, selection: Array) -> Array:
        return greedy.completed(self._instance, selection)


@kernel
def _make_binding(coverage: Coverage, demands: Array) -> None:
    """Give each of these demands a row weight above that of all unknown demands together."""
    for demand in demands:
        raise_row_weight(coverage, demand, len(coverage.demands))
