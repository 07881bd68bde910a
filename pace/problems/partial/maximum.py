"""Maximum coverage within a budget. The bounds here are of the worth left uncovered."""

import math
from collections.abc import Callable
from contextlib import closing
from fractions import Fraction

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.run import Run
from pace.heuristics import max_coverage
from pace.heuristics.coverage import start_from
from pace.problems.partial import breeding, ilp, lagrange, tree
from pace.problems.partial.demands import Demands
from pace.problems.partial.relaxation import Relaxation
from pace.strategy import thresholds as at
from pace.strategy.race import Entry, Race
from pace.strategy.turns import Runner, fading, share_out

_TREE_PICKS = 7  # up to here Kastning's tree is level with the Lagrangian
_TREE_ENTRIES = 10**7  # picks times candidates, for its lists
_STACK_SHARE = 0.25  # of the memory, for the Lagrangian search
_ILP_PICKS = 40  # beyond this the ILP leads
_ILP_ARCS = 10_000  # times the root of the seconds left: with more, it has no hope
_ANNEALING_FIRST = 1.5e-5  # for each arc, the effort of annealing before the ILP starts
_PROBING_SET = 15  # the fewest demands of a candidate, on average, for probing before the ILP
_SWAP_PASSES = 8  # over all picks ...
_SWAP_WORK = 10**9  # ... as far as passes times picks times candidates stay below this
_SECONDS_PER_WORK = 2e-9
_FIRST_ROUNDS, _MOST_ROUNDS = 40, 200  # of the relaxation: before annealing starts, and in all
_PROBING_GAIN = 0.9  # probing goes on while a pass leaves less than this share of the candidates
_RESTART = Fraction(7, 10)  # if a better solution leaves less of a gap, which no float may hold


def start(demands: Demands, hint: Array | None = None) -> Bounds:
    """The greedy solution, the hint with greedy additions, and the sum bound."""
    coverage = demands.coverage()
    gains = np.sort(coverage.candidates["score"])[::-1][: demands.most_picks]
    bounds = Bounds(demands, max_coverage.greedy(coverage, demands.allowance))
    if hint is not None:
        start_from(coverage, np.flatnonzero(hint), droppable=False)
        bounds.offer(max_coverage.greedy(coverage, demands.allowance))
    best_case = (int(demands.sizes.sum()) - int(gains.sum())) * demands.step
    bounds.prove(best_case if len(gains) else bounds.cutoff)
    return bounds


def search(demands: Demands, bounds: Bounds, run: Run) -> Search:
    """Whoever drives this stops it when the bounds meet. Every candidate must cover something."""
    yield from _swap(demands, bounds)
    root = lagrange.Node.root(demands)
    yield from lagrange.tighten(root, bounds, lagrange.ROOT_STEPS)
    few_picks = len(bounds.best) <= _ILP_PICKS
    trees = _restarting(lambda: _trees(root, bounds, run), bounds)
    entries = {
        "LP": Entry(_near_the_lp(root, bounds, run), lambda: at.LEAD, at.HEAD_START * few_picks),
        "trees": Entry(trees, lambda: at.LEAD if few_picks else at.FALLBACK),
    }
    yield from Race(bounds).run(entries)


def _swap(demands: Demands, bounds: Bounds) -> Search:
    coverage, chosen = demands.coverage(), bounds.best.copy()
    start_from(coverage, chosen, droppable=False)
    work = len(chosen) * demands.instance.candidates
    for _ in range(min(_SWAP_PASSES, _SWAP_WORK // max(work, 1))):
        max_coverage.swap(coverage, chosen, demands.allowance)
        bounds.offer(np.unique(chosen))
        yield _SECONDS_PER_WORK * work


def _trees(root: lagrange.Node, bounds: Bounds, run: Run) -> Search:
    yield from lagrange.tighten(root, bounds)
    demands, kept = root.demands, root.candidates

    def offer(chosen: Array) -> None:
        bounds.offer(kept[chosen])

    merged, entries = (rest := demands.only(kept)).merged(), {}
    if lagrange.memory(merged) <= _STACK_SHARE * run.budget.memory:
        entries["lagrange"] = Entry(lagrange.search(merged, bounds, offer), lambda: at.LEAD)
    is_plain = rest.are_counted and rest.step == 1 == rest.worth.max()
    if is_plain and rest.budget * len(kept) <= _TREE_ENTRIES:
        share = at.LEAD if rest.budget <= _TREE_PICKS else at.FALLBACK
        entries["tree"] = Entry(tree.search(rest, bounds, offer), lambda: share)
    yield from Race(bounds).run(entries)


def _near_the_lp(root: lagrange.Node, bounds: Bounds, run: Run) -> Search:
    """Improve the multipliers, anneal among the candidates that they favour, and prove."""
    relaxation = Relaxation(root, bounds)
    yield from relaxation.refine(_FIRST_ROUNDS)
    proof = _Proof(root, relaxation, bounds, run)
    improving = breeding.search(root.demands, relaxation.ranking(), root.rate, bounds, run)
    warm_up = _ANNEALING_FIRST * proof.arcs
    yield from share_out(
        [
            fading(improving, lambda: at.LEAD, warm_up / 2),
            Runner(relaxation.refine(_MOST_ROUNDS), lambda: at.SUPPORT),
            Runner(proof.search(), proof.share, warm_up),
        ]
    )


class _Proof:
    """Probing rules out candidates as long as it can, and HiGHS gets the others."""

    def __init__(
        self, root: lagrange.Node, relaxation: Relaxation, bounds: Bounds, run: Run
    ) -> None:
        self._root, self._relaxation, self._bounds, self._run = root, relaxation, bounds, run
        self._sizes, self._is_hopeless = root.demands.instance.covers.sizes(), run.heuristic

    @property
    def arcs(self) -> int:
        return int(self._sizes[self._root.candidates].sum())

    def share(self) -> float:
        return at.FALLBACK**2 if self._is_hopeless else at.LEAD

    def search(self) -> Search:
        if self.arcs < _PROBING_SET * len(self._root.candidates):
            return self._by_ilp()
        return _restarting(self._after_probing, self._bounds)

    def _after_probing(self) -> Search:
        before, self._is_hopeless = math.inf, self._run.heuristic
        while len(self._root.candidates) < _PROBING_GAIN * before:
            before = len(self._root.candidates)
            yield from self._relaxation.probe()
            yield from self._relaxation.refine(_FIRST_ROUNDS // 2)
        yield from self._by_ilp()

    def _by_ilp(self) -> Search:
        bounds, run = self._bounds, self._run
        self._is_hopeless |= self.arcs > _ILP_ARCS * math.sqrt(run.budget.remaining)
        yield 0.0  # so that a lower share counts before HiGHS is set up
        names = np.union1d(self._root.candidates, bounds.best)  # with which HiGHS knows the cut-off
        run.report.log(f"HiGHS gets {len(names)} of {len(self._sizes)} candidates")
        yield from ilp.search(
            self._root.demands.only(names).merged(),
            np.searchsorted(names, bounds.best),
            lambda chosen: bounds.offer(names[chosen]),
            lambda bound: bounds.prove(min(bound, bounds.cutoff)),
            run.budget,
        )


def _restarting(search: Callable[[], Search], bounds: Bounds) -> Search:
    """An exact search starts anew when a much better solution may rule out many candidates."""
    while True:
        lower, cutoff = bounds.lower, bounds.cutoff
        with closing(search()) as steps:
            for effort in steps:
                yield effort
                if bounds.cutoff - lower < _RESTART * (cutoff - lower):
                    break
            else:
                return
