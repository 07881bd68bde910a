"""The lengths and directions in a table of edges, as OSMnx, pgRouting and ArcGIS write them."""

from dataclasses import replace

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag
from pace.formats.directions import BACKWARD, BOTH, FORWARD, lone_arcs, ways_of
from pace.formats.options import ReadOptions
from pace.formats.tables.matching import Match
from pace.formats.tables.schemas import LENGTH, ONE_WAY, REVERSE, Role
from pace.formats.tables.table import Body
from pace.formats.tables.words import is_one_way, reversed_measure, words_of
from pace.formats.text.encoding import quoted

_UNDIRECTED = Flag("directed", False)
# Beside a length, pgRouting's two costs still say which directions are closed.
_OPEN, _OPEN_BACKWARDS = Role("closed if negative", "numbers"), Role("backwards", "numbers")


def add_directions(found: Match, options: ReadOptions) -> None:
    heading, (column, *more) = found.heading, found.columns[LENGTH]
    if more or column in found.holding("names"):
        raise InputError(f"{Flag('length')}: expected one column, beside the two ends of an edge")
    if options.directed is False:
        return
    forwards = {words_of(heading.name(at)): at for at in (*found.free, column)}
    pairs = {
        forwards[words]: at
        for at in found.free
        if (words := reversed_measure(heading.name(at))) and words in forwards
    }
    if column in pairs:
        found.columns[REVERSE] = (pairs[column],)
    elif ways := [at for at in found.free if is_one_way(heading.name(at))]:
        found.columns[ONE_WAY] = (max(ways, key=lambda at: heading.content(at) == "names"),)
    elif pairs and column not in pairs.values():
        forward, backward = next(iter(pairs.items()))
        found.columns |= {_OPEN: (forward,), _OPEN_BACKWARDS: (backward,)}


def with_lengths(graph: Graph, found: Match, body: Body, options: ReadOptions) -> Graph:
    """A street that has a direction becomes an arc for each way in which it is open."""

    def lengths(role: Role) -> Array:
        numbers = body.numbers([found[role]], "length", options.decimal)
        values = np.where(numbers.infinite, np.inf, numbers.floats())
        may_close = role != LENGTH or REVERSE in found.columns
        wrong = np.isnan(values) if may_close else ~(values >= 0)
        cause = f"the length is missing{'' if may_close else ' or negative'}"
        body.refuse(wrong & (graph.tails != graph.heads), f"{cause} (for a closed road, write inf)")
        return values

    there = back = lengths(LENGTH)
    if REVERSE in found.columns:
        back = lengths(REVERSE)
        forward, backward = there >= 0, back >= 0
    elif _OPEN in found.columns:
        forward, backward = lengths(_OPEN) >= 0, lengths(_OPEN_BACKWARDS) >= 0
    elif ONE_WAY in found.columns:
        ways = _ways(found, body)
        forward = (ways & FORWARD) > 0
        backward = (ways == BACKWARD) | lone_arcs(graph.tails, graph.heads, ways == BOTH)
    else:
        return replace(graph, lengths=there)
    return replace(
        graph,
        tails=np.append(graph.tails[forward], graph.heads[backward]),
        heads=np.append(graph.heads[forward], graph.tails[backward]),
        lengths=np.append(there[forward], back[backward]),
        directed=True,
    )


def _ways(found: Match, body: Body) -> Array:
    cells = body.names(found[ONE_WAY])
    ways = ways_of(cells.texts)
    for text in [text for text, way in zip(cells.texts, ways, strict=True) if way is None][:1]:
        cause = f"{quoted(text)} in {found.shown(ONE_WAY)} is no direction: write yes, no or -1"
        body.refuse(cells.equals(text), f"{cause} (to ignore the column: {_UNDIRECTED})")
    return np.array(ways, np.int8)[cells.codes]
