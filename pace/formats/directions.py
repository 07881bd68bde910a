"""One-way streets, in tables and in graphs.

In an edge list, a column `oneway` (as OpenStreetMap, Geofabrik or ArcGIS write it) or pgRouting's
`reverse_cost` gives the directions, and `--undirected` ignores them. In a directed graph, a lone
arc whose `oneway` is no counts both ways. Of parallel edges the shortest counts.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.inputs import Graph
from pace.core.notes import note

CLOSED, FORWARD, BACKWARD, BOTH = range(4)
_WAYS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "ft", "forward"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "reverse", "reversed", "tf", "backward"), BACKWARD),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0", "b", "both", "unknown"), BOTH),
    **dict.fromkeys(("reversible", "alternating", "", "na", "nan", "none", "null"), BOTH),
}


def ways_of(marks: Sequence[str]) -> list[int | None]:
    """For each mark of one column, which ways a street is open. None for an unknown one."""
    words, meanings = [mark.strip().lower() for mark in marks], dict(_WAYS)
    if "b" in words:  # Geofabrik: both, from the first end, or to it
        meanings |= {"f": FORWARD, "t": BACKWARD}
    if {"ft", "tf"}.intersection(words):  # ArcGIS
        meanings["n"] = CLOSED
    return list(map(meanings.get, words))


def lone_arcs(tails: Array, heads: Array, two_way: Array) -> Array:
    """A mask of the two-way arcs whose reverse is not among them. OSMnx mostly lists both."""
    tails, heads = tails.astype(np.int64), heads.astype(np.int64)
    return two_way & ~np.isin(heads << 32 | tails, (tails << 32 | heads)[two_way])


def with_two_way_streets(graph: Graph, marks: Sequence[str]) -> Graph:
    """For a graph whose edges have these values of `oneway`, and which keeps its arcs forward.

    With OSMnx's `all_oneway`, a two-way street is a single arc too, marked no or not at all.
    """
    distinct = dict(zip(once := list(set(marks)), ways_of(once), strict=True))
    if not any(once):
        return graph
    if not graph.directed:
        if {FORWARD, BACKWARD}.intersection(distinct.values()):
            note("the attribute 'oneway' is ignored: an undirected graph has no one-way streets")
        return graph
    two_way = np.array([distinct[mark] == BOTH for mark in marks], np.bool_)
    if not (lone := lone_arcs(graph.tails, graph.heads, two_way)).any():
        return graph
    note(
        f"{np.count_nonzero(lone)} arcs have no reverse, but 'oneway' does not call them one-way:"
        " they count both ways (if they do not, remove the attribute)"
    )
    return replace(
        graph,
        tails=np.append(graph.tails, graph.heads[lone]),
        heads=np.append(graph.heads, graph.tails[lone]),
        lengths=None if graph.lengths is None else np.append(graph.lengths, graph.lengths[lone]),
    )
