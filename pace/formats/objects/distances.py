"""Distances in a matrix, in a long table, or along the edges of a NetworkX graph."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.metric import Metric, Pairs, Side
from pace.core.notes import note
from pace.distances.exact import widened
from pace.distances.listed import Listed
from pace.formats.limits import check_size
from pace.formats.objects.frames import Frame, is_frame, read_frame
from pace.formats.objects.graphs import is_networkx
from pace.formats.objects.labels import Labels, numbered
from pace.formats.objects.matrices import is_sparse
from pace.formats.objects.values import TEXT, TRUTH, all_are, any_is, is_missing, listed, missing
from pace.formats.objects.vertices import read_vertices
from pace.formats.places import check_distinct, has_axes
from pace.formats.tables.words import Sign, is_heading, names_pair, sign_of

_ROLES = {"client": Sign.CLIENT, "site": Sign.SITE, "distance": Sign.MEASURE}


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
    return _listed(clients, sites, pairs)


def _cells_and_names(frame: Frame) -> tuple[Array, list[Sequence[Hashable] | None]]:
    """A first column of text names the rows, as it must where there is no index."""
    headers, columns, rows = frame.headers, frame.columns, frame.row_names
    texts = list(map(str, headers))
    if has_axes(texts) or names_pair(texts):
        method = "from_points" if has_axes(texts) else "from_table"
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
    clients, sites, lengths = (frame.columns[at] for at in _columns(frame.headers, named))
    if missing(clients) or missing(sites):
        raise InputError("a row of the table lacks its client or its site: drop it")
    try:
        (client_names, owners), (site_names, members) = numbered(clients), numbered(sites)
    except TypeError:
        raise InputError("the names of clients and sites must be hashable") from None
    return _listed(Side(client_names), Side(site_names), Pairs(owners, members, _lengths(lengths)))


def _as_frame(given: Any) -> Frame:
    """Columns by their names, rows by theirs, or rows of a client, a site and a distance."""
    if isinstance(given, (*TEXT, PathLike)) or not np.iterable(given):
        raise InputError("expected a table, or rows of a client, a site and their distance")
    if isinstance(given, Mapping) and all(isinstance(key, tuple) for key in given):
        given = [(*pair, distance) for pair, distance in given.items()]
    if not isinstance(given, Mapping):
        rows = [row._asdict() if hasattr(row, "_asdict") else row for row in listed(given)]
        if rows and all(isinstance(row, Mapping) for row in rows):
            given = {key: [row.get(key) for row in rows] for key in rows[0]}
        elif all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
            given = {role: [row[at] for row in rows] for at, role in enumerate(_ROLES)}
        else:
            raise InputError("expected a client, a site and their distance in each row")
    is_column = [np.iterable(one) and not isinstance(one, Mapping) for one in given.values()]
    columns = [listed(one) for one in given.values()] if all(is_column) else []
    if len(set(map(len, columns))) != 1:
        raise InputError("expected columns of one length")
    return Frame(list(given), columns, len(columns[0]), None, False, False)


def _columns(headers: list[Hashable], named: Mapping[str, Hashable | None]) -> list[int]:
    """By the caller's word, else by their names, else in the order client, site, distance."""
    found: dict[str, int] = {}
    for role, header in named.items():
        if header is not None and header not in headers:
            raise InputError(f"{role}: the table has no column {header!r}, only {headers[:12]}")
        if header is not None:
            found[role] = headers.index(header)
    if len(set(found.values())) < len(found):
        raise InputError("client, site and distance must be different columns")
    for role, sign in _ROLES.items():
        fitting = [at for at, header in enumerate(headers) if sign_of(str(header)) == sign]
        if role not in found and len(fitting) == 1 and fitting[0] not in found.values():
            found[role] = fitting[0]
    rest = [at for at in range(len(headers)) if at not in found.values()]
    lacking = [role for role in _ROLES if role not in found]
    if lacking and len(rest) != len(lacking):
        raise InputError(f"say which of {headers[:12]} is which: pass {'=, '.join(lacking)}=")
    found |= zip(lacking, rest, strict=False)
    if len(lacking) > 1:
        reading = ", ".join(f"{role}={headers[found[role]]!r}" for role in _ROLES)
        note(f"the columns are read as {reading}: pass these keywords to say which is which")
    return [found[role] for role in _ROLES]


def _listed(clients: Side, sites: Side, pairs: Pairs) -> Metric:
    def first(mask: Array) -> str:
        at = mask.argmax()
        return f"from {sites.names[pairs.sites[at]]!r} to {clients.names[pairs.clients[at]]!r}"

    if (negative := pairs.lengths < 0).any():
        raise InputError(f"the distance {first(negative)} is negative: for no route, write inf")
    if (gaps := np.isnan(pairs.lengths)).any():
        note(f"a missing distance, as {first(gaps)}, is read as no route: write inf to say so")
    return Listed(
        clients,
        sites,
        pairs._replace(clients=csr.int32(pairs.clients), sites=csr.int32(pairs.sites)),
    )


def from_graph(graph: Any, length: str | None, clients: Any, sites: Any) -> Metric:
    from pace.distances.streets import Streets

    if not is_networkx(graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if not isinstance(length, Hashable) or callable(length):
        raise InputError(f"length: expected the name of an attribute, not {length!r:.60}")
    nodes, edges = Labels(list(graph.nodes), graph=graph), list(graph.edges(data=True))
    tails, heads = (csr.int32([nodes.index[edge[end]] for edge in edges]) for end in (0, 1))
    values = [1 if length is None else data.get(length) for *_, data in edges]
    for tail, head, _ in (edge for edge, one in zip(edges, values, strict=True) if is_missing(one)):
        cause = f"the edge from {tail!r} to {head!r} has no {length!r}"
        raise InputError(f"length: {cause}: name another attribute, or pass None to count edges")
    lengths = _lengths(values)
    for at in np.flatnonzero(lengths < 0)[:1]:
        raise InputError(f"length: the edge from {edges[at][0]!r} to {edges[at][1]!r} is negative")
    client_side, client_at = _nodes(nodes, clients, "clients")
    site_side, site_at = (
        (client_side, client_at) if sites is clients else _nodes(nodes, sites, "sites")
    )
    streets = Graph(nodes.names, tails, heads, graph.is_directed())
    return Streets(streets, lengths, (client_side, site_side), (client_at, site_at))


def _nodes(nodes: Labels, given: Any, argument: str) -> tuple[Side, Array]:
    own = range(len(nodes.names)) if given is None else read_vertices(nodes, given, argument)
    places = list(dict.fromkeys(own))
    names = [nodes.names[at] for at in places]
    attributes = [dict(nodes.graph.nodes[name]) for name in names]
    return Side(names, column=partial(_attribute, attributes)), np.array(places, int)


def _attribute(nodes: list[dict[str, Any]], name: str) -> Mapping[int, Any]:
    found = {index: data[name] for index, data in enumerate(nodes) if name in data}
    if nodes and not found:
        raise InputError(f"no node has the attribute {name!r}")
    return found


def _lengths(cells: Any) -> Array:
    """A copy, as floats. A gap is NaN."""
    try:
        if np.ma.is_masked(cells):
            return np.ma.filled(cells.astype(float), np.nan)
        array = np.asarray(cells)
        if array.dtype.kind in "iu" and array.size and array.max() > 2**53:
            raise InputError("a distance is beyond 2^53, where floats skip integers: write inf")
        if array.dtype.kind in "iuf" or (
            array.dtype == object and not any_is(array.flat, TEXT + TRUTH)
        ):
            return widened(array)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("expected distances as plain numbers, in rows of one length")
