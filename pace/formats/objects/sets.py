"""The argument `sets`: which container it is, and whether the sets or their elements are chosen."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import note
from pace.formats.arcs import is_mirrored
from pace.formats.objects.frames import is_frame, read_frame
from pace.formats.objects.graphs import AS_GRAPH, from_adjacency, from_graph, is_networkx
from pace.formats.objects.labels import Family, Labels, Reading
from pace.formats.objects.matrices import from_incidence, is_incidence, is_sparse
from pace.formats.objects.rows import from_rows
from pace.formats.objects.tables import from_frame
from pace.formats.objects.values import TEXT
from pace.formats.objects.vertices import read_universe

_AS_SETS = "for a set per row, pass map(set, (scipy.sparse.lil_array(A) != 0).tolil().rows)"


def from_sets(given: Any) -> Reading[Hypergraph]:
    """The elements are chosen."""
    return _choosing_elements(_family(given, choose_sets=False))


def from_named_sets(given: Any, universe: Any = None) -> Reading[Hypergraph]:
    """The sets become the vertices, and each element the set of those that hold it."""
    sets, elements, names = _family(given, choose_sets=True)
    elements = replace(elements, partial=not elements.ordered)
    if universe is not None:
        elements = read_universe(elements, universe)
    return Reading(Hypergraph(elements.names, sets).transposed(names.names), names, elements)


def from_graph_or_sets(given: Any) -> Reading[Graph | Hypergraph]:
    """A square matrix may be either. With a full diagonal, the two readings agree."""
    if is_networkx(given):
        return from_graph(given)
    rows, elements, names = family = _family(given, choose_sets=False)
    square = elements.ordered and len(elements.names) == rows.height
    is_numbered = square and elements.names == names.names == range(rows.height)
    if not (is_numbered or (square and elements.index.keys() == names.index.keys())):
        return _choosing_elements(family)
    tails, heads = rows.owners(), rows.items
    if not is_numbered:
        heads = csr.int32([*map(names.index.__getitem__, elements.names)])[heads]
    if np.count_nonzero(tails == heads) == rows.height:
        return _choosing_elements(family)
    symmetric = is_mirrored(tails, heads)
    if is_sparse(given) and symmetric:
        note(f"the square matrix is read as a graph, whose nodes dominate themselves: {_AS_SETS}")
        return from_adjacency(family)
    if not is_sparse(given) and not symmetric:
        return _choosing_elements(family)
    cause = "a square matrix may be a graph or rows of sets"
    if is_frame(given):
        raise InputError(f"{cause}: pass networkx.from_pandas_adjacency(A), or each row as a set")
    kind = "networkx.Graph" if symmetric else "networkx.DiGraph"
    raise InputError(f"{cause}: pass {AS_GRAPH.format(kind)}; {_AS_SETS}")


def from_source(source: Graph | Hypergraph, universe: Any, in_rows: bool = False) -> Reading[Any]:
    """What a file holds. A mask may follow its numbers, but not its names, which get sorted.

    Those of `Distances` are `in_rows`: they have the caller's order.
    """
    numbered = isinstance(source.labels, range)
    lists_elements = isinstance(source, Hypergraph) and source.names is None and not numbered
    candidates = Labels(source.labels, numbered, partial=lists_elements)
    demands = Labels(source.demand_labels, isinstance(source.demand_labels, range))
    if (metric := source.distances) is not None:
        candidates, demands = (
            replace(own, ordered=own.ordered or in_rows, in_rows=in_rows, column=side.column)
            for own, side in ((candidates, metric.sites), (demands, metric.clients))
        )
    if universe is not None and isinstance(source, Hypergraph):
        known, demands = len(demands.names), read_universe(demands, universe)
        source = source.with_unreached(demands.names[known:])
    return Reading(source, candidates, demands)


def _choosing_elements(family: Family) -> Reading[Hypergraph]:
    sets, elements, names = family
    source = Hypergraph(elements.names, sets, names=None if names.are_positions else names.names)
    return Reading(source, replace(elements, partial=True), names)


def _family(given: Any, choose_sets: bool) -> Family:
    if is_frame(given):
        return from_frame(read_frame(given, "sets"), choose_sets)
    if is_incidence(given):
        return from_incidence(given)
    if isinstance(given, np.matrix):  # whose rows are matrices again
        return from_rows(np.asarray(given))
    if type(given).__module__.startswith("networkx.") and "Edge" in type(given).__name__:
        return from_rows(map(_ends, given))
    if choose_sets and hasattr(given, "items") and not isinstance(given, Set):
        named = dict(given.items())
        return from_rows(named.values()).named(list(named))
    if choose_sets and isinstance(given, Set) and not isinstance(given, Mapping):
        raise InputError("the sets have no order to name them by: pass a list or a mapping")
    _check_yields_sets(given)
    return from_rows(given)


def _ends(edge: Iterable[Any]) -> Set[Any]:
    """A view of a graph's edges may add keys and data to them."""
    tail, head, *_ = edge
    return dict.fromkeys((tail, head)).keys()


def _check_yields_sets(sets: object) -> None:
    """Some objects iterate over names, whose letters would pass for elements."""
    if isinstance(sets, TEXT):
        remedy = "pass a list such as [['a', 'b'], ['b', 'c']]"
    elif isinstance(sets, Mapping) and not isinstance(sets, Set):  # a graph's nodes are both
        remedy = "pass its .values(), or its .keys() if those are the sets"
    elif hasattr(sets, "is_directed"):
        remedy = "pass its .edges()"
    elif hasattr(sets, "columns"):
        remedy = "pass its rows as lists, or a table of pandas, Polars or Arrow"
    else:
        return
    raise InputError(f"expected an iterable of sets, not a {type(sets).__name__}: {remedy}")
