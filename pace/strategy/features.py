"""What is measured of a piece before any engine runs, and the kinds of piece that follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pace.core.bounds import Bounds
from pace.core.instance import Instance
from pace.strategy import thresholds
from pace.structure.graphs import primal_size


@dataclass(frozen=True)
class Features:
    candidates: int
    demands: int
    arcs: int
    pairs: int  # the demands with two options
    primal_entries: int  # the pairs of candidates that share a demand, at most
    picks: int  # of the first solution
    weighted: bool = False
    heaviest: int = 1
    long_weights: bool = False  # whether they are too long for 64 bits

    @classmethod
    def of(cls, piece: Instance, bounds: Bounds) -> "Features":
        return cls(
            piece.candidates,
            piece.demands,
            piece.arcs,
            pairs=int(np.count_nonzero(piece.options.sizes() == 2)),
            primal_entries=primal_size(piece),
            picks=len(bounds.best),
            weighted=not piece.unweighted,
            heaviest=int(piece.weights.max(initial=1)),
            long_weights=piece.weights.dtype == object,
        )

    @property
    def has_primal(self) -> bool:
        """Whether its primal graph is small enough to be built."""
        return self.primal_entries <= thresholds.PRIMAL_ENTRIES

    @property
    def fits_floats(self) -> bool:
        """Whether single precision counts its candidates exactly, as the Lagrangian tree needs."""
        return not self.long_weights and self.candidates < thresholds.FLOAT_CANDIDATES

    @cached_property
    def small(self) -> bool:
        """It fits the bit matrices of the dense search."""
        return not self.weighted and max(self.candidates, self.demands) <= thresholds.DENSE_SIZE

    @cached_property
    def dense(self) -> bool:
        """A few large sets cover it."""
        many_options = self.arcs >= thresholds.DENSE_OPTIONS * self.demands
        return self.small and many_options and self.picks <= thresholds.DENSE_PICKS

    @cached_property
    def small_cover(self) -> bool:
        """It is vertex cover on a graph that fits bitsets."""
        is_graph = self.pairs == self.demands and not self.weighted
        return is_graph and self.candidates < thresholds.COVER_CANDIDATES

    @cached_property
    def many_pairs(self) -> bool:
        return self.pairs > thresholds.FORMULA_PAIRS * self.candidates

    @cached_property
    def formula(self) -> bool:
        """Its pairs may be the variables of a Boolean formula."""
        return self.many_pairs and not self.weighted

    @cached_property
    def wide(self) -> bool:
        """It has so many candidates per demand that reduced costs single out those that matter."""
        ratio = thresholds.WIDE_WEIGHTED if self.weighted else thresholds.WIDE
        return self.candidates > ratio * self.demands and self.fits_floats

    @cached_property
    def suits_bitsets(self) -> bool:
        return self.small_cover or self.dense

    @cached_property
    def suits_lagrange(self) -> bool:
        few_picks = min(self.picks, self.candidates - self.picks) <= thresholds.LAGRANGE_PICKS
        return self.wide or (few_picks and not self.formula)

    @cached_property
    def suits_cores(self) -> bool:
        return not self.weighted and self.has_primal
