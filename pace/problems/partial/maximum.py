"""Covers the most demands with k candidates. The bounds here count the demands left uncovered."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pace.core import csr
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance, from_options
from pace.core.jit import Array
from pace.core.turns import delayed, take_turns
from pace.problems.partial import lagrange, swaps, tree
from pace.problems.terms import mask_of
from pace.strategy import thresholds


class Shortfall(NamedTuple):
    instance: Instance

    def cost(self, chosen: Array) -> int:
        covered = self.instance.covered_by(mask_of(chosen, self.instance.candidates))
        return int(np.count_nonzero(~covered))


def start(instance: Instance, picks: int) -> Bounds:
    """The greedy solution, and the sum bound."""
    bounds = Bounds(Shortfall(instance), swaps.greedy(swaps.new_gains(instance), picks))
    bounds.prove(instance.demands - np.sort(instance.covers.sizes())[::-1][:picks].sum())
    return bounds


def search(instance: Instance, picks: int, bounds: Bounds, budget: Budget) -> Search:
    """Whoever drives this stops it when the bounds meet. Every candidate must cover something."""
    gains = swaps.new_gains(instance)
    chosen = swaps.greedy(gains, picks)
    for _ in range(
        min(thresholds.SWAP_PASSES, thresholds.SWAP_WORK // (picks * instance.candidates))
    ):
        swaps.swap(gains, chosen)
        bounds.offer(np.unique(chosen))
        yield 2e-9 * picks * instance.candidates
    hopeful = yield from lagrange.hopeful_candidates(instance, picks, bounds)
    rest = instance.restrict(hopeful, np.arange(instance.demands))

    def offer(chosen: Array) -> None:
        bounds.offer(hopeful[chosen])

    if len(hopeful) <= picks:
        offer(np.arange(len(hopeful)))
        bounds.prove(bounds.upper)
        return
    ilp_share = thresholds.SUPPORT if picks <= thresholds.ILP_PICKS else 1 / thresholds.SUPPORT
    searches = [
        (thresholds.LEAD, branch_and_bound(rest, picks, bounds, offer)),
        (ilp_share, delayed(ilp(rest, picks, bounds, offer, budget), thresholds.HEAD_START)),
    ]
    if picks * len(hopeful) <= thresholds.TREE_ENTRIES:
        share = thresholds.LEAD if picks <= thresholds.TREE_PICKS else thresholds.LONG_SHOT
        searches.append((share, tree.search(rest, picks, bounds, offer)))
    yield from take_turns(searches)


def _merged(instance: Instance) -> Counter[tuple[int, ...]]:
    """How many demands have each set of options."""
    return Counter(tuple(sorted(options)) for options in instance.options.lists())


def branch_and_bound(
    instance: Instance, picks: int, bounds: Bounds, offer: Callable[[Array], None]
) -> Search:
    counts = _merged(instance)
    merged = from_options(csr.from_lists(list(counts)), instance.candidates)
    yield from lagrange.search(merged, np.array(list(counts.values())), picks, bounds, offer)


def ilp(
    instance: Instance, picks: int, bounds: Bounds, offer: Callable[[Array], None], budget: Budget
) -> Search:
    """Minimise the demands that are excused. Those with the same options count as one."""
    from pace.core.highs import Model

    size, counts = instance.candidates, _merged(instance)
    rows = csr.from_lists([(*options, size + index) for index, options in enumerate(counts)])
    model = Model(np.append(np.zeros(size), list(counts.values())), integers=size)
    model.add_rows(rows, np.ones(len(rows.items)), lower=np.ones(rows.height))
    model.add_rows(csr.from_lists([range(size)]), -np.ones(size), lower=np.array([-picks]))
    gains = swaps.new_gains(instance)
    chosen = np.sort(swaps.greedy(gains, picks))
    swaps.swap(gains, chosen)
    first = mask_of(chosen, size)
    excused = [not first[list(options)].any() for options in counts]

    def check(values: Array) -> None:
        if np.count_nonzero(values[:size] > 0.5) <= picks:
            offer(np.flatnonzero(values[:size] > 0.5))

    def prove(bound: int) -> None:
        bounds.prove(min(bound, bounds.upper))  # the best solution may use other candidates

    yield from model.minimise(np.append(first, excused).astype(float), check, prove, budget)
