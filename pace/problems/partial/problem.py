"""The two questions of partial domination."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pace import verify
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.errors import InputError
from pace.core.goal import Goal
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import Instance
from pace.core.ranks import ranks
from pace.core.result import Number, Outcome
from pace.core.run import Run
from pace.heuristics import max_coverage
from pace.heuristics.greedy import greedy_cover
from pace.pipeline.fixing import Fixed
from pace.pipeline.weights import solve_any_weights
from pace.problems.base import Budgeted, Problem
from pace.problems.explicit import instance_of
from pace.problems.partial import maximum
from pace.problems.partial.demands import Demands
from pace.problems.question import Weights
from pace.problems.terms import Terms, make_terms
from pace.reduce.local import IDLE, SUBSUMED, apply_local_rules
from pace.strategy import thresholds

_SECONDS_PER_STEP = 1e-3  # of the bisection, beside its search


def partial_problem(
    source: Graph | Hypergraph,
    terms: Terms,
    budget: Any,
    coverage: Any,
    weights: Weights | None = None,
) -> Problem:
    """`weights` are those of the demands."""
    if (budget is None) == (coverage is None):
        raise InputError("partial domination needs either k or coverage")
    worth = make_terms(source.demand_labels, weights)
    if budget is not None:
        return MostCovered(source, terms, limit=budget, worth=worth)
    total = worth.total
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
    costs: Array
    vertices: Array  # of its candidates
    worth: Array  # of its demands
    taken: Array  # the included vertices, and those that cost nothing and are of use
    covered: int  # the worth that these cover

    def only(self, candidates: Array) -> "_Rest":
        instance = self.instance.restrict(candidates, np.arange(self.instance.demands))
        costs, vertices = self.costs[candidates], self.vertices[candidates]
        return self._replace(instance=instance, costs=costs, vertices=vertices)

    def priced(self) -> Instance:
        return self.instance._replace(weights=self.costs)


@dataclass(frozen=True, eq=False, repr=False)
class Partial(Problem):
    worth: Terms  # its weights are those of the demands

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        rest = self._rest()
        if run.limited or run.watcher:  # the greedy answer must not wait for the rules
            first = self._solve(rest, replace(run, budget=run.budget.at_most(0)))
            if run.budget.expired or first.is_optimal:
                return first
        # The rules only compare costs, so ranks will do.
        ranked = rest.instance._replace(weights=ranks(rest.costs))
        budget = run.budget.share(thresholds.RULE_SHARE)
        _, step = apply_local_rules(ranked, budget, run.report, frozenset((IDLE, SUBSUMED)))
        return self._solve(rest.only(step.kept), run)

    @abstractmethod
    def _solve(self, rest: _Rest, run: Run) -> Outcome: ...

    def _candidates(self) -> Array:
        """A mask of the vertices that are still to be decided."""
        return ~self.terms.include & ~self.terms.exclude

    def _rest(self) -> _Rest:
        whole, costs, worth = instance_of(self.source), self.terms.weights, self.worth.weights
        free, taken = self._candidates(), self.terms.include.copy()
        if len(gratis := np.flatnonzero(free & (costs == 0))):
            theirs = whole.covered_by(self.mask(gratis)) & ~whole.covered_by(taken) & (worth > 0)
            taken[gratis[greedy_cover(whole.restrict(gratis, np.flatnonzero(theirs)))]] = True
            free[gratis] = False
        covered = whole.covered_by(taken)
        demands = whole.covered_by(free) & ~covered & (worth > 0)
        free &= self.mask(whole.covers.owners()[demands[whole.covers.items]])
        if not (free.all() and demands.all()):
            whole = whole.restrict(np.flatnonzero(free), np.flatnonzero(demands))
        vertices, paid = np.flatnonzero(free), int(worth[covered].sum())
        return _Rest(whole, costs[free], vertices, worth[demands], np.flatnonzero(taken), paid)

    def covered(self, chosen: Array) -> int:
        return int(self.worth.weights[self.reached(chosen)].sum())

    def share(self, chosen: Array) -> float:
        total = self.worth.total
        return self.covered(chosen) / total if total else 1.0

    def details(self, chosen: Array) -> dict[str, Any]:
        cost = {"cost": self.terms.in_units(int(self.terms.weights[chosen].sum()))}
        return {"coverage": self.share(chosen)} | ({} if self.terms.are_counts else cost)


@dataclass(frozen=True, eq=False, repr=False)
class MostCovered(Partial, Budgeted):
    @property
    def maximise(self) -> bool:
        return True

    def require_feasible(self) -> None:
        self.require_affordable()

    def _candidates(self) -> Array:
        return super()._candidates() & self.affordable(self.terms.include)

    def _solve(self, rest: _Rest, run: Run) -> Outcome:
        left = self.budget - self.spent(self.terms.include)
        demands = Demands.of(rest.priced(), rest.worth, left)
        reachable, hint = rest.covered + int(rest.worth.sum()), run.hint
        bounds = maximum.start(demands, None if hint is None else hint[rest.vertices])

        def outcome() -> Outcome:
            lower, chosen = bounds.lower, np.append(rest.taken, rest.vertices[bounds.best])
            return Outcome(chosen, self.value(self.mask(chosen)), reachable - lower)

        run.publish(outcome)
        _search(demands, bounds, run, -reachable)
        return outcome()

    def greedy_curve(self, limits: Sequence[Number]) -> list[Outcome]:
        problems = [replace(self, limit=limit) for limit in limits]
        if not problems:
            return []
        problems[0].require_feasible()
        rest, included = problems[-1]._rest(), self.spent(self.terms.include)
        demands = Demands.of(rest.priced(), rest.worth, problems[-1].budget - included)
        allowances = [(one.budget - included) // demands.cost_step for one in problems]
        picks = max_coverage.greedy_for_each(demands.coverage(), allowances)
        reachable, outcomes = rest.covered + int(rest.worth.sum()), list[Outcome]()
        for problem, picked in zip(problems, picks, strict=True):
            mask = self.mask(np.append(rest.taken, rest.vertices[picked]))
            chosen = np.flatnonzero(mask)
            if outcomes and np.array_equal(chosen, outcomes[-1].chosen):
                outcomes.append(outcomes[-1])
            else:
                outcomes.append(problem.checked(Outcome(chosen, self.value(mask), reachable)))
        return outcomes

    def value(self, chosen: Array) -> int:
        return self.covered(chosen)

    @property
    def measure(self) -> Terms:
        return self.worth

    @property
    def trivial_bound(self) -> int:
        return self.worth.total

    def unmet(self, chosen: Array) -> str | None:
        return self.overspent(chosen)


@dataclass(frozen=True, eq=False, repr=False)
class FewestCovering(Partial):
    target: int

    def _solve(self, rest: _Rest, run: Run) -> Outcome:
        instance, tolerated = rest.priced(), rest.covered + int(rest.worth.sum()) - self.target
        lift = Fixed(rest.vertices, rest.taken, self.value(self.terms.include))
        if not tolerated:
            return lift(solve_any_weights(instance, run.after(lift)))
        demands = Demands.of(instance, rest.worth, int(rest.costs.sum()))
        spent = _first_bounds(instance, demands, tolerated)

        def outcome() -> Outcome:
            lower, best = spent.lower, spent.best
            return lift(Outcome(best, instance.cost(best), lower))

        run.publish(outcome)
        run.search(_bisect(demands, tolerated, spent, run), [spent], lift.offset)
        return outcome()

    def unmet(self, chosen: Array) -> str | None:
        reached, target = map(self.worth.in_units, (self.covered(chosen), self.target))
        if self.covered(chosen) >= self.target:
            return None
        cause = f"only {reached} of the {target} required are covered"
        named = isinstance(self.source, Hypergraph) and self.source.names is not None
        return f"{cause}: {verify.shortfall(self.source, self.reached(chosen))}" if named else cause


def _first_bounds(instance: Instance, demands: Demands, tolerated: int) -> Bounds:
    """Bound the cost: by greedy from above, and from below as if no gains overlapped."""
    spent, steps = Bounds(instance, np.arange(instance.candidates)), tolerated // demands.step
    for left in (steps, steps - instance.demands):  # the second allows for all rounding
        chosen = max_coverage.greedy(demands.coverage(), 2**62, min(left, 2**62))
        if demands.cost(chosen) <= tolerated:
            spent.offer(chosen)
            break
    if (needed := demands.sizes.sum() - min(steps, 2**62)) > 0:
        gains, fees = demands.coverage().candidates["score"], demands.costs // demands.cost_step
        order = np.argsort(np.divide(fees.astype(float), np.maximum(gains, 1e-30)))
        too_few = order[: np.searchsorted(np.cumsum(gains[order]), needed)]
        least = int(fees[too_few].sum())
        spent.prove((least - (least >> 40)) * demands.cost_step + 1)  # ratios may be misordered
    return spent


def _bisect(demands: Demands, tolerated: int, spent: Bounds, run: Run) -> Search:
    """Each step asks whether so large a budget leaves no more than is tolerated.

    Costs have too many values to bisect them all. So every other step tries to prove the best.
    """
    for step in itertools.count():
        if spent.closed:
            return
        proves = run.goal or (step % 2 and not demands.instance.unweighted)
        budget = spent.cutoff - 1 if proves else (spent.lower + spent.upper) // 2
        fitting = np.flatnonzero(demands.costs <= budget)
        own = demands if len(fitting) == len(demands.costs) else demands.only(fitting)
        bounds = maximum.start(own := own._replace(budget=budget))
        _search(own, bounds, replace(run, goal=Goal(tolerated + 1, tolerated)))
        if bounds.upper <= tolerated:
            spent.offer(fitting[bounds.best])
        elif bounds.lower > tolerated:
            spent.prove(budget + 1)
        else:
            return
        yield _SECONDS_PER_STEP


def _search(demands: Demands, bounds: Bounds, run: Run, settled: int = 0) -> None:
    with run.report.phase("search"):
        run.search(bounds.until_closed(maximum.search(demands, bounds, run)), [bounds], settled)
