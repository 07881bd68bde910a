"""Applies rule 10 (cut vertices) to all leaf blocks in one pass, from the leaves inwards.

Small blocks are solved without leaving compiled code, so a long chain of them takes linear time.
"""

from collections.abc import Callable

import numpy as np

from pace.compiled.bits import EMPTY, bit
from pace.compiled.csr import row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, kernel
from pace.core.budget import Budget
from pace.core.instance import Instance
from pace.engines import tiny
from pace.reduce.blocks import Blocks, find_blocks
from pace.reduce.journal import FRAME, has_room
from pace.reduce.leaf import (
    Leaf,
    describe,
    has_needs,
    new_leaf,
    settle,
    variant_demands,
    variant_instance,
)
from pace.reduce.trail import Step
from pace.reduce.workspace import Workspace, close_workspace, open_workspace
from pace.structure.graphs import vertex_graph

_BLOCKS_PER_SLICE = 2000


def peel_blocks(
    instance: Instance, solve: Callable[[Instance], Array | None], budget: Budget, share: float
) -> tuple[Instance, Step] | None:
    """Remove the leaf blocks with at most this share of their component's vertices.

    `solve` returns an optimum, or None to leave that block in place. The result is None if there
    was nothing to remove.
    """
    graph = vertex_graph(instance)
    blocks = find_blocks(graph.neighbours)
    small = blocks.inner.sizes() + 1 <= share * blocks.component
    if not small.any():
        return None
    space, leaf, scratch = open_workspace(instance), new_leaf(instance, graph), tiny.new_scratch()
    pinned = np.zeros(graph.neighbours.height, np.bool_)  # a block that stays hangs from these
    picked = np.empty(tiny.MAX_DEMANDS, np.int32)
    block = 0
    while block < len(small) and not budget.expired:
        end = min(block + _BLOCKS_PER_SLICE, len(small))
        block = _peel_tiny(space, blocks, small, pinned, leaf, scratch, picked, block, end)
        if block < end:
            if _solve_variants(leaf, solve):
                settle(space, leaf)
            else:
                pinned[blocks.cut[block]] = True
            block += 1
    return None if space.alive.all() else close_workspace(space)


def _solve_variants(leaf: Leaf, solve: Callable[[Instance], Array | None]) -> bool:
    for variant in range(3):
        if (piece := variant_instance(leaf, variant)) is not None:
            if (chosen := solve(piece)) is None:
                return False
            leaf.costs[variant] = piece.cost(chosen)
            leaf.solutions[variant, : piece.candidates] = False
            leaf.solutions[variant, chosen] = True
    return True


@kernel
def _peel_tiny(
    space: Workspace,
    blocks: Blocks,
    small: Array,
    pinned: Array,
    leaf: Leaf,
    scratch: tiny.Scratch,
    picked: Array,
    first: int,
    end: int,
) -> int:
    """Peel a range of blocks. Stops at one that is not tiny, and leaves it in `leaf`."""
    for block in range(first, end):
        removable = small[block]
        for vertex in row(blocks.inner, block):
            removable &= not pinned[vertex]
        if not removable or has_needs(space, blocks, block, leaf):
            pinned[blocks.cut[block]] = True
            continue
        describe(space, blocks, block, leaf)
        if not has_room(space.journal, 2 * leaf.shape[0].candidates + 2 + FRAME):
            pinned[blocks.cut[block]] = True
            continue
        if not _solve_tiny_variants(leaf, scratch, picked):
            return block
        settle(space, leaf)
    return end


@helper
def _solve_tiny_variants(leaf: Leaf, scratch: tiny.Scratch, picked: Array) -> bool:
    shape = leaf.shape[0]
    if shape.candidates > tiny.MAX_CANDIDATES or shape.demands >= tiny.MAX_DEMANDS:
        return False
    for variant in range(3):
        count = variant_demands(leaf, variant, picked)
        if count < 0:
            continue
        for index in range(count):
            scratch.demands[index] = EMPTY
            for option in row(leaf.options, picked[index]):
                scratch.demands[index] |= bit(option)
        cost, chosen = tiny.solve(scratch, count, span(leaf.weights, 0, shape.candidates))
        if cost == tiny.GAVE_UP:
            return False
        leaf.costs[variant] = cost
        for candidate in range(shape.candidates):
            leaf.solutions[variant, candidate] = chosen & bit(candidate) != 0
    return True
