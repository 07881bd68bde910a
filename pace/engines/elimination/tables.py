"""Filling the tables, a block of vectors at a time.

Entries are stored less the table's minimum, in a saturating byte where the weights allow. That
is safe, because an entry that exceeds the minimum by more than the weight of the scope is beaten
by choosing the whole scope.

The low four bits of an index are the lanes of a vector, and a child that lacks some of them is
spread over the lanes by one shuffle.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import Word, next_subset
from pace.compiled.csr import row, row_size
from pace.compiled.intrinsics import lowest, popcount
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.vectors import (
    LANES,
    less,
    load,
    lowered,
    minimum,
    saturating_add,
    shuffle,
    splat,
    store,
)
from pace.engines.elimination.plan import Plan

_BLOCK_BITS = 9  # a block of vectors, summed at one time, stays in the first-level cache
_BLOCK = 1 << _BLOCK_BITS

# Row m maps a lane to its bits within m, packed together.
_PATTERNS = np.array(
    [
        sum(
            (lane >> bit & 1) << (mask & ((1 << bit) - 1)).bit_count()
            for bit in range(4)
            if mask >> bit & 1
        )
        for mask in range(LANES)
        for lane in range(LANES)
    ],
    np.uint8,
)


class Memory(NamedTuple):
    tables: Array
    choices: Array  # a bit per entry: whether the node is chosen
    without: Array  # the sums of one block, with the node left out
    within: Array
    penalty: Array  # row k is a table that is infinite where at most k candidates are chosen
    strides: Array
    cursor: Array  # the next node and block, and the sum of the tables' minima


def new_memory(plan: Plan, room: int, entry: type) -> Memory:
    is_short = [lane.bit_count() <= most for most in range(5) for lane in range(LANES)]
    penalty: Array = np.array(is_short, entry) * entry(np.iinfo(entry).max)
    return Memory(
        tables=np.empty(room, entry),
        choices=np.empty(plan.choices_at[-1], np.uint16),
        without=np.empty(_BLOCK * LANES, entry),
        within=np.empty(_BLOCK * LANES, entry),
        penalty=penalty,
        strides=np.zeros(_BLOCK_BITS + 1, np.int64),
        cursor=np.zeros(3, np.int64),
    )


@kernel
def advance(plan: Plan, memory: Memory, quota: int) -> int:
    """Fill blocks until the quota of vector operations is spent, and return their number."""
    node, block, work = memory.cursor[0], memory.cursor[1], 0
    while node < len(plan.weights) and work < quota:
        vectors = plan.choices_at[node + 1] - plan.choices_at[node]
        length, floor = min(vectors, _BLOCK), _least_entry(plan, memory, node)
        _sum_block(plan, memory, node, block * _BLOCK, length)
        _minimise_block(plan, memory, node, block * _BLOCK, length, floor)
        work += (length + 8) * (row_size(plan.children, node) + 2)
        block += 1
        if block * _BLOCK >= vectors:
            memory.cursor[2] += floor
            node, block = node + 1, 0
    memory.cursor[0], memory.cursor[1] = node, block
    return work


@helper
def _least_entry(plan: Plan, memory: Memory, node: int) -> int:
    """The entry for choosing the whole scope. With the node chosen too, each child's is 0."""
    weight, without = np.uint64(plan.weights[node]), np.uint64(0)
    for demand in row(plan.demands, node):
        if popcount(plan.demand_bits[demand]) < plan.needs[demand]:
            return plan.weights[node]
    for child in row(plan.children, node):
        half = 1 << popcount(plan.child_bits[child])
        without += min(np.uint64(memory.tables[plan.table_at[child] + half - 1]), weight)
        without = min(without, weight)
    return int(np.int64(without))


@inline
def _sum_block(plan: Plan, memory: Memory, node: int, first: int, length: int) -> None:
    penalties = load(memory.penalty, 0)
    for lane in range(0, length * LANES, LANES):
        store(memory.without, lane, splat(penalties, 0))
        store(memory.within, lane, splat(penalties, plan.weights[node]))
    for child in row(plan.children, node):
        _add_child(memory, plan.table_at[child], plan.child_bits[child], first, length)
    for demand in row(plan.demands, node):
        bits = plan.demand_bits[demand]
        if plan.needs[demand] > 1:
            _add_need(memory, memory.without, bits, plan.needs[demand], first, length)
            _add_need(memory, memory.within, bits, plan.needs[demand] - 1, first, length)
            continue
        if first & bits >> 4:
            continue
        penalty = shuffle(penalties, load(_PATTERNS, (bits & 15) * LANES))
        uncovered = vector = (length - 1) & ~(bits >> 4)
        while vector >= 0:  # through the subsets of `uncovered`
            _accumulate(memory.without, vector, penalty)
            vector = next_subset(vector, uncovered)


@helper
def _add_need(memory: Memory, sums: Array, bits: int, need: int, first: int, length: int) -> None:
    """Rule out the entries that have fewer than `need` of these bits."""
    pattern = load(_PATTERNS, (bits & 15) * LANES)
    for vector in range(length):
        missing = need - popcount((first + vector) & bits >> 4)
        if missing > 0:
            penalties = load(memory.penalty, min(missing - 1, 4) * LANES)
            _accumulate(sums, vector, shuffle(penalties, pattern))


@inline
def _add_child(memory: Memory, table: int, bits: int, first: int, length: int) -> None:
    # When the lowest set bit of the next vector's number is b, the child's index moves by a stride.
    unit, passed = 1 << popcount(bits & 15), 0
    for bit in range(lowest(length)):
        step = unit + passed if bits >> (bit + 4) & 1 else 0
        memory.strides[bit] = step - passed
        passed += step
    pattern, half = load(_PATTERNS, (bits & 15) * LANES), 1 << popcount(bits)
    at = table + _extract(first * LANES, bits)
    for vector in range(length):
        _accumulate(memory.without, vector, shuffle(load(memory.tables, at), pattern))
        _accumulate(memory.within, vector, shuffle(load(memory.tables, at + half), pattern))
        at += memory.strides[np.uint64(lowest(vector + 1))]


@inline
def _accumulate(sums: Array, vector: int, addend: Word) -> None:
    store(sums, vector * LANES, saturating_add(load(sums, vector * LANES), addend))


@inline
def _extract(index: int, bits: int) -> int:
    """The given bits of the index, packed together."""
    packed, index = 0, index & bits
    while index:
        packed |= 1 << popcount(bits & ((index & -index) - 1))
        index &= index - 1
    return packed


@inline
def _minimise_block(
    plan: Plan, memory: Memory, node: int, first: int, length: int, floor: int
) -> None:
    table, choices = plan.table_at[node] + first * LANES, plan.choices_at[node] + first
    floors = splat(load(memory.penalty, 0), floor)
    for vector in range(length):
        without, within = load(memory.without, vector * LANES), load(memory.within, vector * LANES)
        store(memory.tables, table + vector * LANES, lowered(minimum(without, within), floors))
        memory.choices[np.uint64(choices + vector)] = less(within, without)
