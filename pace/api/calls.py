"""From the arguments of a public function to a problem, and from its outcome to a `Result`."""

import numbers
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sized
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from pace.api.background import on_time
from pace.compiled.jit import Array
from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.forks import check_process
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import mask_of
from pace.core.result import Result
from pace.core.run import Run
from pace.formats.objects import from_graph, from_graph_or_sets, from_named_sets, from_sets
from pace.problems.base import Problem
from pace.problems.terms import Terms, make_terms

Source = TypeVar("Source", Graph, Hypergraph)
Settings = tuple[Any, Any, Any, Any]  # the time limit, the seed, the jobs and the executor


class Call(Generic[Source]):
    def __init__(self, run: Run, source: Source, graph: Any = None) -> None:
        self.source: Source = source
        self._run, self._graph = run, graph if hasattr(graph, "nodes") else None

    @staticmethod
    def on_graph(graph: Any, settings: Settings) -> "Call[Graph]":
        return Call(_start(*settings), from_graph(graph), graph)

    @staticmethod
    def on_sets(sets: Any, settings: Settings) -> "Call[Hypergraph]":
        return Call(_start(*settings), from_sets(sets))

    @staticmethod
    def on_named_sets(sets: Any, settings: Settings) -> "Call[Hypergraph]":
        return Call(_start(*settings), from_named_sets(sets))

    @staticmethod
    def on_either(given: Any, settings: Settings) -> "Call[Any]":
        run = _start(*settings)
        source: Any = from_graph_or_sets(given)
        return Call(run, source, given)

    def terms(self, weight: Any, include: Iterable[Hashable], exclude: Iterable[Hashable]) -> Terms:
        included = self.indices(include, "include")
        excluded = self.indices(exclude, "exclude", lenient=self._open_ended)
        return make_terms(self.source.labels, self._weights(weight), included, excluded)

    def by_position(self, weight: Any) -> Any:
        """A list of weights belongs to a list of sets."""
        if isinstance(weight, Mapping | str) or not isinstance(weight, Sized):
            return weight
        if not isinstance(self.source.labels, range) or len(weight) != len(self.source.labels):
            raise InputError("weight: expected a mapping, or for a list of sets a weight for each")
        return dict(enumerate(cast(Any, weight)))

    def worth(self, weight: Any) -> dict[int, Any] | None:
        """The weights of the demands. One that is in no set cannot be covered, and is left out."""
        source = self.source
        if weight is None or isinstance(source, Graph):
            return self._weights(weight, "demand_weight")
        if not isinstance(weight, Mapping):
            raise InputError("demand_weight: expected a mapping")
        names = range(source.sets.height) if source.names is None else source.names
        found = {index: weight[name] for index, name in enumerate(names) if name in weight}
        if len(found) < len(weight) and (source.names is None or not found):
            unknown = next(name for name in weight if name not in names)
            raise InputError(f"demand_weight: {unknown!r} is no demand of the instance")
        return found

    def indices(
        self, labels: Iterable[Hashable], argument: str, lenient: bool = False
    ) -> list[int]:
        """If `lenient`, labels that the instance lacks are left out."""
        if isinstance(labels, str) and len(labels) > 1 and labels in self._index:
            raise InputError(f"{argument}: expected vertices, not a string: pass [{labels!r}]")
        try:
            known = (label for label in labels if not lenient or label in self._index)
            return [self._index[label] for label in known]
        except KeyError as error:
            raise InputError(f"{argument}: {error} is no vertex of the instance") from None
        except TypeError as error:
            raise InputError(f"{argument}: expected an iterable of vertices: {error}") from None

    def mask(self, labels: Iterable[Hashable], argument: str) -> Array:
        return mask_of(self.indices(labels, argument), len(self.source.labels))

    def result(self, problem: Problem, proof: Any = None) -> Result:
        certificate = None
        if proof is not None:
            from pace.proofs.certificate import Certificate

            certificate = Certificate(problem, proof)
        try:
            outcome = on_time((certificate or problem).solve, self._run)
            chosen, value, bound = problem.checked(outcome)
        finally:
            if self._run.workers:
                self._run.workers.close()
        if certificate and certificate.lacking:
            warnings.warn(f"no proof is written: {certificate.lacking}", stacklevel=3)
        vertices = frozenset(self.source.labels[vertex] for vertex in chosen.tolist())
        stats = self._run.report.stats()
        return Result(
            vertices, problem.in_units(value), problem.in_units(bound), value == bound, stats
        )

    @property
    def _open_ended(self) -> bool:
        """A list of sets names only the elements that are in one, but others may be mentioned."""
        return isinstance(self.source, Hypergraph) and self.source.names is None

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.source.labels)}

    def _weights(self, weight: Any, argument: str = "weight") -> dict[int, Any] | None:
        if isinstance(weight, str) and self._graph is not None:
            name = weight
            weight = {
                node: data[name] for node, data in self._graph.nodes(data=True) if name in data
            }
            if not weight and len(self._graph):
                raise InputError(f"{argument}: no node has the attribute {name!r}")
        if weight is None:
            return None
        if not isinstance(weight, Mapping):
            raise InputError(
                f"{argument}: expected a mapping, or for a graph a node attribute's name"
            )
        if self._open_ended:
            weight = {label: weight[label] for label in weight if label in self._index}
        return dict(zip(self.indices(weight, argument), weight.values(), strict=True))


def _start(time_limit: Any, seed: Any, jobs: Any, executor: Any) -> Run:
    check_process()
    if time_limit is not None and not (
        isinstance(time_limit, numbers.Real) and float(time_limit) >= 0
    ):
        raise InputError(f"time_limit: expected seconds, not {time_limit!r}")
    if not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise InputError(f"seed: expected a whole number of at least 0, not {seed!r}")
    return Run(
        Budget.of(None if time_limit is None else float(time_limit)),
        seed=int(seed),
        workers=_workers(jobs, executor),
    )


def _workers(jobs: Any, executor: Any) -> Any:
    if jobs is not None and (not isinstance(jobs, numbers.Integral) or int(jobs) < 1):
        raise InputError(f"jobs: expected a whole number of at least 1, not {jobs!r}")
    if executor is None and (jobs or 1) == 1:
        return None
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor: expected a concurrent.futures.Executor, not {executor!r}")
    from multiprocessing import current_process

    from pace.parallel.workers import Workers

    if executor is None and current_process().daemon:
        cause = (
            "a daemonic process, such as a worker of multiprocessing.Pool or Dask, has no children"
        )
        warnings.warn(f"jobs={jobs} runs as one job: {cause}", stacklevel=5)
        return None
    return Workers(None if jobs is None else int(jobs), executor)
