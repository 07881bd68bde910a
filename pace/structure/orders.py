"""Elimination orders besides minimum degree: a sweep, and those of the goatd package."""

import numpy as np

from pace.backends.treewidth import decompose, is_installed
from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.structure.components import connected_parts
from pace.structure.min_degree import min_degree_order

_WIDEST = 50  # the width at which minimum degree gives up, where it stands in for goatd


def sweep_order(graph: Csr, max_width: int) -> Array | None:
    """An order from one far end to the other, if that stays within the width. Best on strips."""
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


def refined_order(graph: Csr, seed: int, by_flow: bool = False) -> Array | None:
    """An order by FlowCutter or by randomised min-fill, or None if that fails."""
    # FlowCutter takes no seed, so the vertex numbers carry it.
    name = np.random.default_rng(seed).permutation(graph.height)
    if not is_installed():  # minimum degree, with its ties broken anew
        back = np.argsort(name)
        found = min_degree_order(csr.select(graph, back, name), _WIDEST)
        return None if found is None else back[found]
    tails, heads = name[graph.owners()], name[graph.items]
    once = tails < heads
    edges = list(zip(tails[once].tolist(), heads[once].tolist(), strict=True))
    if (tree := decompose(graph.height, edges, by_flow)) is None:
        return None
    order = _leaves_first(*tree)
    return np.argsort(name)[order] if sorted(order) == list(range(graph.height)) else None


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
