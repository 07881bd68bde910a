"""NetworkX graphs, and sparse adjacency matrices."""

from itertools import chain
from os import PathLike
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import note
from pace.formats.arcs import is_mirrored
from pace.formats.objects.frames import is_frame
from pace.formats.objects.labels import Family, Labels, Reading
from pace.formats.objects.matrices import from_incidence, is_sparse
from pace.formats.objects.values import missing

AS_GRAPH = "networkx.from_scipy_sparse_array(scipy.sparse.csr_array(A) != 0, create_using={})"


def is_networkx(given: object) -> bool:
    return all(hasattr(given, name) for name in ("adjacency", "nodes", "is_directed"))


def is_pandapower(given: object) -> bool:
    """A net is a dict of data frames."""
    return isinstance(given, dict) and all(
        is_frame(dict.get(given, key)) for key in ("bus", "line")
    )


def from_graph(given: Any) -> Reading[Graph]:
    if is_sparse(given):
        return from_adjacency(from_incidence(given))
    if not is_networkx(given):
        raise InputError(f"expected a NetworkX graph, not {type(given).__name__}{_remedy(given)}")
    graph = from_networkx(given)
    for node in missing(graph.labels)[:1]:
        note(
            f"the missing value {node!r} is read as a node: remove it from the graph if it is none"
        )
    nodes = Labels(graph.labels, graph=given)
    return Reading(graph, nodes, nodes)


def from_networkx(graph: Any) -> Graph:
    index = {node: number for number, node in enumerate(graph.nodes)}
    # The adjacency is read several times faster than the edges, though it has each twice.
    rows = list(map(dict(graph.adjacency()).__getitem__, index))
    tails = np.repeat(np.arange(len(index), dtype=np.int32), list(map(len, rows)))
    heads = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32)
    once = slice(None) if graph.is_directed() else tails <= heads
    return Graph(list(index), tails[once], heads[once], graph.is_directed())


def from_adjacency(matrix: Family) -> Reading[Graph]:
    rows, nodes = matrix.sets, matrix.elements
    if (shape := (rows.height, len(nodes.names)))[0] != shape[1]:
        raise InputError(f"an adjacency matrix is square, but this one has shape {shape}")
    if not is_mirrored(rows.owners(), rows.items):
        raise InputError(
            "the adjacency matrix is not symmetric: pass abs(A) + abs(A.T) for an undirected graph,"
            f" or {AS_GRAPH.format('networkx.DiGraph')}"
        )
    return Reading(Graph(nodes.names, rows.owners(), rows.items), nodes, nodes)


def _remedy(given: object) -> str:
    if isinstance(given, str | PathLike):
        return ": pass pace.read(path) for a file"
    if is_frame(given):
        return (
            ": pass networkx.Graph(zip(tails, heads)) for two columns of ends, or"
            " networkx.from_pandas_adjacency(A) for a Boolean adjacency matrix"
        )
    if hasattr(given, "shape"):
        return (
            ": pass scipy.sparse.csr_array(A) for an adjacency matrix, with (0 <= A) &"
            " (A <= radius) in place of distances A, or networkx.Graph(A.tolist()) for edges"
        )
    return ""
