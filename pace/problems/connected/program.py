"""The connectivity dynamic program of Sou and Lu (2016), on a tree decomposition.

They use a sphere-cut decomposition of a planar graph; this form is exact on any connected graph.
A state is which vertices of a node's scope are chosen, and which of them the subtree connects.
For each choice a node keeps a Pareto *front*: the partitions that no coarser one matches in cost.

For connected domination only edges with two chosen ends connect, and a state also has which of
the other vertices are dominated. The last node must be included: all parts lead to it.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row, row_size
from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.budget import Budget
from pace.problems.connected.part import Part
from pace.problems.connected.partitions import SINGLETONS, includes, leader, united, without_first
from pace.structure.decomposition import Decomposition

MAX_WIDTH = 8  # of the decomposition
_BELL = 21_147  # the partitions of a bag of 9, and so the longest front
_CHOICES_PER_SLICE = 4096
_SECONDS_PER_STATE = 4e-8

# An entry is made of two earlier ones. A part p below -1 stands for choosing node -2 - p.
_NOTHING = -1
_ENTRY = np.dtype(
    [
        ("partition", np.int64),
        ("cost", np.int64),
        ("dominated", np.int32),
        ("left", np.int32),
        ("right", np.int32),
    ],
    align=True,
)


class _Plan(NamedTuple):
    scopes: Csr
    children: Csr
    slots: Array  # node -> the slots of its parent's bag that its scope takes up
    edges: Array  # node -> the slots of its own bag that it is adjacent to
    allowed: Array
    included: Array
    weights: Array
    first_front: Array  # node -> the index of its front for choosing nothing
    strict: bool  # whether an edge needs both ends


class _Store(NamedTuple):
    entries: Array
    fronts: Array  # front -> its first entry and its length
    draft: Array  # two fronts in the making: a join's, and the node's own
    cursor: Array  # the next node, the next choice, and the entries in use


def effort(tree: Decomposition, strict: bool) -> float:
    states = (4.0 + strict) ** tree.scopes.sizes()
    return _SECONDS_PER_STATE * float(states @ (1.0 + tree.children().sizes()))


def solve(part: Part, tree: Decomposition, strict: bool, budget: Budget) -> Array | None:
    """An optimal set as a mask, all vertices if there is none, or None if a limit was hit."""
    size, ordered = part.graph.height, part.on(tree.order)
    first_front = np.append(0, np.cumsum(np.int64(1) << tree.scopes.sizes()))
    plan = _Plan(
        tree.scopes,
        tree.children(),
        tree.shared_slots(),
        np.zeros(size, np.int64),
        ordered.allowed,
        ordered.included,
        ordered.weights,
        first_front,
        strict,
    )
    _find_edges(plan, ordered.graph)
    fronts, draft = np.zeros((first_front[-1], 2), np.int32), np.empty((2, _BELL), _ENTRY)
    store = _Store(np.empty(4 * len(fronts), _ENTRY), fronts, draft, np.zeros(3, np.int64))
    while store.cursor[0] < size:
        if budget.expired:
            return None
        if not _advance(plan, store, _CHOICES_PER_SLICE):
            if 3 * store.entries.nbytes > budget.memory:
                return None
            store = store._replace(entries=np.concatenate((store.entries, store.entries)))
    chosen = np.zeros(size, np.bool_)
    if not fronts[-1, 1]:
        return ~chosen
    _read_back(store.entries, fronts[-1, 0], np.empty(3 * size + 2, np.int32), chosen)
    return chosen[np.argsort(tree.order)]


@kernel
def _find_edges(plan: _Plan, graph: Csr) -> None:
    for node in range(len(plan.edges)):
        for other in row(graph, node):
            for index, member in enumerate(row(plan.scopes, node)):
                plan.edges[node] |= (member == other) * (2 << index)


@kernel
def _advance(plan: _Plan, store: _Store, choices: int) -> bool:
    """Fill some fronts. False means that the entries need more room."""
    cursor = store.cursor
    for _ in range(choices):
        node, choice, used, length = cursor[0], cursor[1], cursor[2], 0
        if node == len(plan.edges):
            break
        for taken in range(int(plan.included[node]), 1 + plan.allowed[node]):
            first, count = _join_children(plan, store, node, 2 * choice + taken)
            if count < 0:
                cursor[2] = used
                return False
            joined = span(store.entries, first, count)
            leaf = plan.strict and not taken
            length = _forget(joined, row_size(plan.scopes, node), leaf, store.draft[1], length)
        front = store.fronts[plan.first_front[node] + choice]
        front[0], front[1] = _keep(store, 1, length)
        if front[1] < 0:
            cursor[2] = used
            return False
        cursor[1] = (choice + 1) % (plan.first_front[node + 1] - plan.first_front[node])
        cursor[0] += not cursor[1]
    return True


@helper
def _join_children(plan: _Plan, store: _Store, node: int, choice: int) -> tuple[int, int]:
    """The front of the node's whole bag for one choice, as a range of entries."""
    size, partition, taken = row_size(plan.scopes, node) + 1, SINGLETONS, choice & 1
    dominated = 0
    for slot in range(1, size):
        ends = (taken + (choice >> slot & 1)) * (plan.edges[node] >> slot & 1)
        if ends > plan.strict:
            partition = united(partition, size, 0, slot)
        elif ends:
            dominated |= 1 << slot * taken
    part = -2 - node if taken else _NOTHING
    cost = taken * plan.weights[node]
    alone = _offer(store.draft[0], 0, size, (partition, dominated, cost, part, _NOTHING))
    first, count = _keep(store, 0, alone)
    for child in row(plan.children, node):
        if count <= 0:
            break
        slots, length = plan.slots[child], 0
        start, extent = store.fronts[plan.first_front[child] + _projected(choice, slots)]
        for left in range(first, first + count):
            for right in range(start, start + extent):
                ours, theirs = store.entries[left], store.entries[right]
                partition = _merged(ours.partition, size, theirs.partition, slots)
                dominated = ours.dominated | _placed(theirs.dominated, slots)
                joined = partition, dominated, ours.cost + theirs.cost, left, right
                length = _offer(store.draft[0], length, size, joined)
        first, count = _keep(store, 0, length)
    return first, count


@inline
def _forget(entries: Array, scope: int, leaf: bool, front: Array, length: int) -> int:
    """Offer the entries without the node itself, unless that cuts it off. Returns the length."""
    for entry in entries:
        rest, joined = without_first(entry.partition, scope + 1)
        if entry.dominated & 1 if leaf else joined:
            shrunk = rest, entry.dominated >> 1, entry.cost, entry.left, entry.right
            length = _offer(front, length, scope, shrunk)
    return length


@inline
def _placed(of_child: int, slots: int) -> int:
    placed = 0
    while of_child:
        placed |= (of_child & 1) << lowest(slots)
        of_child, slots = of_child >> 1, slots & (slots - 1)
    return placed


@inline
def _projected(choice: int, slots: int) -> int:
    projected = index = 0
    while slots:
        projected |= (choice >> lowest(slots) & 1) << index
        slots, index = slots & (slots - 1), index + 1
    return projected


@inline
def _merged(partition: int, size: int, of_child: int, slots: int) -> int:
    places = index = 0  # the child's slots in the bag, four bits each
    while slots:
        places |= lowest(slots) << 4 * index
        partition = united(partition, size, lowest(slots), leader(places, leader(of_child, index)))
        slots, index = slots & (slots - 1), index + 1
    return partition


@inline
def _offer(front: Array, length: int, size: int, new: tuple[int, int, int, int, int]) -> int:
    """Add an entry unless one beats it, drop those that it beats, and return the new length."""
    partition, dominated, cost, left, right = new
    for entry in span(front, 0, length):
        cheaper = entry.cost <= cost and not dominated & ~entry.dominated
        if cheaper and includes(entry.partition, partition, size):
            return length
    kept = 0
    for index in range(length):
        entry = front[index]
        dearer = entry.cost >= cost and not entry.dominated & ~dominated
        if not (dearer and includes(partition, entry.partition, size)):
            front[kept], kept = entry, kept + 1
    entry = front[kept]
    entry.partition, entry.dominated, entry.cost = partition, dominated, cost
    entry.left, entry.right = left, right
    return kept + 1


@inline
def _keep(store: _Store, which: int, length: int) -> tuple[int, int]:
    """Store a draft. Returns where it begins, and its length or -1 if there is no room."""
    first = store.cursor[2]
    if first + length > len(store.entries):
        return first, -1
    for index in range(length):
        store.entries[first + index] = store.draft[which, index]
    store.cursor[2] += length
    return first, length


@kernel
def _read_back(entries: Array, root: int, stack: Array, chosen: Array) -> None:
    stack[0], depth = root, 1
    while depth:
        depth -= 1
        part = stack[depth]
        if part >= 0:
            stack[depth], stack[depth + 1] = entries[part].left, entries[part].right
            depth += 2
        elif part != _NOTHING:
            chosen[-2 - part] = True
