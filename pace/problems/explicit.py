"""The problems that are one covering instance, whose demands can all be listed."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import Infeasible, InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance, from_options
from pace.core.notes import Flag, note
from pace.core.result import Lift, Outcome
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.pipeline.attempt import attempt
from pace.pipeline.fixing import fix
from pace.problems.base import Problem

_LAZY_SET = 150  # the mean demands of a candidate, from which they may join only when missed


@dataclass(frozen=True, eq=False, repr=False)
class Covering(Problem):
    """Dominate a graph, or hit the sets of a hypergraph."""

    distance: int = 1
    total: bool = False
    redundant: bool = False  # as times of 2, but a proof has another formula
    demand_names: Sequence[Hashable] | None = None  # if they are not the source's own
    # As the caller would write it, which is known only while the problem is posed.
    cap: str = field(default_factory=Flag("cap_times", True).__str__)

    def __post_init__(self) -> None:
        if isinstance(self.source, Hypergraph) and (self.distance != 1 or self.total):
            raise InputError(f"{Flag('distance')} and {Flag('total')} apply only to a graph")

    @cached_property
    def needs(self) -> Array | int:
        return 1 + self.redundant if self.terms.times is None else self.terms.times

    @cached_property
    def _hard_needs(self) -> Array | int:
        """0 for a demand that has a penalty."""
        penalties = self.terms.penalties
        return self.needs if penalties is None else np.where(penalties < 0, self.needs, 0)

    @property
    def is_plain(self) -> bool:
        return self.terms.times is None and self.terms.penalties is None and not self.redundant

    def capped(self) -> "Covering":
        """No demand needs more than its options that are not excluded."""
        times = np.minimum(self.needs, self._counts(~self.terms.exclude)).astype(np.int32)
        if lowered := np.count_nonzero(times < self.needs):
            note(f"{lowered:,} of {len(times):,} demands need only as many options as they have")
        return replace(self, terms=replace(self.terms, times=times), redundant=False)

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        with run.report.phase("build"):
            adjacent = self._adjacent()
        if self.distance <= 1:
            return self._solve_listed(adjacent, run)
        from pace.problems.lazy import balls

        def solve_within(run: Run) -> Outcome:
            is_plain = self.is_plain and not (self.total or self.terms.weights.dtype == object)
            if is_plain and balls.are_large(adjacent, int(self.distance)):
                return balls.solve_within(adjacent, int(self.distance), self.terms, run)
            return self._solve_listed(adjacent, run)

        if balls.are_slow_to_list(adjacent, int(self.distance)):
            return run.starting_from(lambda: self._answer_without_balls(adjacent), solve_within)
        return solve_within(run)

    def _answer_without_balls(self, adjacent: Instance) -> Outcome:
        """A solution for the distance 1 is one for any greater, and so are all allowed vertices."""
        from pace.heuristics.greedy import completed, shortened
        from pace.problems.lazy.balls import scattered

        terms, allowed = self.terms, ~self.terms.exclude
        if (near := replace(self, distance=1)).unmet(allowed):
            chosen = allowed
        elif self.total or not self.is_plain:
            needs = np.broadcast_to(self._hard_needs, adjacent.demands)
            whole = shortened(near._options(adjacent))[0].with_needs(needs)
            rest = whole.restrict(np.flatnonzero(allowed), np.arange(whole.demands))
            chosen = self.mask(np.flatnonzero(allowed)[completed(rest, terms.include[allowed])])
        else:
            chosen = scattered(adjacent, int(self.distance), terms) | terms.include
        picks = int(np.max(self._hard_needs))
        bound = picks and picks * int(terms.weights[allowed].min())
        return Outcome(np.flatnonzero(chosen), self.value(chosen), bound)

    def _solve_listed(self, adjacent: Instance, run: Run) -> Outcome:
        with run.report.phase("build"):
            rest, lifts = self.fixed(self._demands(adjacent))
        outcome = _solve_covering(rest, reduce(Run.after, lifts, run))
        return reduce(lambda found, lift: lift(found), reversed(lifts), outcome)

    def fixed(self, whole: Instance) -> tuple[Instance, list[Lift]]:
        """The instance with penalties, less included and excluded vertices, and the way back."""
        terms, lifts = self.terms, list[Lift]()
        if terms.penalties is not None:
            from pace.problems.penalties import with_penalties

            whole, unpriced = with_penalties(whole, self.due_penalties())
            lifts.append(unpriced)
        extra = 0, whole.candidates - len(terms.include)
        rest, lift = fix(whole, np.pad(terms.include, extra), np.pad(terms.exclude, extra))
        return rest, [*lifts, lift]

    def due_penalties(self) -> Array:
        """The penalties for the demands of `instance`."""
        penalties = self.terms.penalties
        assert penalties is not None
        return penalties[np.full(len(penalties), self.needs) > 0]

    def instance(self) -> Instance:
        """The whole problem but for the penalties, and the included and excluded vertices."""
        self.require_feasible()
        return self._demands(self._adjacent())

    def _adjacent(self) -> Instance:
        """The instance without weights and variants."""
        return instance_of(self.source)

    def _options(self, instance: Instance) -> Instance:
        if self.distance != 1:
            instance = _within(instance, int(self.distance))
        if self.total:
            instance = _without_hosts(instance)
        return instance._replace(weights=self.terms.weights)

    def _demands(self, instance: Instance) -> Instance:
        """Those that need nothing are left out."""
        whole = self._options(instance)
        return whole if self.is_plain else whole.with_needs(np.full(whole.demands, self.needs))

    def reached(self, chosen: Array) -> Array:
        return self._counts(chosen) >= self.needs

    def unmet(self, chosen: Array) -> str | None:
        return verify.shortfall(self.source, self._counts(chosen), self._hard_needs)

    def require_feasible(self) -> None:
        if self.is_plain:
            return super().require_feasible()
        counts, needs = np.broadcast_arrays(self._counts(~self.terms.exclude), self._hard_needs)
        if fault := verify.shortfall(self.source, counts, needs):
            first, *others = np.flatnonzero(counts < needs).tolist()
            raise Infeasible(
                f"{fault}, even with every vertex that is allowed: it needs {needs[first]} and has"
                f" {counts[first]} option{'s' * bool(counts[first] != 1)}"
                + f", like {len(others):,} more with too few" * bool(others)
                + f" (to lower each need to its options: {self.cap})"
            )

    def value(self, chosen: Array) -> int:
        if self.terms.penalties is None:
            return super().value(chosen)
        from pace.problems.penalties import charge

        return super().value(chosen) + charge(self._missing(chosen), self.terms.penalties)

    def affordable(self, chosen: Array) -> Array:
        paid = self.value(chosen) - super().value(chosen)
        return self.terms.weights <= min(paid, self.terms.total)

    def shortfalls(self, chosen: Array) -> dict[Hashable, int]:
        if self.terms.penalties is None:
            return {}
        missing, names = self._missing(chosen), self.demand_names or self.source.demand_labels
        return {names[index]: int(missing[index]) for index in np.flatnonzero(missing > 0).tolist()}

    def share(self, chosen: Array) -> float:
        return 1.0 if self.terms.penalties is None else float(self.reached(chosen).mean())

    def details(self, chosen: Array) -> dict[str, Any]:
        left = [{"demand": one, "missing": times} for one, times in self.shortfalls(chosen).items()]
        return {} if self.terms.penalties is None else {"unmet": left}

    def _missing(self, chosen: Array) -> Array:
        return np.asarray(self.needs - self._counts(chosen))

    def _counts(self, chosen: Array) -> Array:
        """The number of chosen options of each demand, at least up to its need."""
        most = max(min(int(np.max(self.needs, initial=1)), int(chosen.sum())), 1)
        if isinstance(self.source, Hypergraph):
            return verify.hits(self.source, chosen, most)
        distance = int(min(self.distance, len(chosen)))
        if distance > 1 and most > 2 and most * len(chosen) > MAX_BUILT:
            raise InputError(f"too large: the limit is {MAX_BUILT:,} for vertices times their need")
        return verify.dominators(self.source, chosen, distance, self.total, most)


def _solve_covering(instance: Instance, run: Run) -> Outcome:
    if found := attempt(instance, run):
        return found
    # These load the rules and the engines.
    from pace.pipeline.weights import solve_any_weights

    if instance.arcs > _LAZY_SET * instance.candidates and not run.engine:
        from pace.problems.lazy import listed

        if listed.pays(instance):
            return listed.solve_lazily(instance, run)
    return solve_any_weights(instance, run)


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
    if covering.terms.penalties is not None:
        raise InputError("a proof does not apply to penalties")
    return covering
