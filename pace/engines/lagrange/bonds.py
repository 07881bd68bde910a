"""Ryan-Foster branching: either one pick covers both of two demands, or none does.

Where sets overlap much, as discs do, banning one candidate hardly moves the LP, which turns to a
near twin. This branch bans all common options of the two demands at once. The other child gets a
*bond*: a local row that needs one of those options.
"""

import math
from typing import Any

from pace.compiled.csr import row
from pace.compiled.jit import Array, helper, inline
from pace.compiled.lanes import WIDTH
from pace.engines.lagrange.local_rows import add_option, add_row, clear_rows
from pace.engines.lagrange.state import BANNED, TAKEN, State, listed_demands

_LEAST_VALUE = 0.01  # of a candidate that counts towards what two demands share
_LEAST_BALANCE = 0.1  # s (1 - s), if their common options have the value s


@helper
def add_bond_rows(state: State) -> None:
    """Before the round. Lanes with the same bond share its row, and one that is met is dropped."""
    pool, round_, local = state.pool, state.round, state.round.local
    clear_rows(local)
    for lane in range(WIDTH):
        slot, kept = round_.slots[lane], 0
        for index in range(pool.nodes[slot].bonds):
            if not _is_met(state, slot, pool.bonds[slot, index]):
                pool.bonds[slot, kept], kept = pool.bonds[slot, index], kept + 1
                place = _row_of(state, pool.bonds[slot, kept - 1])
                round_.bond_rows[lane, kept - 1] = place
                local.lanes[place] |= 1 << lane
        pool.nodes[slot].bonds = kept


@helper
def load_bond_prices(state: State) -> None:
    pool, round_, first = state.pool, state.round, listed_demands(state)
    for lane in range(WIDTH):
        slot = round_.slots[lane]
        for index in range(pool.nodes[slot].bonds):
            price = pool.bonds[slot, index].price
            round_.lp.prices[first + round_.bond_rows[lane, index], lane] = price


@helper
def store_bond_prices(state: State, lane: int) -> None:
    pool, round_, first = state.pool, state.round, listed_demands(state)
    slot = round_.slots[lane]
    for index in range(pool.nodes[slot].bonds):
        price = round_.lp.prices[first + round_.bond_rows[lane, index], lane]
        pool.bonds[slot, index].price = price


@helper
def branch_on_bond(state: State, slot: int, twin: int) -> bool:
    """Of two copies of a node, the twin gets the bond. False if no pair of demands is fit."""
    pool, count = state.pool, state.pool.nodes[slot].bonds
    if count == pool.bonds.shape[1]:
        return False
    one, other = _best_pair(state, pool.values[slot], pool.prices[slot])
    for index in range(count):  # the LP may not have caught up with an earlier bond
        if pool.bonds[slot, index].one == one and pool.bonds[slot, index].other == other:
            return False
    if one < 0:
        return False
    bond = pool.bonds[twin, count]
    bond.one, bond.other, bond.price, pool.nodes[twin].bonds = one, other, 0, count + 1
    for index in range(_list_common(state, one, other)):
        pool.values[slot, state.round.common[index]] = BANNED
    return True


@inline
def _best_pair(state: State, values: Array, prices: Array) -> tuple[int, int]:
    """Two uncovered demands with high prices, whose common options have a value near 1/2."""
    piece, shared = state.piece, state.round.shared
    best, first, second = 0.0, -1, -1
    for one in range(len(prices)):
        if prices[one] / 4 <= best:  # it is the dearer of the two
            continue
        for option in row(piece.options, one):
            if values[option] > _LEAST_VALUE:
                for other in row(piece.covers, option):
                    shared[other] += values[option]
        for option in row(piece.options, one):
            if values[option] <= _LEAST_VALUE:
                continue
            for other in row(piece.covers, option):
                balance, shared[other] = shared[other] * (1 - shared[other]), 0
                if balance > _LEAST_BALANCE and 0 < prices[other] <= prices[one] and other != one:
                    score = balance * math.sqrt(prices[one] * prices[other])
                    if score > best:
                        best, first, second = score, min(one, other), max(one, other)
    return first, second


@inline
def _is_met(state: State, slot: int, bond: Any) -> bool:
    values, prices = state.pool.values[slot], state.pool.prices[slot]
    if prices[bond.one] < 0 and prices[bond.other] < 0:
        for index in range(_list_common(state, bond.one, bond.other)):
            if values[state.round.common[index]] == TAKEN:
                return True
    return False


@inline
def _row_of(state: State, bond: Any) -> int:
    local, listed = state.round.local, state.round.bonds
    for place in range(local.counts[0].rows):
        if listed[place].one == bond.one and listed[place].other == bond.other:
            return place
    listed[local.counts[0].rows] = bond
    add_row(local, 0, 0.0)
    for index in range(_list_common(state, bond.one, bond.other)):
        add_option(local, state.round.common[index])
    return int(local.counts[0].rows - 1)


@helper
def _list_common(state: State, one: int, other: int) -> int:
    """Put the common options in `round.common`, and count them."""
    marks, common, count = state.round.marks, state.round.common, 0
    for option in row(state.piece.options, one):
        marks[option] = True
    for option in row(state.piece.options, other):
        common[count] = option
        count += marks[option]
    for option in row(state.piece.options, one):
        marks[option] = False
    return count
