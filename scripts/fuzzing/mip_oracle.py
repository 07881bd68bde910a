"""Optima of cases too large for brute force, by HiGHS and the definitions in `oracles.py`."""

import random
import time
from dataclasses import replace

import highspy
from peers.highs import new_model, optimum, require_one

from fuzzing import oracles
from fuzzing.oracles import Case, Set

SECONDS = 20.0


def best_value(case: Case) -> int | None:
    """The best value, or None if there is no solution. Raises TimeoutError after `SECONDS`."""
    deadline = time.monotonic() + SECONDS
    allowed = frozenset(range(1, case.size + 1)) - case.exclude
    if case.problem in oracles.MAXIMISED:
        lines = tuple(map(tuple, oracles.conflicts(case)))
        cover = replace(case, problem="vc", lines=lines, include=case.exclude, exclude=case.include)
        least = best_value(cover)
        return None if least is None else case.cost(range(1, case.size + 1)) - least
    if case.budget is not None:
        feasible = len(case.include) <= case.budget
        return case.worth(oracles.dominated(case, _partial(case, deadline))) if feasible else None
    if case.times or case.penalty:
        return _with_needs(case, allowed, deadline)
    if not oracles.is_solution(case, allowed):
        return None
    if case.coverage is not None:
        return len(_partial(case, deadline))
    weights = [case.weights.get(vertex + 1, 1) for vertex in range(case.size)]
    model, rng = _model(case, weights), random.Random(0)
    for members in _sets(case) if "power" not in case.problem else ():
        model.addRow(
            1 + case.redundant, highspy.kHighsInf, len(members), members, [1] * len(members)
        )
    while not oracles.is_solution(case, chosen := _solved(model, case, deadline)):
        for _ in range(5):
            needed = allowed - _largest_failure(case, chosen, allowed, rng)
            require_one(model, [vertex - 1 for vertex in needed])
    return sum(weights[vertex - 1] for vertex in chosen)


def _with_needs(case: Case, allowed: Set, deadline: float) -> int | None:
    """Each demand has a further variable, for the times that it is short."""
    rows, size = _sets(case), case.size
    if oracles.priced(case, oracles.demands(case), allowed) is None:
        return None
    costs = [case.cost([vertex + 1]) for vertex in range(size)]
    model = _model(case, costs + [case.penalty.get(at, 0) for at in range(len(rows))])
    for at, members in enumerate(rows):
        need, terms = case.times.get(at, 1), len(members) + 1
        model.changeColBounds(size + at, 0, need * (at in case.penalty))
        model.addRow(need, highspy.kHighsInf, terms, [*members, size + at], [1] * terms)
    return oracles.priced(case, oracles.demands(case), _solved(model, case, deadline))


def _largest_failure(case: Case, chosen: Set, allowed: Set, rng: random.Random) -> Set:
    """A superset that is still no solution. More vertices never hurt, so nor is any subset."""
    for vertex in rng.sample(sorted(allowed), len(allowed)):
        if not oracles.is_solution(case, chosen | {vertex}):
            chosen |= {vertex}
    return chosen


def _partial(case: Case, deadline: float) -> Set:
    """Each vertex has a second variable, which excuses it from being dominated."""
    size, by_budget = case.size, case.budget is not None
    worth = [case.worth([vertex + 1]) for vertex in range(size)]
    model = _model(case, [int(not by_budget)] * size + [one * by_budget for one in worth])
    for vertex, members in enumerate(_sets(case)):
        require_one(model, [*members, size + vertex])
    if case.coverage is None:
        limited, most, factors = range(size), case.budget, [1] * size
    else:
        limited, most, factors = range(size, 2 * size), sum(worth) - case.target, worth
    model.addRow(-highspy.kHighsInf, most, size, limited, factors)
    return _solved(model, case, deadline)


def _sets(case: Case) -> list[list[int]]:
    """What must be hit, counted from 0."""
    return [[vertex - 1 for vertex in members] for members in oracles.demands(case)]


def _model(case: Case, costs: list[float] | list[int]) -> highspy.Highs:
    model = new_model(costs)
    for vertex in case.include | case.exclude:
        model.changeColBounds(vertex - 1, *[vertex in case.include] * 2)
    return model


def _solved(model: highspy.Highs, case: Case, deadline: float) -> Set:
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    model.setOptionValue("time_limit", left)
    return frozenset(index + 1 for index in optimum(model, case.size))
