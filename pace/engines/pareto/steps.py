"""The program as a binary tree of steps, each of which makes a table from two others.

Table v is node v's *moves*: it is chosen, or covered from below, or covered by a vertex that it
requires. The next table has the empty solution, and the rest are made by the steps, in their order.
A node's children are joined, and a last step with its moves forgets it.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import EMPTY, bit
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, inline, kernel
from pace.core.instance import Instance
from pace.engines.pareto.states import ALL_OPEN, merged, open_bit, required_bit
from pace.structure.decomposition import Decomposition
from pace.structure.graphs import VertexGraph


class Steps(NamedTuple):
    scopes: Csr
    colours: Array  # node -> one that no node of its scope has
    left: Array  # table -> those that it is made from
    right: Array
    nodes: Array  # table -> the node whose bag holds its vertices
    moves: Csr  # node -> its states, of which the last is the chosen one


def make_steps(piece: Instance, graph: VertexGraph, tree: Decomposition) -> Steps:
    """A demand without a host may be chosen itself, as a stand-in for any of its options."""
    size, node_of = len(tree.order), csr.positions(tree.order, len(tree.order))
    tails, heads = node_of[piece.options.items], node_of[graph.vertex_of[piece.options.owners()]]
    covers = csr.from_pairs(tails[tails < heads], heads[tails < heads], size)
    options = csr.from_pairs(heads[heads < tails], tails[heads < tails], size)
    by_width = np.argsort(tree.scopes.sizes(), kind="stable")
    children = csr.from_pairs(tree.parent[by_width] % (size + 1), by_width, size + 1)
    tables = 2 * size + 1 + int(np.maximum(children.sizes() - 1, 0).sum())
    left, right, nodes = np.zeros((3, tables), np.int32)
    starts = csr.starts_of(options.sizes() + 2)
    moves = Csr(starts, np.empty(starts[-1], np.uint64))
    steps = Steps(tree.scopes, np.empty(size, np.int32), left, right, nodes, moves)
    _list_moves(steps, covers, options, graph.demand_at[tree.order] >= 0)
    _link(steps, children, np.empty(size, np.int32))
    return steps


@inline
def forgotten_colour(steps: Steps, table: int) -> int:
    """That of the node which the table's step forgets, or -1 for a join."""
    return int(steps.colours[steps.right[table]]) if steps.right[table] < len(steps.colours) else -1


@kernel
def _list_moves(steps: Steps, covers: Csr, options: Csr, is_demand: Array) -> None:
    colours = steps.colours
    for node in range(len(colours) - 1, -1, -1):
        used, moves = EMPTY, row(steps.moves, node)
        for other in row(steps.scopes, node):
            used |= bit(colours[other])
        colours[node] = own = lowest(~used)
        covered = ALL_OPEN & ~open_bit(own)
        moves[0], moves[-1] = ALL_OPEN if is_demand[node] else covered, ALL_OPEN | required_bit(own)
        for place, other in enumerate(row(options, node)):
            moves[1 + place] = merged(covered, ALL_OPEN | required_bit(colours[other]))
        for other in row(covers, node):
            moves[-1] &= ~open_bit(colours[other])


@kernel
def _link(steps: Steps, children: Csr, finished: Array) -> None:
    """The narrowest children are joined first. The last row has the roots."""
    size = empty = table = len(finished)
    for node in range(size + 1):
        so_far = empty
        for child in row(children, node):
            if so_far == empty:
                so_far = finished[child]
                continue
            table += 1
            steps.left[table], steps.right[table] = finished[child], so_far
            steps.nodes[table], so_far = min(node, size - 1), table
        if node < size:
            steps.nodes[node] = node
            finished[node] = table = table + 1
            steps.left[table], steps.right[table], steps.nodes[table] = so_far, node, node
