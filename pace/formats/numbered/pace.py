"""PACE, and DIMACS from which it stems: a line like `p ds N M`, then an edge or a set per line."""

import re
from dataclasses import replace

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph, Origin
from pace.core.notes import Flag
from pace.formats.arcs import graph_of_arcs
from pace.formats.numbered.body import read_body
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at, quoted, with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT, Layout

_HEADER = re.compile(
    rb"\s*p\s+(ds|hs|td|tw|edges?|col|sp)\s+(\d{1,99})\s+(\d{1,99})\s*", re.IGNORECASE
)
_PREFIXES = {b"edge": ord("e"), b"edges": ord("e"), b"col": ord("e"), b"sp": ord("a")}
_THIRD_NUMBER = rb"\n[ \t]*[eE][ \t]+\d+[ \t]+\d+[ \t]+[-+.\d]"


def read(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    return _read(text, options, may_have_sets=True)


def read_graph(text: bytes, options: ReadOptions) -> Graph | Hypergraph:
    source = _read(text, options, may_have_sets=options.format != "gr")
    if isinstance(source, Hypergraph) and source.sets.height and (source.sets.sizes() == 2).all():
        cause = f"{Flag('problem')} does not fit the file, whose header announces sets"
        raise InputError(f"{cause} (if its pairs are the edges of a graph: {Flag('format', 'gr')})")
    return source


def _read(text: bytes, options: ReadOptions, may_have_sets: bool) -> Graph | Hypergraph:
    text = with_plain_spaces(text)
    line, kind, vertices, lines = _header(text)
    has_sets, first = kind == b"hs" and may_have_sets, int(not options.zero_based)
    layout = Layout(first, vertices, lines, width=0 if has_sets else 2, comment=ord("c"))
    labels = range(first, first + vertices)
    if kind in _PREFIXES:
        return _dimacs(text, line, layout._replace(prefix=_PREFIXES[kind]), options)
    rows = read_body(text, line, layout, options)
    if has_sets:
        return Hypergraph(labels, rows)
    return Graph(labels, rows.items[::2], rows.items[1::2], bool(options.directed))


def _dimacs(text: bytes, header: re.Match[bytes], layout: Layout, options: ReadOptions) -> Graph:
    from pace.formats.numbered.dimacs import NODE_LINE, node_weights

    labels, has_arcs = (
        range(layout.first, layout.first + layout.vertices),
        layout.prefix == ord("a"),
    )
    has_lengths = has_arcs or bool(re.search(_THIRD_NUMBER, text))
    weights = None if has_arcs else node_weights(text, labels)
    body = text if weights is None else NODE_LINE.sub(b"\n", text)
    ends = read_body(body, header, layout._replace(further_columns=has_lengths), options).items
    graph = Graph(labels, ends[::2], ends[1::2], bool(options.directed))
    if has_arcs:
        graph = graph_of_arcs(labels, graph.tails, graph.heads, options.directed)
    origin = Origin("DIMACS", ignored=("the number after each edge",) * has_lengths)
    return replace(graph, weights=weights, origin=origin)


def _header(text: bytes) -> tuple[re.Match[bytes], bytes, int, int]:
    """The line, and its kind and two counts."""
    line = FIRST_CONTENT.search(text)
    if not line:
        raise fault_at(text, len(text) - 1, "the input is empty: expected 'p ds N M' or 'p hs N M'")
    if header := _HEADER.fullmatch(line[1]):
        return line, header[1].lower(), int(header[2]), int(header[3])
    hint = f" (for a file with no header: {Flag('format', 'edges')}, or sets)"
    hint *= line[1][:1] not in b"pP"
    cause = f"expected the header 'p ds N M' or 'p hs N M', found {quoted(line[1].strip())}"
    raise fault_at(text, line.start(), cause + hint)
