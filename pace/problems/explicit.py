"""The problems that are one covering instance, whose demands can all be listed."""

from dataclasses import dataclass

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance, from_options
from pace.core.result import Outcome
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.pipeline.attempt import attempt
from pace.pipeline.fixing import fix
from pace.problems.base import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Covering(Problem):
    """Dominate a graph, or hit the sets of a hypergraph."""

    distance: int = 1
    total: bool = False
    redundant: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.source, Hypergraph) and (self.distance != 1 or self.total):
            raise InputError("--distance and --total apply only to a graph")

    def solve(self, run: Run) -> Outcome:
        if self.redundant:
            from pace.problems.redundant import solve_twice

            return solve_twice(self.demands(), self.terms, run)
        if self.distance > 1 and not self.total and self.terms.weights.dtype != object:
            from pace.problems.lazy import balls

            if balls.are_large(neighbours := instance_of(self.source), int(self.distance)):
                self.require_feasible()
                return balls.solve_within(neighbours, int(self.distance), self.terms, run)
        with run.report.phase("build"):
            rest, lift = fix(self.demands(), self.terms.include, self.terms.exclude)
        if found := attempt(rest, run):
            return lift(found)
        # These load the rules and the engines.
        from pace.pipeline.weights import solve_any_weights
        from pace.strategy.plan import is_lazy

        if is_lazy(rest, run.engine):
            from pace.problems.lazy.listed import solve_lazily

            return lift(solve_lazily(rest, run.after(lift)))
        return lift(solve_any_weights(rest, run.after(lift)))

    def instance(self) -> Instance:
        """The whole problem but for the included and excluded vertices."""
        if self.redundant:
            from pace.problems.redundant import doubled

            return doubled(self.demands())
        return self.demands()

    def demands(self) -> Instance:
        """What must be covered: once, or if redundant twice."""
        self.require_feasible()
        instance = instance_of(self.source)
        if self.distance != 1:
            instance = _within(instance, int(self.distance))
        if self.total:
            instance = _without_hosts(instance)
        return instance._replace(weights=self.terms.weights)

    def reached(self, chosen: Array) -> Array:
        return self._counts(chosen) > self.redundant

    def unmet(self, chosen: Array) -> str | None:
        return verify.shortfall(self.source, self._counts(chosen), 1 + self.redundant)

    def _counts(self, chosen: Array) -> Array:
        if isinstance(self.source, Hypergraph):
            return verify.hits(self.source, chosen)
        if self.distance != 1 or self.total or self.redundant:
            return verify.dominators(
                self.source, chosen, int(min(self.distance, len(chosen))), self.total
            )
        return verify.covered(self.source, chosen)


@dataclass(frozen=True, eq=False, repr=False)
class VertexCover(Covering):
    source: Graph

    def demands(self) -> Instance:
        self.require_feasible()
        return instance_of(edges_as_sets(self.source))._replace(weights=self.terms.weights)

    def reached(self, chosen: Array) -> Array:
        graph = self.source
        exposed = ~chosen[graph.tails] & ~chosen[graph.heads]
        return ~self.mask(np.append(graph.tails[exposed], graph.heads[exposed]))

    def unmet(self, chosen: Array) -> str | None:
        return verify.open_edge(self.source, chosen)


def _within(instance: Instance, distance: int) -> Instance:
    from pace.structure.balls import balls

    if (covers := balls(instance.covers, distance, MAX_BUILT)) is None:
        pairs = f"{MAX_BUILT:,} pairs of vertices within the distance"
        raise InputError(f"too large: the limit is {pairs}")
    return instance._replace(covers=covers, options=csr.transpose(covers, instance.demands))


def _without_hosts(instance: Instance) -> Instance:
    starts, items = instance.options
    others = items[items != instance.options.owners()]
    return from_options(
        csr.Csr(csr.int32(starts - np.arange(len(starts))), others), instance.candidates
    )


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


def provable(problem: Problem) -> Covering:
    """The problem, if proofs exist for its kind."""
    if not isinstance(problem, Covering):
        raise InputError(
            "a proof applies only to domination, hitting set, set cover and vertex cover"
        )
    return problem
