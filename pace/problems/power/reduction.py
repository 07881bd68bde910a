"""Runs the local rules, and Dom and NecN of Blasius and Goettlicher (2023), until none applies."""

import time

import numpy as np

from pace.compiled.csr import row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, inline, kernel
from pace.core.run import Run
from pace.problems.power import rules
from pace.problems.power.network import Network
from pace.problems.power.observation import Observation, deselect, observe, select
from pace.problems.power.sketch import (
    Sketch,
    choose,
    close_sketch,
    enlist,
    next_waiting,
    open_sketch,
)

LOCAL_RULES = (
    *("ObsE", "propagation", "Isol", "ObsNP", "Deg1a and Deg2a", "Deg1b", "Tri"),
    *("Deg2b and GR2", "Deg2c", "OnlyN", "GR1"),
)
ALL_RULES = frozenset((*LOCAL_RULES, "Dom", "NecN"))
_MOST_PASSES = 30  # of Dom and NecN
_VERTICES_PER_SLICE = 1024


def reduce_network(
    network: Network, included: Array, run: Run, enabled: frozenset[str] = ALL_RULES
) -> tuple[Network, Array, Array]:
    """What is left once a mask of vertices is selected, the vertices kept, and all selected."""
    vertices, selected, began = np.arange(len(included)), [], time.perf_counter()
    switches = np.array([name in enabled for name in LOCAL_RULES])
    for passes_left in range(_MOST_PASSES, -1, -1):
        sketch = open_sketch(network)
        _apply_local_rules(sketch, included, switches)
        selected.append(vertices[sketch.selected])
        network, kept = close_sketch(sketch)
        vertices, allowed = vertices[kept], int(network.allowed.sum())
        if not passes_left or not len(vertices) or run.budget.expired:
            break
        included = _apply_global_rules(network, run, enabled)
        if not included.any() and network.allowed.sum() == allowed:
            break
    run.report.log(f"rules leave {len(vertices)} vertices in {time.perf_counter() - began:.3f} s")
    return network, vertices, np.concatenate(selected)


def _apply_global_rules(network: Network, run: Run, enabled: frozenset[str]) -> Array:
    """Exclude vertices in place, and return a mask of the necessary ones."""
    necessary = np.zeros(len(network.allowed), np.bool_)
    order = np.lexsort((-network.neighbours.sizes(), network.ranks))
    slices = np.array_split(order, 1 + len(order) // _VERTICES_PER_SLICE)
    state = observe(network, necessary)
    for vertices in slices if "Dom" in enabled else ():
        if not run.budget.expired:
            _exclude_dominated(state, vertices)
    if run.budget.expired:
        return necessary
    state = observe(network, network.allowed)
    for vertices in slices if "NecN" in enabled else ():
        if not run.budget.expired:
            _find_necessary(state, vertices, necessary)
    return necessary


@kernel
def _exclude_dominated(state: Observation, vertices: Array) -> None:
    """Dom, and ST for single vertices: a vertex replaces those whose neighbourhood it observes."""
    for vertex in vertices:
        if not state.network.allowed[vertex]:
            continue
        before = state.unobserved.size[0]
        select(state, vertex)
        after = state.unobserved.size[0]
        for observed in span(state.unobserved.items, after, before - after):
            _exclude_if_replaced(state, observed, vertex)
            for other in row(state.network.neighbours, observed):
                _exclude_if_replaced(state, other, vertex)
        deselect(state, vertex)


@inline
def _exclude_if_replaced(state: Observation, other: int, vertex: int) -> None:
    network = state.network
    if (
        other != vertex
        and not state.unknown[other]
        and network.ranks[vertex] <= network.ranks[other]
    ):
        network.allowed[other] = False


@kernel
def _find_necessary(state: Observation, vertices: Array, necessary: Array) -> None:
    """NecN: all the other allowed vertices together do not observe everything."""
    for vertex in vertices:
        if state.selected[vertex]:
            deselect(state, vertex)
            necessary[vertex] = state.unobserved.size[0] > 0
            select(state, vertex)


@kernel
def _apply_local_rules(sketch: Sketch, included: Array, enabled: Array) -> None:
    for vertex in range(len(included)):
        enlist(sketch, vertex)
        if included[vertex]:
            choose(sketch, vertex)
    while sketch.waiting.size[0] or sketch.waiting_hubs.size[0]:
        vertex = next_waiting(sketch)
        for rule in range(len(enabled)):
            if sketch.alive[vertex] and enabled[rule]:
                _apply(sketch, rule, vertex)


@inline
def _apply(sketch: Sketch, rule: int, vertex: int) -> bool:
    """Apply the rule with this index in `LOCAL_RULES`."""
    return (
        (rule == 0 and rules.observed_edges(sketch, vertex))
        or (rule == 1 and rules.propagate(sketch, vertex))
        or (rule == 2 and rules.isolated(sketch, vertex))
        or (rule == 3 and rules.observed_non_propagating(sketch, vertex))
        or (rule == 4 and rules.low_degree(sketch, vertex))
        or (rule == 5 and rules.excluded_leaf(sketch, vertex))
        or (rule == 6 and rules.triangle(sketch, vertex))
        or (rule == 7 and rules.path(sketch, vertex))
        or (rule == 8 and rules.tapped_path(sketch, vertex))
        or (rule == 9 and rules.only_neighbour(sketch, vertex))
        or (rule == 10 and rules.twin_leaves(sketch, vertex))
    )
