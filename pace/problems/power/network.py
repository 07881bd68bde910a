"""A power domination instance in the middle of being solved.

Selected vertices are gone from it. All that is left of one is a *tap* on each neighbour, which is
observed for free. So the split at selected vertices is a split into connected components.

Both rules of propagation are Kirchhoff's law at a propagating vertex: if one voltage in its closed
neighbourhood is unknown, it follows. Only the weak problem lets that be the vertex's own.
"""

from typing import NamedTuple

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array


class Network(NamedTuple):
    neighbours: Csr
    propagating: Array  # masks
    allowed: Array
    tapped: Array
    ranks: Array  # the weights; for those beyond 64 bits, numbers in the same order
    weak: bool

    def restrict(self, vertices: Array) -> "Network":
        renamed = csr.positions(vertices, self.neighbours.height)
        return Network(
            csr.select(self.neighbours, vertices, renamed),
            self.propagating[vertices],
            self.allowed[vertices],
            self.tapped[vertices],
            self.ranks[vertices],
            self.weak,
        )
