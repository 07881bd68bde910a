"""Demands with weights, which are called their *worth*."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.instance import Instance, mask_of
from pace.heuristics.coverage import Coverage, new_coverage

_ROOM = 2**42  # for picks times the total size, since prices take 20 more bits


class Demands(NamedTuple):
    """Kernels see each worth in whole steps, rounded down, so that their bounds hold."""

    instance: Instance
    worth: Array  # 64 bits, or Python's integers
    step: int
    sizes: Array  # the worth in steps

    @classmethod
    def of(cls, instance: Instance, worth: Array, picks: int) -> "Demands":
        step = 1 + int(worth.sum()) * max(picks, 1) // _ROOM
        return cls(instance, worth, step, (worth // step).astype(np.int64))

    def cost(self, chosen: Array) -> int:
        """The worth that these candidates leave uncovered."""
        covered = self.instance.covered_by(mask_of(chosen, self.instance.candidates))
        return int(self.worth[~covered].sum())

    def steps(self, worth: int) -> int:
        """A solution that leaves less than this worth leaves fewer than so many steps."""
        return -(-worth // self.step)

    def coverage(self) -> Coverage:
        """With nothing chosen."""
        return new_coverage(self.instance, 0, self.sizes)

    def only(self, candidates: Array) -> "Demands":
        rest = self.instance.restrict(candidates, np.arange(self.instance.demands))
        return self._replace(instance=rest)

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
        return Demands(rest, worth, self.step, (worth // self.step).astype(np.int64))
