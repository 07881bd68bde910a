"""Rule 10, for unit weights: replace a leaf block by what it means for its cut vertex v.

The block is solved without v's candidate, in up to three variants:

    ALONE    cover the block's own demands
    HELPED   the same, except those that v covers
    HELPING  the same as ALONE, and v's demand too

If HELPED is cheaper than ALONE, v pays for itself, so take it. Otherwise v is of no use to the
block. The block then covers v's demand if that is free or nothing else can; if it costs extra,
any option outside does as well.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.instance import Instance, from_options
from pace.reduce.blocks import Blocks
from pace.reduce.workspace import Workspace, around, remove, take
from pace.structure.graphs import VertexGraph

ALONE, HELPED, HELPING = range(3)
UNSOLVED = 2**62  # the cost of a variant that has no solution or is not needed

_SHAPE = np.dtype([(name, np.int64) for name in ("cut", "cut_demand", "candidates", "demands")])


class Leaf(NamedTuple):
    """What is left of one block, with its own numbering. v's demand comes after the others."""

    demand_at: Array  # vertex -> its demand, or -1
    shape: Array
    members: Array  # candidate of the leaf -> candidate of the workspace
    local: Array  # the inverse
    options: Csr
    hosts: Array
    helped: Array  # demand -> whether v covers it
    costs: Array  # variant -> its optimum
    solutions: Array  # variant, candidate -> whether it is chosen


def new_leaf(instance: Instance, graph: VertexGraph) -> Leaf:
    candidates, demands = instance.candidates, instance.demands + 1
    return Leaf(
        demand_at=graph.demand_at,
        shape=np.zeros(1, _SHAPE),
        members=np.empty(candidates, np.int32),
        local=np.empty(candidates, np.int32),
        options=Csr(np.zeros(demands + 1, np.int32), np.empty(instance.arcs, np.int32)),
        hosts=np.empty(demands, np.int32),
        helped=np.zeros(demands, np.bool_),
        costs=np.zeros(3, np.int64),
        solutions=np.zeros((3, candidates), np.bool_),
    )


def variant_instance(leaf: Leaf, variant: int) -> Instance | None:
    """The variant as an instance, or None if it need not be solved."""
    _, _, candidates, demands = leaf.shape[0].tolist()
    picked = np.empty(demands + 1, np.int32)
    count = variant_demands(leaf, variant, picked)
    if count < 0:
        return None
    options = csr.select(leaf.options, picked[:count], np.arange(candidates))
    return from_options(options, candidates, leaf.hosts[picked[:count]])


@helper
def describe(space: Workspace, blocks: Blocks, block: int, leaf: Leaf) -> None:
    """Copy a block whose sub-blocks are gone. The rows of v, which may be a hub, are not read."""
    shape, (starts, items) = leaf.shape[0], leaf.options
    shape.cut = blocks.cut[block]
    shape.cut_demand = _live_demand(space, leaf, shape.cut)
    shape.candidates = shape.demands = end = 0
    for vertex in row(blocks.inner, block):
        if vertex < space.candidates and space.alive[vertex]:
            leaf.members[shape.candidates], leaf.local[vertex] = vertex, shape.candidates
            shape.candidates += 1
    for vertex in row(blocks.inner, block):
        demand = _live_demand(space, leaf, vertex)
        if demand < 0:
            continue
        leaf.helped[shape.demands], leaf.hosts[shape.demands] = False, -1
        for option in around(space, demand):
            if option == shape.cut:
                leaf.helped[shape.demands] = True
            else:
                items[end], end = leaf.local[option], end + 1
            if option == vertex:
                leaf.hosts[shape.demands] = leaf.local[option]
        shape.demands += 1
        starts[shape.demands] = end
    for index in range(shape.candidates):
        for demand in around(space, leaf.members[index]):
            if demand == shape.cut_demand:
                items[end], end = index, end + 1
    starts[shape.demands + 1], leaf.hosts[shape.demands] = end, -1
    leaf.costs[:] = UNSOLVED


@inline
def _live_demand(space: Workspace, leaf: Leaf, vertex: int) -> int:
    node = space.candidates + leaf.demand_at[vertex]
    return node if leaf.demand_at[vertex] >= 0 and space.alive[node] else -1


@kernel
def variant_demands(leaf: Leaf, variant: int, picked: Array) -> int:
    """List a variant's demands and return their number, or -1 if it need not be solved."""
    demands, count = leaf.shape[0].demands, 0
    if variant == HELPING and leaf.costs[HELPED] < leaf.costs[ALONE]:
        return -1
    for demand in range(demands + (variant == HELPING)):
        if variant != HELPED or not leaf.helped[demand]:
            if not row_size(leaf.options, demand):
                return -1
            picked[count], count = demand, count + 1
    return -1 if variant == HELPED and count == demands else count


@kernel
def settle(space: Workspace, leaf: Leaf) -> None:
    """Keep the best variant's solution, and delete the block."""
    shape, costs, variant = leaf.shape[0], leaf.costs, ALONE
    if costs[HELPED] < costs[ALONE]:
        variant = HELPED
        take(space, shape.cut)
    elif costs[HELPING] != UNSOLVED:
        only_inside = space.size[shape.cut_demand] == row_size(leaf.options, shape.demands)
        if only_inside or costs[HELPING] == costs[ALONE]:
            variant = HELPING
    for index in range(shape.candidates):
        if leaf.solutions[variant, index]:
            take(space, leaf.members[index])
        else:
            remove(space, leaf.members[index])
