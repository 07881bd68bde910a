"""Elimination orders besides minimum degree: a sweep, and those of the goatd package."""

import numpy as np

from pace.core import csr
from pace.core.components import connected_parts
from pace.core.csr import Csr
from pace.core.jit import Array

# Vertices times arcs. Under half of this, FlowCutter overruns its steps a thousandfold.
_SMALLEST_FLOW = 5000
_LARGEST_FLOW = 15_000  # vertices: it fills a bit matrix, which takes 0.3 s here
_LARGEST_BAG = 100  # a wider decomposition is of no use, and its scopes could fill the memory


def sweep_order(graph: Csr, max_width: int) -> Array | None:
    """From one far end to the other, if that stays within the width. Best on strips."""
    order = np.arange(graph.height)
    for _ in range(3):  # each breadth-first search starts where the last one ended
        order = order[
            connected_parts(csr.select(graph, order, csr.positions(order, len(order))))[0]
        ][::-1]
    rank = csr.positions(order, len(order))
    reached = rank.copy()  # the step from which a vertex is in the bag
    np.minimum.at(reached, graph.owners(), rank[graph.items])
    bags = np.cumsum(np.bincount(reached, minlength=len(order)) - 1)
    return order if bags.max() <= max_width else None


def refined_order(graph: Csr, seed: int, flow_steps: int = 0) -> Array | None:
    """An order by steps of FlowCutter where the graph suits it, and else by randomised min-fill.

    Both run on one thread and without a clock, so they repeat exactly. None if goatd fails.
    """
    import goatd

    # FlowCutter takes no seed, so the vertex numbers carry it.
    name = np.random.default_rng(seed).permutation(graph.height)
    tails, heads = name[graph.owners()], name[graph.items]
    once = tails < heads
    edges = list(zip(tails[once].tolist(), heads[once].tolist(), strict=True))
    try:
        renamed = goatd.Graph(graph.height, edges)
        if flow_steps and _suits_flow(graph):
            found = goatd.decompose(renamed, order="flowcutter", steps=flow_steps)
        else:
            found = goatd.decompose(renamed, order="minfill")
    except KeyboardInterrupt:
        raise
    except BaseException:  # a panic of Rust is no `Exception`
        return None
    order = _leaves_first(found.bags, found.edges)
    if sorted(order) != list(range(graph.height)) or max(map(len, found.bags)) > _LARGEST_BAG:
        return None
    return np.argsort(name)[order]


def _suits_flow(graph: Csr) -> bool:
    return graph.height * len(graph.items) >= _SMALLEST_FLOW and graph.height <= _LARGEST_FLOW


def _leaves_first(bags: list[list[int]], edges: list[tuple[int, int]]) -> list[int]:
    """The vertices, each placed by the bag nearest to the root that holds it."""
    adjacent: list[list[int]] = [[] for _ in bags]
    for one, other in edges:
        adjacent[one].append(other)
        adjacent[other].append(one)
    seen = [False] * len(bags)
    vertices: dict[int, None] = {}
    waiting = sorted(range(len(bags)), key=lambda bag: len(bags[bag]))
    while waiting:
        bag = waiting.pop()
        if not seen[bag]:
            seen[bag] = True
            vertices.update(dict.fromkeys(bags[bag]))
            waiting += adjacent[bag]
    return list(reversed(vertices))
