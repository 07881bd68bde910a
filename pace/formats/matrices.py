"""Matrices as input to the library: NumPy's, SciPy's and pandas', none of which is imported."""

from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.arcs import is_mirrored
from pace.formats.limits import check_size

_AS_GRAPH = "networkx.from_scipy_sparse_array(scipy.sparse.csr_array(A), create_using=...)"


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocoo")


def from_incidence(matrix: Any) -> Hypergraph:
    """Row i is the set of the columns in which it is not 0. A stored 0 is no entry either."""
    if len(matrix.shape) != 2:
        raise InputError(f"expected a matrix, not an array of shape {matrix.shape}")
    height, width = matrix.shape
    check_size(max(height, width), matrix.nnz if is_sparse(matrix) else 0)
    if is_sparse(matrix):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        if np.isnan(matrix.data).any():
            raise InputError("the matrix holds NaN: write 0 for no entry")
    rows, columns = matrix.nonzero()
    return Hypergraph(range(width), csr.from_pairs(rows, columns, height))


def from_adjacency(matrix: Any) -> Graph:
    rows = from_incidence(matrix).sets
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, but this one has shape {matrix.shape}")
    if not is_mirrored(rows.owners(), rows.items):
        raise InputError(
            "the adjacency matrix is not symmetric: pass abs(A) + abs(A.T) for an undirected graph,"
            " or networkx.from_scipy_sparse_array(A, create_using=networkx.DiGraph)"
        )
    return Graph(range(rows.height), rows.owners(), rows.items)


def from_either(matrix: Any) -> Graph | Hypergraph:
    """For a function that takes both. With a full diagonal, the two readings agree."""
    sets = from_incidence(matrix)
    rows, columns = sets.sets.owners(), sets.sets.items
    if matrix.shape[0] != matrix.shape[1] or np.count_nonzero(rows == columns) == matrix.shape[0]:
        return sets
    symmetric = is_mirrored(rows, columns)
    if is_sparse(matrix) == symmetric:
        return Graph(sets.labels, rows, columns) if symmetric else sets
    raise InputError(
        f"a square matrix may be a graph or rows of sets: pass {_AS_GRAPH},"
        " or scipy.sparse.lil_array(A).rows"
    )
