"""The problems that are one covering instance, whose demands can all be listed."""

from dataclasses import dataclass, replace

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance, from_options
from pace.core.notes import Flag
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
            raise InputError(f"{Flag('distance')} and {Flag('total')} apply only to a graph")

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        with run.report.phase("build"):
            adjacent = self._adjacent()
        if self.distance <= 1:
            return self._solve_listed(adjacent, run)
        from pace.problems.lazy import balls

        def solve_within(run: Run) -> Outcome:
            is_plain = not (self.total or self.redundant or self.terms.weights.dtype == object)
            if is_plain and balls.are_large(adjacent, int(self.distance)):
                return balls.solve_within(adjacent, int(self.distance), self.terms, run)
            return self._solve_listed(adjacent, run)

        if balls.are_slow_to_list(adjacent, int(self.distance)):
            return run.starting_from(lambda: self._answer_without_balls(adjacent), solve_within)
        return solve_within(run)

    def _answer_without_balls(self, adjacent: Instance) -> Outcome:
        """A solution for the distance 1 is one for any greater, and so are all allowed vertices."""
        from pace.problems.lazy.balls import scattered
        from pace.problems.redundant import greedy_answer

        terms, allowed, need = self.terms, ~self.terms.exclude, 1 + self.redundant
        if replace(self, distance=1).unmet(allowed):
            chosen = allowed
        elif self.total or self.redundant:
            near = replace(self, distance=1)._demands(adjacent)
            chosen = self.mask(greedy_answer(near, terms, need).chosen)
        else:
            chosen = scattered(adjacent, int(self.distance), terms) | terms.include
        bound = need * int(terms.weights[allowed].min())
        return Outcome(np.flatnonzero(chosen), self.value(chosen), bound)

    def _solve_listed(self, adjacent: Instance, run: Run) -> Outcome:
        with run.report.phase("build"):
            demands = self._demands(adjacent)
        if self.redundant:
            from pace.problems.redundant import solve_twice

            return solve_twice(demands, self.terms, run)
        rest, lift = fix(demands, self.terms.include, self.terms.exclude)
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
        self.require_feasible()
        if self.redundant:
            from pace.problems.redundant import doubled

            return doubled(self._demands(self._adjacent()))
        return self._demands(self._adjacent())

    def _adjacent(self) -> Instance:
        """The instance without weights and variants."""
        return instance_of(self.source)

    def _demands(self, instance: Instance) -> Instance:
        """What must be covered: once, or if redundant twice."""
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
        distance = int(min(self.distance, len(chosen)))
        return verify.dominators(self.source, chosen, distance, self.total, 1 + self.redundant)


@dataclass(frozen=True, eq=False, repr=False)
class VertexCover(Covering):
    source: Graph

    def _adjacent(self) -> Instance:
        return instance_of(edges_as_sets(self.source))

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
    def others(rows: csr.Csr) -> csr.Csr:
        starts = csr.int32(rows.starts - np.arange(len(rows.starts)))
        return csr.Csr(starts, rows.items[rows.items != rows.owners()])

    options = others(instance.options)
    covers = options if instance.covers is instance.options else others(instance.covers)
    return Instance(covers, options, np.full_like(instance.hosts, -1), instance.weights)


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
    """The covering problem whose proof is one for this problem."""
    if not isinstance(covering := problem.covering, Covering):
        raise InputError(
            "a proof applies only to domination, hitting set, set cover, vertex cover and"
            " independent set"
        )
    return covering
