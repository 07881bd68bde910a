"""The bound of a node: cliques, and groups of cliques of which some must stay empty.

Unlike the engine's groups, these do not overlap, so they can be added up. A group of which k stay
empty is *tight* if exactly k do. Suppose that all are, and propagate. Each inference is linear, so
a conflict is a sum which shows that the groups it used are not all tight. They become one group.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import EMPTY, contains, discard, drop_lowest, insert
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, helper, inline
from pace.proofs.text import Text, add, close, delete, divide, multiply

_LARGEST_FACTOR = 2**40  # of a constraint in a sum, so that none overflows

_CLIQUE = np.dtype(
    [
        (name, np.int64)
        for name in (
            *("first", "end", "id", "group"),
            *("left", "picked", "excused", "factor"),  # of one propagation
        )
    ]
)
_GROUP = np.dtype([(name, np.int64) for name in ("id", "empty", "emptied", "factor")])
_VERTEX = np.dtype([(name, np.int64) for name in ("clique", "ruled_out_by", "factor")])


class Groups(NamedTuple):
    neighbours: Array  # a bit matrix
    edge_ids: Array  # a matrix, with the axiom of each vertex on its diagonal
    cliques: Array
    groups: Array  # each has the number of one of its cliques
    vertices: Array
    members: Array
    queue: Array
    covered: Array  # the vertices in the cliques, a bitset
    alive: Array


def new_groups(neighbours: Array, edge_ids: Array) -> Groups:
    size, words = neighbours.shape
    records = (np.zeros(size + 1, kind) for kind in (_CLIQUE, _GROUP, _VERTEX, np.int64, np.int64))
    return Groups(neighbours, edge_ids, *records, *np.zeros((2, words), np.uint64))


@helper
def bound(state: Groups, text: Text, vertices: Array, limit: int) -> int:
    """Move vertices to `covered`. Returns the constraint that they hold at most `limit`."""
    count, first = 0, text.cursor[0].last + 1
    state.covered[:] = EMPTY
    for word in range(len(vertices)):
        while vertices[word] and count < limit:
            _take_clique(state, text, vertices, count)
            count += 1
    for word in range(len(vertices)):
        rest = vertices[word]
        while rest:
            vertex, rest = 64 * word + lowest(rest), drop_lowest(rest)
            _open_clique(state, count, vertex)
            end = _propagate(state, count + 1)
            if end and _weigh(state, count + 1, end):
                _merge(state, text, count + 1)
                discard(vertices, vertex)
                count += 1
            else:
                discard(state.covered, vertex)
    for index in range(count):
        add(text, state.groups[index].id, state.cliques[index].group == index)
    total = close(text)
    delete(text, first, total)
    return total


@helper
def _open_clique(state: Groups, index: int, vertex: int) -> None:
    clique, group = state.cliques[index], state.groups[index]
    clique.first = state.cliques[index - 1].end if index else 0
    clique.end, clique.group, group.empty = clique.first + 1, index, 0
    clique.id = group.id = state.edge_ids[vertex, vertex]
    state.members[clique.first], state.vertices[vertex].clique = vertex, index
    insert(state.covered, vertex)


@inline
def _take_clique(state: Groups, text: Text, vertices: Array, index: int) -> None:
    """Greedily. Each member from the third on adds its edges to a multiple of the sum so far."""
    clique, joinable, size = state.cliques[index], state.alive, 0
    for word in range(len(vertices)):
        joinable[word] = vertices[word]
    for word in range(len(vertices)):
        while joinable[word]:
            vertex = 64 * word + lowest(joinable[word])
            if not size:
                _open_clique(state, index, vertex)
            elif size == 1:
                clique.id = state.edge_ids[vertex, state.members[clique.first]]
            else:
                if size == 2:
                    add(text, clique.id, 1)
                else:
                    multiply(text, size - 1)
                for place in range(clique.first, clique.end):
                    add(text, state.edge_ids[vertex, state.members[place]], 1)
                divide(text, size)
            state.members[clique.first + size], state.vertices[vertex].clique = vertex, index
            size += 1
            clique.end = clique.first + size
            discard(vertices, vertex)
            insert(state.covered, vertex)
            for later in range(word, len(vertices)):
                joinable[later] &= state.neighbours[vertex, later]
    clique.id = state.groups[index].id = close(text) if size > 2 else clique.id


@inline
def _propagate(state: Groups, count: int) -> int:
    """Returns the length of the queue, which then ends in the clique that fails, or 0."""
    cliques, queue, alive = state.cliques, state.queue, state.alive
    for index in range(count):
        clique = cliques[index]
        clique.left, clique.picked = clique.end - clique.first, -1
        clique.excused = state.groups[index].emptied = 0
    for word in range(len(alive)):
        alive[word] = state.covered[word]
    head = end = 0
    for start in range(count - 1, -1, -1):
        end = _enqueue(state, start, end)
        while head < end:
            clique, head = cliques[queue[head]], head + 1
            for word in range(len(alive)):
                hit = alive[word] & state.neighbours[clique.picked, word]
                while hit:
                    vertex, hit = 64 * word + lowest(hit), drop_lowest(hit)
                    discard(alive, vertex)
                    state.vertices[vertex].ruled_out_by = clique.picked
                    index = state.vertices[vertex].clique
                    other, group = cliques[index], state.groups[cliques[index].group]
                    other.left -= 1
                    if other.left:
                        end = _enqueue(state, index, end)
                    elif group.emptied == group.empty:
                        queue[head], other.picked = index, -1
                        return head + 1
                    else:
                        other.excused, group.emptied = 1, group.emptied + 1
                        for mate in range(count if group.emptied == group.empty else 0):
                            if cliques[mate].group == other.group:
                                end = _enqueue(state, mate, end)
    return 0


@inline
def _enqueue(state: Groups, index: int, end: int) -> int:
    """If the clique may not stay empty and has one member left, pick that."""
    clique = state.cliques[index]
    group = state.groups[clique.group]
    if clique.left != 1 or clique.picked >= 0 or group.emptied < group.empty:
        return end
    for place in range(clique.first, clique.end):
        if contains(state.alive, state.members[place]):
            clique.picked = state.members[place]
    state.queue[end] = index
    return end + 1


@inline
def _weigh(state: Groups, count: int, end: int) -> bool:
    """Count how often the conflict uses each inference. Fails if a count grows too large."""
    cliques = state.cliques
    for index in range(count):
        cliques[index].factor = state.groups[index].factor = 0
    for place in range(cliques[count - 1].end):
        state.vertices[state.members[place]].factor = 0
    cliques[state.queue[end - 1]].factor = 1
    for step in range(end - 1, -1, -1):
        clique = cliques[state.queue[step]]
        if clique.factor > _LARGEST_FACTOR:
            return False
        if clique.factor:
            state.groups[clique.group].factor += clique.factor
            _blame(state, state.queue[step], clique.factor)
            for mate in range(count if state.groups[clique.group].empty else 0):
                if cliques[mate].excused and cliques[mate].group == clique.group:
                    _blame(state, mate, clique.factor)
    return True


@inline
def _blame(state: Groups, index: int, factor: int) -> None:
    """Pass the factor on to the picks that ruled out members of the clique."""
    for place in range(state.cliques[index].first, state.cliques[index].end):
        if state.members[place] != state.cliques[index].picked:
            vertex = state.vertices[state.members[place]]
            vertex.factor += factor
            state.cliques[state.vertices[vertex.ruled_out_by].clique].factor += factor


@inline
def _merge(state: Groups, text: Text, count: int) -> None:
    """Fill up to the same multiple of each group that took part, and divide by it."""
    most, empty, merged = 0, 1, 0
    for index in range(count):
        if state.groups[index].factor:
            most, merged = max(most, state.groups[index].factor), index
            empty += state.groups[index].empty
    for index in range(count):
        clique, group = state.cliques[index], state.groups[index]
        if group.factor:
            add(text, group.id, most - group.factor)
        if state.groups[clique.group].factor:
            if not clique.excused:
                add(text, clique.id, state.groups[clique.group].factor - clique.factor)
            clique.group = merged
            for place in range(clique.first, clique.end):
                vertex = state.vertices[state.members[place]]
                add(text, state.edge_ids[state.members[place], vertex.ruled_out_by], vertex.factor)
    divide(text, most)
    state.groups[merged].id, state.groups[merged].empty = close(text), empty
