"""Where each node's table lies, and which bits of its index stand for what.

The first candidate of a scope is the top bit of the index.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.compiled.vectors import LANES
from pace.core.instance import Instance
from pace.structure.decomposition import Decomposition


class Plan(NamedTuple):
    scopes: Csr
    children: Csr
    demands: Csr  # node -> the demands whose first option it is
    needs: Array
    weights: Array
    child_bits: Array  # node -> the bits of its parent's index that its own index has
    demand_bits: Array  # demand -> the bits of its other options
    table_at: Array
    choices_at: Array


def make_plan(piece: Instance, tree: Decomposition, table_at: Array) -> Plan:
    size = piece.candidates
    options = Csr(piece.options.starts, csr.positions(tree.order, size)[piece.options.items])
    first = np.minimum.reduceat(options.items, options.starts[:-1])
    plan = Plan(
        scopes=tree.scopes,
        children=tree.children(),
        demands=csr.from_pairs(first, np.arange(piece.demands), size),
        needs=piece.all_needs,
        weights=piece.weights[tree.order],
        child_bits=np.zeros(size, np.int64),
        demand_bits=np.zeros(piece.demands, np.int64),
        table_at=table_at,
        choices_at=np.concatenate(([0], np.cumsum(count_vectors(tree)))),
    )
    _assign_bits(plan, options, np.zeros(size, np.int64))
    return plan


@kernel
def _assign_bits(plan: Plan, options: Csr, bit_of: Array) -> None:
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


def count_vectors(tree: Decomposition) -> Array:
    return np.int64(1) << np.maximum(tree.scopes.sizes() - 4, 0)


def place_tables(tree: Decomposition) -> tuple[Array, int]:
    """Where each table begins, and the entries that they need together."""
    table_at = np.zeros(len(tree.parent), np.int64)
    room = _stack_tables(
        tree.parent, LANES * count_vectors(tree), np.zeros_like(table_at), table_at
    )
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
