"""From the arguments of a public function to a problem, and from its outcome to a `Result`."""

import numbers
import warnings
from typing import Any, Generic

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
from pace.formats.objects.labels import Reading, Source
from pace.formats.objects.vertices import read_vertices
from pace.formats.objects.weights import read_weights
from pace.problems.base import Problem
from pace.problems.terms import Terms, make_terms

Settings = tuple[Any, Any, Any, Any]  # the time limit, the seed, the jobs and the executor


class Call(Generic[Source]):
    def __init__(self, run: Run, reading: Reading[Source]) -> None:
        self.source = reading.source
        self._run, self._candidates, self._demands = run, reading.candidates, reading.demands

    @staticmethod
    def on_graph(graph: Any, settings: Settings) -> "Call[Graph]":
        return Call(_start(*settings), from_graph(graph))

    @staticmethod
    def on_sets(sets: Any, settings: Settings) -> "Call[Hypergraph]":
        return Call(_start(*settings), from_sets(sets))

    @staticmethod
    def on_named_sets(sets: Any, universe: Any, settings: Settings) -> "Call[Hypergraph]":
        return Call(_start(*settings), from_named_sets(sets, universe))

    @staticmethod
    def on_either(given: Any, settings: Settings) -> "Call[Graph | Hypergraph]":
        return Call(_start(*settings), from_graph_or_sets(given))

    def terms(self, weight: Any, include: Any, exclude: Any) -> Terms:
        labels = self._candidates
        included = read_vertices(labels, include, "include")
        excluded = read_vertices(labels, exclude, "exclude", lenient=True)
        return make_terms(labels.names, read_weights(labels, weight), included, excluded)

    def worth(self, weight: Any) -> dict[int, Any] | None:
        return read_weights(self._demands, weight, "demand_weight")

    def mask(self, given: Any, argument: str) -> Array:
        return mask_of(read_vertices(self._candidates, given, argument), len(self.source.labels))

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
