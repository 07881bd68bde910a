"""Two-state elimination along a tree decomposition of the primal graph.

A candidate is chosen or not, so a table has one entry per subset of a node's scope: the least
weight that the subtree needs. A node adds up its children's tables and minimises itself out.
Entries are stored above the table's minimum, in a saturating byte where the weights allow. That
is safe, because an entry that exceeds the minimum by more than the weight of the scope is beaten
by choosing the whole scope.

The first of a scope is the top bit of the index. The low four bits are the lanes of a vector,
and a child that lacks some of them is spread over the lanes by one shuffle.
"""

import math
from typing import NamedTuple

import numpy as np

from pace.core import csr
from pace.core.bits import Word, next_subset
from pace.core.bounds import Bounds
from pace.core.budget import Estimate, Search
from pace.core.csr import Csr, row, row_size
from pace.core.instance import Instance
from pace.core.intrinsics import lowest, popcount
from pace.core.jit import Array, helper, inline, kernel
from pace.core.vectors import (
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
from pace.structure.decomposition import Decomposition

MAX_WIDTH = 40
_BLOCK_BITS = 9  # a block of vectors, summed at one time, stays in the first-level cache
_BLOCK = 1 << _BLOCK_BITS
_VECTORS_PER_SLICE = 1 << 23
_SECONDS_PER_VECTOR = 2.2e-9  # for each table that is read or written
_SECONDS_PER_BYTE = 6e-10  # of fresh memory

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


class _Plan(NamedTuple):
    scopes: Csr
    children: Csr
    demands: Csr  # node -> the demands whose first option it is
    weights: Array
    child_bits: Array  # node -> the bits of its parent's index that its own index has
    demand_bits: Array  # demand -> the bits of its other options
    table_at: Array
    choices_at: Array


class _Memory(NamedTuple):
    tables: Array
    choices: Array  # a bit per entry: whether the node is chosen
    without: Array  # the sums of one block, with the node left out
    within: Array
    penalty: Array  # a table that is infinite where none of its candidates is chosen
    strides: Array
    cursor: Array  # the next node and block, and the sum of the tables' minima


def estimate(piece: Instance, tree: Decomposition) -> Estimate:
    """What `search` will take on this decomposition."""
    if tree.width > MAX_WIDTH:
        return Estimate(2.0 ** min(tree.width, 99), math.inf)
    vectors = _vectors(tree)
    entry = np.dtype(_entry_type(piece, tree)).itemsize
    memory = _place_tables(tree)[1] * entry + 2 * float(vectors.sum())
    work = float((vectors + 8.0) @ (tree.children().sizes() + 2.0))
    return Estimate(work * _SECONDS_PER_VECTOR * entry**1.5 + memory * _SECONDS_PER_BYTE, memory)


def search(piece: Instance, bounds: Bounds, tree: Decomposition) -> Search:
    entry = _entry_type(piece, tree)
    table_at, room = _place_tables(tree)
    plan = _plan(piece, tree, table_at)
    penalty: Array = np.zeros(LANES, entry)
    penalty[0] = np.iinfo(entry).max
    memory = _Memory(
        tables=np.empty(room, entry),
        choices=np.empty(plan.choices_at[-1], np.uint16),
        without=np.empty(_BLOCK * LANES, entry),
        within=np.empty(_BLOCK * LANES, entry),
        penalty=penalty,
        strides=np.zeros(_BLOCK_BITS + 1, np.int64),
        cursor=np.zeros(3, np.int64),
    )
    while memory.cursor[0] < piece.candidates:
        yield _advance(plan, memory, _VECTORS_PER_SLICE // penalty.itemsize) * _SECONDS_PER_VECTOR
    chosen = np.zeros(piece.candidates, np.bool_)
    _read_back(plan, memory.choices, chosen)
    bounds.offer(tree.order[chosen])
    bounds.prove(memory.cursor[2])


def _entry_type(piece: Instance, tree: Decomposition) -> type:
    return np.uint8 if (tree.width + 2) * int(piece.weights.max()) < 255 else np.uint64


def _vectors(tree: Decomposition) -> Array:
    return np.int64(1) << np.maximum(tree.scopes.sizes() - 4, 0)


def _place_tables(tree: Decomposition) -> tuple[Array, int]:
    """Where each table begins, and the entries that they need together."""
    table_at = np.zeros(len(tree.parent), np.int64)
    room = _stack_tables(tree.parent, LANES * _vectors(tree), np.zeros_like(table_at), table_at)
    return table_at, room + LANES


@kernel
def _stack_tables(parent: Array, size: Array, side: Array, table_at: Array) -> int:
    """Even and odd depths stack from opposite ends, so a table never overlaps its children's."""
    for node in range(len(parent) - 1, -1, -1):
        side[node] = parent[node] >= 0 and not side[parent[node]]
    left = right = room = 0
    for node in range(len(parent)):
        consumed = table_at[node]  # until now: the size of its children's tables
        if side[node]:
            right += size[node]
            table_at[node], room, left = -right, max(room, left + right), left - consumed
        else:
            table_at[node], left = left, left + size[node]
            room, right = max(room, left + right), right - consumed
        if parent[node] >= 0:
            table_at[parent[node]] += size[node]
    for node in range(len(parent)):
        table_at[node] += room * side[node]
    return room


def _plan(piece: Instance, tree: Decomposition, table_at: Array) -> _Plan:
    size = piece.candidates
    options = Csr(piece.options.starts, csr.positions(tree.order, size)[piece.options.items])
    first = np.minimum.reduceat(options.items, options.starts[:-1])
    plan = _Plan(
        scopes=tree.scopes,
        children=tree.children(),
        demands=csr.from_pairs(first, np.arange(piece.demands), size),
        weights=piece.weights[tree.order],
        child_bits=np.zeros(size, np.int64),
        demand_bits=np.zeros(piece.demands, np.int64),
        table_at=table_at,
        choices_at=np.concatenate(([0], np.cumsum(_vectors(tree)))),
    )
    _assign_bits(plan, options, np.zeros(size, np.int64))
    return plan


@kernel
def _assign_bits(plan: _Plan, options: Csr, bit_of: Array) -> None:
    for node in range(len(bit_of)):
        scope = row(plan.scopes, node)
        bit_of[node] = 0
        for slot, other in enumerate(scope):
            bit_of[other] = 1 << (len(scope) - 1 - slot)
        for child in row(plan.children, node):
            for other in row(plan.scopes, child):
                plan.child_bits[child] |= bit_of[other]
        for demand in row(plan.demands, node):
            for other in row(options, demand):
                plan.demand_bits[demand] |= bit_of[other]


@kernel
def _advance(plan: _Plan, memory: _Memory, quota: int) -> int:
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
def _least_entry(plan: _Plan, memory: _Memory, node: int) -> int:
    """The entry for choosing the whole scope. With the node chosen too, each child's is 0."""
    weight, without = np.uint64(plan.weights[node]), np.uint64(0)
    for demand in row(plan.demands, node):
        if not plan.demand_bits[demand]:
            return plan.weights[node]
    for child in row(plan.children, node):
        half = 1 << popcount(plan.child_bits[child])
        without += min(np.uint64(memory.tables[plan.table_at[child] + half - 1]), weight)
        without = min(without, weight)
    return int(np.int64(without))


@inline
def _sum_block(plan: _Plan, memory: _Memory, node: int, first: int, length: int) -> None:
    penalties = load(memory.penalty, 0)
    for lane in range(0, length * LANES, LANES):
        store(memory.without, lane, splat(penalties, 0))
        store(memory.within, lane, splat(penalties, plan.weights[node]))
    for child in row(plan.children, node):
        _add_child(memory, plan.table_at[child], plan.child_bits[child], first, length)
    for demand in row(plan.demands, node):
        bits = plan.demand_bits[demand]
        if first & bits >> 4:
            continue
        penalty = shuffle(penalties, load(_PATTERNS, (bits & 15) * LANES))
        uncovered = vector = (length - 1) & ~(bits >> 4)
        while vector >= 0:  # through the subsets of `uncovered`
            _accumulate(memory.without, vector, penalty)
            vector = next_subset(vector, uncovered)


@inline
def _add_child(memory: _Memory, table: int, bits: int, first: int, length: int) -> None:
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
    plan: _Plan, memory: _Memory, node: int, first: int, length: int, floor: int
) -> None:
    table, choices = plan.table_at[node] + first * LANES, plan.choices_at[node] + first
    floors = splat(load(memory.penalty, 0), floor)
    for vector in range(length):
        without, within = load(memory.without, vector * LANES), load(memory.within, vector * LANES)
        store(memory.tables, table + vector * LANES, lowered(minimum(without, within), floors))
        memory.choices[np.uint64(choices + vector)] = less(within, without)


@kernel
def _read_back(plan: _Plan, choices: Array, chosen: Array) -> None:
    for node in range(len(chosen) - 1, -1, -1):
        index = 0
        for other in row(plan.scopes, node):
            index = 2 * index + chosen[other]
        chosen[node] = choices[plan.choices_at[node] + (index >> 4)] >> (index & 15) & 1
