"""From a problem and settings to a checked answer."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.goal import Goal
from pace.core.notes import note
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.base import Problem
from pace.solving.settings import Settings

if TYPE_CHECKING:
    from pace.parallel.workers import Workers


class Answer(NamedTuple):
    outcome: Outcome
    no_proof: str | None = None  # why the certificate that was asked for is not written


def solve(problem: Problem, settings: Settings) -> Answer:
    start, certificate = _start(problem, settings), None
    if settings.proof is not None:
        from pace.proofs.certificate import Certificate

        certificate = Certificate(problem, settings.proof)

    def work(run: Run) -> Outcome:
        outcome = problem.checked(problem.solve(run).or_better(start, problem.maximise))
        if certificate:
            run.publish(lambda: outcome)
            certificate.write(problem.complement(outcome), replace(run, goal=None, hint=None))
        return outcome

    with resources(settings) as run, closing(certificate) if certificate else nullcontext():
        run = _aimed(run, problem, settings, start)
        if settings.is_watched or settings.interruptible:
            from pace.solving.watch import Watch

            outcome = Watch(problem, settings, start).outcome(work, run)
        else:
            outcome = work(run)
        return Answer(outcome, certificate.lacking if certificate else None)


def _start(problem: Problem, settings: Settings) -> Outcome | None:
    if settings.start is None:
        return None
    chosen = problem.mask(np.array(settings.start, np.int64))
    if fault := problem.fault(chosen):
        raise InputError(f"the start is no solution: {fault}")
    return Outcome(np.flatnonzero(chosen), problem.value(chosen), problem.trivial_bound)


@contextmanager
def resources(settings: Settings) -> Iterator[Run]:
    """A run, with its workers and its progress line."""
    seconds = math.inf if settings.time_limit is None else settings.time_limit
    how = settings.report, settings.seed, settings.engine, settings.heuristic
    run = Run(Budget(settings.began + seconds), *how, workers=_workers(settings))
    with ExitStack() as cleanup:
        if run.workers:
            cleanup.callback(run.workers.close)
        if settings.progress:
            from pace.solving.progress import progress_line

            cleanup.enter_context(progress_line(settings))
        yield run


def _aimed(run: Run, problem: Problem, settings: Settings, start: Outcome | None) -> Run:
    goal, sign = _goal(problem, settings, start), -1 if problem.maximise else 1
    if goal and start and sign * start.value <= goal.enough and settings.proof is None:
        run = replace(run, budget=run.budget.at_most(0))
    return replace(run, goal=goal, hint=problem.mask(start.chosen) if start else None)


def _goal(problem: Problem, settings: Settings, start: Outcome | None) -> Goal | None:
    """The goal: only solutions that reach the target, and beat the start, are of use."""
    sign, ceilings = -1 if problem.maximise else 1, []
    enough = sign * problem.trivial_bound - 1
    if settings.target is not None:
        enough = problem.enough(settings.target)
        ceilings.append(enough + 1)
    if start:
        ceilings.append(sign * start.value)
    return Goal(min(ceilings), enough) if ceilings else None


def _workers(settings: Settings) -> "Workers | None":
    if settings.executor is None and (settings.jobs or 1) == 1:
        return None
    from multiprocessing import current_process

    from pace.parallel.workers import Workers

    if settings.executor is None and current_process().daemon:
        cause = (
            "a daemonic process, such as a worker of multiprocessing.Pool or Dask, has no children"
        )
        note(f"jobs={settings.jobs} runs as one job: {cause}")
        return None
    return Workers(settings.jobs, settings.executor)
