"""Formats that list arcs, and leave open whether their directions matter."""

from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.inputs import Graph
from pace.core.notes import Flag, note


def graph_of_arcs(
    labels: Sequence[Hashable], tails: Array, heads: Array, directed: bool | None
) -> Graph:
    """Undirected unless the user says otherwise, with a note if that makes a difference."""
    if directed is None and not is_mirrored(tails, heads):
        note(
            f"the matrix of arcs is not symmetric but read as {Flag('directed', False)} (or say"
            f" {Flag('directed', True)})"
        )
    return Graph(labels, csr.int32(tails), csr.int32(heads), bool(directed))


def is_mirrored(tails: Array, heads: Array) -> bool:
    return np.array_equal(_distinct(tails, heads), _distinct(heads, tails))


def edges_if_mirrored(tails: Array, heads: Array) -> int | None:
    """The number of distinct edges, if each is listed in both directions."""
    if not is_mirrored(tails, heads):
        return None
    ascending = tails <= heads
    return len(_distinct(tails[ascending], heads[ascending]))


def _distinct(tails: Array, heads: Array) -> Array:
    """Sorts, since `np.unique` hashes and is many times slower."""
    arcs = np.sort(tails.astype(np.int64) << 32 | heads)
    return arcs[np.diff(arcs, prepend=-1) != 0]
