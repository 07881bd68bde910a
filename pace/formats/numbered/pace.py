"""Formats with a header that counts vertices and lines: PACE, DIMACS and Matrix Market."""

import re
import warnings

import numpy as np

from pace.core.csr import Csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, quoted
from pace.formats.text.scanner import Layout, scan

FIRST_CONTENT = re.compile(rb"^[ \t]*([^cC#%\s].*)", re.MULTILINE)
PACE_KIND = rb"p\s+(ds|hs|td|tw|edges?|col)\b"
_PACE_HEADER = re.compile(PACE_KIND + rb"\s+(\d{1,99})\s+(\d{1,99})\s*", re.IGNORECASE)
_MATRIX_SIZE = re.compile(rb"(\d{1,99})\s+(\d{1,99})\s+(\d{1,99})\s*")


def read_pace(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    first = FIRST_CONTENT.search(text)
    if not first:
        raise fault_at(text, len(text) - 1, "the input is empty: expected 'p ds N M' or 'p hs N M'")
    header = _PACE_HEADER.fullmatch(first[1])
    if not header:
        hint = " (for a file with no header: --format edges, or sets)" * (first[1][:1] not in b"pP")
        cause = f"expected the header 'p ds N M' or 'p hs N M', found {quoted(first[1].strip())}"
        raise fault_at(text, first.start(), cause + hint)
    kind = header[1].lower()
    layout = Layout(
        first=int(not options.zero_based),
        vertices=int(header[2]),
        lines=int(header[3]),
        width=0 if kind == b"hs" else 2,
        comment=ord("c"),
        prefix=ord("e") if kind.startswith((b"edge", b"col")) else -1,
    )
    labels, rows = (
        range(layout.first, layout.first + layout.vertices),
        _body(text, first, layout, options),
    )
    if kind == b"hs":
        return Hypergraph(labels, rows)
    return Graph(labels, rows.items[::2], rows.items[1::2], bool(options.directed))


def read_matrix_market(text: bytes, options: ReadOptions) -> Graph:
    """Every stored entry is an edge, whatever its value."""
    banner, first = text.lstrip().partition(b"\n")[0].lower(), FIRST_CONTENT.search(text)
    if b"array" in banner.split():
        raise InputError("line 1: a dense 'array' matrix: save it in 'coordinate' form")
    if not first or not (size := _MATRIX_SIZE.fullmatch(first[1])):
        raise fault_at(text, first.start() if first else 0, "expected 'ROWS COLUMNS ENTRIES'")
    if int(size[1]) != int(size[2]):
        raise fault_at(text, first.start(), "the matrix is not square, so it is no graph")
    layout = Layout(
        int(not options.zero_based), int(size[1]), int(size[3]), 2, further_columns=True
    )
    rows, general = _body(text, first, layout, options), b"general" in banner
    if general and options.directed is None and _edges_if_mirrored(rows) is None:
        warnings.warn("the matrix is not symmetric but read as --undirected", stacklevel=2)
    labels = range(layout.first, layout.first + layout.vertices)
    return Graph(labels, rows.items[::2], rows.items[1::2], general and bool(options.directed))


def _body(text: bytes, header: re.Match[bytes], layout: Layout, options: ReadOptions) -> Csr:
    try:
        check_size(layout.vertices, layout.lines * max(1, layout.width))
    except InputError as error:
        raise fault_at(text, header.start(), str(error)) from None
    rows = scan(text, header.end(), layout._replace(lines=MAX_INCIDENCES))
    if rows.height == layout.lines or options.ignore_count:
        return rows
    if rows.height < layout.lines:
        cause = f"the input ends after {rows.height} of the {layout.lines} lines that the header"
        raise fault_at(text, len(text) - 1, f"{cause} announces (to go on: --ignore-count)")
    if layout.width and _edges_if_mirrored(rows) == layout.lines:
        return rows
    return scan(text, header.end(), layout)  # fails at the first surplus line


def _edges_if_mirrored(rows: Csr) -> int | None:
    """The number of distinct edges, if each is listed in both directions."""
    tails, heads = rows.items.astype(np.int64).reshape(-1, 2).T
    arcs = np.unique(tails << 32 | heads)
    if not np.array_equal(arcs, np.unique(heads << 32 | tails)):
        return None
    return int(np.count_nonzero(arcs >> 32 <= arcs & 0xFFFFFFFF))
