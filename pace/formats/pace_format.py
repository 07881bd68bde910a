"""PACE's `.gr` (`p ds n m`, an edge per line) and `.hgr` (`p hs n m`, a set per line)."""

import re

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.scanner import Layout, scan
from pace.formats.text import fault_at, quoted

MAX_VERTICES = 50_000_000
_FIRST_CONTENT = re.compile(rb"^[ \t\r]*([^cC\s].*)", re.MULTILINE)
_HEADER = re.compile(rb"p\s+(ds|hs)\s+(\d{1,18})\s+(\d{1,18})\s*", re.IGNORECASE)


def read_pace(text: bytes) -> Graph | Hypergraph:
    first = _FIRST_CONTENT.search(text)
    if not first:
        raise InputError("line 1: the input is empty: expected 'p ds N M' or 'p hs N M'")
    header = _HEADER.fullmatch(first[1])
    if not header:
        cause = f"expected the header 'p ds N M' or 'p hs N M', found {quoted(first[1].strip())}"
        raise fault_at(text, first.start(), cause)
    is_graph, vertices, lines = header[1].lower() == b"ds", int(header[2]), int(header[3])
    if vertices > MAX_VERTICES:
        raise fault_at(text, first.start(), f"more than the limit of {MAX_VERTICES} vertices")
    rows = scan(text, first.end(), Layout(vertices, lines, 2 if is_graph else 0))
    if rows.height < lines:
        cause = f"the input ends after {rows.height} of the {lines} lines that the header announces"
        raise fault_at(text, len(text) - 1, cause)
    labels = range(1, vertices + 1)
    return (
        Graph(labels, rows.items[::2], rows.items[1::2]) if is_graph else Hypergraph(labels, rows)
    )
