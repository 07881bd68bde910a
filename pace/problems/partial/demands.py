"""Demands with weights, which are called their *worth*, and a budget for the candidates' costs."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.instance import LARGEST_TOTAL, Instance, mask_of
from pace.heuristics.coverage import Coverage, new_coverage

_ROOM = 2**42  # for picks times the total size, since multipliers take 20 more bits


class Demands(NamedTuple):
    """Kernels see each worth in whole steps, rounded down, so that their bounds hold.

    The instance's weights are the costs, rounded up if need be, so that their solutions do too.
    """

    instance: Instance
    worth: Array  # 64 bits, or Python's integers
    step: int
    sizes: Array  # the worth in steps
    costs: Array  # as the worth; all are positive
    cost_step: int
    budget: int

    @classmethod
    def of(cls, instance: Instance, worth: Array, budget: int) -> "Demands":
        """The instance has the exact costs."""
        costs = instance.weights
        picks = min(budget // int(costs.min(initial=budget + 1)), instance.candidates)
        step = 1 + int(worth.sum()) * max(picks, 1) // _ROOM
        cost_step = 1 + int(costs.sum()) // LARGEST_TOTAL
        rounded = instance._replace(weights=(-(-costs // cost_step)).astype(np.int64))
        sizes, budget = (worth // step).astype(np.int64), min(budget, int(costs.sum()))
        return cls(rounded, worth, step, sizes, costs, cost_step, budget)

    @property
    def allowance(self) -> int:
        """The budget for the instance's weights."""
        return self.budget // self.cost_step

    @property
    def most_picks(self) -> int:
        return min(self.budget // int(self.costs.min(initial=self.budget + 1)), len(self.costs))

    @property
    def are_counted(self) -> bool:
        """Whether each candidate costs 1."""
        return self.cost_step == 1 and self.instance.unweighted

    def affords(self, chosen: Array) -> bool:
        return int(self.costs[chosen].sum()) <= self.budget

    def cost(self, chosen: Array) -> int:
        """The worth that these candidates leave uncovered; more than all, if they cost too much."""
        if not self.affords(chosen):
            return int(self.worth.sum()) + 1
        covered = mask_of(csr.picked(self.instance.covers, chosen).items, self.instance.demands)
        return int(self.worth[~covered].sum())

    def steps(self, worth: int) -> int:
        """A solution that leaves less than this worth leaves fewer than so many steps."""
        return -(-worth // self.step)

    def coverage(self, seed: int = 0) -> Coverage:
        """The state for local search, with nothing chosen."""
        return new_coverage(self.instance, seed, self.sizes)

    def only(self, candidates: Array) -> "Demands":
        rest = self.instance.restrict(candidates, np.arange(self.instance.demands))
        return self._replace(instance=rest, costs=self.costs[candidates])

    def merged(self) -> "Demands":
        """Demands with the same options as one. A hash proposes twins, and a comparison decides."""
        instance = self.instance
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
        kept, group = np.unique(twin, return_inverse=True)
        worth = np.zeros_like(self.worth, shape=len(kept))
        np.add.at(worth, group, self.worth)
        rest = instance.restrict(np.arange(instance.candidates), kept)
        return self._replace(
            instance=rest, worth=worth, sizes=(worth // self.step).astype(np.int64)
        )
