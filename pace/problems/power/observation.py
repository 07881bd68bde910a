"""Which vertices are observed, while vertices are selected and deselected in any order.

Each vertex remembers why it is observed. Deselecting withdraws only what depended on it, and then
lets the rest propagate again, as in Blasius and Goettlicher (2023). For *law*, see `network`.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.containers import IndexSet, add, drop, new_set
from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.problems.power.network import Network

_DIRECTLY = -1


class Observation(NamedTuple):
    network: Network
    selected: Array
    watchers: Array  # vertex -> the selected ones in its closed neighbourhood, and its tap
    unknown: Array  # vertex -> the unobserved ones in its closed neighbourhood
    sole: Array  # their exclusive or
    source: Array  # vertex -> the one whose law gave it
    derived: Array  # vertex -> the one that its law gave, or -1
    unobserved: IndexSet  # those just observed lie right behind its members
    pending: IndexSet  # vertices whose law may apply
    doubtful: IndexSet  # vertices to withdraw


def observe(network: Network, selection: Array) -> Observation:
    size = network.neighbours.height
    watchers, unknown, sole = np.zeros((3, size), np.int32)
    source, derived = np.full((2, size), -1, np.int32)
    sets = new_set(size), new_set(size), new_set(size)
    state = Observation(
        network, np.zeros(size, np.bool_), watchers, unknown, sole, source, derived, *sets
    )
    _start(state, selection)
    return state


@kernel
def _start(state: Observation, selection: Array) -> None:
    for vertex in range(len(selection)):
        _set_observed(state, vertex, False)
    for vertex in range(len(selection)):
        if state.network.tapped[vertex]:
            _watch(state, vertex)
    _propagate(state)
    for vertex in range(len(selection)):
        if selection[vertex]:
            select(state, vertex)


@helper
def select(state: Observation, vertex: int) -> None:
    state.selected[vertex] = True
    _watch(state, vertex)
    for other in row(state.network.neighbours, vertex):
        _watch(state, other)
    _propagate(state)


@helper
def deselect(state: Observation, vertex: int) -> None:
    state.selected[vertex] = False
    _unwatch(state, vertex)
    for other in row(state.network.neighbours, vertex):
        _unwatch(state, other)
    while state.doubtful.size[0]:
        lost = _pop(state.doubtful)
        _forget_source(state, lost)
        _set_observed(state, lost, False)
    _propagate(state)


@inline
def _watch(state: Observation, vertex: int) -> None:
    state.watchers[vertex] += 1
    _forget_source(state, vertex)
    if state.unobserved.place[vertex] >= 0:
        _set_observed(state, vertex, True)


@inline
def _unwatch(state: Observation, vertex: int) -> None:
    state.watchers[vertex] -= 1
    if not state.watchers[vertex]:
        add(state.doubtful, vertex)


@inline
def _forget_source(state: Observation, vertex: int) -> None:
    if state.source[vertex] != _DIRECTLY:
        state.derived[state.source[vertex]], state.source[vertex] = -1, _DIRECTLY


@helper
def _set_observed(state: Observation, vertex: int, observed: bool) -> None:
    if observed:
        drop(state.unobserved, vertex)
        state.unobserved.items[state.unobserved.size[0]] = vertex
    else:
        add(state.unobserved, vertex)
    _count(state, vertex, vertex, observed)
    for other in row(state.network.neighbours, vertex):
        _count(state, other, vertex, observed)


@inline
def _count(state: Observation, centre: int, vertex: int, observed: bool) -> None:
    state.unknown[centre] += -1 if observed else 1
    state.sole[centre] ^= vertex
    if state.unknown[centre] == 1 and state.network.propagating[centre]:
        add(state.pending, centre)
    if not observed and state.derived[centre] >= 0:
        add(state.doubtful, state.derived[centre])


@helper
def _propagate(state: Observation) -> None:
    while state.pending.size[0]:
        centre = _pop(state.pending)
        vertex = state.sole[centre]
        if state.unknown[centre] == 1 and (vertex != centre or state.network.weak):
            state.source[vertex], state.derived[centre] = centre, vertex
            _set_observed(state, vertex, True)


@inline
def _pop(stack: IndexSet) -> int:
    top = stack.items[stack.size[0] - 1]
    drop(stack, top)
    return top
