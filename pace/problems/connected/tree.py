"""Connected domination in one Lagrangian tree, which takes its connectivity rows node by node.

The demands are those of total domination: in a connected set, each vertex has a chosen neighbour.
At a node, the picks fall into connected *groups*. Unless a group dominates all, a solution leads
out of it, through a neighbour that is adjacent to a vertex beyond. Those neighbours are a row.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row, row_size
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.lanes import WIDTH
from pace.core.bounds import Bounds
from pace.engines.lagrange import Root, nodes
from pace.engines.lagrange.local_rows import LocalRows, add_option, add_row, clear_rows
from pace.engines.lagrange.state import TAKEN, State, pop
from pace.engines.lagrange.tree import Tree
from pace.problems.connected.part import Part

_ALL_LANES = 2**WIDTH - 1
_ARCS_PER_WORK = 6


class _Groups(NamedTuple):
    graph: Csr
    vertices: Array  # candidate -> vertex
    candidates: Array  # vertex -> candidate, or -1
    included: Array  # vertex -> _ALL_LANES or 0
    picked: Array  # vertex -> a bit for each lane
    grouped: Array  # the same, once its group is known
    near: Array  # vertex -> the stamp of the last group that it was in or beside
    stamp: Array
    queue: Array  # a group from the front, and its neighbours from the back
    leaders: Array  # row -> the first vertex of its group
    multipliers: Array  # vertex -> the last multiplier of a group that it led


class ConnectedTree(Tree):
    """The root's candidates are the vertices. The included ones count as picks everywhere."""

    def __init__(self, part: Part, root: Root, bounds: Bounds, allowed: Array) -> None:
        graph, size = part.graph, part.graph.height
        room = WIDTH * size // 2 + WIDTH, WIDTH * len(graph.items)
        super().__init__(root, bounds, allowed & part.free, room)
        self._groups = _Groups(
            graph,
            csr.int32(self.kept),
            csr.positions(self.kept, size),
            part.included.astype(np.uint8) * np.uint8(_ALL_LANES),
            picked=np.zeros(size, np.uint8),
            grouped=np.zeros(size, np.uint8),
            near=np.zeros(size, np.int64),
            stamp=np.zeros(1, np.int64),
            queue=np.zeros(size, np.int32),
            leaders=np.zeros(room[0], np.int32),
            multipliers=np.zeros(size, np.float32),
        )

    def _work(self, quota: int) -> None:
        _advance(self._state, self._groups, quota)


@kernel
def _advance(state: State, groups: _Groups, quota: int) -> None:
    local = state.round.local
    while nodes.can_go_on(state, quota):
        count = pop(state)
        _note_picks(state, groups)
        state.tally[0].work += _list_rows(groups, local) // _ARCS_PER_WORK
        nodes.work_on(state, count)
        for index in range(local.counts[0].rows):
            groups.multipliers[groups.leaders[index]] = local.multipliers[index]


@helper
def _note_picks(state: State, groups: _Groups) -> None:
    for vertex, lanes in enumerate(groups.included):
        groups.picked[vertex], groups.grouped[vertex] = lanes, 0
    for lane, slot in enumerate(state.round.slots):
        for candidate, value in enumerate(state.pool.values[slot]):
            if value == TAKEN:
                groups.picked[groups.vertices[candidate]] |= 1 << lane


@helper
def _list_rows(groups: _Groups, local: LocalRows) -> int:
    """Lanes that have the same group share its row. Returns the arcs visited."""
    clear_rows(local)
    arcs = WIDTH * len(groups.picked)
    for leader in range(len(groups.picked)):
        while groups.picked[leader] != groups.grouped[leader]:
            size, border, lanes = _explore(groups, leader)
            for member in groups.queue[:size]:
                groups.grouped[member] |= lanes
                arcs += 2 * row_size(groups.graph, member)
            if border > size > 1:  # a lone pick has its row among the demands
                groups.leaders[local.counts[0].rows] = leader
                add_row(local, lanes, groups.multipliers[leader])
                for other in groups.queue[border:]:
                    if groups.candidates[other] >= 0 and _leads_out(groups, other):
                        add_option(local, groups.candidates[other])
    return arcs


@inline
def _explore(groups: _Groups, leader: int) -> tuple[int, int, int]:
    """Queue the leader's group in the first lane that still lacks it, and its neighbours.

    Returns where the group ends, where the neighbours begin, and the lanes that have this group.
    """
    lanes = np.int64(groups.picked[leader] ^ groups.grouped[leader])
    queue, lane, head, size, border = groups.queue, lowest(lanes), 0, 1, len(groups.queue)
    groups.stamp[0] += 1
    queue[0], groups.near[leader] = leader, groups.stamp[0]
    while head < size:
        for other in row(groups.graph, queue[head]):
            if groups.near[other] != groups.stamp[0]:
                groups.near[other] = groups.stamp[0]
                if groups.picked[other] >> lane & 1:
                    queue[size], size, lanes = other, size + 1, lanes & groups.picked[other]
                else:
                    border, lanes = border - 1, lanes & ~np.int64(groups.picked[other])
                    queue[border] = other
        head += 1
    return size, border, int(lanes)


@inline
def _leads_out(groups: _Groups, vertex: int) -> bool:
    for other in row(groups.graph, vertex):
        if groups.near[other] != groups.stamp[0]:
            return True
    return False
