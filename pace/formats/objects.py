"""Python objects as input: NetworkX graphs, and iterables of sets."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from pace.core import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph


def from_networkx(graph: Any) -> Graph:
    if not all(hasattr(graph, name) for name in ("edges", "nodes", "is_directed")):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    index = {node: number for number, node in enumerate(graph.nodes)}
    ends = np.fromiter((index[end] for edge in graph.edges() for end in edge), np.int32)
    return Graph(list(index), ends[::2], ends[1::2], graph.is_directed())


def from_sets(sets: Iterable[Iterable[Hashable]]) -> Hypergraph:
    _check_yields_sets(sets)
    index: dict[Hashable, int] = {}
    try:
        rows = [[index.setdefault(item, len(index)) for item in _in_order(items)] for items in sets]
    except TypeError as error:
        raise InputError(f"expected an iterable of iterables of hashable items: {error}") from None
    return Hypergraph(list(index), csr.from_lists(rows))


def _check_yields_sets(sets: object) -> None:
    """Some objects iterate over names, whose letters would pass for elements."""
    if isinstance(sets, str | bytes):
        remedy = "pass a list such as [['a', 'b'], ['b', 'c']]"
    elif isinstance(sets, Mapping) and not isinstance(sets, Set):  # a graph's edges are both
        remedy = "pass its .values(), or its .keys() if those are the sets"
    elif hasattr(sets, "is_directed"):
        remedy = "pass its .edges()"
    elif hasattr(sets, "columns"):
        remedy = "pass its rows as lists"
    else:
        return
    raise InputError(f"expected an iterable of sets, not a {type(sets).__name__}: {remedy}")


def _in_order(items: Iterable[Hashable]) -> Iterable[Hashable]:
    """A set of strings iterates differently in every process, which would change the answer."""
    return sorted(items, key=repr) if isinstance(items, set | frozenset) else items
