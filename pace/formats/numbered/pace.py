"""PACE, and DIMACS from which it stems: a line like `p ds N M`, then an edge or a set per line."""

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import note
from pace.formats.arcs import graph_of_arcs
from pace.formats.numbered.body import read_body
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, quoted, with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT, Layout

_HEADER = re.compile(
    rb"\s*p\s+(ds|hs|td|tw|edges?|col|sp)\s+(\d{1,99})\s+(\d{1,99})\s*", re.IGNORECASE
)
_PREFIXES = {b"edge": ord("e"), b"edges": ord("e"), b"col": ord("e"), b"sp": ord("a")}
_NODE_LINE = rb"\n[ \t]*([nN][ \t].*)"
_NODE_WEIGHT = rb"[nN]\s+(\d{1,18})\s+(\d{1,99}(?:\.\d{0,99})?)\s*"


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    text = with_plain_spaces(text)
    line, kind, vertices, lines = _header(text)
    has_sets = kind == b"hs" and not (options.wants_graph and options.format == "gr")
    layout = Layout(
        first=int(not options.zero_based),
        vertices=vertices,
        lines=lines,
        width=0 if has_sets else 2,
        further_columns=kind == b"sp",
        comment=ord("c"),
        prefix=_PREFIXES.get(kind, -1),
    )
    labels = range(layout.first, layout.first + vertices)
    has_weights = layout.prefix == ord("e") and re.compile(_NODE_LINE).search(text, line.end())
    body = re.sub(_NODE_LINE, b"\n", text) if has_weights else text
    rows = read_body(body, line, layout, options)
    if has_sets:
        if options.wants_graph and rows.height and (rows.sizes() == 2).all():
            cause = "--problem does not fit the file, whose header announces sets"
            raise InputError(f"{cause} (if its pairs are the edges of a graph: --format gr)")
        return Hypergraph(labels, rows)
    tails, heads = rows.items[::2], rows.items[1::2]
    if kind == b"sp":
        return graph_of_arcs(labels, tails, heads, options.directed)
    graph = Graph(labels, tails, heads, bool(options.directed))
    return replace(graph, weights=_node_weights(text, labels)) if has_weights else graph


def _header(text: bytes) -> tuple[re.Match[bytes], bytes, int, int]:
    """The line, and its kind and two counts."""
    line = FIRST_CONTENT.search(text)
    if not line:
        raise fault_at(text, len(text) - 1, "the input is empty: expected 'p ds N M' or 'p hs N M'")
    if header := _HEADER.fullmatch(line[1]):
        return line, header[1].lower(), int(header[2]), int(header[3])
    hint = " (for a file with no header: --format edges, or sets)" * (line[1][:1] not in b"pP")
    cause = f"expected the header 'p ds N M' or 'p hs N M', found {quoted(line[1].strip())}"
    raise fault_at(text, line.start(), cause + hint)


def _node_weights(text: bytes, labels: range) -> Array:
    """From the lines `n VERTEX WEIGHT` of DIMACS. A vertex without one weighs 1."""
    given: dict[int, int | Decimal] = {}
    for line in re.finditer(_NODE_LINE, text):
        entry = re.fullmatch(_NODE_WEIGHT, line[1])
        if not entry or int(entry[1]) not in labels:
            cause = f"expected 'n VERTEX WEIGHT' with a vertex of the graph, not {quoted(line[1])}"
            raise fault_at(text, line.start(1), cause)
        weight = int(entry[2]) if entry[2].isdigit() else Decimal(entry[2].decode())
        if given.setdefault(int(entry[1]), weight) != weight:
            raise fault_at(text, line.start(1), f"a second, different weight for {int(entry[1])}")
    if missing := len(labels) - len(given):
        cause = f"{missing} of the vertices have no line 'n VERTEX WEIGHT', and weigh 1"
        note(f"{cause} (--weights gives other weights)")
    small = all(isinstance(weight, int) and weight < 2**31 for weight in given.values())
    return np.array([given.get(label, 1) for label in labels], np.int32 if small else object)
