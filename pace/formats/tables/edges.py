"""Edge lists, also as CSV: an edge per row, and vertices with any names."""

import contextlib
import re

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.instance import mask_of
from pace.core.notes import note
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.options import ReadOptions
from pace.formats.tables import roles
from pace.formats.tables.counts import announced_vertices, note_counts
from pace.formats.tables.ends import named_ends, names_ends
from pace.formats.tables.headers import heading_of_edges
from pace.formats.tables.heading import Heading
from pace.formats.tables.lists import unlisted
from pace.formats.tables.names import names_in, numbered, repeats_header, surplus_cells
from pace.formats.tables.numbers import Numbers
from pace.formats.tables.rows import Row
from pace.formats.tables.table import Table
from pace.formats.tables.words import Sign, sign_of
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
        note("the file calls itself directed but is read as --undirected")
    plain = _plain_numbers(text, options)
    graph, header = (plain, None) if plain else _table_of_edges(text, options)
    if not options.wants_graph and options.format is None:
        _note_sides(graph, header, options)
    if options.header is None and (vertices := announced_vertices(text, len(graph.tails))):
        note_counts(vertices, graph.labels, np.append(graph.tails[1:], graph.heads[1:]))
    return graph


def _table_of_edges(text: bytes, options: ReadOptions) -> tuple[Graph, Row | None]:
    table = Table(text, options.format)
    heading = heading_of_edges(table, options)
    found = roles.of_edges(heading, options)
    if options.length is not None:
        found = found._replace(number=_length_column(heading, found, options.length))
    body = table.body(heading.start, *found.columns)
    ends = [names_in(body, joined) for joined in found.names]
    hint = "for a vertex and its neighbours: --format adjlist; for sets: --format sets"
    lacking = (body.widths <= max(found.naming)) | (ends[0].equals("") & ends[1].equals(""))
    body.refuse(lacking, f"an edge needs two vertices ({hint})")
    body.refuse(repeats_header(heading, found.names, ends), "the header again: remove it")
    if (longer := surplus_cells(table, heading, body)).any():
        message = f"line {body.lines[longer.argmax()]} has more cells than the header"
        note(f"{message}, which are skipped (see --format adjlist)")
    if found.number is None:
        ends = unlisted(ends[0], ends[1], options.split, of_graph=True)
    labels, (tails, heads) = numbered(*ends)
    if min(tails.min(initial=0), heads.min(initial=0)) < 0:
        note("rows with one empty end are read as lone vertices")
        tails, heads = np.where(tails < 0, heads, tails), np.where(heads < 0, tails, heads)
    lengths = None
    if found.number is not None:
        cells = body.numbers(found.number)
        numbers = Numbers(cells, body.lines, table.delimiter, options.decimal, what="length")
        lengths = np.where(numbers.infinite, np.inf, numbers.floats())
        cause = "the length is missing or negative (for a closed road, write inf)"
        body.refuse(~(lengths >= 0) & (tails != heads), cause)
    return Graph(labels, tails, heads, bool(options.directed), lengths=lengths), heading.header


def _length_column(heading: Heading, found: roles.Roles, given: str) -> int:
    (column, *more), *others = heading.find(given, "--length")
    if more or others or column in found.naming:
        raise InputError("--length: expected one column, beside the two ends of an edge")
    return column


def _note_sides(graph: Graph, header: Row | None, options: ReadOptions) -> None:
    """A problem that takes a graph or sets leaves open whether the rows are edges or pairs."""
    names = header.cells if header and not names_ends(header) else []
    if not (names or options.wants_either):
        return
    tails, heads = (mask_of(ends, len(graph.labels)) for ends in (graph.tails, graph.heads))
    are_apart = min(tails.sum(), heads.sum()) > 1 and not (tails & heads).any()
    if are_apart or any(sign_of(name) in (Sign.SITE, Sign.CLIENT) for name in names):
        message = "read as a graph, in which both columns are chosen and covered"
        note(f"{message} (if the first covers the second: --format pairs)")


def _plain_numbers(text: bytes, options: ReadOptions) -> Graph | None:
    """The compiled way, for the large lists of SNAP and KONECT."""
    if options.header or options.columns or options.length or _needs_cells(text, options):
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
    if _has_commented_header(start):
        return True
    if b"\t" not in start:
        return False
    if options.format == "tsv" and re.search(rb"^ *\d+ +\d", start, re.MULTILINE):
        return True
    return _has_tab_after_blank(text) and bool(_EMPTY_END.search(text))


def _has_commented_header(start: bytes) -> bool:
    """Whether a comment names ends that are not the first two columns."""
    comments = re.findall(rb"^[ \t]*[#%]+(.*)", start, re.MULTILINE)
    rows = (Row(0, comment.decode(errors="replace").split()) for comment in comments)
    return any(names_ends(row) and named_ends(row) != (0, 1) for row in rows)


def _has_tab_after_blank(text: bytes) -> bool:
    """Spares large files the search by `re`."""
    characters = np.frombuffer(text, np.uint8)
    blocks = (characters[start : start + _BLOCK + 1] for start in range(0, len(text), _BLOCK))
    return any(((block[1:] == ord("\t")) & (block[:-1] <= ord(" "))).any() for block in blocks)
