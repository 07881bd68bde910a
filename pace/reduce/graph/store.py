"""A weighted graph that rules can edit, and whose edits can be undone.

Each arc knows the place of its reverse, so an edge is deleted in constant time. A slot of weight 0
holds no vertex.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, drop, new_set
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.instance import Instance, from_options, mask_of
from pace.reduce.agenda import Agenda, new_agenda, push
from pace.reduce.journal import Journal, new_journal
from pace.reduce.trail import Step
from pace.structure.graphs import pair_graph

_LINKED, _WEIGHED = -1, -2  # in the history, in place of where a deleted arc stood
_TALLY = np.dtype(
    [
        ("used", np.int64),  # of `items`
        ("edges", np.int64),
        ("total", np.int64),  # of the weights
        ("gain", np.int64),  # by how much the heaviest independent set has become lighter
        ("edits", np.int64),  # in the history, or -1 while none is kept
    ]
)


class Store(NamedTuple):
    weights: Array
    frozen: Array  # vertex -> whether it has a demand that is no edge
    start: Array  # vertex -> where its row begins in `items`
    size: Array
    room: Array
    items: Array
    mirror: Array  # arc -> the place of its reverse within the other row
    vacant: IndexSet
    agenda: Agenda
    journal: Journal
    history: Array  # rows of (vertex, place, other vertex or old weight, the other's place)
    tally: Array


def open_store(instance: Instance, spare: int = 0, history: int = 0) -> Store:
    """A store with so many `spare` slots, and room to undo so many edits."""
    graph, slots = pair_graph(instance), instance.candidates + spare
    arcs, others = len(graph.items), np.repeat(_are_others(instance), instance.options.sizes())
    pool = min(3 * arcs + 2**16 + 8 * history, 2**31 - 1)
    store = Store(
        weights=np.pad(instance.weights, (0, spare)),
        frozen=mask_of(instance.options.items[others], slots),
        start=np.pad(graph.starts[:-1], (0, spare)),
        size=np.zeros(slots, np.int32),
        room=np.pad(graph.sizes(), (0, spare)),
        items=np.empty(pool, np.int32),
        mirror=np.empty(pool, np.int32),
        vacant=new_set(slots),
        agenda=new_agenda(slots),
        journal=new_journal(24 * slots + 2**12 + 4 * history),
        history=np.empty((history, 4), np.int64),
        tally=np.array([(arcs, 0, instance.weights.sum(), 0, -1)], _TALLY),
    )
    _load(store, graph)
    return store


def close_store(store: Store, instance: Instance) -> tuple[Instance, Step]:
    """What is left of the instance, and the step that lifts its solutions."""
    kept, tally = np.flatnonzero(store.weights), store.tally[0]
    renamed, others = (
        csr.positions(kept, len(store.weights) + 1),
        np.flatnonzero(_are_others(instance)),
    )
    ends = np.empty(2 * tally["edges"], np.int32)
    _unload(store, renamed, ends)
    edges = Csr(np.arange(0, len(ends) + 1, 2, dtype=np.int32), ends)
    options = csr.stacked(csr.select(instance.options, others, renamed), edges)
    hosts = np.append(renamed[instance.hosts[others]], np.full(edges.height, -1))
    offset = int(instance.weights.sum()) - int(tally["total"]) - int(tally["gain"])
    taken = np.zeros(len(store.weights), np.bool_)
    step = Step(instance.candidates, kept, taken, store.journal.written(), offset)
    needs = np.pad(instance.all_needs[others], (0, edges.height), constant_values=1)
    return from_options(options, len(kept), hosts, store.weights[kept]).needing(needs), step


def _are_others(instance: Instance) -> Array:
    return np.asarray((instance.options.sizes() != 2) | (instance.all_needs > 1))


@kernel
def _load(store: Store, graph: Csr) -> None:
    for vertex in range(len(store.weights)):
        if not store.weights[vertex]:
            add(store.vacant, vertex)
            continue
        for other in row(graph, vertex):
            if vertex < other:
                link(store, vertex, other)


@kernel
def _unload(store: Store, renamed: Array, ends: Array) -> None:
    end = 0
    for vertex in range(len(store.weights)):
        for other in around(store, vertex):
            if vertex < other:
                ends[end], ends[end + 1], end = renamed[vertex], renamed[other], end + 2


@inline
def around(store: Store, vertex: int) -> Array:
    return span(store.items, store.start[vertex], store.size[vertex])


@inline
def revisit(store: Store, vertex: int) -> None:
    """List a vertex for the rules. Low degrees go first."""
    push(store.agenda, vertex, min(store.size[vertex], 63))


@inline
def can_undo(store: Store, edits: int) -> bool:
    kept = store.tally[0].edits
    return kept < 0 or kept + edits <= len(store.history)


@helper
def weigh(store: Store, vertex: int, weight: int) -> None:
    _remember(store, vertex, _WEIGHED, store.weights[vertex], 0)
    _set_weight(store, vertex, weight)


@helper
def link(store: Store, first: int, second: int) -> None:
    """Both rows must have room."""
    _remember(store, first, _LINKED, second, 0)
    here, there = store.size[first], store.size[second]
    _insert(store, first, here, second, there)
    _insert(store, second, there, first, here)
    store.tally[0].edges += 1


@helper
def unlink(store: Store, vertex: int, place: int) -> None:
    """Delete the edge at this place of a row. The row's last arc takes that place."""
    arc = store.start[vertex] + place
    other, there = store.items[arc], store.mirror[arc]
    _remember(store, vertex, place, other, there)
    _delete(store, vertex, place)
    _delete(store, other, there)
    store.tally[0].edges -= 1
    revisit(store, other)


@helper
def remove(store: Store, vertex: int) -> None:
    while store.size[vertex]:
        unlink(store, vertex, store.size[vertex] - 1)
    weigh(store, vertex, 0)


@inline
def room_needed(store: Store, vertex: int, size: int) -> int:
    """The entries of `items` that a row needs to hold this many arcs."""
    return 0 if size <= store.room[vertex] else size + (size >> 1)


@helper
def reserve(store: Store, vertex: int, size: int) -> None:
    """Rows never shrink, so undoing needs no room."""
    room = room_needed(store, vertex, size)
    if room:
        source, target = store.start[vertex], store.tally[0].used
        for place in range(store.size[vertex]):
            store.items[target + place] = store.items[source + place]
            store.mirror[target + place] = store.mirror[source + place]
        store.start[vertex], store.room[vertex] = target, room
        store.tally[0].used += room


@helper
def undo(store: Store) -> None:
    """Take back all edits in the history. Each arc returns to its place."""
    tally = store.tally[0]
    for index in range(tally.edits - 1, -1, -1):
        vertex, place, other, there = store.history[index]
        if place == _WEIGHED:
            _set_weight(store, vertex, other)
        elif place == _LINKED:
            store.size[vertex] -= 1
            store.size[other] -= 1
            tally.edges -= 1
        else:
            _insert(store, other, there, vertex, place)
            _insert(store, vertex, place, other, there)
            tally.edges += 1


@inline
def _remember(store: Store, vertex: int, place: int, other: int, there: int) -> None:
    tally = store.tally[0]
    if tally.edits >= 0:
        edit = store.history[tally.edits]
        edit[0], edit[1], edit[2], edit[3] = vertex, place, other, there
        tally.edits += 1


@inline
def _set_weight(store: Store, vertex: int, weight: int) -> None:
    store.tally[0].total += weight - store.weights[vertex]
    store.weights[vertex] = weight
    if weight:
        drop(store.vacant, vertex)
    else:
        add(store.vacant, vertex)


@inline
def _insert(store: Store, vertex: int, place: int, other: int, there: int) -> None:
    if place < store.size[vertex]:
        _move(store, vertex, place, store.size[vertex])
    store.items[store.start[vertex] + place], store.mirror[store.start[vertex] + place] = (
        other,
        there,
    )
    store.size[vertex] += 1


@inline
def _delete(store: Store, vertex: int, place: int) -> None:
    store.size[vertex] -= 1
    if place < store.size[vertex]:
        _move(store, vertex, store.size[vertex], place)


@inline
def _move(store: Store, vertex: int, source: int, target: int) -> None:
    start = store.start[vertex]
    other, there = store.items[start + source], store.mirror[start + source]
    store.items[start + target], store.mirror[start + target] = other, there
    store.mirror[store.start[other] + there] = target
