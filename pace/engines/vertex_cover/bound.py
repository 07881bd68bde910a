"""Shows that most vertices cannot give a large independent set, so that few need a branch.

An independent set has at most one vertex of each clique, so k cliques hold at most k. That bound
is weak on sparse graphs, and MaxSAT reasoning tightens it, as in Li, Jiang and Manya's MoMC. Read
each clique as a clause. If choosing one more vertex leads by unit propagation to a clique with
nothing left, the cliques involved and that vertex cannot all contribute: the vertex joins them
for free. They become a *group*, of which one member may stay empty, and are used again.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, bit, contains, discard, drop_lowest, insert
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, helper, inline

_MAX_GROUPS = 64  # a clique's groups are the bits of one word

_CLIQUE = np.dtype(
    [
        ("first", np.int32),  # in `members`
        ("end", np.int32),
        ("groups", np.uint64),
        ("seen", np.int64),
    ],
    align=True,
)
_COUNTS = np.dtype([(name, np.int64) for name in ("cliques", "groups", "stamp", "steps", "units")])


class Cliques(NamedTuple):
    neighbours: Array  # a bit matrix
    cliques: Array
    members: Array
    clique_of: Array
    ways: Array  # clique -> its members and groups
    ways_left: Array  # the same, during propagation
    covered: Array  # the vertices in the cliques, a bitset
    alive: Array  # those not yet ruled out
    joinable: Array
    ruled_out_by: Array  # vertex -> clique
    excused: Array  # group -> the clique that stays empty
    group_members: Array  # group -> its size, then its cliques
    queue: Array
    units: Array
    counts: Array


def new_cliques(neighbours: Array) -> Cliques:
    size, words = neighbours.shape
    return Cliques(
        neighbours=neighbours,
        cliques=np.zeros(size + 1, _CLIQUE),
        members=np.zeros(size + 1, np.uint32),
        clique_of=np.zeros(size, np.uint32),
        ways=np.zeros(size + 1, np.int16),
        ways_left=np.zeros(size + 1, np.int16),
        covered=np.zeros(words, np.uint64),
        alive=np.zeros(words, np.uint64),
        joinable=np.zeros(words, np.uint64),
        ruled_out_by=np.zeros(size, np.uint32),
        excused=np.zeros(_MAX_GROUPS, np.uint32),
        group_members=np.zeros((_MAX_GROUPS, size + 2), np.uint32),
        queue=np.zeros(size + 2, np.uint32),
        units=np.zeros(size + 2, np.uint32),
        counts=np.zeros(1, _COUNTS),
    )


@helper
def keep_branches(state: Cliques, vertices: Array, limit: int) -> None:
    """Remove from the bitset vertices that hold no independent set of more than `limit`."""
    counts = state.counts[0]
    counts.cliques = counts.groups = counts.units = 0
    state.covered[:] = EMPTY
    while counts.cliques < limit and _cover_with_clique(state, vertices):
        pass
    for word in range(len(vertices)):
        rest = vertices[word]
        while rest and counts.groups < _MAX_GROUPS:
            vertex, rest = 64 * word + lowest(rest), drop_lowest(rest)
            if _absorb(state, vertex):
                discard(vertices, vertex)


@inline
def _cover_with_clique(state: Cliques, vertices: Array) -> bool:
    """Move a greedy clique out of the bitset, unless it is empty."""
    counts, joinable, words = state.counts[0], state.joinable, len(vertices)
    first = end = state.cliques[counts.cliques - 1].end if counts.cliques else 0
    for word in range(words):
        joinable[word] = vertices[word]
    for word in range(words):
        while joinable[word]:
            vertex = 64 * word + lowest(joinable[word])
            state.members[end], state.clique_of[vertex] = vertex, counts.cliques
            end += 1
            vertices[word] ^= bit(vertex)
            state.covered[word] |= bit(vertex)
            for later in range(word, words):
                joinable[later] &= state.neighbours[vertex, later]
    if end == first:
        return False
    clique = state.cliques[counts.cliques]
    clique.first, clique.end, clique.groups = first, end, EMPTY
    state.ways[counts.cliques] = end - first
    if end - first == 1:
        state.units[counts.units] = counts.cliques
        counts.units += 1
    counts.cliques += 1
    counts.steps += 1
    return True


@inline
def _absorb(state: Cliques, vertex: int) -> bool:
    """Add the vertex as a clique of its own, if that provably does not raise the bound."""
    counts = state.counts[0]
    own = counts.cliques
    first = state.cliques[own - 1].end if own else 0
    clique = state.cliques[own]
    clique.first, clique.end, clique.groups = first, first + 1, EMPTY
    state.members[first], state.clique_of[vertex], state.ways[own] = vertex, own, 1
    insert(state.covered, vertex)
    conflict, used_groups = _propagate(state, own)
    if conflict < 0:
        discard(state.covered, vertex)
        return False
    _form_group(state, conflict, used_groups)
    counts.cliques += 1
    return True


@inline
def _propagate(state: Cliques, own: int) -> tuple[int, np.uint64]:
    """Settle each clique that has one way left. Returns one that has none, or -1."""
    queue, left, alive, counts = state.queue, state.ways_left, state.alive, state.counts[0]
    for index in range(own + 1):
        left[index] = state.ways[index]
    for word in range(len(alive)):
        alive[word] = state.covered[word]
    queue[0], head, end, used_groups = own, 0, 1, EMPTY
    for index in range(counts.units):
        queue[end] = state.units[index]
        end += left[queue[end]] == 1
    while head < end:
        current, head = queue[head], head + 1
        counts.steps += 1
        clique = state.cliques[current]
        if clique.groups & ~used_groups:
            group = lowest(clique.groups & ~used_groups)
            used_groups |= bit(group)
            state.excused[group] = current
            for index in range(1, state.group_members[group, 0] + 1):
                other = state.group_members[group, index]
                if other != current:
                    left[other] -= 1
                    if not left[other]:
                        return other, used_groups
                    queue[end] = other
                    end += left[other] == 1
            continue
        place = clique.first
        while not contains(alive, state.members[place]):
            place += 1
        for word in range(len(alive)):
            hit = alive[word] & state.neighbours[state.members[place], word]
            while hit:
                vertex, hit = 64 * word + lowest(hit), drop_lowest(hit)
                other, state.ruled_out_by[vertex] = state.clique_of[vertex], current
                alive[word] ^= bit(vertex)
                left[other] -= 1
                if not left[other]:
                    return other, used_groups
                queue[end] = other
                end += left[other] == 1
    return -1, used_groups


@inline
def _form_group(state: Cliques, conflict: int, used_groups: np.uint64) -> None:
    """Make a group of the cliques that the conflict depends on."""
    counts = state.counts[0]
    counts.stamp += 1
    involved, size, head = state.group_members[counts.groups], 1, 1
    involved[1], state.cliques[conflict].seen = conflict, counts.stamp
    while head <= size:
        clique = state.cliques[involved[head]]
        for place in range(clique.first, clique.end):
            if not contains(state.alive, state.members[place]):
                size = _involve(state, involved, size, state.ruled_out_by[state.members[place]])
        groups = clique.groups & used_groups
        while groups:
            size = _involve(state, involved, size, state.excused[lowest(groups)])
            groups = drop_lowest(groups)
        clique.groups |= bit(counts.groups)
        state.ways[involved[head]] += 1
        head += 1
    involved[0] = size
    counts.groups += 1


@inline
def _involve(state: Cliques, involved: Array, size: int, clique: int) -> int:
    fresh = state.cliques[clique].seen != state.counts[0].stamp
    state.cliques[clique].seen, involved[size + 1] = state.counts[0].stamp, clique
    return size + fresh
