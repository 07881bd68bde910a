"""Makes a table from two others, in slices.

The pairs of states are taken by rising cost. Those of one cost, a *layer*, are tested against the
front as they come. Then they are sorted, which puts the better first, and sifted once more.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, Word
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.engines.pareto.front import Front, add, is_dominated, new_front, room_in
from pace.engines.pareto.states import (
    ALL_OPEN,
    COLOURS,
    UNIT,
    claims,
    forgotten,
    merged,
    open_bit,
    price,
    veto,
)
from pace.engines.pareto.steps import Steps, forgotten_colour

UNLIMITED = 2**60
BEAM = UNIT // 2  # whatever the limit, a state may be this much dearer than the best so far
DONE, PAUSED, FULL = range(3)
_VETO_WORK, _MOST_VETO_WORK = 16, 2**27  # comparisons: for each pair of a join, and in all
_STATES_PER_NODE = 16  # the room at first
_LARGEST = 2**22  # states in a table

_CURSOR = np.dtype(
    [
        (name, np.int64)
        for name in (
            "table",  # that is being made, or 0
            "first",  # its first state
            "used",  # states in all tables
            "cost",  # of the layer
            "row",  # the next state of the left table
            "layer",  # its first state ...
            "block",  # ... and its first block in the front
            "sifted",  # the next of its states, once it is sorted, or 0
            "kept",  # the end of those that stay
            "limit",  # on a state's price
            "slack",  # a state's price is at least this plus the prices of its pair
            "best",  # the least price so far
        )
    ]
)


class Tables(NamedTuple):
    """Table t is the states from `first[t]` to `end[t]`. It is empty until it is made."""

    first: Array
    end: Array
    states: Array
    costs: Array
    prices: Array  # under the present multipliers
    vetoes: Array  # the claims of a partner with which the state would be dominated
    multipliers: Array  # of the table that is being made, if there is a limit
    front: Front
    cursor: Array


def first_tables(steps: Steps) -> Tables:
    """The moves, and the empty solution."""
    starts, moves = steps.moves
    first, end = np.zeros((2, len(steps.left)), np.int64)
    first[: len(starts)], end[: len(starts)] = starts, np.append(starts[1:], len(moves) + 1)
    states, cursor = np.append(moves, ALL_OPEN), np.zeros(1, _CURSOR)
    costs, prices = np.zeros(len(states), np.int32), np.zeros(len(states), np.int64)
    costs[starts[1:] - 1], cursor["used"], cursor["limit"] = 1, len(states), UNLIMITED
    multipliers = np.zeros(2 * COLOURS, np.int64)
    vetoes, front = np.zeros_like(states), new_front(_LARGEST)
    tables = Tables(first, end, states, costs, prices, vetoes, multipliers, front, cursor)
    return copied(tables, len(states) + _STATES_PER_NODE * len(starts))


def copied(tables: Tables, room: int) -> Tables:
    """With room for so many states, and the same front."""
    used = int(tables.cursor["used"][0])

    def resized(array: Array) -> Array:
        result = np.empty(room, array.dtype)
        result[:used] = array[:used]
        return result

    return tables._replace(
        first=tables.first.copy(),
        end=tables.end.copy(),
        states=resized(tables.states),
        costs=resized(tables.costs),
        prices=resized(tables.prices),
        vetoes=resized(tables.vetoes),
        cursor=tables.cursor.copy(),
    )


def sizes_of(tables: Tables, some: Array) -> Array:
    return np.asarray(tables.end[some] - tables.first[some])


def trim(tables: Tables, table: int, limit: float) -> None:
    """Keep the states whose price is at most the limit."""
    first = tables.first[table]
    kept = first + np.flatnonzero(tables.prices[first : tables.end[table]] <= limit)
    tables.end[table] = end = first + len(kept)
    for array in (tables.states, tables.costs, tables.prices):
        array[first:end] = array[kept]


@kernel
def sweep(steps: Steps, tables: Tables, first: int, last: int, pairs: int, quota: int) -> int:
    """Make each table in a range that takes at most so many pairs, and each leaf's."""
    cursor = tables.cursor[0]
    for table in range(max(first, cursor.table), last + 1):
        if table != cursor.table:
            size = _size(tables, steps.left[table]) * _size(tables, steps.right[table])
            is_leaf = steps.left[table] == len(steps.colours)
            if _size(tables, table) or not (0 < size <= pairs or is_leaf):
                continue
            _begin(steps, tables, table)
        status = _go_on(steps, tables, table, quota)
        if status != DONE:
            return status
        tables.first[table], tables.end[table], cursor.table = cursor.first, cursor.used, 0
    return DONE


@inline
def _size(tables: Tables, table: int) -> int:
    return int(tables.end[table] - tables.first[table])


@inline
def _begin(steps: Steps, tables: Tables, table: int) -> None:
    cursor, left, right = tables.cursor[0], steps.left[table], steps.right[table]
    cursor.table, cursor.best, cursor.first = table, UNLIMITED, cursor.used
    cursor.cost = tables.costs[tables.first[left]] + tables.costs[tables.first[right]]
    tables.front.tally[0].blocks = 0
    _begin_layer(tables, left)
    is_join = forgotten_colour(steps, table) < 0
    _set_vetoes(tables, left, _size(tables, right) * is_join)
    _set_vetoes(tables, right, _size(tables, left) * is_join)


@helper
def _set_vetoes(tables: Tables, table: int, partners: int) -> None:
    """Each state is compared with the cheapest, as long as that is less work than its pairs."""
    first, costs, cheaper = tables.first[table], tables.costs, 0
    most = min(_VETO_WORK * partners, _MOST_VETO_WORK // _size(tables, table))
    for index in range(first, tables.end[table]):
        if index > first and costs[index] > costs[index - 1]:
            cheaper = min(index - first, most)
        state, found = tables.states[index], EMPTY
        rivals, their_costs = span(tables.states, first, cheaper), span(costs, first, cheaper)
        for place in range(cheaper):
            found |= veto(state, rivals[place], costs[index] - their_costs[place])
        tables.vetoes[index] = found
        tables.front.tally[0].work += cheaper // 4


@inline
def _begin_layer(tables: Tables, left: int) -> None:
    cursor = tables.cursor[0]
    cursor.row, cursor.layer, cursor.sifted = tables.first[left], cursor.used, 0
    cursor.block = tables.front.tally[0].blocks


@helper
def _go_on(steps: Steps, tables: Tables, table: int, quota: int) -> int:
    cursor, left, right = tables.cursor[0], steps.left[table], steps.right[table]
    dearest = tables.costs[tables.end[left] - 1] + tables.costs[tables.end[right] - 1]
    colour = forgotten_colour(steps, table)
    while cursor.cost <= dearest:
        status = _pair_up(tables, left, right, colour, quota)
        if status == DONE and cursor.used > cursor.layer + 1:
            status = _sift(tables, quota)
        if status != DONE:
            return status
        cursor.cost += 1
        _begin_layer(tables, left)
    return DONE


@helper
def _pair_up(tables: Tables, left: int, right: int, colour: int, quota: int) -> int:
    """Add the layer's pairs to the front. A colour that is not -1 is forgotten."""
    cursor, costs, tally = tables.cursor[0], tables.costs, tables.front.tally[0]
    states, vetoes = tables.states, tables.vetoes
    low = high = tables.end[right]  # the partners of a row
    while cursor.row < tables.end[left]:
        one, wanted = cursor.row, cursor.cost - costs[cursor.row]
        while low > tables.first[right] and costs[low - 1] >= wanted:
            low -= 1
        while high > low and costs[high - 1] > wanted:
            high -= 1
        if min(len(costs) - cursor.used, room_in(tables.front)) <= high - low:
            return FULL
        if tally.work > quota:
            return PAUSED
        own_veto, own_claims = vetoes[one], claims(states[one])
        for other in range(low, high):
            if not (own_veto & claims(states[other]) | vetoes[other] & own_claims):
                _offer(tables, one, other, colour)
        cursor.row, tally.work = one + 1, tally.work + 2 + high - low
    return DONE


@inline
def _offer(tables: Tables, one: int, other: int, colour: int) -> None:
    cursor = tables.cursor[0]
    limit = max(cursor.limit, cursor.best + BEAM)
    if limit < UNLIMITED and tables.prices[one] + tables.prices[other] + cursor.slack > limit:
        return
    is_valid, state = combined(tables, one, other, colour)
    if not is_valid:
        return
    if cursor.limit < UNLIMITED:
        value = price(state, cursor.cost, tables.multipliers)
        cursor.best = min(cursor.best, value)
        tables.front.tally[0].work += 5
        if value > limit:
            return
    if not is_dominated(tables.front, state, cursor.cost, 0):
        add(tables.front, state, cursor.cost)
        tables.states[cursor.used], tables.costs[cursor.used] = state, cursor.cost
        cursor.used += 1


@inline
def combined(tables: Tables, one: int, other: int, colour: int) -> tuple[bool, Word]:
    """Whether the pair is valid, and its state. A vertex that is forgotten must be settled."""
    state = merged(tables.states[one], tables.states[other])
    if colour < 0:
        return True, state
    return tables.costs[other] > 0 or not state & open_bit(colour), forgotten(state, colour)


@helper
def _sift(tables: Tables, quota: int) -> int:
    cursor, front = tables.cursor[0], tables.front
    if not cursor.sifted:
        _sort(tables.states[cursor.layer : cursor.used])
        cursor.sifted = cursor.kept = cursor.layer
        front.tally[0].blocks = cursor.block
    while cursor.sifted < cursor.used:
        if front.tally[0].work > quota:
            return PAUSED
        state, cursor.sifted = tables.states[cursor.sifted], cursor.sifted + 1
        if not is_dominated(front, state, cursor.cost, cursor.block):
            add(front, state, cursor.cost)
            tables.states[cursor.kept], cursor.kept = state, cursor.kept + 1
    cursor.used = cursor.kept
    return DONE


@helper
def _sort(words: Array) -> None:
    """Shell sort, since a kernel cannot allocate."""
    gap = len(words)
    while gap > 1:
        gap = max(gap * 5 // 11, 1) | 1 if gap > 4 else 1
        for end in range(gap, len(words)):
            word, place = words[end], end
            while place >= gap and words[place - gap] > word:
                words[place], place = words[place - gap], place - gap
            words[place] = word
