"""The undirected graphs that describe an instance's structure."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance

LOCAL_SET = 24  # a larger demand says little about what is near, and its pairs fill the memory


class VertexGraph(NamedTuple):
    """The graph of rule 10: the candidates, then the demands without a host, joined along arcs."""

    neighbours: Csr
    demand_at: Array  # vertex -> its demand, or -1
    vertex_of: Array  # demand -> its vertex


def undirected(tails: Array, heads: Array, size: int) -> Csr:
    """The neighbours of each vertex, without loops and repeats."""
    proper = tails != heads
    tails, heads = tails[proper], heads[proper]
    both = csr.from_pairs(np.concatenate((tails, heads)), np.concatenate((heads, tails)), size)
    return csr.without_repeats(both, size)


def vertex_graph(instance: Instance) -> VertexGraph:
    vertex_of = instance.hosts.copy()
    lone = np.flatnonzero(vertex_of < 0)
    size = instance.candidates + len(lone)
    vertex_of[lone] = np.arange(instance.candidates, size)
    heads = np.repeat(vertex_of, instance.options.sizes())
    neighbours = undirected(instance.options.items, heads, size)
    return VertexGraph(neighbours, csr.positions(vertex_of, size), vertex_of)


def pair_graph(instance: Instance) -> Csr:
    """The graph that joins the two options of each demand that has just two."""
    starts, items = instance.options
    first = starts[:-1][instance.options.sizes() == 2]
    return undirected(items[first], items[first + 1], instance.candidates)


def primal_size(instance: Instance) -> int:
    """An upper bound on the entries of `primal_graph`, which is quadratic in a large demand."""
    sizes = instance.options.sizes().astype(np.int64)
    return min(int((sizes * (sizes - 1)).sum()), instance.candidates**2)


def primal_graph(instance: Instance) -> Csr:
    """The graph that joins candidates which share a demand."""
    size = instance.candidates
    graph = Csr(np.zeros(size + 1, np.int32), np.empty(primal_size(instance), np.int32))
    _link(instance, np.full(size, -1, np.int32), graph)
    return graph.trimmed()


@kernel
def _link(instance: Instance, linked_to: Array, graph: Csr) -> None:
    end = 0
    for candidate in range(len(linked_to)):
        linked_to[candidate] = candidate
        for demand in row(instance.covers, candidate):
            for other in row(instance.options, demand):
                if linked_to[other] != candidate:
                    linked_to[other] = candidate
                    graph.items[end] = other
                    end += 1
        graph.starts[candidate + 1] = end
