"""The stages of a solve: reduce, split into pieces, run engines on each, and lift back."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics import greedy
from pace.pipeline.peel import peel_blocks
from pace.reduce.contract import contract
from pace.reduce.local import EVERY_RULE, apply_local_rules
from pace.reduce.trail import Step, Trail
from pace.strategy import thresholds
from pace.strategy.features import heaviest_allowed
from pace.strategy.pieces import Pieces, in_turns
from pace.strategy.schedule import shared_tree
from pace.strategy.state import PieceState
from pace.structure.expansion import expanded, subset_counts

_LEAF_SHARE = 0.25  # rule 10 removes blocks up to this share of their component
_LEAF_TIME = 0.1  # of the time left, for a leaf block ...
_LEAF_EFFORT = 1.0  # ... and its effort, where a target may be reached without a proof
_RULE_SECONDS, _LEAF_SECONDS = 20.0, 0.1  # on the heuristic track: for the rules, for a block
_EXPANDED_SUBSETS = 6  # a demand with a need is expanded for the rules into at most so many
_EXPANDED_REST = 2 / 3  # of the candidates: if the rules leave more, the weaker LP costs more
_RULE_PASSES = 12  # over the whole input, at most: later gains are not worth another pass
_RULE_SPARE_ARCS = 100_000  # added to the input's size there, so that small ones get more passes
_ALONE = 1.0  # seconds before any worker is asked ...
_LEAST_ALONE = 0.25  # ... divided by their number, down to this share of it ...
_LONG_TREE = 5.0  # ... for a tree with this forecast


def solve(instance: Instance, run: Run, peel: bool = True) -> Outcome:
    """The best solution within the budget. Demands have options, and weights are positive."""
    return run.starting_from(
        lambda: _first_answer(instance, run.report), lambda run: _solve(instance, run, peel)
    )


def _solve(instance: Instance, run: Run, peel: bool) -> Outcome | None:
    with run.report.phase("reduce"):
        seconds = min(
            thresholds.RULE_SHARE * run.budget.remaining,
            _RULE_SECONDS if run.heuristic else math.inf,
        )
        reduced, trail = shrink(instance, replace(run, budget=run.budget.at_most(seconds)), peel)
    if run.budget.expired and reduced.arcs > thresholds.QUICK_ENTRIES:
        return None  # the first answer is due, and the pieces would take seconds to set up
    with run.report.phase("search"):
        return trail(_solve_reduced(reduced, run.after(trail)))


def _first_answer(instance: Instance, report: Report) -> Outcome:
    with report.phase("greedy"):
        chosen = np.flatnonzero(greedy.greedy_cover(instance))
        return Outcome(chosen, instance.cost(chosen), greedy.packing_bound(instance))


def shrink(
    instance: Instance, run: Run, peel: bool = True, beyond_pairs: bool | None = None
) -> tuple[Instance, Trail]:
    """Apply the rules until none applies, or the budget ends.

    A dry run decides whether demands with needs are expanded `beyond_pairs`, unless that is given.
    """
    trail, heaviest = Trail(instance.weights), heaviest_allowed(instance)
    allowance = _RULE_PASSES * (instance.arcs + _RULE_SPARE_ARCS)
    while True:
        allowance -= instance.arcs
        for rules in _rules_for(instance):
            if not trail or instance.demands:
                instance, step = rules(instance, run.budget, run.report, heaviest=heaviest)
                trail.append(step)
        if not instance.demands or run.budget.expired:
            return instance, trail
        if not instance.is_plain:
            if beyond_pairs is None:
                beyond_pairs = _pays_beyond_pairs(instance, run)
            if (short := _are_short(instance, beyond_pairs)).any():
                instance = expanded(instance, short)
                continue
        instance = _contract(instance, run.report)
        if not (peel and allowance > 0):
            return instance, trail
        began = time.perf_counter()
        peeled = peel_blocks(instance, lambda leaf: _solve_leaf(leaf, run), run.budget, _LEAF_SHARE)
        rest = peeled[0] if peeled else instance
        removed = instance.candidates - rest.candidates, instance.demands - rest.demands
        run.report.add_rule("10 cut vertices", *removed, time.perf_counter() - began)
        if not peeled:
            return instance, trail
        instance, step = peeled
        trail.append(step)


def _rules_for(instance: Instance) -> list[Callable[..., tuple[Instance, Step]]]:
    """The rule sets to run. Without weights, those that add some would shut out `cores`."""
    if instance.unweighted:
        return [apply_local_rules]
    from pace.reduce.graph import apply_graph_rules

    local, sizes = partial(apply_local_rules, enabled=EVERY_RULE), instance.options.sizes()
    if (sizes == 2).all():
        return [apply_graph_rules]
    return [apply_graph_rules, local] if 2 * (sizes == 2).sum() > len(sizes) else [local]


def _are_short(instance: Instance, beyond_pairs: bool) -> Array:
    """A mask of the demands with needs that are worth expanding, so that all rules take them.

    Pairs cost the LP nothing, since it gets their clique. Larger subsets pay only with struction.
    """
    is_short = subset_counts(instance) <= _EXPANDED_SUBSETS
    if instance.unweighted or not beyond_pairs:
        is_short &= instance.options.sizes() == instance.needs + 1
    return np.asarray(is_short & (instance.needs > 1))


def _pays_beyond_pairs(instance: Instance, run: Run) -> bool:
    """Whether the rules gain enough from larger subsets: on roads they do, on meshes not."""
    if np.array_equal(_are_short(instance, True), _are_short(instance, False)):
        return False
    rest = shrink(instance, run.nested(), peel=False, beyond_pairs=True)[0]
    return rest.candidates <= _EXPANDED_REST * instance.candidates


def _contract(instance: Instance, report: Report) -> Instance:
    began = time.perf_counter()
    contracted = contract(instance)
    merged = int(np.count_nonzero(contracted.hosts != instance.hosts))
    report.add_rule("7 contraction", 0, merged, time.perf_counter() - began)
    return contracted


def _solve_leaf(leaf: Instance, run: Run) -> Array | None:
    seconds = _LEAF_SECONDS if run.heuristic else _LEAF_TIME * run.budget.remaining
    has_target = run.goal and run.goal.enough >= 0  # which a proof for one block must not hold up
    effort = _LEAF_EFFORT if has_target else math.inf
    outcome = solve(leaf, run.nested(seconds, effort), peel=False)  # so the nesting ends here
    return outcome.chosen if outcome.value == outcome.bound else None


def _solve_reduced(reduced: Instance, run: Run) -> Outcome:
    if not reduced.demands:
        return Outcome(np.empty(0, np.int64), 0, 0)
    pieces = Pieces(reduced, run)
    run.report.pieces = pieces.bounds
    run.publish(pieces.outcome)
    run.search(_search(pieces.states, run), pieces.bounds, pieces.settled)
    return pieces.outcome()


def _search(states: list[PieceState], run: Run) -> Search:
    """The pieces take turns. If they prove hard, workers take over."""
    with closing(in_turns(states)) as turns:
        if run.workers is None or not run.workers.usable:
            return (yield from turns)
        began = time.monotonic()
        while not _are_workers_due(states, run, time.monotonic() - began):
            if (effort := next(turns, None)) is None:
                return
            yield effort
    from pace.parallel.dispatch import dispatch

    states = [state for state in states if not state.bounds.closed]
    afresh = (PieceState(one.piece, one.bounds, run) for one in states if not one.bounds.closed)
    with closing(in_turns(afresh)) as turns:
        yield from dispatch(states, run, turns)


def _are_workers_due(states: list[PieceState], run: Run, seconds: float) -> bool:
    if seconds >= _ALONE:
        return True
    if seconds < _LEAST_ALONE * _ALONE:
        return False
    long_trees = (
        shared_tree(state) and _LONG_TREE < state.race.best < math.inf for state in states
    )
    return any(long_trees) and seconds * run.workers.jobs >= _ALONE
