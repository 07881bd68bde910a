"""The formula of a covering question, straight from the input, in the order of docs/proofs.md."""

from collections.abc import Iterator
from itertools import pairwise, repeat

from pace.core.inputs import Graph, Hypergraph
from pace.verify.constraints import Constraint


def formula(
    demands: Iterator[set[int]],
    redundant: bool,
    include: list[int],
    exclude: list[int],
    times: list[int] | None = None,
) -> list[Constraint]:
    """Vertices count from 0 here, and from 1 as literals."""
    if redundant:
        demands = (options - {lost} for options in demands for lost in sorted(options) or [-1])
    rows = [
        Constraint({option + 1: 1 for option in options}, need)
        for options, need in zip(demands, repeat(1) if times is None else times, strict=False)
        if need
    ]
    units = [vertex + 1 for vertex in include] + [-vertex - 1 for vertex in exclude]
    return rows + [Constraint({unit: 1}, 1) for unit in units]


def sets_of(hypergraph: Hypergraph) -> Iterator[set[int]]:
    items = hypergraph.sets.items.tolist()
    return (set(items[start:end]) for start, end in pairwise(hypergraph.sets.starts.tolist()))


def edges_of(graph: Graph) -> Iterator[set[int]]:
    return map(set, zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))


def dominators_of(graph: Graph, distance: int, total: bool) -> Iterator[set[int]]:
    before: list[set[int]] = [set() for _ in graph.labels]
    for tail, head in zip(graph.tails.tolist(), graph.heads.tolist(), strict=True):
        before[head].add(tail)
        if not graph.directed:
            before[tail].add(head)
    for vertex in range(len(before)):
        near, rim, steps = {vertex}, {vertex}, 0
        while rim and steps < distance:
            rim, steps = set().union(*(before[other] for other in rim)) - near, steps + 1
            near |= rim
        yield near - {vertex} if total else near
