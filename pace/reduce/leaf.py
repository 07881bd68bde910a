"""Rule 10: replace a leaf block by what it means for its cut vertex v.

The block is solved without v's candidate, in up to three variants:

    ALONE    cover the block's own demands
    HELPED   the same, except those that v covers
    HELPING  the same as ALONE, and v's demand too

ALONE is paid. v becomes lighter by ALONE - HELPED, and is taken if nothing is left of its weight.
v's demand gets an option of weight HELPING - ALONE, the block's *proxy*. With unit weights no proxy
is needed: the block covers v's demand if that is free or nothing else can, and otherwise any option
outside does as well.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.instance import Instance, from_options
from pace.reduce.blocks import Blocks
from pace.reduce.journal import ALONE, BLOCK, HELPED, HELPING, new_entry
from pace.reduce.workspace import Workspace, around, remove, take
from pace.structure.graphs import VertexGraph

UNSOLVED = 2**62  # the cost of a variant that has no solution or is not needed

_SHAPE = np.dtype(
    [(name, np.int64) for name in ("cut", "cut_demand", "cut_weight", "candidates", "demands")]
)


class Leaf(NamedTuple):
    """What is left of one block, with its own numbering. v's demand comes after the others."""

    demand_at: Array  # vertex -> its demand, or -1
    proxy: Array  # vertex -> the proxy that its blocks have left, or -1
    weighted: bool
    shape: Array
    members: Array  # candidate of the leaf -> candidate of the workspace
    local: Array  # the inverse
    weights: Array
    options: Csr
    hosts: Array
    helped: Array  # demand -> whether v covers it
    costs: Array  # variant -> its optimum
    solutions: Array  # variant, candidate -> whether it is chosen


def new_leaf(instance: Instance, graph: VertexGraph) -> Leaf:
    candidates, demands = instance.candidates, instance.demands + 1
    return Leaf(
        demand_at=graph.demand_at,
        proxy=np.full(graph.neighbours.height, -1, np.int32),
        weighted=not instance.unweighted,
        shape=np.zeros(1, _SHAPE),
        members=np.empty(candidates, np.int32),
        local=np.empty(candidates, np.int32),
        weights=np.empty(candidates, np.int64),
        options=Csr(np.zeros(demands + 1, np.int32), np.empty(instance.arcs, np.int32)),
        hosts=np.empty(demands, np.int32),
        helped=np.zeros(demands, np.bool_),
        costs=np.zeros(3, np.int64),
        solutions=np.zeros((3, candidates), np.bool_),
    )


def variant_instance(leaf: Leaf, variant: int) -> Instance | None:
    """The variant as an instance, or None if it need not be solved."""
    *_, candidates, demands = leaf.shape[0].tolist()
    picked = np.empty(demands + 1, np.int32)
    count = variant_demands(leaf, variant, picked)
    if count < 0:
        return None
    options = csr.select(leaf.options, picked[:count], np.arange(candidates))
    return from_options(
        options, candidates, leaf.hosts[picked[:count]], leaf.weights[:candidates].copy()
    )


@helper
def has_needs(space: Workspace, blocks: Blocks, block: int, leaf: Leaf) -> bool:
    """Whether one of the block's demands, or v's, needs several picks. Then the rule is wrong."""
    demand = _live_demand(space, leaf, blocks.cut[block])
    found = demand >= 0 and space.need[demand] > 1
    for vertex in row(blocks.inner, block):
        demand = _live_demand(space, leaf, vertex)
        found |= demand >= 0 and space.need[demand] > 1
    return found


@helper
def describe(space: Workspace, blocks: Blocks, block: int, leaf: Leaf) -> None:
    """Copy a block whose sub-blocks are gone. The rows of v, which may be a hub, are not read."""
    shape, (starts, items) = leaf.shape[0], leaf.options
    shape.cut = blocks.cut[block]
    shape.cut_demand = _live_demand(space, leaf, shape.cut)
    shape.cut_weight = space.weights[shape.cut] if shape.cut < space.candidates else 0
    shape.candidates = shape.demands = end = 0
    for vertex in row(blocks.inner, block):
        for member in (vertex, leaf.proxy[vertex]):
            if 0 <= member < space.candidates and space.alive[member]:
                leaf.members[shape.candidates], leaf.local[member] = member, shape.candidates
                leaf.weights[shape.candidates] = space.weights[member]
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
    saving = leaf.costs[ALONE] - leaf.costs[HELPED]
    if variant == HELPING and saving > 0 and saving >= leaf.shape[0].cut_weight:
        return -1
    for demand in range(demands + (variant == HELPING)):
        if variant != HELPED or not leaf.helped[demand]:
            if not row_size(leaf.options, demand):
                return -1
            picked[count], count = demand, count + 1
    return -1 if variant == HELPED and count == demands else count


@kernel
def settle(space: Workspace, leaf: Leaf) -> None:
    """Delete the block, and keep the solutions that may still be needed."""
    shape, costs = leaf.shape[0], leaf.costs
    saving = max(costs[ALONE] - costs[HELPED], 0)
    if saving and saving >= shape.cut_weight:
        take(space, shape.cut)
        _fix(space, leaf, HELPED)
        return
    surcharge, needs_proxy = costs[HELPING] - costs[ALONE], False
    helps = costs[HELPING] != UNSOLVED and surcharge == 0
    if costs[HELPING] != UNSOLVED and surcharge:
        helps = space.size[shape.cut_demand] == row_size(leaf.options, shape.demands)
        rival = leaf.proxy[shape.cut]
        is_beaten = rival >= 0 and space.alive[rival] and space.weights[rival] <= surcharge
        needs_proxy = leaf.weighted and not (helps or is_beaten)
    if saving or needs_proxy:
        _defer(space, leaf, saving, needs_proxy, helps)
    else:
        _fix(space, leaf, HELPING if helps else ALONE)


@helper
def _fix(space: Workspace, leaf: Leaf, variant: int) -> None:
    for index in range(leaf.shape[0].candidates):
        if leaf.solutions[variant, index]:
            take(space, leaf.members[index])
        else:
            remove(space, leaf.members[index])


@helper
def _defer(space: Workspace, leaf: Leaf, saving: int, needs_proxy: bool, helps: bool) -> None:
    """The variant depends on the rest of the solution. A block that `helps` does so for free."""
    shape, solutions = leaf.shape[0], leaf.solutions
    proxy = leaf.members[row(leaf.options, shape.demands)[0]] if needs_proxy else -1
    fields = new_entry(space.journal, BLOCK, 2 + 2 * shape.candidates)
    fields[0], fields[1] = shape.cut if saving else -1, proxy
    for index, member in enumerate(leaf.members[: shape.candidates]):
        alone = solutions[HELPING if helps else ALONE, index]
        fields[2 + 2 * index] = member
        fields[3 + 2 * index] = (
            alone << ALONE
            | solutions[HELPED, index] << HELPED
            | solutions[HELPING, index] << HELPING
        )
        for place in range(space.size[member] - 1, -1, -1):
            demand = around(space, member)[place]
            if helps or demand != shape.cut_demand:
                remove(space, demand)
        if member != proxy:
            remove(space, member)
    space.tally[0].offset += leaf.costs[ALONE]
    if saving:
        space.weights[shape.cut] -= saving
    if needs_proxy:
        space.weights[proxy] = leaf.costs[HELPING] - leaf.costs[ALONE]
        rival = leaf.proxy[shape.cut]
        if rival >= 0 and space.alive[rival]:
            remove(space, rival)
        leaf.proxy[shape.cut] = proxy
