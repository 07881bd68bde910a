"""Which engine gets which piece."""

import time

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.graphs import vertex_graph
from pace.core.instance import Instance
from pace.core.run import Run
from pace.engines import cover, treewidth
from pace.structure.decomposition import decomposition
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order
from pace.structure.packing import pack

ENGINES = ("treewidth", "cover", "maxsat")
LEAF_SHARE = 0.25  # of its component's vertices, for a block that rule 10 removes
COVER_CANDIDATES = 1000


def solve_piece(piece: Instance, bounds: Bounds, run: Run) -> Search:
    """Tighten the bounds until they meet."""
    for name in sorted(ENGINES, key=lambda name: name != run.engine):
        if (search := _STARTERS[name](piece, bounds, run)) is not None:
            began = time.perf_counter()
            yield from search
            seconds = time.perf_counter() - began
            run.report.add_engine(name, 1, seconds)
            run.report.log(f"piece of {piece.candidates} candidates: {name}, {seconds:.3f} s")
            return


def _treewidth(piece: Instance, bounds: Bounds, run: Run) -> Search | None:
    graph = vertex_graph(piece)
    order = min_degree_order(graph.neighbours, 20)
    if order is None:
        return None
    tree = decomposition(graph.neighbours, order)
    if tree.width > 10:
        other = decomposition(graph.neighbours, refined_order(graph.neighbours, run.seed))
        tree = min(tree, other, key=lambda tree: treewidth.estimate(piece, graph, tree))
    if tree.width > 12:
        return None
    return treewidth.search(piece, bounds, graph, tree)


def _cover(piece: Instance, bounds: Bounds, run: Run) -> Search | None:
    if piece.candidates >= COVER_CANDIDATES or piece.arcs != 2 * piece.demands:
        return None
    return cover.search(piece, bounds)


def _maxsat(piece: Instance, bounds: Bounds, run: Run) -> Search | None:
    from pace.engines import maxsat

    return maxsat.search(piece, bounds, pack(piece).cliques)


_STARTERS = {"treewidth": _treewidth, "cover": _cover, "maxsat": _maxsat}
