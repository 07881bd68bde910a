"""Finds the zero forcing forts that a selection misses, and repairs the selection.

A *fort* is a set of vertices such that no propagating vertex outside has exactly one neighbour in
it. Every solution hits each fort's closed neighbourhood (Bozeman et al., 2019; Smith and Hicks,
2022). What stays unobserved is a fort, and for the weak problem a strong one: each member has a
neighbour in it. To find many small ones, select everything near the unobserved vertices and
deselect one after the other: each that cannot go reveals a fort (Blasius and Goettlicher, 2023).
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, clear, members, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, kernel
from pace.core.budget import Budget
from pace.problems.power.network import Network
from pace.problems.power.observation import Observation, deselect, observe, select

_VERTICES_PER_SLICE = 8  # one can take quadratic time, where forts are large
_SHARE = 0.3  # of the time left, for one separation or repair, so that both get some
_NOISE = 1.5  # a repair multiplies the merits by random factors up to this


class Forts:
    """The separation and the repair for the implicit hitting set loop."""

    def __init__(self, network: Network, weights: Array, budget: Budget, seed: int) -> None:
        self.weights, self.allowed = weights, network.allowed
        self._network, self.budget, self._rng = network, budget, np.random.default_rng(seed)
        self.merit = (network.neighbours.sizes() + 1) / (network.ranks + 1e-9)

    def missed(self, selection: Array) -> Csr:
        helpers = self._rng.permutation(self._helpers(selection))
        return self._revealed(selection, helpers, helpers)

    def hit_once(self, selection: Array) -> Csr:
        """Neighbourhoods of forts that have one selected vertex or none."""
        if (missed := self.missed(selection)).height:
            return missed
        return self._revealed(selection, np.arange(0), np.flatnonzero(selection))

    def _revealed(self, selection: Array, helpers: Array, order: Array) -> Csr:
        size = len(selection)
        state, near, extra = self._with(selection, helpers), new_set(size), new_set(size)
        found = Csr(np.zeros(len(order) + 1, np.int32), np.empty(64 * size, np.int32))
        count, budget = 0, self.budget.share(_SHARE)
        for first in range(0, len(order), _VERTICES_PER_SLICE):
            count = _collect(
                state,
                order[first : first + _VERTICES_PER_SLICE],
                near,
                extra,
                found,
                count,
                not len(helpers),
            )
            if budget.expired and count:
                break
            if budget.expired and len(helpers):  # all that is unobserved is a fort too
                return Csr(csr.starts_of([len(helpers)]), csr.int32(helpers))
        return found.part(0, count)

    def repaired(self, selection: Array) -> Array:
        """Greedy in reverse: select all that might help, then drop those of least merit first."""
        helpers = self._helpers(selection)
        state, groups = self._with(selection, helpers), (helpers, np.flatnonzero(selection))
        merit = self.merit * self._rng.uniform(1, _NOISE, len(selection))
        order = np.concatenate([group[np.argsort(merit[group])] for group in groups])
        budget = self.budget.share(_SHARE)
        for first in range(0, len(order), _VERTICES_PER_SLICE):
            _prune(state, order[first : first + _VERTICES_PER_SLICE])
            if budget.expired:
                break
        return state.selected

    def _helpers(self, selection: Array) -> Array:
        return np.flatnonzero((observe(self._network, selection).unknown > 0) & self.allowed)

    def _with(self, selection: Array, helpers: Array) -> Observation:
        widened = selection.copy()
        widened[helpers] = True
        return observe(self._network, widened)


@kernel
def _prune(state: Observation, order: Array) -> None:
    for vertex in order:
        deselect(state, vertex)
        if state.unobserved.size[0]:
            select(state, vertex)


@kernel
def _collect(
    state: Observation,
    order: Array,
    near: IndexSet,
    extra: IndexSet,
    found: Csr,
    count: int,
    keep: bool,
) -> int:
    """Append the forts' neighbourhoods to `found` while there is room, and return their number.

    A vertex that reveals none stays deselected, unless the selection is to be kept.
    """
    for vertex in order:
        deselect(state, vertex)
        if not state.unobserved.size[0]:
            if keep:
                select(state, vertex)
            continue
        _minimise(state, vertex, near, extra)
        _list_neighbourhood(state, near)
        if found.starts[count] + near.size[0] <= len(found.items):
            into = span(found.items, found.starts[count], near.size[0])
            for index, member in enumerate(members(near)):
                into[index] = member
            found.starts[count + 1], count = found.starts[count] + len(into), count + 1
        select(state, vertex)
        for other in members(extra):
            deselect(state, other)
    return count


@helper
def _minimise(state: Observation, vertex: int, near: IndexSet, extra: IndexSet) -> None:
    """Select, as `extra`, each vertex near the fort that still leaves a part of it unobserved."""
    _list_neighbourhood(state, near)
    clear(extra)
    for other in members(near):
        if other != vertex and state.unknown[other]:
            select(state, other)
            if state.unobserved.size[0]:
                add(extra, other)
            else:
                deselect(state, other)


@helper
def _list_neighbourhood(state: Observation, near: IndexSet) -> None:
    """The allowed vertices in the closed neighbourhood of the unobserved ones."""
    clear(near)
    for vertex in members(state.unobserved):
        if state.network.allowed[vertex]:
            add(near, vertex)
        for other in row(state.network.neighbours, vertex):
            if state.network.allowed[other]:
                add(near, other)
