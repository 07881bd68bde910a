"""Directed Constrained Domination, the one problem that rules and engines see."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array

LARGEST_TOTAL = 2**60  # of the weights that kernels take


class Instance(NamedTuple):
    """Choose candidates of least weight so that each demand has one of its options chosen.

    Candidates and demands are numbered separately. A vertex with both roles appears as a demand
    whose *host* is the candidate; the host is always one of the demand's options.
    """

    covers: Csr  # candidate -> demands
    options: Csr  # demand -> candidates
    hosts: Array  # demand -> candidate, or -1
    weights: Array  # candidate -> int64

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

    def cost(self, chosen: Array) -> int:
        return int(self.weights[chosen].sum())

    def covered_by(self, chosen: Array) -> Array:
        """A mask of the demands that a mask of candidates covers."""
        covered = np.zeros(self.demands, np.bool_)
        covered[self.covers.items[np.repeat(chosen, self.covers.sizes())]] = True
        return covered

    def restrict(self, candidates: Array, demands: Array) -> "Instance":
        """The part with these candidates and demands, numbered in the given order."""
        renamed = csr.positions(candidates, self.candidates + 1)  # the spare entry maps -1 to -1
        options = csr.select(self.options, demands, renamed)
        covers = csr.transpose(options, len(candidates))
        return Instance(covers, options, renamed[self.hosts[demands]], self.weights[candidates])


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
