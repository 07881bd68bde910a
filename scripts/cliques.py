"""Milliseconds for a maximum clique by pace, NetworkX and igraph: `python scripts/cliques.py GR...`

Each gets the graph in its own form, pace as NetworkX does, and has the best of three calls.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import igraph
import networkx as nx
from generators.families import parse

import pace


def timed(clique_number: Callable[[], object]) -> tuple[float, object]:
    began, size = time.process_time(), clique_number()
    return 1000 * (time.process_time() - began), size


def milliseconds(graph: nx.Graph) -> list[float]:
    calls = (
        lambda: pace.max_clique(graph).value,
        lambda: nx.max_weight_clique(graph, None)[1],
        igraph.Graph.from_networkx(graph).clique_number,
    )
    times, sizes = zip(*(min(timed(call) for _ in range(3)) for call in calls), strict=True)
    if len(set(sizes)) > 1:
        sys.exit(f"the sizes differ: {sizes}")
    return list(times)


if __name__ == "__main__":
    print("pace", "NetworkX", "igraph", "vertices", sep="\t")
    for path in map(Path, sys.argv[1:]):
        graph = nx.Graph(parse(path.read_text(encoding="utf-8")).lines)
        times = (f"{one:.1f}" for one in milliseconds(graph))
        print(*times, len(graph), path.name, sep="\t", flush=True)
