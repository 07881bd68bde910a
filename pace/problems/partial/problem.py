"""The two questions of partial domination."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pace import verify
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.errors import Infeasible, InputError
from pace.core.goal import Goal
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics import max_coverage
from pace.pipeline.fixing import Fixed
from pace.pipeline.weights import solve_any_weights
from pace.problems.base import Problem
from pace.problems.explicit import instance_of
from pace.problems.partial import maximum
from pace.problems.partial.demands import Demands
from pace.problems.terms import Terms, make_terms
from pace.reduce.local import IDLE, SUBSUMED, apply_local_rules
from pace.strategy import thresholds

_SECONDS_PER_STEP = 1e-3  # of the bisection, beside its search


def partial_problem(
    source: Graph | Hypergraph,
    terms: Terms,
    picks: Any,
    coverage: Any,
    weights: Mapping[int, Any] | None = None,
) -> Problem:
    """`weights` are those of the demands."""
    if (picks is None) == (coverage is None):
        raise InputError("partial domination needs either k or coverage")
    worth = make_terms(source.demand_labels, weights)
    if picks is not None:
        return MostCovered(source, terms, worth, int(picks))
    total = int(worth.weights.sum())
    target = math.ceil(_share(coverage) * total)
    if isinstance(coverage, float) and 0 < target < 2**50 and (target - 1) / total >= coverage:
        target -= 1  # the float for 5/6 is a little more than that
    return FewestCovering(source, terms, worth, target)


def _share(coverage: Any) -> Fraction:
    text = str(coverage)
    with suppress(ValueError, ZeroDivisionError):
        # A float first, since an exact 1e-999999999 would take for ever.
        rough = Fraction(text) if "/" in text else float(text)
        if len(text) <= 30 and 0 <= rough <= 1:
            return Fraction(text if rough else 0)
    raise InputError(f"coverage: expected a fraction from 0 to 1, not {coverage!r}")


class _Rest(NamedTuple):
    """What the free vertices can add."""

    instance: Instance
    vertices: Array  # of its candidates
    worth: Array  # of its demands
    covered: int  # the worth that the included vertices cover

    def only(self, candidates: Array) -> "_Rest":
        instance = self.instance.restrict(candidates, np.arange(self.instance.demands))
        return _Rest(instance, self.vertices[candidates], self.worth, self.covered)


@dataclass(frozen=True, eq=False, repr=False)
class _Partial(Problem):
    worth: Terms  # its weights are those of the demands

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        rest = self._rest()
        if run.limited or run.watcher:  # the greedy answer must not wait for the rules
            first = self._solve(rest, replace(run, budget=run.budget.at_most(0)))
            if run.budget.expired or first.is_optimal:
                return first
        rules = frozenset((IDLE, SUBSUMED))
        budget = run.budget.share(thresholds.RULE_SHARE)
        _, step = apply_local_rules(rest.instance, budget, run.report, rules)
        return self._solve(rest.only(step.kept), run)

    @abstractmethod
    def _solve(self, rest: _Rest, run: Run) -> Outcome: ...

    def _rest(self) -> _Rest:
        whole, include, worth = instance_of(self.source), self.terms.include, self.worth.weights
        free, covered = ~include & ~self.terms.exclude, whole.covered_by(include)
        demands = whole.covered_by(free) & ~covered & (worth > 0)
        free &= self.mask(whole.covers.owners()[demands[whole.covers.items]])
        if not (free.all() and demands.all()):
            whole = whole.restrict(np.flatnonzero(free), np.flatnonzero(demands))
        return _Rest(whole, np.flatnonzero(free), worth[demands], int(worth[covered].sum()))

    def covered(self, chosen: Array) -> int:
        return int(self.worth.weights[self.reached(chosen)].sum())

    def with_included(self, chosen: Array) -> Array:
        return np.concatenate((np.flatnonzero(self.terms.include), chosen))


@dataclass(frozen=True, eq=False, repr=False)
class MostCovered(_Partial):
    picks: int

    @property
    def maximise(self) -> bool:
        return True

    def require_feasible(self) -> None:
        if (included := self.terms.include.sum()) > self.picks:
            raise Infeasible(f"{included} vertices are included, but only {self.picks} allowed")

    def _solve(self, rest: _Rest, run: Run) -> Outcome:
        instance, vertices, worth, covered = rest
        picks = min(self.picks - int(self.terms.include.sum()), instance.candidates)
        demands, reachable = Demands.of(instance, worth, picks), covered + int(worth.sum())
        bounds = maximum.start(demands, picks)
        if run.hint is not None:
            bounds.offer(np.flatnonzero(run.hint[vertices]))

        def outcome() -> Outcome:
            lower, chosen = bounds.lower, self.with_included(vertices[bounds.best])
            return Outcome(chosen, self.value(self.mask(chosen)), reachable - lower)

        run.publish(outcome)
        _search(demands, picks, bounds, run, -reachable)
        return outcome()

    def value(self, chosen: Array) -> int:
        return self.covered(chosen)

    @property
    def measure(self) -> Terms:
        return self.worth

    @property
    def trivial_bound(self) -> int:
        return int(self.worth.weights.sum())

    def affordable(self, chosen: Array) -> Array:
        return np.full(len(chosen), chosen.sum() < self.picks)

    def unmet(self, chosen: Array) -> str | None:
        return (
            f"{chosen.sum()} vertices exceed the budget of {self.picks}"
            if chosen.sum() > self.picks
            else None
        )


@dataclass(frozen=True, eq=False, repr=False)
class FewestCovering(_Partial):
    target: int

    def _solve(self, rest: _Rest, run: Run) -> Outcome:
        instance, vertices, worth, covered = rest
        tolerated, included = covered + int(worth.sum()) - self.target, self.terms.include
        lift = Fixed(vertices, np.flatnonzero(included), int(included.sum()))
        if not tolerated:
            return lift(solve_any_weights(instance, run.after(lift)))
        demands = Demands.of(instance, worth, instance.candidates)
        count = _first_count(demands, tolerated)

        def outcome() -> Outcome:
            lower, best = count.lower, count.best
            return lift(Outcome(best, len(best), lower))

        run.publish(outcome)
        run.search(_bisect(demands, tolerated, count, run), [count], lift.offset)
        return outcome()

    def unmet(self, chosen: Array) -> str | None:
        reached, target = map(self.worth.in_units, (self.covered(chosen), self.target))
        if self.covered(chosen) >= self.target:
            return None
        cause = f"only {reached} of the {target} required are covered"
        named = isinstance(self.source, Hypergraph) and self.source.names is not None
        return f"{cause}: {verify.shortfall(self.source, self.reached(chosen))}" if named else cause


def _first_count(demands: Demands, tolerated: int) -> Bounds:
    """First bounds on the picks: greedy above, and the largest gains without overlap below."""
    instance, gains = demands.instance, demands.coverage().candidates["score"]
    sums, steps = np.cumsum(np.append(0, np.sort(gains)[::-1])), tolerated // demands.step
    least = np.searchsorted(sums, demands.sizes.sum() - min(steps, 2**62))
    count = Bounds(instance, np.arange(instance.candidates))
    for left in (steps, steps - instance.demands):  # the second allows for all rounding
        chosen = max_coverage.greedy(demands.coverage(), instance.candidates, min(left, 2**62))
        if demands.cost(chosen) <= tolerated:
            count.offer(chosen)
            break
    count.prove(int(least))
    return count


def _bisect(demands: Demands, tolerated: int, count: Bounds, run: Run) -> Search:
    """Each step asks whether so many picks leave no more than is tolerated."""
    while not count.closed:
        picks = count.cutoff - 1 if run.goal else (count.lower + count.upper) // 2
        bounds = maximum.start(demands, picks)
        _search(demands, picks, bounds, replace(run, goal=Goal(tolerated + 1, tolerated)))
        if bounds.upper <= tolerated:
            count.offer(bounds.best)
        elif bounds.lower > tolerated:
            count.prove(picks + 1)
        else:
            return
        yield _SECONDS_PER_STEP


def _search(demands: Demands, picks: int, bounds: Bounds, run: Run, settled: int = 0) -> None:
    with run.report.phase("search"):
        run.search(
            bounds.until_closed(maximum.search(demands, picks, bounds, run.budget)),
            [bounds],
            settled,
        )
