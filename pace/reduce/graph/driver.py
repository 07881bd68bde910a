"""Runs the rules for graphs until none applies, and blow-up, which goes beyond that."""

import math
import time
from collections.abc import Generator

import numpy as np

from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import scramble
from pace.core.budget import Budget
from pace.core.instance import LARGEST_TOTAL, Instance
from pace.core.report import Report
from pace.reduce.agenda import pop
from pace.reduce.graph.rules import (
    EDGE,
    MOST_EXTRA,
    STRUCTION,
    TRANSFER,
    Scratch,
    new_scratch,
    reduce_at,
)
from pace.reduce.graph.store import Store, around, close_store, open_store, revisit, undo
from pace.reduce.trail import Step, Trail

ALL_RULES = frozenset((EDGE, TRANSFER, STRUCTION))
NAMES = ("11 edge rule", "12 weight transfer", "13 struction")
_STEPS_PER_SLICE, _SECONDS_PER_STEP = 2_000_000, 2.5e-9
_SECONDS_PER_PASS, _SECONDS_PER_EDGE = 3e-4, 1e-7
_STEPS_PER_EDGE, _SPARE_STEPS = 400, 20_000_000  # in all, which keeps the time linear
_EDGE_GROWTH, _SPARE_EDGES = 1.5, 5000  # the most edges at any time, for each at the start
_FIRST_EXTRA = 16
_EDGES_PER_VERTEX = 10  # that a trial may add, for each vertex that it saves
_HISTORY = 2**16  # the most edits of a trial
_TRIAL_STEPS = 2_000_000
_SAMPLE, _PROMISING = 100, 0.02  # blow-up gives up if its first trials save fewer vertices each
_LEAST_GAIN = 0.002  # of the vertices, for a further pass


def apply_graph_rules(
    instance: Instance,
    budget: Budget,
    report: Report,
    heaviest: int,
    enabled: frozenset[int] = ALL_RULES,
) -> tuple[Instance, Step]:
    """Reduce until no rule applies or the budget ends. No new weight exceeds `heaviest`."""
    began, store = time.perf_counter(), open_store(instance)
    scratch = new_scratch(store, enabled, heaviest, _most_edges(instance))
    state, most = scratch.state[0], _STEPS_PER_EDGE * instance.demands + _SPARE_STEPS
    # A change is heard only by its neighbours, but may enable a rule two steps away.
    before, vacant = math.inf, store.vacant.size
    while (left := instance.candidates - vacant[0]) < (1 - _LEAST_GAIN) * before:
        if state["steps"] >= most or budget.expired:
            break
        before = left
        _list_all(store)
        while _work(store, scratch) and state["steps"] < most and not budget.expired:
            pass
    seconds = (time.perf_counter() - began) / len(NAMES)
    for name, (vertices, edges) in zip(NAMES, scratch.removed.tolist(), strict=True):
        report.add_rule(name, vertices, edges, seconds)
    return close_store(store, instance)


def blow_up(graph: Instance, seed: int) -> Generator[float, None, tuple[Instance, Trail]]:
    """Try structions that add vertices. Keep each after which the rules leave a smaller graph.

    This is the cyclic blow-up of Gellner et al. (2021). What it leaves depends much on the seed.
    """
    trail, extra, most_edges = Trail(graph.weights), _FIRST_EXTRA, 2 * _most_edges(graph)
    tried, rng = np.zeros(graph.candidates, np.uint64), np.random.default_rng(seed)
    while graph.candidates and extra <= MOST_EXTRA:
        store, tried = open_store(graph, MOST_EXTRA, _HISTORY), np.pad(tried, (0, MOST_EXTRA))
        scratch = new_scratch(store, ALL_RULES, LARGEST_TOTAL, most_edges)
        _list_all(store)
        order, state = rng.permutation(len(tried)), scratch.state[0]
        while len(order):
            state["steps"] = 0
            if not _work(store, scratch):
                order = order[_try_each(store, scratch, tried, order, extra) :]
            yield int(state["steps"]) * _SECONDS_PER_STEP
            trials, saved = len(tried) - len(order), store.vacant.size[0] - MOST_EXTRA
            if not trail and trials >= _SAMPLE and saved < _PROMISING * trials:
                return graph, trail
        rest, step = close_store(store, graph)
        trail.append(step)
        if graph.candidates - rest.candidates <= _LEAST_GAIN * graph.candidates:
            extra *= 2
        graph, tried = rest, tried[step.kept]
        yield _SECONDS_PER_PASS + _SECONDS_PER_EDGE * graph.demands
    return graph, trail


def _most_edges(instance: Instance) -> int:
    return int(_EDGE_GROWTH * instance.demands) + _SPARE_EDGES


@kernel
def _list_all(store: Store) -> None:
    for vertex, weight in enumerate(store.weights):
        if weight:
            revisit(store, vertex)


@kernel
def _work(store: Store, scratch: Scratch) -> bool:
    """Do a slice of the agenda, and say whether more is left."""
    return not _settle(store, scratch, _STEPS_PER_SLICE)


@helper
def _settle(store: Store, scratch: Scratch, quota: int) -> bool:
    """Whether the agenda is done within the quota."""
    end = scratch.state[0].steps + quota
    while scratch.state[0].steps < end:
        vertex = pop(store.agenda)
        if vertex < 0:
            return True
        reduce_at(store, scratch, vertex, 0)
    return False


@kernel
def _try_each(store: Store, scratch: Scratch, tried: Array, order: Array, extra: int) -> int:
    """A slice of trials, whose number it returns. `tried` has each vertex's last surroundings."""
    tally = store.tally[0]
    for done, vertex in enumerate(order):
        if scratch.state[0].steps > _STEPS_PER_SLICE:
            return done
        mark = _fingerprint(store, vertex)
        if not store.weights[vertex] or tried[vertex] == mark:
            continue
        vacant, edges, gain = store.vacant.size[0], tally.edges, tally.gain
        tally.edits, end = 0, store.journal.end[0]
        if reduce_at(store, scratch, vertex, extra):
            _settle(store, scratch, _TRIAL_STEPS)
            if _EDGES_PER_VERTEX * (store.vacant.size[0] - vacant) <= tally.edges - edges:
                undo(store)
                tally.gain, store.journal.end[0], tried[vertex] = gain, end, mark
                while pop(store.agenda) >= 0:
                    pass
        tally.edits = -1
    return len(order)


@inline
def _fingerprint(store: Store, vertex: int) -> int:
    mark = scramble(store.weights[vertex])
    for other in around(store, vertex):
        mark += scramble(store.weights[other] ^ store.size[other] << 40)
    return mark
