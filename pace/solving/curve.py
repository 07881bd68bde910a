"""The same question for several budgets."""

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
    """An outcome for each limit. Each starts from the next smaller one's, so none is worse.

    The time limit is for all of them, and what one does not need goes to the later ones.
    """
    assert isinstance(problem, Budgeted)
    ascending, outcomes = sorted(set(limits)), list[Outcome]()
    for index, limit in enumerate(ascending):
        own = replace(settings, report=Report(log=settings.report.log, has_answer=bool(index)))
        if settings.time_limit is not None:
            left = max(settings.began + settings.time_limit - (now := time.monotonic()), 0)
            own = replace(own, began=now, time_limit=left / (len(ascending) - index))
        if outcomes:
            own = replace(own, start=outcomes[-1].chosen.tolist())
        outcomes.append(solve(replace(problem, limit=limit), own).outcome)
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
