"""The rows of a piece's LP. A clique of pairs needs all its members but one, which is stronger."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, kernel
from pace.core.instance import Instance
from pace.structure.graphs import pair_graph

_MOST_ENTRIES, _SPARE_ENTRIES = 3, 20_000  # of the cliques, for each end of an edge, and beside
_MOST_STEPS = 3 * 10**8


class Rows(NamedTuple):
    """Each needs a number of picks. An option is listed as often as its coefficient says."""

    options: Csr
    needs: Array

    def picked(self, indices: Array) -> "Rows":
        return Rows(csr.picked(self.options, indices), self.needs[indices])


class _Search(NamedTuple):
    graph: Csr
    weights: Array
    covered: Array  # by arc
    gain: Array  # vertex -> its edges to the clique that no earlier one holds
    links: Array  # vertex -> its neighbours in the clique


def strongest_rows(piece: Instance) -> Rows:
    """The demands, with maximal cliques in place of the pairs. Those that need one go first."""
    rows, is_pair = (
        Rows(piece.options, piece.all_needs.astype(np.int64)),
        piece.options.sizes() == 2,
    )
    if is_pair.any() and (cliques := clique_cover(pair_graph(piece), piece.weights)) is not None:
        others = rows.picked(np.flatnonzero(~is_pair | (rows.needs > 1)))
        needs = np.append(others.needs, cliques.sizes() - 1)
        rows = Rows(csr.stacked(others.options, cliques), needs)
    return rows.picked(np.argsort(rows.needs > 1, kind="stable"))


def clique_cover(graph: Csr, weights: Array) -> Csr | None:
    """Maximal cliques that hold every edge, grown greedily. None if they are too many."""
    size, arcs = graph.height, len(graph.items)
    room = _MOST_ENTRIES * arcs + _SPARE_ENTRIES
    cliques = Csr(np.zeros(arcs // 2 + 1, np.int32), np.empty(room + size, np.int32))
    search = _Search(graph, weights, np.zeros(arcs, np.bool_), *np.zeros((2, size), np.int32))
    count = _cover(search, np.argsort(-weights, kind="stable"), cliques, room)
    return cliques.part(0, count) if count else None


@kernel
def _cover(search: _Search, order: Array, cliques: Csr, room: int) -> int:
    graph, count, steps = search.graph, 0, 0
    for first in order:
        for arc in range(graph.starts[first], graph.starts[first + 1]):
            if search.covered[arc]:
                continue
            members = span(cliques.items, cliques.starts[count], len(order))
            size, work = _grow(search, first, graph.items[arc], members)
            count, steps = count + 1, steps + work
            cliques.starts[count] = cliques.starts[count - 1] + size
            if cliques.starts[count] > room or steps > _MOST_STEPS:
                return 0
    return count


@helper
def _grow(search: _Search, first: int, second: int, members: Array) -> tuple[int, int]:
    """Add the vertex that covers most, again and again. Returns the size and the work."""
    graph, size, steps, member = search.graph, 0, 0, first
    while member >= 0:
        members[size], size = member, size + 1
        for arc in range(graph.starts[member], graph.starts[member + 1]):
            search.links[graph.items[arc]] += 1
            search.gain[graph.items[arc]] += not search.covered[arc]
        member, most = -1, -1.0
        for other in row(graph, first):
            appeal = (0.5 + search.gain[other]) * search.weights[other]
            if search.links[other] == size and appeal > most:
                member, most = other, appeal
        member = second if size == 1 else member
        steps += 4 * len(row(graph, first))
    for member in span(members, 0, size):
        search.links[member] = -1
    for member in span(members, 0, size):
        for arc in range(graph.starts[member], graph.starts[member + 1]):
            search.covered[arc] |= search.links[graph.items[arc]] < 0
    for member in span(members, 0, size):
        for other in row(graph, member):
            search.links[other], search.gain[other] = 0, 0
        steps += 3 * len(row(graph, member))
    return size, steps
