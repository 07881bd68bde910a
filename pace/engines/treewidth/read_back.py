"""The pass from the root down, which finds the set behind the optimum.

Only the nodes' tables were kept, not the joins. With the chosen vertices of a bag known, what is
left of a join is to share the few NEEDED demands out among the children.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import next_subset
from pace.compiled.csr import row
from pace.compiled.intrinsics import popcount
from pace.compiled.jit import Array, helper, inline, kernel
from pace.engines.treewidth.plan import Plan, bag_of
from pace.engines.treewidth.tables import INFINITE, Bag, radix


class _Sharing(NamedTuple):
    cost: Array  # set of slots -> the cheapest way to cover it with the children so far
    server: Array  # set of slots, slot -> the child that covers the slot in that way
    offer: Array  # set of slots -> the current child's cost
    needed: Array  # node -> the slots of its own bag that its subtree must cover
    chosen: Array


def read_back(plan: Plan, tables: Array, infinite: int, width: int) -> Array:
    """A mask of the chosen nodes."""
    size, sets = len(plan.weights), 2 << width
    sharing = _Sharing(
        cost=np.empty(sets, np.int64),
        server=np.empty((sets, width + 1), np.int32),
        offer=np.empty(sets, np.int64),
        needed=np.zeros(size, np.int64),
        chosen=np.zeros(size, np.bool_),
    )
    _descend(plan, tables, infinite, sharing)
    return sharing.chosen


@kernel
def _descend(plan: Plan, tables: Array, infinite: int, sharing: _Sharing) -> None:
    for node in range(len(plan.weights) - 1, -1, -1):
        bag, chosen, needed = bag_of(plan, node), 0, sharing.needed[node]
        for index, other in enumerate(row(plan.scopes, node)):
            chosen |= sharing.chosen[other] * (2 << index)
        cost = INFINITE
        if bag.candidates & 1:
            rest = needed & ~plan.covers[node]
            cost = plan.weights[node] + _share(
                plan, tables, infinite, sharing, node, chosen | 1, rest
            )
        needed |= 0 if chosen & plan.options[node] else bag.demands & 1
        if cost < _share(plan, tables, infinite, sharing, node, chosen, needed):
            sharing.chosen[node], needed = True, sharing.needed[node] & ~plan.covers[node]
            _share(plan, tables, infinite, sharing, node, chosen | 1, needed)
        for slot in range(bag.size):
            if needed >> slot & 1:
                child = sharing.server[needed, slot]
                sharing.needed[child] |= 2 << popcount(plan.slots[child] & ((1 << slot) - 1))


@helper
def _share(
    plan: Plan, tables: Array, infinite: int, sharing: _Sharing, node: int, chosen: int, needed: int
) -> int:
    """The least cost at which the node's children cover the needed slots."""
    bag, subset = bag_of(plan, node), needed
    while subset >= 0:
        sharing.cost[subset] = INFINITE if subset else 0
        subset = next_subset(subset, needed)
    for child in row(plan.children, node):
        slots = plan.slots[child]
        subset = needed & slots
        while subset >= 0:
            entry = tables[plan.table_at[child] + _index(bag, slots, chosen, subset)]
            sharing.offer[subset] = entry if entry < infinite else INFINITE
            subset = next_subset(subset, needed & slots)
        subset = needed
        while subset >= 0:  # descending, so the smaller sets still lack this child
            _add_child(sharing, bag, child, subset, subset & slots)
            subset = next_subset(subset, needed)
    return sharing.cost[needed]


@inline
def _add_child(sharing: _Sharing, bag: Bag, child: int, subset: int, within_reach: int) -> None:
    best, best_part, part = INFINITE, 0, within_reach
    while part >= 0:
        if sharing.cost[subset ^ part] + sharing.offer[part] < best:
            best, best_part = sharing.cost[subset ^ part] + sharing.offer[part], part
        part = next_subset(part, within_reach)
    sharing.cost[subset] = best
    for slot in range(bag.size):
        earlier = sharing.server[subset ^ best_part, slot]
        sharing.server[subset, slot] = child if best_part >> slot & 1 else earlier


@inline
def _index(bag: Bag, slots: int, chosen: int, needed: int) -> int:
    index = 0
    for slot in range(bag.size - 1, -1, -1):
        if slots >> slot & 1:
            digits = radix(bag, slot)
            index = index * digits + (digits - 1 if chosen >> slot & 1 else needed >> slot & 1)
    return index
