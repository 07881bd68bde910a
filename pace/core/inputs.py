"""Graphs and hypergraphs as the user gave them: what readers return and checkers read."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pace.compiled.csr import Csr, transpose
from pace.compiled.jit import Array

if TYPE_CHECKING:
    from pace.core.metric import Metric


@dataclass(frozen=True)
class Graph:
    """Edges as two arrays of vertex indices. Loops and repeated edges may occur."""

    labels: Sequence[Hashable]
    tails: Array
    heads: Array
    directed: bool = False
    injecting: Array | None = None  # of a power grid: a mask of the buses with a load or generator
    weights: Array | None = None  # if the file has them: integers, or objects with decimals
    distances: "Metric | None" = None  # if the edges join the places within a radius
    lengths: Array | None = None  # of the edges, if they were asked for

    @property
    def demand_labels(self) -> Sequence[Hashable]:
        return self.labels


@dataclass(frozen=True)
class Hypergraph:
    """Sets as rows of vertex indices. Repeats may occur."""

    labels: Sequence[Hashable]
    sets: Csr
    weights: Array | None = None  # as in a graph
    names: Sequence[Hashable] | None = None  # of the sets, if they are things to cover
    distances: "Metric | None" = None  # as in a graph

    @property
    def demand_labels(self) -> Sequence[Hashable]:
        """What a file calls the sets. Those without names count from 1."""
        return range(1, self.sets.height + 1) if self.names is None else self.names

    def with_unreached(self, names: Sequence[Hashable]) -> "Hypergraph":
        """With further things to cover, which nothing covers."""
        starts = np.pad(self.sets.starts, (0, len(names)), "edge")
        return replace(self, sets=Csr(starts, self.sets.items), names=[*self.demand_labels, *names])

    def transposed(self, labels: Sequence[Hashable]) -> "Hypergraph":
        """For set cover: the sets, by these labels, are chosen to cover the vertices."""
        return Hypergraph(labels, transpose(self.sets, len(self.labels)), names=self.labels)
