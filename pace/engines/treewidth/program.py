"""The pass from the leaves up: a node joins its children's tables, then forgets itself."""

import math
from typing import NamedTuple

import numpy as np

from pace.compiled.csr import row
from pace.compiled.intrinsics import popcount, span
from pace.compiled.jit import Array, helper, kernel
from pace.core.bounds import Bounds
from pace.core.budget import Estimate, Search
from pace.core.instance import Instance
from pace.engines.treewidth.plan import Plan, bag_of, make_plan
from pace.engines.treewidth.read_back import read_back
from pace.engines.treewidth.tables import (
    INFINITE,
    NEEDED,
    Bag,
    Scratch,
    entries,
    join,
    new_scratch,
    radix,
    stride,
    widen,
)
from pace.structure.decomposition import Decomposition
from pace.structure.graphs import VertexGraph

MAX_WIDTH = 15  # of the decomposition; a wider one gets only a rough estimate
_ENTRIES_PER_SLICE = 1 << 22
_SECONDS_PER_ENTRY = 4.5e-9
_OUTSIDE = 2**40  # an index past every table

_CURSOR = np.dtype([(name, np.int64) for name in ("node", "child", "slots", "side", "offset")])


class _Memory(NamedTuple):
    tables: Array  # every node's table less its minimum, kept for reading the solution back
    infinite: int  # in `tables`
    joined: Array  # two rows, in turn: the join of the children so far
    group: Array  # two rows, in turn: the join of children with equal slots
    child: Array
    cursor: Array


def estimate(piece: Instance, graph: VertexGraph, tree: Decomposition) -> Estimate:
    """What `search` will take on this decomposition."""
    if tree.width > MAX_WIDTH:
        return Estimate(5 * tree.entries(3) * _SECONDS_PER_ENTRY, math.inf)
    plan = make_plan(piece, graph, tree)
    sizes = np.diff(plan.table_at).astype(float)
    work = (sizes + 30) @ (1 + 8 * np.clip(plan.children.sizes() - 1, 0, 2) + plan.children.sizes())
    memory = sizes.sum() * (1 if piece.unweighted else 8) + 3 * 64 * sizes.max()
    return Estimate(float(work) * _SECONDS_PER_ENTRY, float(memory))


def search(piece: Instance, bounds: Bounds, graph: VertexGraph, tree: Decomposition) -> Search:
    plan = make_plan(piece, graph, tree)
    largest = 3 * int(np.diff(plan.table_at).max())
    # An entry far above its table's minimum is in no optimum: choosing a vertex for each slot
    # of the cheapest entry does better. So with unit weights a byte is enough.
    entry, infinite = (np.uint8, 255) if piece.unweighted else (np.int64, INFINITE)
    memory = _Memory(
        tables=np.empty(plan.table_at[-1], entry),
        infinite=infinite,
        joined=np.empty((2, largest), np.int64),
        group=np.empty((2, largest), np.int64),
        child=np.empty(largest, np.int64),
        cursor=np.zeros(1, _CURSOR),
    )
    scratch = new_scratch(largest, tree.width)
    while memory.cursor["node"][0] < len(tree.order):
        yield _advance(plan, memory, scratch, _ENTRIES_PER_SLICE) * _SECONDS_PER_ENTRY
    bounds.offer(tree.order[read_back(plan, memory.tables, infinite, tree.width)])
    bounds.prove(memory.cursor["offset"][0])


@kernel
def _advance(plan: Plan, memory: _Memory, scratch: Scratch, quota: int) -> int:
    """Join and forget until about `quota` entries are written, and return their number."""
    cursor, work = memory.cursor[0], 0
    while cursor.node < len(plan.weights) and work < quota:
        bag, children = bag_of(plan, cursor.node), row(plan.children, cursor.node)
        joined = memory.joined[cursor.side]
        if not cursor.slots:
            cursor.slots, joined[0], joined[2] = 1, 0, 0
            joined[NEEDED] = INFINITE if bag.demands & 1 else 0
        if cursor.child < len(children):
            slots = plan.slots[children[cursor.child]]
            waiting = span(children, cursor.child, len(children) - cursor.child)
            count, group = _join_equals(plan, memory, scratch, bag, waiting)
            out = memory.joined[1 - cursor.side]
            if cursor.child:
                join(bag, scratch, joined, cursor.slots, memory.group[group], slots, out)
                work += entries(bag, slots | cursor.slots) * (1 + popcount(slots & cursor.slots))
            else:
                _copy(span(memory.group[group], 0, entries(bag, slots)), out)
            cursor.child, cursor.side = cursor.child + count, 1 - cursor.side
            cursor.slots |= slots
        else:
            cursor.offset += _forget(plan, memory, scratch, cursor.node, joined, cursor.slots)
            work += 30 + entries(bag, ~1)
            cursor.node, cursor.child, cursor.slots = cursor.node + 1, 0, 0
    return work


@helper
def _copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@helper
def _join_equals(
    plan: Plan, memory: _Memory, scratch: Scratch, bag: Bag, children: Array
) -> tuple[int, int]:
    """Join the first children with equal slots in their own small table, not in the bag's.

    Returns their number and the row of `memory.group` that has the result.
    """
    slots, count, side = plan.slots[children[0]], 0, 0
    size = entries(bag, slots)
    while count < len(children) and plan.slots[children[count]] == slots:
        if count * size > _ENTRIES_PER_SLICE // 8:
            break
        table = span(memory.tables, plan.table_at[children[count]], size)
        loaded = memory.child if count else memory.group[side]
        for index in range(size):
            loaded[index] = table[index] if table[index] < memory.infinite else INFINITE
        if count:
            join(bag, scratch, memory.group[side], slots, loaded, slots, memory.group[1 - side])
            side = 1 - side
        count += 1
    return count, side


@helper
def _forget(
    plan: Plan, memory: _Memory, scratch: Scratch, node: int, joined: Array, slots: int
) -> int:
    """Write the node's table from the join of its children, and return its minimum."""
    bag = bag_of(plan, node)
    size = _map_scope(plan, scratch, node, slots)
    left_out, taken, covered = scratch.maps[0], scratch.maps[1], scratch.maps[2]
    costs, floor = memory.child, INFINITE
    for index in range(size):
        cost = INFINITE
        if left_out[index] < _OUTSIDE:
            cost = joined[left_out[index] + (bag.demands & 1 if not covered[index] else 0)]
        if bag.candidates & 1 and taken[index] < _OUTSIDE:
            cost = min(cost, joined[taken[index] + radix(bag, 0) - 1] + plan.weights[node])
        costs[index], floor = cost, min(floor, cost)
    table = span(memory.tables, plan.table_at[node], size)
    for index in range(size):
        finite = costs[index] < INFINITE
        table[index] = min(costs[index] - floor, memory.infinite) if finite else memory.infinite
    return floor


@helper
def _map_scope(plan: Plan, scratch: Scratch, node: int, slots: int) -> int:
    """For each state of the scope: its index in the join with the node left out and with the node
    chosen, and how many chosen vertices cover the node."""
    bag, size, shifts = bag_of(plan, node), 1, scratch.shifts
    scratch.maps[0, 0] = scratch.maps[1, 0] = scratch.maps[2, 0] = 0
    for slot in range(1, bag.size):
        step, digits = stride(bag, slots, slot), radix(bag, slot)
        if bag.demands >> slot & 1:
            shifts[0, NEEDED], shifts[2, NEEDED] = step or _OUTSIDE, 0
            shifts[1, NEEDED] = 0 if plan.covers[node] >> slot & 1 else shifts[0, NEEDED]
        if bag.candidates >> slot & 1:
            shifts[0, digits - 1] = shifts[1, digits - 1] = step * (digits - 1)
            shifts[2, digits - 1] = plan.options[node] >> slot & 1
        size = widen(scratch.maps, size, shifts, digits)
    return size
