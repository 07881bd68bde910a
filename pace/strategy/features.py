"""What is measured of a piece before any engine runs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.instance import LARGEST_TOTAL, Instance
from pace.strategy import thresholds
from pace.structure.expansion import expanded_arcs
from pace.structure.graphs import primal_size

_OVERLAP_OPTIONS, _OVERLAP_DEMANDS = 8, 8  # for it: the least options, the most demands a candidate
_FLOAT_CANDIDATES = 2**24  # up to here, single precision holds every whole number
_SWAP_OPTIONS = 25  # per demand, from which no part is solved exactly
_SAMPLES, _NEIGHBOUR = 7, 4  # `overlap` compares so many demands, each with its fourth nearest


@dataclass(frozen=True)
class Features:
    candidates: int
    demands: int
    arcs: int
    pairs: int  # the demands with two options
    primal_entries: int  # the pairs of candidates that share a demand, at most
    picks: int  # of the first solution
    weighted: bool = False
    long_weights: bool = False  # whether they are too long for 64 bits
    overlap: float = 0.0  # see the function; measured only where it has a say
    is_blown_up: bool = False
    expansion: float = 0.0  # with needs, the arcs of the plain demands that say the same

    @classmethod
    def of(cls, piece: Instance, bounds: Bounds, is_blown_up: bool = False) -> "Features":
        has_large_sets = piece.arcs >= _OVERLAP_OPTIONS * piece.demands > 0
        may_overlap = has_large_sets and len(bounds.best) <= thresholds.LAGRANGE_PICKS
        return cls(
            piece.candidates,
            piece.demands,
            piece.arcs,
            pairs=int(np.count_nonzero((piece.options.sizes() == 2) & (piece.all_needs == 1))),
            primal_entries=primal_size(piece),
            picks=len(bounds.best),
            weighted=not piece.unweighted,
            long_weights=piece.weights.dtype == object,
            overlap=overlap(piece) if may_overlap and piece.demands > _SAMPLES else 0.0,
            is_blown_up=is_blown_up,
            expansion=0.0 if piece.is_plain else expanded_arcs(piece),
        )

    @property
    def is_plain(self) -> bool:
        return not self.expansion

    @property
    def has_primal(self) -> bool:
        """Whether its primal graph is small enough to be built."""
        return self.primal_entries <= thresholds.PRIMAL_ENTRIES

    @property
    def fits_floats(self) -> bool:
        """Whether single precision counts its candidates exactly, as the Lagrangian tree needs."""
        return not self.long_weights and self.candidates < _FLOAT_CANDIDATES

    @cached_property
    def small(self) -> bool:
        """Whether the piece fits the bit matrices of the dense search."""
        fits = max(self.candidates, self.demands) <= thresholds.DENSE_SIZE
        return fits and self.is_plain and not self.weighted

    @property
    def many_options(self) -> bool:
        return self.arcs >= thresholds.DENSE_OPTIONS * self.demands

    @property
    def overlapping(self) -> bool:
        """Its candidates have near twins, as places on a map do.

        Far more demands than candidates resemble each other by their number alone.
        """
        is_balanced = self.demands <= _OVERLAP_DEMANDS * self.candidates
        return is_balanced and self.overlap >= thresholds.OVERLAP

    @property
    def is_graph(self) -> bool:
        return self.pairs == self.demands and not self.long_weights

    @cached_property
    def fits_cover(self) -> bool:
        """Whether the piece is vertex cover on a graph that fits bitsets."""
        return self.is_graph and _fits_bitsets(self)

    @cached_property
    def many_pairs(self) -> bool:
        return self.pairs > thresholds.FORMULA_PAIRS * self.candidates

    @cached_property
    def formula(self) -> bool:
        """Whether the piece's pairs may be the variables of a Boolean formula."""
        return self.many_pairs and self.is_plain and not self.weighted

    @cached_property
    def wide(self) -> bool:
        """Whether candidates so outnumber demands that reduced costs single out the useful."""
        ratio = thresholds.WIDE_WEIGHTED if self.weighted else thresholds.WIDE
        return self.candidates > ratio * self.demands and self.fits_floats

    @cached_property
    def suits_cover(self) -> bool:
        """Cliques bound it better than the LP does."""
        is_dense = _density(self.pairs, self.candidates) >= thresholds.WEIGHTED_COVER
        return self.fits_cover and (is_dense or not self.weighted)

    @cached_property
    def few_picks(self) -> bool:
        """A Lagrangian tree may end."""
        picks = min(self.picks, self.candidates - self.picks)
        return self.wide or picks <= thresholds.LAGRANGE_PICKS

    @cached_property
    def suits_swaps(self) -> bool:
        """Whether picks are so few that each can be tried against each option of a demand."""
        fits = self.picks * self.candidates <= thresholds.SWAP_ENTRIES
        return fits and self.picks <= thresholds.SWAP_PICKS and self.is_plain

    @cached_property
    def only_swaps(self) -> bool:
        """Whether the sets are too large for the heuristics that solve a part exactly."""
        large_sets = self.arcs >= _SWAP_OPTIONS * self.demands
        return self.suits_swaps and large_sets and not (self.wide or self.weighted)

    @cached_property
    def suits_cores(self) -> bool:
        expands = self.expansion <= thresholds.EXPANSION * self.arcs
        return not self.weighted and self.has_primal and expands


def overlap(instance: Instance) -> float:
    """How much a demand's options resemble those of its nearest neighbours: a Jaccard index."""
    sizes, everyone, indices = instance.options.sizes(), np.arange(instance.demands), []
    for demand in np.argsort(sizes)[(2 * np.arange(_SAMPLES) + 1) * len(sizes) // (2 * _SAMPLES)]:
        options = instance.options.at(demand)
        shared = np.bincount(csr.select(instance.covers, options, everyone).items, None, len(sizes))
        indices.append(np.sort(shared / (sizes + len(options) - shared))[-_NEIGHBOUR - 1 :][0])
    return float(np.median(indices))


def heaviest_allowed(instance: Instance) -> int:
    """The heaviest candidate that a rule may create. Weights that HiGHS takes must stay so."""
    is_moderate = instance.weights.max(initial=0) <= thresholds.MIP_WEIGHT
    return thresholds.MIP_WEIGHT if is_moderate else LARGEST_TOTAL


def _fits_bitsets(graph: Features) -> bool:
    if _density(graph.demands, graph.candidates) >= thresholds.DENSE_GRAPH:
        return graph.candidates <= thresholds.DENSE_SIZE
    return graph.candidates < thresholds.COVER_CANDIDATES


def _density(edges: int, vertices: int) -> float:
    return 2 * edges / max(vertices * (vertices - 1), 1)
