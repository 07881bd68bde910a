"""A network that the local rules can edit. No rule raises a degree, so rows stay in place."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.containers import IndexSet, add, drop, new_set
from pace.compiled.csr import Csr
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline
from pace.problems.power.network import Network

_HUB = 16  # a change at a vertex of higher degree does not list its neighbours for the rules


class Sketch(NamedTuple):
    starts: Array
    degree: Array
    items: Array
    mirror: Array  # arc -> where its reverse is
    propagating: Array
    allowed: Array
    tapped: Array
    ranks: Array
    weak: bool
    alive: Array
    selected: Array
    leaf: Array  # vertex -> a leaf of it that GR1 has seen, or -1
    waiting: IndexSet
    waiting_hubs: IndexSet  # last, or each change at a leaf would cost a scan of its hub


def open_sketch(network: Network) -> Sketch:
    rows, size = network.neighbours, network.neighbours.height
    tails, heads = rows.owners().astype(np.int64), rows.items.astype(np.int64)
    mirror = np.empty(len(heads), np.int32)
    mirror[np.argsort(tails * size + heads)] = np.argsort(heads * size + tails)
    return Sketch(
        starts=rows.starts,
        degree=rows.sizes(),
        items=rows.items.copy(),
        mirror=mirror,
        propagating=network.propagating.copy(),
        allowed=network.allowed.copy(),
        tapped=network.tapped.copy(),
        ranks=network.ranks,
        weak=network.weak,
        alive=np.ones(size, np.bool_),
        selected=np.zeros(size, np.bool_),
        leaf=np.full(size, -1, np.int32),
        waiting=new_set(size),
        waiting_hubs=new_set(size),
    )


def close_sketch(sketch: Sketch) -> tuple[Network, Array]:
    """What is left, and the vertices that it has kept."""
    owners = Csr(sketch.starts, sketch.items).owners()
    live = np.arange(len(owners)) - sketch.starts[owners] < sketch.degree[owners]
    rows, kept = Csr(csr.starts_of(sketch.degree), sketch.items[live]), np.flatnonzero(sketch.alive)
    network = Network(
        rows, sketch.propagating, sketch.allowed, sketch.tapped, sketch.ranks, sketch.weak
    )
    return network.restrict(kept), kept


@inline
def around(sketch: Sketch, vertex: int) -> Array:
    return span(sketch.items, sketch.starts[vertex], sketch.degree[vertex])


@inline
def beyond(sketch: Sketch, middle: int, end: int) -> int:
    """The other neighbour of a vertex that has two."""
    return sketch.items[sketch.starts[middle]] + sketch.items[sketch.starts[middle] + 1] - end


@helper
def adjacent(sketch: Sketch, one: int, other: int) -> bool:
    if sketch.degree[one] > sketch.degree[other]:
        one, other = other, one
    found = False
    for vertex in around(sketch, one):
        found |= vertex == other
    return found


@helper
def touch(sketch: Sketch, vertex: int) -> None:
    """List a changed vertex for the rules, and its neighbours unless it is a hub."""
    enlist(sketch, vertex)
    if sketch.degree[vertex] <= _HUB:
        for other in around(sketch, vertex):
            enlist(sketch, other)


@helper
def enlist(sketch: Sketch, vertex: int) -> None:
    if sketch.degree[vertex] <= _HUB:
        add(sketch.waiting, vertex)
    else:
        add(sketch.waiting_hubs, vertex)


@helper
def next_waiting(sketch: Sketch) -> int:
    """Takes it off its list."""
    waiting = sketch.waiting if sketch.waiting.size[0] else sketch.waiting_hubs
    vertex = waiting.items[0]
    drop(waiting, vertex)
    return vertex


@helper
def cut(sketch: Sketch, vertex: int, index: int) -> None:
    """Delete the vertex's edge with this index. Its last edge takes the place."""
    arc = sketch.starts[vertex] + index
    other, back = sketch.items[arc], sketch.mirror[arc]
    _drop_arc(sketch, vertex, arc)
    _drop_arc(sketch, other, back)


@helper
def _drop_arc(sketch: Sketch, vertex: int, arc: int) -> None:
    sketch.degree[vertex] -= 1
    last = sketch.starts[vertex] + sketch.degree[vertex]
    if last != arc:
        sketch.items[arc], sketch.mirror[arc] = sketch.items[last], sketch.mirror[last]
        sketch.mirror[sketch.mirror[arc]] = arc
    touch(sketch, vertex)


@helper
def delete(sketch: Sketch, vertex: int) -> None:
    while sketch.degree[vertex]:
        cut(sketch, vertex, sketch.degree[vertex] - 1)
    sketch.alive[vertex] = False


@helper
def bypass(sketch: Sketch, vertex: int) -> None:
    """Delete a vertex of degree 2, and join its neighbours."""
    arc = sketch.starts[vertex]
    one, other = sketch.mirror[arc], sketch.mirror[arc + 1]
    sketch.items[one], sketch.mirror[one] = sketch.items[arc + 1], other
    sketch.items[other], sketch.mirror[other] = sketch.items[arc], one
    sketch.degree[vertex], sketch.alive[vertex] = 0, False
    touch(sketch, sketch.items[one])
    touch(sketch, sketch.items[other])


@helper
def tap(sketch: Sketch, vertex: int) -> None:
    sketch.tapped[vertex] = True
    touch(sketch, vertex)


@helper
def exclude(sketch: Sketch, vertex: int) -> None:
    sketch.allowed[vertex] = False
    touch(sketch, vertex)


@helper
def choose(sketch: Sketch, vertex: int) -> None:
    sketch.selected[vertex] = True
    for other in around(sketch, vertex):
        tap(sketch, other)
    delete(sketch, vertex)
