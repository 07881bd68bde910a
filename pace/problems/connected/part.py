"""A graph to be dominated, with what is settled about its vertices."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.result import Outcome


class Part(NamedTuple):
    graph: Csr
    allowed: Array
    included: Array
    weights: Array

    @property
    def free(self) -> Array:
        return np.asarray(self.allowed & ~self.included)

    def on(self, vertices: Array, graph: Csr | None = None) -> "Part":
        """The part on these vertices, with the induced graph unless another is given."""
        if graph is None:
            graph = csr.select(self.graph, vertices, csr.positions(vertices, self.graph.height))
        return Part(graph, self.allowed[vertices], self.included[vertices], self.weights[vertices])

    def cost(self, chosen: Array) -> int:
        return int(self.weights[chosen].sum())

    def proven(self, chosen: Array) -> Outcome:
        """The outcome for a mask that is known to be optimal."""
        return Outcome(np.flatnonzero(chosen), self.cost(chosen), self.cost(chosen))
