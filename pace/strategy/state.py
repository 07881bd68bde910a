"""One piece while it is being solved: its bounds, and the structures that its engines share."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.instance import Instance, from_options
from pace.core.run import Run
from pace.core.subtree import Subtree
from pace.strategy.features import Features
from pace.strategy.plan import class_of
from pace.strategy.race import Race
from pace.structure.decomposition import post_order
from pace.structure.expansion import expanded
from pace.structure.graphs import LOCAL_SET, VertexGraph, primal_graph, vertex_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.packing import Packing, pack

if TYPE_CHECKING:
    from pace.engines.lagrange import Root
    from pace.strategy.programs import Program

_LOCAL_WIDTH = 150  # the widest decomposition that is still used to order the candidates


class PieceState:
    def __init__(
        self, piece: Instance, bounds: Bounds, run: Run, is_blown_up: bool = False
    ) -> None:
        self.piece, self.bounds, self.run = piece, bounds, run
        self.features, self.race = Features.of(piece, bounds, is_blown_up), Race(bounds)
        self.whole_trees: dict[str, Subtree] = {}  # of the engines that have chosen a style
        self.programs: dict[str, Program | None] = {}

    @cached_property
    def vertices(self) -> VertexGraph:
        return vertex_graph(self.piece)

    @cached_property
    def packing(self) -> Packing:
        return pack(self.piece)

    @cached_property
    def root(self) -> "Root":
        """The Lagrange multipliers, which several engines use and improve."""
        from pace.engines.lagrange import Root

        return Root(self.piece, overlaps=self.features.overlapping)

    @cached_property
    def tree_root(self) -> "Root":
        """The root for the Lagrangian trees. Cliques replace their pairs, where those are many."""
        from pace.engines.lagrange import Root
        from pace.structure.rows import strongest_rows

        piece = self.piece
        if piece.is_plain and not self.features.many_pairs:
            return self.root
        options, needs = strongest_rows(piece)
        if needs[-1] == 1:
            return self.root
        whole = from_options(options, piece.candidates, weights=piece.weights).needing(needs)
        return Root(whole, cuts=int(np.count_nonzero(needs > 1)) * piece.is_plain)

    def without_needs(self) -> "PieceState":
        """The state with expanded needs, and the same candidates and bounds."""
        if self.piece.is_plain:
            return self
        return PieceState(expanded(self.piece), self.bounds, self.run)

    def local_order(self) -> Array:
        """The candidates, so that those which are close in the graph are close in the list."""
        piece, budget = self.piece, self.run.budget
        if self.features.has_primal:
            local = np.flatnonzero(piece.options.sizes() <= LOCAL_SET)
            graph = primal_graph(piece.restrict(np.arange(piece.candidates), local))
            if (order := min_degree_order(graph, _LOCAL_WIDTH, budget)) is not None:
                return post_order(graph, order)
        return np.arange(piece.candidates)  # breadth first, which has some locality

    @property
    def kind(self) -> str:
        return class_of(self.features, self.bounds.cutoff, self.race)

    @property
    def awaits_formula(self) -> bool:
        """Whether a packing of large cliques is still being tried, which no tree would beat."""
        is_tried = self.features.formula and "packing" not in self.race.ended
        return is_tried and "packing" in vars(self) and self.packing.has_large_cliques
