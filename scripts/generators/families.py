"""Seeded instances of the families that the solver is tuned for."""

import itertools
import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx
import numpy as np


class Generated(NamedTuple):
    kind: str  # ds or hs
    size: int
    lines: Any  # edges or sets, counted from 0


def from_graph(graph: Any, kind: str = "ds") -> Generated:
    graph = nx.convert_node_labels_to_integers(graph)
    return Generated(kind, len(graph), list(graph.edges))


def _clauses(variables: int, ratio: float, planted: bool, rng: random.Random) -> list[list[int]]:
    """Literals 2v and 2v + 1 are opposites. The planted assignment makes the even ones true."""
    clauses: list[list[int]] = []
    while len(clauses) < ratio * variables:
        clause = [2 * variable + rng.randrange(2) for variable in rng.sample(range(variables), 3)]
        if not planted or 0 < sum(literal % 2 for literal in clause) < 3:
            clauses.append(clause)
    return clauses


def sat(variables: int, rng: random.Random, ratio: float = 4.26, planted: bool = True) -> Generated:
    pairs = [[2 * variable, 2 * variable + 1] for variable in range(variables)]
    return Generated("hs", 2 * variables, pairs + _clauses(variables, ratio, planted, rng))


def cover_of_sat(
    variables: int, rng: random.Random, ratio: float = 4.26, planted: bool = True
) -> Generated:
    """Karp's reduction: a pair per variable, a triangle per clause."""
    edges, size = [(2 * variable, 2 * variable + 1) for variable in range(variables)], 2 * variables
    for clause in _clauses(variables, ratio, planted, rng):
        corners, size = range(size, size + 3), size + 3
        edges += [*itertools.combinations(corners, 2), *zip(clause, corners, strict=True)]
    return Generated("hs", size, edges)


def mesh(size: int, rng: random.Random) -> Generated:
    """A square grid with a fifth of its edges missing: much like the wide road networks."""
    graph = nx.grid_2d_graph(math.isqrt(size), math.isqrt(size))
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.2])
    return from_graph(graph)


def sparse(size: int, rng: random.Random) -> Generated:
    """3.25 edges per vertex, most of them short. Vectorised, for millions of vertices."""
    numbers, edges = np.random.default_rng(rng.randrange(2**32)), size * 13 // 4
    tails = numbers.integers(size, size=edges)
    lengths = 1 + (8 * numbers.pareto(1.0, edges)).clip(0, size - 2).astype(np.int64)
    return Generated("ds", size, np.column_stack((tails, (tails + lengths) % size)))


FAMILIES: dict[str, Callable[[int, random.Random], Generated]] = {
    "planted-sat": sat,
    "unsat": lambda size, rng: sat(size, rng, ratio=5, planted=False),
    "planted-cover": cover_of_sat,
    "unsat-cover": lambda size, rng: cover_of_sat(size, rng, ratio=5, planted=False),
    "cover": lambda size, rng: from_graph(nx.gnm_random_graph(size, 5 * size, rng), "hs"),
    "geometric": lambda size, rng: from_graph(
        nx.random_geometric_graph(size, math.sqrt(7 / math.pi / size), seed=rng)
    ),
    "grid": lambda size, rng: from_graph(nx.grid_2d_graph(math.isqrt(size), math.isqrt(size))),
    "ladder": lambda size, rng: from_graph(nx.grid_2d_graph(4, size // 4)),
    "mesh": mesh,
    "watts-strogatz": lambda size, rng: from_graph(
        nx.watts_strogatz_graph(size, size // 4, 0.3, rng)
    ),
    "regular": lambda size, rng: from_graph(nx.random_regular_graph(3, size + size % 2, rng)),
    "path": lambda size, rng: Generated("ds", size, [(v - 1, v) for v in range(1, size)]),
    "star": lambda size, rng: Generated("ds", size, [(0, v) for v in range(1, size)]),
    "tree": lambda size, rng: Generated(
        "ds", size, [(rng.randrange(v), v) for v in range(1, size)]
    ),
    "sparse": sparse,
}


def parse(text: str) -> Generated:
    header, *lines = (
        words for words in map(str.split, text.splitlines()) if words and words[0][0] != "c"
    )
    return Generated(
        header[1], int(header[2]), [[int(word) - 1 for word in words] for words in lines]
    )


def shuffled_text(instance: Generated, rng: random.Random) -> str:
    """The PACE file, with the vertices and the lines in random order."""
    numbers = np.random.default_rng(rng.randrange(2**32))
    names = [str(name) for name in (numbers.permutation(instance.size) + 1).tolist()]
    lines = instance.lines.tolist() if isinstance(instance.lines, np.ndarray) else instance.lines
    body = [" ".join([names[vertex] for vertex in line]) + "\n" for line in lines]
    rng.shuffle(body)
    return f"p {instance.kind} {instance.size} {len(body)}\n" + "".join(body)
