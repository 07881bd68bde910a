"""Dominating set and hitting set."""

import numpy as np

from pace import pipeline, verify
from pace.core import csr
from pace.core.errors import Infeasible
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance, from_options
from pace.core.jit import Array
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.base import Problem


class Covering(Problem):
    """Dominate a graph, or hit the sets of a hypergraph."""

    def solve(self, run: Run) -> Outcome:
        with run.report.phase("build"):
            instance = instance_of(self.source)
        if len(empty := np.flatnonzero(instance.options.sizes() == 0)):
            raise Infeasible(f"set {empty[0] + 1} is empty")
        return pipeline.solve(instance, run)

    def fault(self, chosen: Array) -> str | None:
        return verify.uncovered(self.source, chosen)


def instance_of(source: Graph | Hypergraph) -> Instance:
    """Each vertex is a candidate. The demands are the vertices of a graph, or the sets."""
    size = len(source.labels)
    if isinstance(source, Hypergraph):
        return from_options(source.sets, size)
    vertices = np.arange(size, dtype=np.int32)
    demands, options = [vertices, source.heads], [vertices, source.tails]
    if not source.directed:
        demands, options = [*demands, source.tails], [*options, source.heads]
    rows = csr.from_pairs(np.concatenate(demands), np.concatenate(options), size)
    return from_options(rows, size, hosts=vertices)
