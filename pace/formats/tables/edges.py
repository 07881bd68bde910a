"""Edge lists, also as CSV: an edge per row, and vertices with any names."""

import contextlib
import re
import warnings

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.options import ReadOptions
from pace.formats.tables.counts import announced_vertices, note_counts
from pace.formats.tables.headers import edge_columns
from pace.formats.tables.rows import read_rows
from pace.formats.text.names import number_names
from pace.formats.text.scanner import Layout, scan

_PLAIN_NUMBERS = Layout(0, 2**31, MAX_INCIDENCES, 2, further_columns=True, padded=False)
_CALLS_ITSELF_DIRECTED = re.compile(
    rb'^\s*(%\s*asym\b|#\s*directed graph)|[,;\t]"?directed"?([,;\t]|$)',
    re.IGNORECASE | re.MULTILINE,
)
_EMPTY_END = re.compile(rb"\n *(\d+ *\t *\t|\t[ \t]*\d)")
_BLOCK = 2**18
_GLANCE = 10_000  # the bytes that are searched for delimiters


def read(text: bytes, options: ReadOptions) -> Graph:
    if options.directed is None and _CALLS_ITSELF_DIRECTED.search(text[:1000]):
        warnings.warn("the file calls itself directed but is read as --undirected", stacklevel=2)
    graph = _plain_numbers(text, options) or _table_of_edges(text, options)
    if options.header is None and (vertices := announced_vertices(text, len(graph.tails))):
        note_counts(vertices, graph.labels, np.append(graph.tails[1:], graph.heads[1:]))
    return graph


def _table_of_edges(text: bytes, options: ReadOptions) -> Graph:
    rows, tail, head = edge_columns(read_rows(text, options.format), options.header)
    mentions: list[str] = []
    for line, cells in rows:
        ends = [cell for column in (tail, head) for cell in cells[column : column + 1] if cell]
        if len(cells) <= max(tail, head) or not ends:
            hint = "for a vertex and its neighbours: --format adjlist; for sets: --format sets"
            raise InputError(f"line {line}: an edge needs two vertices ({hint})")
        if len(ends) == 1:
            warnings.warn("rows with one empty end are read as lone vertices", stacklevel=2)
        mentions += ends[0], ends[-1]
    labels, vertices = number_names(mentions)
    return Graph(labels, vertices[::2], vertices[1::2], bool(options.directed))


def _plain_numbers(text: bytes, options: ReadOptions) -> Graph | None:
    """The compiled way, for the large lists of SNAP and KONECT."""
    if options.header or _needs_cells(text, options):
        return None
    ends = np.empty(0, np.int32)
    with contextlib.suppress(InputError):
        ends = scan(text, 0, _PLAIN_NUMBERS).items
    if not len(ends):
        return None
    ids, vertices = np.unique(ends, return_inverse=True)
    check_size(len(ids))
    tails, heads = csr.int32(vertices[::2]), csr.int32(vertices[1::2])
    return Graph(ids.tolist(), tails, heads, bool(options.directed))


def _needs_cells(text: bytes, options: ReadOptions) -> bool:
    """Whether splitting at white space might give other ends than splitting at the delimiter."""
    start = text[:_GLANCE]
    if re.search(rb"^[^#%\n]*(\t *\t|[,;])|^ *\t", start, re.MULTILINE):
        return True
    if b"\t" not in start:
        return False
    if options.format == "tsv" and re.search(rb"^ *\d+ +\d", start, re.MULTILINE):
        return True
    return _has_tab_after_blank(text) and bool(_EMPTY_END.search(text))


def _has_tab_after_blank(text: bytes) -> bool:
    """Spares large files the search by `re`."""
    characters = np.frombuffer(text, np.uint8)
    blocks = (characters[start : start + _BLOCK + 1] for start in range(0, len(text), _BLOCK))
    return any(((block[1:] == ord("\t")) & (block[:-1] <= ord(" "))).any() for block in blocks)
