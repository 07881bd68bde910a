"""The same question for several budgets."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from pace.core.report import Report
from pace.core.result import Number, Outcome
from pace.formats.curve import Point
from pace.problems.base import Budgeted, Problem
from pace.solving.settings import Settings
from pace.solving.solve import solve


def curve(problem: Problem, limits: Sequence[Number], settings: Settings) -> list[Outcome]:
    """An outcome for each limit, no worse than the greedy one or than a smaller limit's.

    The time limit is for all of them, and what one does not need goes to the later ones.
    """
    assert isinstance(problem, Budgeted)
    ascending, outcomes = sorted(set(limits)), list[Outcome]()
    deadline = settings.began + (math.inf if settings.time_limit is None else settings.time_limit)
    greedy = problem.greedy_curve(ascending)
    for index, limit in enumerate(ascending):
        own = replace(problem, limit=limit)
        start = outcomes[-1]._replace(bound=own.trivial_bound) if outcomes else None
        if greedy:
            start = greedy[index].or_better(start, problem.maximise)
        left = max(deadline - (now := time.monotonic()), 0)
        is_over = not left or (settings.stop is not None and settings.stop.is_set())
        if greedy and start and (is_over or start.is_optimal):
            outcomes.append(start)
            continue
        step = replace(settings, report=Report(log=settings.report.log, has_answer=bool(start)))
        if settings.time_limit is not None:
            step = replace(step, began=now, time_limit=left / (len(ascending) - index))
        if start:
            step = replace(step, start=start.chosen.tolist())
        outcomes.append(solve(own, step).outcome.or_better(start, problem.maximise))
        settings.report.has_answer = True
    tightest = min if problem.maximise else max
    for index in reversed(range(len(outcomes) - 1)):  # a larger budget's bound holds too
        bound = tightest(outcomes[index].bound, outcomes[index + 1].bound)
        outcomes[index] = outcomes[index]._replace(bound=bound)
    return list(map(dict(zip(ascending, outcomes, strict=True)).__getitem__, limits))


def points_of(
    problem: Problem, limits: Sequence[Number], outcomes: Sequence[Outcome]
) -> list[Point]:
    return [
        Point(
            limit,
            problem.in_units(outcome.value),
            problem.in_units(outcome.bound),
            problem.share(problem.mask(outcome.chosen)),
            outcome.is_optimal,
        )
        for limit, outcome in zip(limits, outcomes, strict=True)
    ]
