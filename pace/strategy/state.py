"""One piece, its bounds, and the structure by which its engines are chosen."""

import time
from collections import defaultdict
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.strategy import thresholds
from pace.strategy.catalog import ENGINES
from pace.strategy.outlook import Outlook
from pace.structure.decomposition import post_order
from pace.structure.graphs import LOCAL_SET, primal_graph, primal_size
from pace.structure.min_degree import min_degree_order
from pace.structure.packing import Packing, pack

if TYPE_CHECKING:
    from pace.engines.lagrange import Root


class PieceState:
    def __init__(self, piece: Instance, bounds: Bounds, run: Run) -> None:
        self.piece, self.bounds, self.run = piece, bounds, run
        self.outlook = Outlook(bounds, (engine.name for engine in ENGINES if engine.climbs))
        self.shared_out: str | None = None  # an engine whose tree other tasks search
        self.ended: set[str] = set()  # the engines that have done all they can
        self._seconds: dict[str, float] = defaultdict(float)
        self._prover = "greedy"

    @cached_property
    def packing(self) -> Packing:
        return pack(self.piece)

    @cached_property
    def root(self) -> "Root":
        """The prices, which several engines use and improve."""
        from pace.engines.lagrange import Root

        return Root(self.piece)

    @cached_property
    def has_primal(self) -> bool:
        return primal_size(self.piece) <= thresholds.PRIMAL_ENTRIES

    @cached_property
    def primal(self) -> Csr | None:
        return primal_graph(self.piece) if self.has_primal else None

    @cached_property
    def is_small(self) -> bool:
        """Whether it fits the bit matrices of the dense search."""
        piece = self.piece
        return piece.unweighted and max(piece.candidates, piece.demands) <= thresholds.DENSE_SIZE

    @cached_property
    def is_dense(self) -> bool:
        few_picks = self.bounds.upper <= thresholds.DENSE_PICKS
        many_options = self.piece.arcs >= thresholds.DENSE_OPTIONS * self.piece.demands
        return few_picks and many_options and self.is_small

    @cached_property
    def is_small_cover(self) -> bool:
        piece = self.piece
        pairs = bool((piece.options.sizes() == 2).all())
        return piece.unweighted and pairs and piece.candidates < thresholds.COVER_CANDIDATES

    @property
    def suits_bitsets(self) -> bool:
        return self.is_small_cover or self.is_dense

    @property
    def awaits_tree(self) -> bool:
        """Whether the proof is likely to come from a tree, which a better solution shrinks."""
        if (forecast := self.outlook.of("lagrange")) is None:
            return self.suits_bitsets or self.suits_lagrange
        return self.suits_bitsets or forecast < min(
            100 * self.outlook.best, thresholds.OUT_OF_REACH
        )

    @cached_property
    def suits_lagrange(self) -> bool:
        picks = len(self.bounds.best)
        few_picks = min(picks, self.piece.candidates - picks) <= thresholds.LAGRANGE_PICKS
        return self.is_wide or (few_picks and not (self.is_formula and self.piece.unweighted))

    @cached_property
    def is_wide(self) -> bool:
        """Whether the prices single out the few candidates that matter."""
        ratio = thresholds.WIDE if self.piece.unweighted else thresholds.WIDE_WEIGHTED
        return self.piece.candidates > ratio * self.piece.demands and self.fits_floats

    @property
    def fits_floats(self) -> bool:
        """Its weights have 64 bits, and a float counts its candidates exactly."""
        return self.piece.weights.dtype != object and self.piece.candidates < 2**24

    @cached_property
    def suits_cores(self) -> bool:
        return self.piece.unweighted and self.has_primal

    @property
    def awaits_packing(self) -> bool:
        return self.is_formula and self.piece.unweighted and "packing" not in self.ended

    @cached_property
    def is_formula(self) -> bool:
        """Whether so many demands are pairs that they may be the variables of a formula."""
        pairs = np.count_nonzero(self.piece.options.sizes() == 2)
        return bool(pairs > thresholds.FORMULA_PAIRS * self.piece.candidates)

    @property
    def has_variables(self) -> bool:
        """Whether its packing looks like a formula's variables: pairs, or large cliques."""
        paired = 2 * np.count_nonzero(self.packing.cliques.sizes() == 2)
        return (
            bool(paired > thresholds.WALK_PAIRED * self.piece.candidates)
            or self.packing.has_large_cliques
        )

    @property
    def suits_crossover(self) -> bool:
        return not self.is_wide and self.piece.arcs <= 2 * thresholds.REGION_ARCS

    @property
    def suits_surplus(self) -> bool:
        return self.piece.unweighted and self.is_formula and self.has_variables

    @property
    def has_moderate_weights(self) -> bool:
        return bool(self.piece.weights.max() <= thresholds.MIP_WEIGHT)

    @property
    def local_order(self) -> Array:
        """The candidates, so that those which are close in the graph are close in the list."""
        piece, budget = self.piece, self.run.budget
        if self.has_primal:
            local = np.flatnonzero(piece.options.sizes() <= LOCAL_SET)
            graph = primal_graph(piece.restrict(np.arange(piece.candidates), local))
            if (order := min_degree_order(graph, thresholds.LOCAL_WIDTH, budget)) is not None:
                return post_order(graph, order)
        return np.arange(self.piece.candidates)  # breadth first, which has some locality

    @property
    def affords_solver(self) -> bool:
        return self.affords(self.set_up)

    @property
    def set_up(self) -> float:
        """The effort of handing the piece to CaDiCaL or HiGHS."""
        return thresholds.SET_UP_PER_ARC * self.piece.arcs

    def affords(self, effort: float) -> bool:
        """Whether there is time for a step that cannot be interrupted."""
        if self.run.heuristic and effort > thresholds.HEURISTIC_SET_UP:
            return False
        return effort < 0.2 + self.run.budget.remaining / 4

    def timed(self, name: str, search: Search) -> Search:
        """Run a search, and book its time and its bounds under a name."""
        with closing(search):
            while not self.bounds.closed:
                began, lower = time.perf_counter(), self.bounds.lower
                self.bounds.claimed = 0
                effort = next(search, None)
                self.outlook.refresh()
                self.outlook.follow(name, effort or 0.0, self.bounds.claimed)
                self._seconds[name] += time.perf_counter() - began
                if self.bounds.lower > lower or (self.bounds.closed and self._prover == "greedy"):
                    self._prover = name
                yield effort or 0.0
                if effort is None:
                    self.ended.add(name)
                    return

    def report(self) -> None:
        """Credit the piece to the engine that proved its bound."""
        piece, bounds, report = self.piece, self.bounds, self.run.report
        report.add_engine(self._prover, int(bounds.closed), 0.0)
        for name, seconds in self._seconds.items():
            report.add_engine(name, 0, seconds)
        value = f"{bounds.upper}" if bounds.closed else f"{bounds.lower} to {bounds.upper}"
        times = ", ".join(f"{name} {seconds:.3f} s" for name, seconds in self._seconds.items())
        report.log(
            f"piece of {piece.candidates} candidates and {piece.demands} demands: "
            f"{value} by {self._prover} ({times})"
        )
