"""Dominating set and hitting set."""

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance, from_options
from pace.core.result import Outcome
from pace.core.run import Run
from pace.pipeline import fix, solve_any_weights
from pace.problems.base import Problem


class Covering(Problem):
    """Dominate a graph, or hit the sets of a hypergraph."""

    def solve(self, run: Run) -> Outcome:
        with run.report.phase("build"):
            rest, lift = fix(self.instance(), self.terms.include, self.terms.exclude)
        return lift(solve_any_weights(rest, run.mapped(lift)))

    def instance(self) -> Instance:
        self.require_feasible()
        return instance_of(self.source)._replace(weights=self.terms.weights)

    def unmet(self, chosen: Array) -> str | None:
        return verify.uncovered(self.source, chosen)


def edges_as_sets(graph: Graph) -> Hypergraph:
    ends = np.column_stack((graph.tails, graph.heads)).ravel()
    return Hypergraph(graph.labels, csr.Csr(np.arange(0, len(ends) + 1, 2, dtype=np.int32), ends))


def instance_of(source: Graph | Hypergraph) -> Instance:
    """Each vertex is a candidate. The demands are the vertices of a graph, or the sets."""
    size = len(source.labels)
    if isinstance(source, Hypergraph):
        return from_options(source.sets, size)
    vertices = np.arange(size, dtype=np.int32)
    candidates, demands = [vertices, source.tails], [vertices, source.heads]
    if not source.directed:
        candidates, demands = [*candidates, source.heads], [*demands, source.tails]
    arcs = csr.from_pairs(np.concatenate(candidates), np.concatenate(demands), size)
    # Transposing sorts the rows, so the order of the edges has no say in the answer.
    options = csr.transpose(csr.without_repeats(arcs, size), size)
    covers = csr.transpose(options, size) if source.directed else options
    return Instance(covers, options, vertices, np.ones(size, np.int64))
