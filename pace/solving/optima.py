"""All optimal solutions, by Lawler's partition (Management Science, 1972).

The rules discard solutions that are only as good as others, so no single search can list them.
Given the solution {a, b, c}, every other one lacks a, or has a and lacks b, or has both and lacks
c, or has all three and more. Each part is solved with the optimum as its target, and split again.
"""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import Infeasible
from pace.core.report import Report
from pace.problems.base import Problem
from pace.solving.settings import Settings
from pace.solving.solve import Answer, solve


def optima(problem: Problem, settings: Settings) -> Iterator[Answer]:
    """If the time runs out, the last answer is not proven. Time between two answers is free."""
    return _optima(problem, settings, time.monotonic() - settings.began)


def _optima(problem: Problem, settings: Settings, spent: float) -> Iterator[Answer]:
    def timed(part: Problem, settings: Settings) -> Answer:
        nonlocal spent
        began = time.monotonic() - spent
        try:
            return solve(part, replace(settings, began=began))
        finally:
            spent = time.monotonic() - began

    yield (first := timed(problem, settings))
    if not first.outcome.is_optimal:
        return
    best, sign = first.outcome.value, -1 if problem.maximise else 1
    quiet = replace(settings, start=None, proof=None, on_progress=None, progress=False)
    stack = [_parts(problem, problem.mask(first.outcome.chosen))]
    while stack:
        if (part := next(stack[-1], None)) is None:
            stack.pop()
            continue
        # An easy part is solved even with no time left, and there may be no end of those.
        is_late = settings.time_limit is not None and spent >= settings.time_limit
        if is_late or (settings.stop and settings.stop.is_set()):
            yield Answer(first.outcome._replace(bound=best - sign))
            return
        with suppress(Infeasible):
            target = problem.as_target(best)
            found = timed(part, replace(quiet, target=target, report=Report())).outcome
            if found.value == best:
                yield Answer(found._replace(bound=best))
                stack.append(_parts(part, part.mask(found.chosen)))
            elif sign * found.bound <= sign * best:
                yield Answer(found)
                return


def _parts(problem: Problem, chosen: Array) -> Iterator[Problem]:
    """The problems whose solutions are together all but the chosen one, each exactly once."""
    include, exclude = problem.terms.include.copy(), problem.terms.exclude.copy()
    free = ~include & ~exclude
    for vertices, changed, kept in (
        (free & chosen, exclude, include),
        (free & ~chosen & problem.affordable(chosen), include, exclude),
    ):
        for vertex in np.flatnonzero(vertices):
            changed[vertex] = True
            terms = replace(problem.terms, include=include.copy(), exclude=exclude.copy())
            yield replace(problem, terms=terms)
            changed[vertex], kept[vertex] = False, True
