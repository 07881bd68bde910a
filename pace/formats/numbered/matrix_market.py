"""Matrix Market: the adjacency matrix of a graph, or a matrix whose rows are sets."""

import re

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import Flag, note
from pace.formats.arcs import graph_of_arcs
from pace.formats.limits import check_size
from pace.formats.numbered.body import read_body
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT, Layout

_SIZE = re.compile(rb"(\d{1,99})\s+(\d{1,99})(?:\s+(\d{1,99}))?\s*")
_COMMENTED_SIZE = re.compile(rb"^%[ \t]*((\d{1,18})[ \t]+\2[ \t]+(\d{1,18}))[ \t]*$", re.MULTILINE)
_ZERO_ENTRY = re.compile(
    rb"^[ \t]*\d+[ \t]+\d+(?:[ \t]+[-+]?(?:0+\.?|\.0)0*(?:[eE][-+]?\d+)?)+[ \t]*$", re.MULTILINE
)
_HALVED = {b"symmetric", b"skew-symmetric", b"hermitian"}


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    return _read(text, options, of_sets=False)


def read_sets(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    return _read(text, options, of_sets=True)


def _read(text: bytes, options: ReadOptions, of_sets: bool) -> Graph | Hypergraph:
    text = with_plain_spaces(text)
    banner = set(text[:1000].lstrip().partition(b"\n")[0].lower().split())
    dense = b"array" in banner
    line = _size_line(text)
    if not line or not (size := _SIZE.fullmatch(line[1])) or bool(size[3]) == dense:
        expected = "ROWS COLUMNS" if dense else "ROWS COLUMNS ENTRIES"
        raise fault_at(text, line.start() if line else 0, f"expected '{expected}'")
    height, width = int(size[1]), int(size[2])
    if height != width and (not of_sets or banner & _HALVED):
        cause = "the matrix is not square, so it is neither symmetric nor a graph"
        raise fault_at(
            text, line.start(), f"{cause} (if its rows are sets: {Flag('problem', 'hs')})"
        )
    check_size(max(height, width))
    if dense:
        rows, columns = _dense_entries(text[line.end() :], height, width, banner)
    else:
        rows, columns = _stored_entries(text, line, (height, width, int(size[3])), options, of_sets)
    first = int(not options.zero_based)
    labels = range(first, first + width)
    if of_sets:
        if banner & _HALVED:
            rows, columns = np.append(rows, columns), np.append(columns, rows)
        return Hypergraph(labels, csr.from_pairs(rows, columns, height))
    if not banner & _HALVED:
        return graph_of_arcs(labels, rows, columns, options.directed)
    return Graph(labels, csr.int32(rows), csr.int32(columns))


def _size_line(text: bytes) -> re.Match[bytes] | None:
    """The Network Repository has files whose size stands in a comment."""
    first = FIRST_CONTENT.search(text)
    commented = _COMMENTED_SIZE.search(text, 0, first.start()) if first else None
    if not (first and commented):
        return first
    lines, size = sum(1 for _ in FIRST_CONTENT.finditer(text)), _SIZE.fullmatch(first[1])
    first_fits = size and size[3] and int(size[3]) == lines - 1
    return commented if int(commented[3]) == lines and not first_fits else first


def _stored_entries(
    text: bytes,
    line: re.Match[bytes],
    size: tuple[int, int, int],
    options: ReadOptions,
    of_sets: bool,
) -> tuple[Array, Array]:
    """In a graph each stored entry is an edge, as in SciPy's csgraph. A set has no zeros."""
    height, width, count = size
    layout = Layout(int(not options.zero_based), max(height, width), count, 2, further_columns=True)
    rows, columns = read_body(text, line, layout, options).items.reshape(-1, 2).T
    if (rows >= height).any() or (columns >= width).any():
        raise InputError(f"an entry lies outside the {height} rows and {width} columns")
    if not (_may_hold_zeros(text[line.end() :]) and _ZERO_ENTRY.search(text, line.end())):
        return rows, columns
    if of_sets:
        kept = [not _ZERO_ENTRY.match(entry) for entry in FIRST_CONTENT.findall(text, line.end())]
        return rows[kept], columns[kept]
    message = (
        "stored entries whose value is 0 are read as edges too (if they are none, remove them)"
    )
    note(message)
    return rows, columns


def _may_hold_zeros(body: bytes) -> bool:
    """Much faster than the search. Without its zeros and signs, such a value is at most "e5"."""
    rest = body.translate(bytes.maketrans(b"\tE", b" e"), b"0.+-")
    return b" \n" in rest or b" e" in rest or rest.endswith(b" ")


def _dense_entries(body: bytes, height: int, width: int, banner: set[bytes]) -> tuple[Array, Array]:
    """The values come column by column, and of a symmetric matrix only the lower triangle."""
    skew, parts = int(b"skew-symmetric" in banner), 2 if b"complex" in banner else 1
    count = width * (width + 1) // 2 - skew * width if banner & _HALVED else height * width
    check_size(incidences=count)
    try:
        values = np.array(re.sub(rb"%.*", b"", body).split(), np.float64)
    except ValueError as error:
        raise InputError(f"an entry is no number: {str(error)[:80]}") from None
    if len(values) != count * parts:
        raise InputError(f"the header announces {count * parts} values, but {len(values)} follow")
    if not np.isfinite(values).all():
        raise InputError("an entry is not finite: write 0 where there is no edge")
    if not np.isin(values, (0, 1)).all():
        cause = "every value but 0 is an entry, whatever its size"
        note(f"{cause} (if they are distances, apply a radius first)")
    filled = np.flatnonzero(values.reshape(-1, parts).any(axis=1))
    if banner & _HALVED:
        columns, rows = np.triu_indices(width, skew)
        return rows[filled], columns[filled]
    columns, rows = np.divmod(filled, height)
    return rows, columns
