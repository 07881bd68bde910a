"""Python objects as input: NetworkX graphs, iterables of sets, and matrices."""

from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.matrices import from_adjacency, from_either, from_incidence, is_sparse

_AMBIGUOUS = (
    "rows of only 0 and 1 may be a matrix or sets of these two: pass numpy.array(rows, dtype=bool)"
    " for a matrix whose columns are the elements, or each row as a set"
)
_WHICH_SIDE = (
    "a matrix leaves open which side is chosen: for a Boolean A, hitting_set(A) chooses columns and"
    " hitting_set(A.T) rows; if its rows list elements, pass each as a set"
)


def from_graph(graph: Any) -> Graph:
    return from_adjacency(graph) if is_sparse(graph) else from_networkx(graph)


def from_graph_or_sets(given: Any) -> Graph | Hypergraph:
    if is_sparse(given) or _is_boolean_array(given):
        return from_either(given)
    return from_networkx(given) if hasattr(given, "nodes") else from_sets(given)


def from_networkx(graph: Any) -> Graph:
    if not all(hasattr(graph, name) for name in ("adjacency", "nodes", "is_directed")):
        hint = ": for an adjacency matrix, pass scipy.sparse.csr_array(A)" * hasattr(graph, "shape")
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}{hint}")
    index = {node: number for number, node in enumerate(graph.nodes)}
    # The adjacency is read several times faster than the edges, though it has each twice.
    rows = list(map(dict(graph.adjacency()).__getitem__, index))
    tails = np.repeat(np.arange(len(index), dtype=np.int32), list(map(len, rows)))
    heads = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32)
    once = slice(None) if graph.is_directed() else tails <= heads
    return Graph(list(index), tails[once], heads[once], graph.is_directed())


def from_sets(sets: Any) -> Hypergraph:
    if is_sparse(sets) or _is_boolean_array(sets):
        return from_incidence(sets)
    if hasattr(sets, "columns") and _is_boolean_array(cells := np.asarray(sets)):
        if len(set(sets.columns)) < cells.shape[1]:
            raise InputError("two columns of the table have the same name")
        return Hypergraph(list(sets.columns), from_incidence(cells).sets)
    _check_yields_sets(sets)
    given = (
        sets.tolist()
        if isinstance(sets, np.matrix)
        else list(sets)
        if isinstance(sets, Iterable)
        else sets
    )
    listed = _from_rows(given)
    labels = list(listed.labels)
    if labels and set(labels) <= {0, 1} and not any(isinstance(row, Set) for row in given):
        return _from_zeros_and_ones(labels, listed.sets.lists())
    return listed


def from_named_sets(sets: Any) -> Hypergraph:
    """The sets become the vertices, and each element the set of those that hold it."""
    if hasattr(sets, "shape") and len(sets.shape) == 2:
        raise InputError(_WHICH_SIDE)
    if hasattr(sets, "items") and not isinstance(sets, Set):  # a mapping, or a Series
        sets = dict(sets.items())
        return _from_rows(sets.values()).transposed(list(sets))
    if isinstance(sets, Set) and not isinstance(sets, Mapping):
        raise InputError("the sets have no order to name them by: pass a list or a mapping")
    _check_yields_sets(sets)
    listed = _from_rows(sets := list(sets) if isinstance(sets, Iterable) else sets)
    if set(listed.labels) <= {0, 1} and not any(isinstance(row, Set) for row in sets):
        sizes = set(listed.sets.sizes().tolist())
        if len(sizes) == 1 and (
            max(sizes) > 2 or any(isinstance(label, bool) for label in listed.labels)
        ):
            raise InputError(_WHICH_SIDE)
    return listed.transposed(range(listed.sets.height))


def _from_rows(sets: Iterable[Iterable[Hashable]]) -> Hypergraph:
    index: dict[Hashable, int] = {}
    try:
        rows = [[index.setdefault(item, len(index)) for item in _in_order(row)] for row in sets]
    except TypeError as error:
        raise InputError(f"expected an iterable of iterables of hashable items: {error}") from None
    return Hypergraph(list(index), csr.from_lists(rows))


def _is_boolean_array(given: object) -> bool:
    return isinstance(given, np.ndarray) and given.dtype == np.bool_


def _from_zeros_and_ones(labels: list[Hashable], rows: list[list[int]]) -> Hypergraph:
    """Lists of truth values are a matrix. With two columns, integers are pairs such as edges."""
    widths = set(map(len, rows))
    if all(isinstance(label, bool | np.bool_) for label in labels):
        if len(widths) > 1:
            raise InputError("the rows of a Boolean matrix must have one length")
        return from_incidence(np.array(labels)[np.array(rows)])
    if len(widths) == 1 and max(widths) > 2:
        raise InputError(_AMBIGUOUS)
    return Hypergraph(labels, csr.from_lists(rows))


def _check_yields_sets(sets: object) -> None:
    """Some objects iterate over names, whose letters would pass for elements."""
    if isinstance(sets, str | bytes):
        remedy = "pass a list such as [['a', 'b'], ['b', 'c']]"
    elif isinstance(sets, Mapping) and not isinstance(sets, Set):  # a graph's edges are both
        remedy = "pass its .values(), or its .keys() if those are the sets"
    elif hasattr(sets, "is_directed"):
        remedy = "pass its .edges()"
    elif hasattr(sets, "columns"):
        remedy = "pass its rows as lists, or its .astype(bool) if the columns are the elements"
    else:
        return
    raise InputError(f"expected an iterable of sets, not a {type(sets).__name__}: {remedy}")


def _in_order(items: Iterable[Hashable]) -> Iterable[Hashable]:
    """A set of strings iterates differently in every process, which would change the answer."""
    return sorted(items, key=repr) if isinstance(items, set | frozenset) else items
