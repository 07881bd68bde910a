"""Directed Constrained Domination, the one problem that rules and engines see."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array, inline

LARGEST_TOTAL = 2**60  # of the weights that kernels take
_ALL_ONE = np.empty(0, np.int32)


class Instance(NamedTuple):
    """Choose candidates of least weight so that each demand has as many options as it needs.

    Candidates and demands are numbered separately. A vertex with both roles appears as a demand
    whose *host* is the candidate; the host is always one of the demand's options.
    """

    covers: Csr  # candidate -> demands
    options: Csr  # demand -> candidates
    hosts: Array  # demand -> candidate, or -1
    weights: Array  # candidate -> int64
    needs: Array = _ALL_ONE  # demand -> int32, at least 1. Empty if all are 1: see `needing`

    @property
    def candidates(self) -> int:
        return self.covers.height

    @property
    def demands(self) -> int:
        return self.options.height

    @property
    def arcs(self) -> int:
        return len(self.options.items)

    @property
    def unweighted(self) -> bool:
        return bool((self.weights == 1).all())

    @property
    def is_plain(self) -> bool:
        """Whether every demand needs one option."""
        return not len(self.needs)

    @property
    def all_needs(self) -> Array:
        return np.ones(self.demands, np.int32) if self.is_plain else self.needs

    def needing(self, needs: Array) -> "Instance":
        return self._replace(needs=csr.int32(needs) if needs.max(initial=1) > 1 else _ALL_ONE)

    def with_needs(self, needs: Array) -> "Instance":
        """As `needing`, but without the demands that need nothing."""
        if needs.min(initial=1) > 0:
            return self.needing(needs)
        left = np.flatnonzero(needs > 0)
        return self.restrict(np.arange(self.candidates), left).needing(needs[left])

    def cost(self, chosen: Array) -> int:
        return int(self.weights[chosen].sum())

    def covered_by(self, chosen: Array) -> Array:
        """A mask of the demands that a mask of candidates covers."""
        if not self.is_plain:
            return self.missing(chosen) <= 0
        covered = np.zeros(self.demands, np.bool_)
        covered[self.covers.items[np.repeat(chosen, self.covers.sizes())]] = True
        return covered

    def missing(self, chosen: Array) -> Array:
        """For each demand, its need less its options in a mask of candidates."""
        hits = self.covers.items[np.repeat(chosen, self.covers.sizes())]
        return np.asarray(self.all_needs - np.bincount(hits, minlength=self.demands))

    def after(self, taken: Array, candidates: Array) -> "Instance":
        """What is left for these candidates to do, once those of a mask are taken."""
        if self.is_plain:
            return self.restrict(candidates, np.flatnonzero(~self.covered_by(taken)))
        missing = self.missing(taken)
        return self.restrict(candidates, np.flatnonzero(missing > 0)).needing(missing[missing > 0])

    def restrict(self, candidates: Array, demands: Array) -> "Instance":
        """The part with these candidates and demands, numbered in the given order."""
        renamed = csr.positions(candidates, self.candidates + 1)  # the spare entry maps -1 to -1
        options = csr.select(self.options, demands, renamed)
        covers = csr.transpose(options, len(candidates))
        part = Instance(covers, options, renamed[self.hosts[demands]], self.weights[candidates])
        return part if self.is_plain else part.needing(self.needs[demands])


@inline
def need_of(instance: Instance, demand: int) -> int:
    """`instance.all_needs[demand]` for kernels."""
    return instance.needs[demand] if len(instance.needs) else 1


def from_options(
    options: Csr, candidates: int, hosts: Array | None = None, weights: Array | None = None
) -> Instance:
    """The instance whose demands have these options. Repeats within a row are dropped."""
    options = csr.without_repeats(options, candidates)
    return Instance(
        csr.transpose(options, candidates),
        options,
        np.full(options.height, -1, np.int32) if hosts is None else csr.int32(hosts),
        np.ones(candidates, np.int64) if weights is None else weights,
    )


def mask_of(vertices: Iterable[int], size: int) -> Array:
    mask = np.zeros(size, np.bool_)
    mask[vertices if isinstance(vertices, np.ndarray) else np.fromiter(vertices, np.int64)] = True
    return mask
