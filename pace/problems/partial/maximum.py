"""Covers the most demands with k candidates. The bounds here count the demands left uncovered."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance, mask_of
from pace.core.turns import delayed, take_turns
from pace.problems.partial import lagrange, swaps, tree
from pace.strategy import thresholds


class Shortfall(NamedTuple):
    instance: Instance

    def cost(self, chosen: Array) -> int:
        covered = self.instance.covered_by(mask_of(chosen, self.instance.candidates))
        return int(np.count_nonzero(~covered))


class Merged(NamedTuple):
    """Demands with the same options count as one."""

    instance: Instance
    sizes: Array  # demand -> how many it stands for


def start(instance: Instance, picks: int) -> Bounds:
    """The greedy solution, and the sum bound."""
    bounds = Bounds(Shortfall(instance), swaps.greedy(swaps.new_gains(instance), picks))
    bounds.prove(instance.demands - np.sort(instance.covers.sizes())[::-1][:picks].sum())
    return bounds


def search(instance: Instance, picks: int, bounds: Bounds, budget: Budget) -> Search:
    """Whoever drives this stops it when the bounds meet. Every candidate must cover something."""
    yield from _swap(instance, picks, bounds)
    hopeful = yield from lagrange.hopeful_candidates(instance, picks, bounds)
    rest = instance.restrict(hopeful, np.arange(instance.demands))

    def offer(chosen: Array) -> None:
        bounds.offer(hopeful[chosen])

    if len(hopeful) <= picks:
        offer(np.arange(len(hopeful)))
        bounds.prove(bounds.upper)
        return
    merged, hint = merge(rest), np.flatnonzero(np.isin(hopeful, bounds.best))
    by_ilp = ilp(merged, picks, hint, bounds, offer, budget)
    ilp_share = thresholds.SUPPORT if picks <= thresholds.ILP_PICKS else 1 / thresholds.SUPPORT
    searches = [(ilp_share, delayed(by_ilp, thresholds.HEAD_START))]
    if lagrange.memory(merged.instance, picks) <= budget.memory / 4:
        searches.append((thresholds.LEAD, lagrange.search(*merged, picks, bounds, offer)))
    if picks * len(hopeful) <= thresholds.TREE_ENTRIES:
        share = thresholds.LEAD if picks <= thresholds.TREE_PICKS else thresholds.LONG_SHOT
        searches.append((share, tree.search(rest, picks, bounds, offer)))
    yield from take_turns(searches)


def _swap(instance: Instance, picks: int, bounds: Bounds) -> Search:
    gains, work = swaps.new_gains(instance), picks * instance.candidates
    chosen = swaps.greedy(gains, picks)
    for _ in range(min(thresholds.SWAP_PASSES, thresholds.SWAP_WORK // work)):
        swaps.swap(gains, chosen)
        bounds.offer(np.unique(chosen))
        yield 2e-9 * work


def merge(instance: Instance) -> Merged:
    """A hash of the options proposes each demand's twin, and a comparison confirms it."""
    options = csr.transpose(instance.covers, instance.demands)  # in ascending order
    owners, sizes = options.owners(), options.sizes()
    marks = np.random.default_rng(0).random(instance.candidates)
    hashes = np.bincount(owners, marks[options.items], instance.demands)
    _, firsts, group = np.unique(hashes, return_index=True, return_inverse=True)
    own = np.arange(instance.demands)
    twin = np.where(sizes[firsts[group]] == sizes, firsts[group], own)
    places = np.arange(instance.arcs) + (options.starts[twin] - options.starts[own])[owners]
    unlike = owners[options.items[places] != options.items]
    twin[unlike] = unlike
    kept, counts = np.unique(twin, return_counts=True)
    return Merged(instance.restrict(np.arange(instance.candidates), kept), counts)


def ilp(
    merged: Merged,
    picks: int,
    hint: Array,
    bounds: Bounds,
    offer: Callable[[Array], None],
    budget: Budget,
) -> Search:
    """Minimise the demands that are excused, starting from the candidates of the hint."""
    from pace.backends.highs import Model

    instance, size = merged.instance, merged.instance.candidates
    demands, options = np.arange(instance.demands), instance.options
    owners, items = np.append(options.owners(), demands), np.append(options.items, size + demands)
    rows = csr.from_pairs(owners, items, instance.demands)
    model = Model(np.append(np.zeros(size), merged.sizes), integers=size)
    model.add_rows(rows, np.ones(len(rows.items)), lower=np.ones(rows.height))
    model.add_rows(csr.from_lists([range(size)]), -np.ones(size), lower=np.array([-picks]))
    first = mask_of(hint, size)
    excused = ~instance.covered_by(first)

    def check(values: Array) -> None:
        if np.count_nonzero(values[:size] > 0.5) <= picks:
            offer(np.flatnonzero(values[:size] > 0.5))

    def prove(bound: int) -> None:
        bounds.prove(min(bound, bounds.upper))  # the best solution may use other candidates

    yield from model.minimise(np.append(first, excused).astype(float), check, prove, budget)
