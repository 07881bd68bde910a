"""Distances in a matrix, in a long table, or along the edges of a NetworkX graph."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Origin
from pace.core.metric import Metric, Pairs, Side
from pace.core.notes import note
from pace.distances.listed import Listed
from pace.formats.directions import with_two_way_streets
from pace.formats.limits import check_size
from pace.formats.located import shortest_paths
from pace.formats.objects.frames import is_frame, of_columns, of_records, read_frame
from pace.formats.objects.graphs import is_networkx
from pace.formats.objects.labels import Labels, numbered
from pace.formats.objects.matrices import is_sparse
from pace.formats.objects.values import (
    NUMBER,
    TEXT,
    all_are,
    any_is,
    as_floats,
    is_missing,
    listed,
    missing,
)
from pace.formats.objects.vertices import read_vertices
from pace.formats.places import check_distinct
from pace.formats.tables.column import text_of
from pace.formats.tables.frame import Frame
from pace.formats.tables.heading import Heading
from pace.formats.tables.matching import Match, match
from pace.formats.tables.schemas import DISTANCE, DISTANCES_BY_CLIENT
from pace.formats.tables.words import Sign, has_axes, is_heading, names_pair, sign_of, unit_of


def from_matrix(given: Any) -> Metric:
    """A row for each client."""
    names: list[Sequence[Hashable] | None] = [None, None]
    if is_sparse(given):
        stored = given.tocsr().tocoo()
        shape, pairs = stored.shape, Pairs(stored.row, stored.col, _lengths(stored.data))
        if stored.nnz < shape[0] * shape[1]:
            note("what the sparse matrix does not store has no route: store each 0 that counts")
    else:
        if is_frame(given):
            given, names = _cells_and_names(read_frame(given, "matrix"))
        if isinstance(given, (*TEXT, PathLike)) or is_networkx(given) or isinstance(given, Mapping):
            raise InputError(
                f"expected a matrix, not a {type(given).__name__}: see Distances.from_points,"
                " from_table and from_graph, and pace.read"
            )
        if (matrix := _lengths(given)).ndim != 2:
            raise InputError(
                f"expected a matrix with a row for each client, not shape {matrix.shape}"
            )
        check_size(incidences=matrix.size)
        rows, columns = np.indices(shape := matrix.shape, np.int32).reshape(2, -1)
        pairs = Pairs(rows, columns, matrix.ravel())
    clients, sites = (
        Side(range(size) if own is None else own) for size, own in zip(shape, names, strict=True)
    )
    return _listed(clients, sites, pairs, Origin("a matrix"), is_table=names[1] is not None)


def _cells_and_names(frame: Frame) -> tuple[Array, list[Sequence[Hashable] | None]]:
    """A first column of text names the rows, as it must where there is no index."""
    headers, columns, rows = frame.headers, frame.columns, frame.row_names
    texts = list(map(str, headers))
    is_points = has_axes([text for text in texts if text.lower() not in ("east", "north")])
    if not frame.is_series and (is_points or names_pair(texts)):
        method = "from_points" if is_points else "from_table"
        raise InputError(f"the columns {headers[:8]} are no sites: call Distances.{method}")
    if frame.is_series:
        raise InputError("expected a matrix, not a Series: pass its .unstack()")
    if columns and not frame.labelled and _names_rows(texts, columns[0]):
        note(f"the column {headers[0]!r} is read as the names of the clients")
        rows, headers, columns = columns[0], headers[1:], columns[1:]
    check_distinct(rows or [], "give each row its own")
    cells = np.array(list(map(_lengths, columns))).reshape(len(columns), frame.height)
    return cells.T, [rows, headers]


def _names_rows(headers: list[str], cells: Any) -> bool:
    """Whether the first column holds names. If it may, but is read as distances, a note says so."""
    first, *others = headers
    signs = (Sign.ID, Sign.CLIENT, Sign.THING)
    is_id = is_heading(first) and sign_of(first) in signs
    is_id &= sign_of(first) not in map(sign_of, others)
    if any_is(cells, TEXT) or is_id or first == "Unnamed: 0":
        return True
    is_unlike = not first.isdecimal() and all(map(str.isdecimal, others))
    counts_up = all_are(cells, (int,)) and len(cells) > 2 and (np.diff(cells) == 1).all()
    if counts_up or (is_unlike and others):
        note(f"the column {first!r} is read as a site: if it names the clients, make it the index")
    return False


def from_table(given: Any, named: Mapping[str, Hashable | None]) -> Metric:
    """`named` has the header that the caller gave for each role."""
    frame = read_frame(given, "table") if is_frame(given) else _as_frame(given)
    if frame.is_series:
        raise InputError("expected a table, not a Series: pass its .reset_index()")
    found = _roles(frame, named)
    clients, sites, lengths = (frame.columns[found[role]] for role in DISTANCES_BY_CLIENT.roles)
    if missing(clients) or missing(sites):
        raise InputError("a row of the table lacks its client or its site: drop it")
    try:
        (client_names, owners), (site_names, members) = numbered(clients), numbered(sites)
    except TypeError:
        raise InputError("the names of clients and sites must be hashable") from None
    for name in [name for name in (*client_names, *site_names) if name in ("Total", "TOTAL")][:1]:
        note(f"{name!r} is read as a name: if its rows are totals, drop them")
    pairs = Pairs(owners, members, _lengths(lengths))
    metric = _listed(Side(client_names), Side(site_names), pairs, found.origin(frame), True)
    metric.unit = unit_of(found.heading.name(found[DISTANCE]))
    return metric


def _as_frame(given: Any) -> Frame:
    """Columns by their names, rows by theirs, or rows of a client, a site and a distance."""
    if isinstance(given, (*TEXT, PathLike)) or not np.iterable(given):
        raise InputError("expected a table, or rows of a client, a site and their distance")
    if isinstance(given, Mapping) and not all_are(given, (tuple,)):
        if any_is(given.values(), (Mapping,)):
            raise InputError("expected columns of one length")
        return of_columns(
            {name: listed(one) if np.iterable(one) else one for name, one in given.items()}
        )
    if isinstance(given, Mapping):
        given = [(*pair, length) for pair, length in given.items()]
    rows = listed(given)
    if frame := of_records(rows):
        return frame
    if not all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
        raise InputError("expected a client, a site and their distance in each row")
    roles = enumerate(DISTANCES_BY_CLIENT.roles)
    return of_columns({role.name: [row[at] for row in rows] for at, role in roles})


def _roles(frame: Frame, named: Mapping[str, Hashable | None]) -> Match:
    settled, headers = {}, frame.headers
    for role in DISTANCES_BY_CLIENT.roles:
        if (header := named[role.name]) is not None and header not in headers:
            cause = f"the table has no column {header!r}, only {headers[:12]}"
            raise InputError(f"{role.name}: {cause}")
        if header is not None:
            settled[role] = (headers.index(header),)
    if len(set(settled.values())) < len(settled):
        raise InputError("client, site and distance must be different columns")
    found = match(DISTANCES_BY_CLIENT, Heading(frame.head[0], frame.head, 1), settled)
    if found.guessed:
        reading = ", ".join(f"{role.name}={headers[found[role]]!r}" for role in found.columns)
        note(f"the columns are read as {reading}: pass these keywords to say which is which")
    return found


def _listed(clients: Side, sites: Side, pairs: Pairs, origin: Origin, is_table: bool) -> Metric:
    """A table may have come from a file, where a negative distance stands for no route."""

    def first(mask: Array) -> str:
        at = mask.argmax()
        return f"from {sites.names[pairs.sites[at]]!r} to {clients.names[pairs.clients[at]]!r}"

    if (negative := pairs.lengths < 0).any() and not is_table:
        raise InputError(f"the distance {first(negative)} is negative: for no route, write inf")
    for kind, gaps in (("negative", negative), ("missing", np.isnan(pairs.lengths))):
        if gaps.any():
            note(f"a {kind} distance, as {first(gaps)}, is read as no route: write inf to say so")
    ends = csr.int32(pairs.clients), csr.int32(pairs.sites)
    metric = Listed(clients, sites, Pairs(*ends, pairs.lengths))
    metric.origin = origin
    return metric


def from_graph(graph: Any, length: str | None, clients: Any, sites: Any) -> Metric:
    if not is_networkx(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if not isinstance(length, Hashable) or callable(length):
        raise InputError(f"length: expected the name of an attribute, not {length!r:.60}")
    nodes, edges = Labels(list(graph.nodes), graph=graph), list(graph.edges(data=True))
    tails, heads = (csr.int32([nodes.index[edge[end]] for edge in edges]) for end in (0, 1))
    lengths = None if length is None else _lengths([_length(edge, length) for edge in edges])
    streets = Graph(nodes.names, tails, heads, graph.is_directed(), lengths=lengths)
    streets = with_two_way_streets(streets, [text_of(data.get("oneway")) for *_, data in edges])
    client_side, client_at = _nodes(nodes, clients, "clients")
    site_side, site_at = (
        (client_side, client_at) if sites is clients else _nodes(nodes, sites, "sites")
    )
    streets = replace(streets, origin=Origin("a graph"))
    return shortest_paths(streets, length, (client_side, site_side), (client_at, site_at))


def _length(edge: tuple[Any, Any, Mapping[Any, Any]], attribute: str) -> Any:
    """OSMnx saves numbers as strings."""
    tail, head, data = edge
    if isinstance(length := data.get(attribute), str):
        with suppress(ValueError):
            length = float(length)
    if is_missing(length):
        cause = f"has no {attribute!r}: name another attribute, or pass None to count edges"
    elif isinstance(length, str):
        cause = f"has {length!r:.60}, which is no number"
    elif isinstance(length, NUMBER) and length < 0:
        cause = "is negative"
    else:
        return length
    raise InputError(f"length: the edge from {tail!r} to {head!r} {cause}")


def _nodes(nodes: Labels, given: Any, argument: str) -> tuple[Side, Array]:
    own = range(len(nodes.names)) if given is None else read_vertices(nodes, given, argument)
    if len(places := list(dict.fromkeys(own))) < len(own) and argument == "clients":
        twice = nodes.names[Counter(own).most_common(1)[0][0]]
        note(
            f"clients: {twice!r} is repeated, and counts once: to count each, pass"
            " collections.Counter(clients) as the demand_weight"
        )
    names = [nodes.names[at] for at in places]
    attributes = [dict(nodes.graph.nodes[name]) for name in names]
    return Side(names, column=partial(_attribute, attributes)), np.array(places, int)


def _attribute(nodes: list[dict[str, Any]], name: str) -> Mapping[int, Any]:
    found = {index: data[name] for index, data in enumerate(nodes) if name in data}
    if nodes and not found:
        raise InputError(f"no node has the attribute {name!r}")
    return found


def _lengths(cells: Any) -> Array:
    if (lengths := as_floats(cells)) is None:
        raise InputError("expected distances as plain numbers, in rows of one length")
    if (lengths[lengths < np.inf] >= 2**53).any() and not np.ma.is_masked(cells):
        whole = np.asarray(cells)
        if whole.dtype.kind in "iu" and whole.max() > 2**53:
            raise InputError("a distance is beyond 2^53, where floats skip integers: write inf")
    return lengths
