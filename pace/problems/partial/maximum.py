"""Maximum coverage with k candidates. The bounds here are of the worth left uncovered."""

from collections.abc import Callable

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import mask_of
from pace.heuristics import max_coverage
from pace.problems.partial import lagrange, tree
from pace.problems.partial.demands import Demands
from pace.strategy import thresholds
from pace.strategy.turns import delayed, take_turns

_SWAP_PASSES = 8  # over all picks ...
_SWAP_WORK = 10**9  # ... as far as passes times picks times candidates stay below this
_SECONDS_PER_WORK = 2e-9


def start(demands: Demands, picks: int) -> Bounds:
    """The greedy solution, and the sum bound."""
    coverage = demands.coverage()
    best_case = int(demands.sizes.sum()) - int(
        np.sort(coverage.candidates["score"])[::-1][:picks].sum()
    )
    bounds = Bounds(demands, max_coverage.greedy(coverage, picks))
    bounds.prove(best_case * demands.step if picks else bounds.cutoff)
    return bounds


def search(demands: Demands, picks: int, bounds: Bounds, budget: Budget) -> Search:
    """Whoever drives this stops it when the bounds meet. Every candidate must cover something."""
    yield from _swap(demands, picks, bounds)
    kept = yield from lagrange.hopeful_candidates(demands, picks, bounds)

    def offer(chosen: Array) -> None:
        bounds.offer(kept[chosen])

    if len(kept) <= picks:
        offer(np.arange(len(kept)))
        bounds.prove(bounds.cutoff)
        return
    rest = demands.only(kept)
    merged, hint = rest.merged(), np.flatnonzero(np.isin(kept, bounds.best))
    by_ilp = ilp(merged, picks, hint, bounds, offer, budget)
    ilp_share = thresholds.SUPPORT if picks <= thresholds.ILP_PICKS else 1 / thresholds.SUPPORT
    searches = [(ilp_share, delayed(by_ilp, thresholds.HEAD_START))]
    if lagrange.memory(merged.instance, picks) <= thresholds.STACK_SHARE * budget.memory:
        searches.append((thresholds.LEAD, lagrange.search(merged, picks, bounds, offer)))
    if picks * len(kept) <= thresholds.TREE_ENTRIES and rest.step == 1 == rest.worth.max():
        share = thresholds.LEAD if picks <= thresholds.TREE_PICKS else thresholds.LONG_SHOT
        searches.append((share, tree.search(rest, picks, bounds, offer)))
    yield from take_turns(searches)


def _swap(demands: Demands, picks: int, bounds: Bounds) -> Search:
    coverage, work = demands.coverage(), picks * demands.instance.candidates
    chosen = max_coverage.greedy(coverage, picks)
    for _ in range(min(_SWAP_PASSES, _SWAP_WORK // max(work, 1))):
        max_coverage.swap(coverage, chosen)
        bounds.offer(np.unique(chosen))
        yield _SECONDS_PER_WORK * work


def ilp(
    merged: Demands,
    picks: int,
    hint: Array,
    bounds: Bounds,
    offer: Callable[[Array], None],
    budget: Budget,
) -> Search:
    """Minimise the worth of the y_d, with y_d + the x of d's options >= 1 and at most k picks."""
    from pace.backends.highs import Model

    instance, size = merged.instance, merged.instance.candidates
    demands, options = np.arange(instance.demands), instance.options
    owners, items = np.append(options.owners(), demands), np.append(options.items, size + demands)
    rows = csr.from_pairs(owners, items, instance.demands)
    # The worth is rounded down to moderate numbers, or HiGHS's tolerances could hide a unit.
    step = max(1, -(-int(merged.worth.max()) // thresholds.MIP_WEIGHT))
    model = Model(np.append(np.zeros(size), merged.worth // step), integers=size)
    model.add_rows(rows, np.ones(len(rows.items)), lower=np.ones(rows.height))
    model.add_rows(csr.from_lists([range(size)]), -np.ones(size), lower=np.array([-picks]))
    first = mask_of(hint, size)
    uncovered = ~instance.covered_by(first)

    def check(values: Array) -> None:
        if np.count_nonzero(values[:size] > 0.5) <= picks:
            offer(np.flatnonzero(values[:size] > 0.5))

    def prove(bound: int) -> None:
        bounds.prove(min(bound * step, bounds.cutoff))  # the best solution may use other candidates

    yield from model.minimise(np.append(first, uncovered).astype(float), check, prove, budget)
