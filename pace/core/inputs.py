"""Graphs and hypergraphs as the user gave them: what readers return and checkers read."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pace.compiled.csr import Csr, transpose
from pace.compiled.jit import Array

if TYPE_CHECKING:
    from pace.core.metric import Metric


class Origin(NamedTuple):
    """How an input was read, in words for the user."""

    form: str  # as in "CSV"
    roles: str = ""  # each with its column
    ignored: tuple[str, ...] = ()  # the other columns
    geometry: str = ""  # how distances are measured
    sites: "Origin | None" = None  # if they have a table of their own
    headers: tuple[str, ...] = ()  # of a table of edges, unless they name an edge's ends

    def using(self, role: str, name: str) -> "Origin":
        """With a further role, for a file or for a column that is then not ignored after all."""
        ignored = tuple(other for other in self.ignored if other.lower() != repr(name).lower())
        roles = ", ".join(filter(None, (self.roles, f"{role} {name!r}")))
        return self._replace(roles=roles, ignored=ignored)


class Model(NamedTuple):
    """What an integer program or a formula says beside its rows.

    Its objective is `constant + sign * value`, where the value is that of a set as usual.
    """

    include: Sequence[int]  # the variables that are fixed to 1
    exclude: Sequence[int]
    constant: Fraction
    sign: int
    times: Array | None = None
    penalty: Mapping[int, Any] | None = None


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
    origin: Origin | None = None  # unless the format is PACE's own
    model: Model | None = None  # if it was one: then an independent set is sought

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
    origin: Origin | None = None  # likewise
    model: Model | None = None  # if it was one

    @property
    def demand_labels(self) -> Sequence[Hashable]:
        """What a file calls the sets. Those without names count from 1."""
        return range(1, self.sets.height + 1) if self.names is None else self.names

    def with_unreached(self, names: Sequence[Hashable]) -> "Hypergraph":
        """The instance with further things to cover, which nothing covers."""
        starts = np.pad(self.sets.starts, (0, len(names)), "edge")
        return replace(self, sets=Csr(starts, self.sets.items), names=[*self.demand_labels, *names])

    def transposed(self, labels: Sequence[Hashable]) -> "Hypergraph":
        """For set cover: the sets, by these labels, are chosen to cover the vertices."""
        sets = transpose(self.sets, len(self.labels))
        return Hypergraph(labels, sets, names=self.labels, origin=self.origin)
