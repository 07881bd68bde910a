"""What the three-state program needs to know about each node of the decomposition."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, inline, kernel
from pace.core.instance import Instance
from pace.engines.treewidth.tables import Bag, entries
from pace.structure.decomposition import Decomposition
from pace.structure.graphs import VertexGraph


class Plan(NamedTuple):
    """Slot 0 of a node's bag is the node, and the others are its scope. Sets of slots are words."""

    scopes: Csr
    children: Csr  # those with equal slots are neighbours
    slots: Array  # node -> the slots of its parent's bag that its table has
    weights: Array
    candidates: Array
    demands: Array
    covers: Array  # node -> the slots that it covers
    options: Array  # node -> the slots that cover it
    table_at: Array


def make_plan(piece: Instance, graph: VertexGraph, tree: Decomposition) -> Plan:
    size, slots = len(tree.order), tree.shared_slots()
    below = np.flatnonzero(tree.parent >= 0)
    below = below[np.argsort(slots[below], kind="stable")]
    children = csr.from_pairs(tree.parent[below], below, size)
    weights = np.append(piece.weights, np.zeros(size - piece.candidates, np.int64))[tree.order]
    candidates, demands, covers, options = np.zeros((4, size), np.int64)
    roles = candidates, demands, covers, options
    plan = Plan(tree.scopes, children, slots, weights, *roles, np.zeros(size + 1, np.int64))
    node_of = csr.positions(tree.order, size)
    tails, heads = node_of[piece.options.items], node_of[graph.vertex_of[piece.options.owners()]]
    is_candidate, is_demand = tree.order < piece.candidates, graph.demand_at[tree.order] >= 0
    _describe_bags(plan, is_candidate, is_demand)
    _describe_arcs(plan, tails, heads)
    return plan


@inline
def bag_of(plan: Plan, node: int) -> Bag:
    return Bag(len(row(plan.scopes, node)) + 1, plan.candidates[node], plan.demands[node])


@kernel
def _describe_bags(plan: Plan, is_candidate: Array, is_demand: Array) -> None:
    for node in range(len(plan.weights)):
        plan.candidates[node], plan.demands[node] = is_candidate[node], is_demand[node]
        for index, other in enumerate(row(plan.scopes, node)):
            plan.candidates[node] |= is_candidate[other] * (2 << index)
            plan.demands[node] |= is_demand[other] * (2 << index)
        plan.table_at[node + 1] = plan.table_at[node] + entries(bag_of(plan, node), ~1)


@kernel
def _describe_arcs(plan: Plan, tails: Array, heads: Array) -> None:
    for arc, tail in enumerate(tails):
        early, late = min(tail, heads[arc]), max(tail, heads[arc])
        slots = plan.covers if early == tail else plan.options
        for index, other in enumerate(row(plan.scopes, early)):
            if other == late:
                slots[early] |= 2 << index
