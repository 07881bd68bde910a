"""METIS: `N M [FMT [NCON]]`, then on line i the neighbours of vertex i.

The three digits of FMT announce a size and NCON weights at the front of each line, and a weight
after each neighbour.
"""

import re
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, note
from pace.formats.arcs import is_mirrored
from pace.formats.limits import check_size
from pace.formats.numbered.numbers import read_numbers
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT

_HEADER = re.compile(rb"(\d{1,99})\s+(\d{1,99})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?\s*")


class _Header(NamedTuple):
    vertices: int
    edges: int
    sizes: int  # how many numbers of each kind a vertex or a neighbour has
    weights: int
    edge_weights: int
    end: int  # in the text


def read(text: bytes, options: ReadOptions) -> Graph:
    text = with_plain_spaces(text)
    header = _header(text)
    numbers = read_numbers(text, header.end, blank_rows=True)
    lines = _vertex_lines(numbers.lines, header)
    first = int(not options.zero_based)
    tails, heads = _arcs(lines, header, first)
    ends = len(tails) + np.count_nonzero(tails == heads)
    if 2 * header.edges not in (len(tails), ends) and not options.ignore_count:
        if (found := numbers.lines.height) < header.vertices:
            raise InputError(f"the input ends after {found} of the {header.vertices} vertices")
        cause = f"the header announces {header.edges} edges, but the lines have {len(tails)} ends"
        raise InputError(f"{cause} (to go on: {Flag('ignore_count', True)})")
    if options.directed is None and not is_mirrored(tails, heads):
        cause = "an edge is listed at only one of its ends"
        raise InputError(
            f"{cause} (if that is meant: {Flag('directed', True)} or {Flag('directed', False)})"
        )
    _note_ignored(header)
    weights = None
    if header.weights == 1:
        weights = numbers.weights(lines.items[lines.starts[:-1] + header.sizes])
    labels = range(first, first + header.vertices)
    return Graph(labels, tails, heads, bool(options.directed), weights=weights)


def _header(text: bytes) -> _Header:
    line = FIRST_CONTENT.search(text)
    if not line or not (counts := _HEADER.fullmatch(line[1])):
        raise fault_at(text, line.start() if line else 0, "expected the header 'N M [FMT [NCON]]'")
    check_size(int(counts[1]), 2 * int(counts[2]))
    sizes, weighted, edge_weights = map(int, (counts[3] or b"").decode().zfill(3))
    weights = weighted * max(1, int(counts[4] or 1))
    end = min(line.end() + 1, len(text))
    return _Header(int(counts[1]), int(counts[2]), sizes, weights, edge_weights, end)


def _vertex_lines(lines: csr.Csr, header: _Header) -> csr.Csr:
    """Editors add and remove blank lines at the end. The edges then show if more is missing."""
    if lines.sizes()[header.vertices :].any():
        raise InputError(f"more lines than the {header.vertices} vertices of the header")
    starts = lines.starts[: header.vertices + 1]
    return csr.Csr(np.pad(starts, (0, header.vertices + 1 - len(starts)), "edge"), lines.items)


def _arcs(lines: csr.Csr, header: _Header, first: int) -> tuple[Array, Array]:
    front, step = header.sizes + header.weights, 1 + header.edge_weights
    rest = lines.sizes() - front
    for vertex in np.flatnonzero((rest < 0) | (rest % step != 0))[:1]:
        raise InputError(f"the line of vertex {vertex + first} lacks a weight that FMT announces")
    tails, heads = lines.owners(), lines.items
    if front or step > 1:
        place = np.arange(len(heads), dtype=np.int32) - lines.starts[tails] - front
        is_neighbour = (place >= 0) & (place % step == 0)
        tails, heads = tails[is_neighbour], heads[is_neighbour]
    heads = heads - first
    for arc in np.flatnonzero((heads < 0) | (heads >= header.vertices))[:1]:
        hint = f" (if the file counts from 0: {Flag('zero_based', True)})" * bool(heads[arc] < 0)
        allowed = f"{first} to {first + header.vertices - 1}"
        raise InputError(f"vertex {tails[arc] + first} has a neighbour outside {allowed}{hint}")
    return tails, heads


def _note_ignored(header: _Header) -> None:
    kinds = {
        "vertex sizes": header.sizes,
        f"{header.weights} weights of each vertex": header.weights > 1,
        "edge weights": header.edge_weights,
    }
    if ignored := [kind for kind, present in kinds.items() if present]:
        note(f"the {' and the '.join(ignored)} are ignored")
