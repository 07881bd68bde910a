"""Lagrangian relaxation of the constraints between the tables that no step has used yet.

Let x_v say that v's moves choose it. Two kinds of constraint link the tables:

    x_v + (the tables that cover v) >= 1,   with the multiplier `reward[v]`,
    x_v >= (whether table t requires v),    with the multiplier `charge[t, colour of v]`.

Once they are relaxed, each table takes its state of least *price*. The bound is the sum of those
prices and of the rewards. A state whose price lifts it above a target is in no such solution.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array, helper, inline, kernel
from pace.engines.pareto.states import COLOURS, UNIT, open_bit, price, required_bit
from pace.engines.pareto.steps import Steps, forgotten_colour
from pace.engines.pareto.tables import UNLIMITED, Tables

_FIRST_REWARD = UNIT // 5
_MOMENTUM = 0.7


class Relaxation(NamedTuple):
    """A row for each table that is in play. A step leaves its table in the row of its left one."""

    table: Array  # or -1
    vertices: Array  # row, colour -> a node, or -1
    charge: Array
    least: Array  # of its prices. That of a node's moves includes its reward
    favourite: Array  # the state of that price
    reward: Array  # by node, as are the next two
    value: Array  # its reward and its charges, which choosing it earns
    is_chosen: Array
    charge_drift: Array  # running means of the subgradient
    reward_drift: Array


def new_relaxation(steps: Steps, tables: Tables) -> Relaxation:
    size, is_made = len(steps.colours), tables.end > tables.first
    inputs = np.union1d(steps.left[~is_made], steps.right[~is_made])
    live = inputs[is_made[inputs]]
    vertices, nodes = np.full((len(live), COLOURS), -1, np.int32), steps.nodes[live]
    scopes = csr.picked(steps.scopes, nodes)
    vertices[scopes.owners(), steps.colours[scopes.items]] = scopes.items
    own = np.where(np.isin(nodes, live), nodes, -1)  # unless the table has forgotten it
    vertices[np.arange(len(live)), steps.colours[nodes]] = own
    return Relaxation(
        table=csr.int32(live),
        vertices=vertices,
        charge=np.zeros(vertices.shape, np.int64),
        least=np.zeros(len(live), np.int64),
        favourite=np.zeros(len(live), np.uint64),
        reward=np.full(size, _FIRST_REWARD),
        value=np.zeros(size, np.int64),
        is_chosen=np.zeros(size, np.bool_),
        charge_drift=np.zeros(vertices.shape, np.float32),
        reward_drift=np.zeros(size, np.float32),
    )


@kernel
def merge_rows(steps: Steps, tables: Tables, state: Relaxation, table: int) -> int:
    """Prepare the table's step, and return its row, which adds nothing to the bound until then."""
    row, other = _row_of(state, steps.left[table]), _row_of(state, steps.right[table])
    for colour in range(COLOURS):
        state.charge[row, colour] += state.charge[other, colour]
        state.vertices[row, colour] = max(
            state.vertices[row, colour], state.vertices[other, colour]
        )
        state.vertices[other, colour] = -1
    colour, tables.cursor[0].slack = forgotten_colour(steps, table), 0
    if colour >= 0:
        tables.cursor[0].slack = state.reward[steps.nodes[table]]
        state.vertices[row, colour], state.charge[row, colour] = -1, 0
    state.table[row], state.table[other], state.least[row], state.least[other] = table, -1, 0, 0
    _set_multipliers(tables, state, row)
    return row


@inline
def _row_of(state: Relaxation, table: int) -> int:
    row = 0
    while state.table[row] != table:
        row += 1
    return row


@kernel
def ascend(steps: Steps, tables: Tables, state: Relaxation, lengths: Array) -> None:
    """Subgradient steps of these lengths, with momentum. All tables are priced after each."""
    for length in lengths:
        _move(steps, state, length * UNIT)
        for row, table in enumerate(state.table):
            if table >= 0:
                price_table(steps, tables, state, row)
        _update_drifts(steps, state)


@helper
def _move(steps: Steps, state: Relaxation, step: float) -> None:
    for table in state.table:
        if 0 <= table < len(steps.colours):
            moved = state.reward[table] + int(step * state.reward_drift[table])
            state.value[table] = state.reward[table] = max(moved, 0)
    for row in range(len(state.table)):
        for colour, vertex in enumerate(state.vertices[row]):
            if vertex >= 0:
                moved = state.charge[row, colour] + int(step * state.charge_drift[row, colour])
                state.charge[row, colour] = max(moved, 0)
                state.value[vertex] += max(moved, 0)


@kernel
def price_table(steps: Steps, tables: Tables, state: Relaxation, row: int) -> None:
    table, least = state.table[row], UNLIMITED
    _set_multipliers(tables, state, row)
    if table < len(steps.colours):
        tables.multipliers[steps.colours[table]] = -state.value[table]
    for index in range(tables.first[table], tables.end[table]):
        tables.prices[index] = price(tables.states[index], tables.costs[index], tables.multipliers)
        if tables.prices[index] < least:
            least, state.favourite[row] = tables.prices[index], tables.states[index]
    state.least[row] = least + (state.reward[table] if table < len(steps.colours) else 0)


@helper
def _set_multipliers(tables: Tables, state: Relaxation, row: int) -> None:
    for colour, vertex in enumerate(state.vertices[row]):
        tables.multipliers[colour] = state.charge[row, colour]
        tables.multipliers[COLOURS + colour] = -state.reward[vertex] if vertex >= 0 else 0


@helper
def _update_drifts(steps: Steps, state: Relaxation) -> None:
    for row, table in enumerate(state.table):
        if 0 <= table < len(steps.colours):
            is_chosen = state.favourite[row] & required_bit(steps.colours[table]) != 0
            state.is_chosen[table] = is_chosen
            state.reward_drift[table] = _mixed(state.reward_drift[table], 1 - is_chosen)
    for row, favourite in enumerate(state.favourite):
        for colour, vertex in enumerate(state.vertices[row]):
            if vertex >= 0:
                unmet = int(favourite & required_bit(colour) != 0) - int(state.is_chosen[vertex])
                state.charge_drift[row, colour] = _mixed(state.charge_drift[row, colour], unmet)
                state.reward_drift[vertex] -= (1 - _MOMENTUM) * (favourite & open_bit(colour) == 0)


@inline
def _mixed(drift: float, subgradient: int) -> float:
    return _MOMENTUM * drift + (1 - _MOMENTUM) * subgradient
