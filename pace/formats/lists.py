"""Edge lists, CSV and lists of sets: files without a count, in which vertices have any names."""

import contextlib
import re
import warnings

import numpy as np

from pace.core import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.names import number_names
from pace.formats.options import ReadOptions
from pace.formats.scanner import Layout, scan
from pace.formats.tables import Row, edge_columns, split_rows
from pace.formats.text import decoded

_PLAIN_NUMBERS = Layout(0, 2**31, MAX_INCIDENCES, 2, further_columns=True, padded=False)
_CALLS_ITSELF_DIRECTED = re.compile(
    rb"^\s*(%\s*asym\b|#\s*directed graph)", re.IGNORECASE | re.MULTILINE
)


def read_edges(text: bytes, options: ReadOptions) -> Graph:
    if options.directed is None and _CALLS_ITSELF_DIRECTED.search(text[:1000]):
        warnings.warn("the file calls itself directed but is read as --undirected", stacklevel=2)
    if not options.header and (graph := _plain_numbers(text, bool(options.directed))):
        return graph
    rows, tail, head = edge_columns(_rows(text), options.header)
    mentions: list[str] = []
    for line, cells in rows:
        ends = [cell for column in (tail, head) for cell in cells[column : column + 1] if cell]
        if len(cells) <= max(tail, head) or not ends:
            raise InputError(f"line {line}: an edge needs two vertices (for sets: --format sets)")
        if len(ends) == 1:
            warnings.warn("rows with one empty end are read as lone vertices", stacklevel=2)
        mentions += ends[0], ends[-1]
    labels, vertices = number_names(mentions)
    return Graph(labels, vertices[::2], vertices[1::2], bool(options.directed))


def read_sets(text: bytes, options: ReadOptions) -> Hypergraph:
    sets = [[cell for cell in row.cells if cell] for row in _rows(text)]
    if options.header is None and len(sets) > 1:
        worded = [not all(cell.isdecimal() for cell in cells) for cells in sets]
        if worded[0] and not any(worded[1:]):
            raise InputError("the first row may be a header or a set: say --header or --no-header")
    sets = sets[bool(options.header) :]
    labels, members = number_names([cell for cells in sets for cell in cells])
    return Hypergraph(labels, csr.Csr(csr.starts_of([len(cells) for cells in sets]), members))


def _rows(text: bytes) -> list[Row]:
    if rows := split_rows(decoded(text)):
        return rows
    raise InputError("line 1: the input is empty, or has only comments")


def _plain_numbers(text: bytes, directed: bool) -> Graph | None:
    """The compiled way, for the large lists of SNAP and KONECT."""
    ends = np.empty(0, np.int32)
    with contextlib.suppress(InputError):
        ends = scan(text, 0, _PLAIN_NUMBERS).items
    if not len(ends) or re.search(rb"^[^#%\n]*(\t\t|[,;])|^[ ]*\t", text[:10_000], re.MULTILINE):
        return None
    ids, vertices = np.unique(ends, return_inverse=True)
    check_size(len(ids))
    return Graph(ids.tolist(), csr.int32(vertices[::2]), csr.int32(vertices[1::2]), directed)
