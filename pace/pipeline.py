"""The way of an instance: reduce, split, an engine per piece, and lift back."""

import time
from contextlib import closing
from dataclasses import replace

import numpy as np

from pace import strategy
from pace.core.bounds import Bounds
from pace.core.components import components
from pace.core.instance import Instance
from pace.core.jit import Array
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run
from pace.core.turns import take_turns
from pace.engines import greedy, tiny
from pace.peel import peel_blocks
from pace.reduce.contract import contract
from pace.reduce.local import apply_local_rules
from pace.reduce.trail import Trail
from pace.strategy import thresholds


def solve(instance: Instance, run: Run, peel: bool = True) -> Outcome:
    """The best solution within the budget. Every demand must have an option."""
    with run.report.phase("reduce"):
        kernel, trail = shrink(instance, run, peel)
    with run.report.phase("search"):
        chosen, value, bound = _solve_kernel(kernel, run)
    return Outcome(trail.lift(chosen), value + trail.offset, bound + trail.offset)


def shrink(instance: Instance, run: Run, peel: bool = True) -> tuple[Instance, Trail]:
    """Apply the rules until none applies, or the budget ends."""
    trail = Trail()
    allowance = thresholds.RULE_PASSES * (instance.arcs + 100_000)
    while True:
        allowance -= instance.arcs
        instance, step = apply_local_rules(instance, run.budget, run.report)
        trail.append(step)
        if not instance.demands or run.budget.expired:
            return instance, trail
        instance = _contract(instance, run.report)
        if not (peel and instance.unweighted and allowance > 0):
            return instance, trail
        began = time.perf_counter()
        peeled = peel_blocks(
            instance, lambda leaf: _solve_leaf(leaf, run), run.budget, thresholds.LEAF_SHARE
        )
        rest = peeled[0] if peeled else instance
        removed = instance.candidates - rest.candidates, instance.demands - rest.demands
        run.report.add_rule("10 cut vertices", *removed, time.perf_counter() - began)
        if not peeled:
            return instance, trail
        instance, step = peeled
        trail.append(step)


def _contract(instance: Instance, report: Report) -> Instance:
    began = time.perf_counter()
    contracted = contract(instance)
    merged = int(np.count_nonzero(contracted.hosts != instance.hosts))
    report.add_rule("7 contraction", 0, merged, time.perf_counter() - began)
    return contracted


def _solve_leaf(leaf: Instance, run: Run) -> Array | None:
    report = Report(log=run.report.log, engines=run.report.engines)
    outcome = solve(leaf, replace(run, report=report), peel=False)  # so the nesting ends here
    return outcome.chosen if outcome.value == outcome.bound else None


def _solve_kernel(kernel: Instance, run: Run) -> Outcome:
    if not kernel.demands:
        return Outcome(np.empty(0, np.int64), 0, 0)
    began = time.perf_counter()
    parts = components(kernel)
    run.report.add_rule("5 components", 0, 0, time.perf_counter() - began)
    run.report.log(
        f"kernel: {kernel.candidates} candidates, {kernel.demands} demands, {parts.number} pieces"
    )
    began = time.perf_counter()
    if run.engine is None:
        solved, settled = tiny.solve_components(parts)
        run.report.add_engine("tiny", int(solved.sum()), time.perf_counter() - began)
    else:
        solved, settled = np.zeros(parts.number, bool), np.zeros(parts.whole.candidates, bool)
    chosen = [np.flatnonzero(settled)]
    bound = parts.whole.cost(chosen[0])
    if not solved.all():
        start, prices = greedy.greedy_cover(parts.whole), greedy.greedy_prices(parts.whole)
        pieces, searches = {}, []
        for index in np.flatnonzero(~solved).tolist():
            piece = parts.piece(index)
            first, first_demand = parts.candidate_starts[index], parts.demand_starts[index]
            pieces[first] = bounds = Bounds(piece)
            bounds.offer(np.flatnonzero(start[first : first + piece.candidates]))
            bounds.prove(prices[first_demand : first_demand + piece.demands].sum())
            searches.append((piece.arcs, strategy.solve_piece(piece, bounds, run)))
        with closing(take_turns(searches, thresholds.TURN)) as turns:
            while not run.budget.expired and next(turns, None) is not None:
                pass
        chosen += [bounds.best + first for first, bounds in pieces.items()]
        bound += sum(bounds.lower for bounds in pieces.values())
    solution = parts.origin[np.concatenate(chosen)]
    return Outcome(solution, kernel.cost(solution), bound)
