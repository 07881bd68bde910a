"""Three rules at a vertex v, with neighbours N(v) and weights w.

The edge rule: if w(N(v) - N(u)) <= w(v) for a neighbour u, some heaviest independent set lacks u.

Weight transfer: if N[v] lies in N[u] and w(u) > w(v), delete the edge uv and take w(v) off u.

Struction (Ebenegger, Hammer and de Werra, 1984; as in Gellner et al., 2021): v is left out only for
an independent set C in N(v) with w(C) > w(v). So N[v] gives way to a clique of one vertex for each
C, of weight w(C) - w(v) and with the other neighbours of C's members. That contains the rules for
leaves, folds and simplicial vertices.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import Array, helper, inline
from pace.core.instance import LARGEST_TOTAL
from pace.reduce import journal
from pace.reduce.graph.store import (
    Store,
    around,
    can_undo,
    link,
    remove,
    reserve,
    revisit,
    room_needed,
    unlink,
    weigh,
)

EDGE, TRANSFER, STRUCTION = range(3)
MOST_EXTRA = 64  # vertices that a struction may add
_WIDEST = 62  # the highest degree for struction, whose subsets are the bits of an integer
_HUB = 1024  # longer rows are not scanned on behalf of a neighbour
_NEAR = 32  # the neighbours of a vertex with more do not hear that its weight fell
_STEPS_PER_SUBSET, _SPARE_STEPS = 20, 200  # of the search for the subsets
_EDGE_GROWTH, _SPARE_EDGES = 2, 16  # a plain struction adds at most this many for each that goes

_STATE = np.dtype(
    [
        ("steps", np.int64),
        ("heaviest", np.int64),  # the most that a new vertex may weigh
        ("most_edges", np.int64),
    ],
)


class Scratch(NamedTuple):
    enabled: Array  # by rule
    removed: Array  # by rule: vertices and edges
    place: Array  # vertex -> 1 + its place among the centre's neighbours, or 0
    touched: Array  # vertex -> the centre's neighbours that are its own, as bits
    outside: Array  # the vertices that have any
    members: Array  # the centre's neighbours
    inner: Array  # for each, those that are adjacent to it
    subsets: Array
    surpluses: Array  # for each subset, w(C) - w(v)
    slots: Array
    stack: Array  # rows of (chosen, allowed, weight)
    state: Array


def new_scratch(store: Store, enabled: frozenset[int], heaviest: int, most_edges: int) -> Scratch:
    slots, subsets = len(store.weights), _WIDEST + MOST_EXTRA + 1
    return Scratch(
        enabled=np.array([rule in enabled for rule in range(3)]),
        removed=np.zeros((3, 2), np.int64),
        place=np.zeros(slots, np.int32),
        touched=np.zeros(slots, np.int64),
        outside=np.empty(slots, np.int32),
        members=np.empty(_WIDEST, np.int32),
        inner=np.empty(_WIDEST, np.int64),
        subsets=np.empty(subsets, np.int64),
        surpluses=np.empty(subsets, np.int64),
        slots=np.empty(subsets, np.int32),
        stack=np.empty((_WIDEST + 2, 3), np.int64),
        state=np.array([(0, heaviest, most_edges)], _STATE),
    )


@helper
def reduce_at(store: Store, scratch: Scratch, vertex: int, extra: int) -> bool:
    """Apply what applies at this vertex. A struction may leave `extra` - 1 more vertices."""
    degree, total, widest = store.size[vertex], 0, 0
    scratch.state[0].steps += 8 + degree
    is_frozen = store.frozen[vertex] or not store.weights[vertex]
    for other in around(store, vertex):
        total, widest = total + store.weights[other], max(widest, store.size[other])
        is_frozen |= store.frozen[other]
    if is_frozen:
        return False
    for place, other in enumerate(around(store, vertex)):
        scratch.place[other] = place + 1
    _reduce_edges(store, scratch, vertex, total)
    changed = store.size[vertex] < degree
    if changed:
        revisit(store, vertex)
    elif scratch.enabled[STRUCTION] and degree <= _WIDEST and widest <= _HUB:
        count = _list_subsets(store, scratch, vertex, degree + extra)
        if count >= 0 and _struction(store, scratch, vertex, count, extra):
            return True
    for other in around(store, vertex):
        scratch.place[other] = 0
    return changed


@helper
def _reduce_edges(store: Store, scratch: Scratch, vertex: int, total: int) -> None:
    """The edge rule and weight transfer. If neither applies, this fills `inner`."""
    own, neighbours = store.weights[vertex], around(store, vertex)
    for place in range(len(neighbours) - 1, -1, -1):  # a removal moves the last arc
        other, common, inner = neighbours[place], 0, 0
        weight, size = store.weights[other], store.size[other]
        is_settled = total <= own and scratch.enabled[EDGE]
        if not is_settled and store.size[vertex] > 1 and size <= _HUB:
            scratch.state[0].steps += size
            for third in around(store, other):
                if scratch.place[third]:
                    common += store.weights[third]
                    inner |= 1 << ((scratch.place[third] - 1) & 63)
        if place < _WIDEST:
            scratch.members[place], scratch.inner[place] = other, inner
        if total - common <= own and scratch.enabled[EDGE]:
            if not _has_room(store, 1, size + 1, 0):
                continue
            journal.new_entry(store.journal, journal.TAKE, 1)[0] = other
            remove(store, other)
            _count(scratch, EDGE, 1, size)
        elif common == total - weight and weight > own and scratch.enabled[TRANSFER]:
            if not _has_room(store, 2, 2, 0):
                continue
            _transfer(store, vertex, place)
            _count(scratch, TRANSFER, 0, 1)
        else:
            continue
        scratch.place[other], total = 0, total - weight


@inline
def _transfer(store: Store, vertex: int, place: int) -> None:
    other = around(store, vertex)[place]
    fields = journal.new_entry(store.journal, journal.TRANSFER, 2)
    fields[0], fields[1] = vertex, other
    unlink(store, vertex, place)
    weigh(store, other, store.weights[other] - store.weights[vertex])
    if store.size[other] <= _NEAR:
        for third in around(store, other):
            revisit(store, third)


@helper
def _list_subsets(store: Store, scratch: Scratch, vertex: int, most: int) -> int:
    """The number of independent sets of neighbours that outweigh the vertex, or -1 if too many."""
    stack, own, depth, count = scratch.stack, store.weights[vertex], 1, 0
    stack[0, 0], stack[0, 1], stack[0, 2] = 0, (1 << store.size[vertex]) - 1, 0
    for _ in range(_STEPS_PER_SUBSET * most + _SPARE_STEPS):
        if not depth:
            return count
        chosen, allowed, weight = stack[depth - 1]
        reachable, rest = weight, allowed
        while rest and reachable <= own:
            reachable += store.weights[scratch.members[lowest(rest)]]
            rest &= rest - 1
        scratch.state[0].steps += 6
        if not allowed or reachable <= own:
            depth -= 1
            continue
        place = lowest(allowed)
        stack[depth - 1, 1] = allowed = allowed & (allowed - 1)
        chosen, weight = chosen | 1 << place, weight + store.weights[scratch.members[place]]
        if weight > own:
            if count == most:
                return -1
            scratch.subsets[count], scratch.surpluses[count] = chosen, weight - own
            count += 1
        stack[depth, 0], stack[depth, 2] = chosen, weight
        stack[depth, 1], depth = allowed & ~scratch.inner[place], depth + 1
    return -1


@helper
def _struction(store: Store, scratch: Scratch, vertex: int, count: int, extra: int) -> bool:
    """Apply the struction for the listed subsets, unless the graph gets too large or heavy."""
    members, total = span(scratch.members, 0, store.size[vertex]), store.tally[0].total
    for surplus in span(scratch.surpluses, 0, count):
        total += surplus
        if surplus > scratch.state[0].heaviest or total > LARGEST_TOTAL:
            return False
    if count > len(members) + 1 + store.vacant.size[0]:
        return False
    reached, gone = _reach_out(store, scratch, vertex)
    outside, added, room = span(scratch.outside, 0, reached), count * (count - 1) // 2, 0
    for other in outside:
        links = _links(scratch, other, count)
        added += links
        room += room_needed(store, other, store.size[other] + links)
    scratch.state[0].steps += gone + reached * count
    fits = store.tally[0].edges + added - gone <= scratch.state[0].most_edges
    fits &= extra > 0 or added <= _EDGE_GROWTH * gone + _SPARE_EDGES
    words, edits = 2 + len(members) + 2 * count, gone + added + len(members) + count + 1
    fits &= _has_room(store, words, edits, room + 3 * added)
    if fits:
        scratch.state[0].steps += 4 * edits
        _count(scratch, STRUCTION, len(members) + 1 - count, gone - added)
        _replace(store, scratch, vertex, count, outside)
    for other in outside:
        scratch.touched[other] = 0
    return fits


@inline
def _reach_out(store: Store, scratch: Scratch, vertex: int) -> tuple[int, int]:
    """List the vertices two steps away. Returns how many, and how many edges will go."""
    reached = inner = outer = 0
    for place, member in enumerate(around(store, vertex)):
        for other in around(store, member):
            if scratch.place[other]:
                inner += 1
                continue
            outer += 1
            if other != vertex:
                if not scratch.touched[other]:
                    scratch.outside[reached], reached = other, reached + 1
                scratch.touched[other] |= 1 << place
    return reached, outer + inner // 2


@inline
def _links(scratch: Scratch, other: int, count: int) -> int:
    links = 0
    for subset in span(scratch.subsets, 0, count):
        links += subset & scratch.touched[other] != 0
    return links


@inline
def _replace(store: Store, scratch: Scratch, vertex: int, count: int, outside: Array) -> None:
    members = span(scratch.members, 0, store.size[vertex])
    subsets, slots = span(scratch.subsets, 0, count), span(scratch.slots, 0, count)
    store.tally[0].gain += store.weights[vertex]
    remove(store, vertex)
    for member in members:
        scratch.place[member] = 0
        remove(store, member)
    for other in outside:
        reserve(store, other, store.size[other] + _links(scratch, other, count))
    for index, subset in enumerate(subsets):
        slots[index] = slot = store.vacant.items[store.vacant.size[0] - 1]
        weigh(store, slot, scratch.surpluses[index])
        degree = count - 1
        for other in outside:
            degree += subset & scratch.touched[other] != 0
        reserve(store, slot, degree)
        for other in outside:
            if subset & scratch.touched[other]:
                link(store, slot, other)
        for earlier in span(slots, 0, index):
            link(store, slot, earlier)
    for slot in slots:
        revisit(store, slot)
    journal.record_struction(store.journal, vertex, members, slots, subsets)


@inline
def _has_room(store: Store, fields: int, edits: int, arcs: int) -> bool:
    fits = journal.has_room(store.journal, fields + journal.FRAME) and can_undo(store, edits)
    fits &= store.tally[0].used + arcs <= len(store.items)
    return fits


@inline
def _count(scratch: Scratch, rule: int, vertices: int, edges: int) -> None:
    scratch.removed[rule, 0] += vertices
    scratch.removed[rule, 1] += edges
