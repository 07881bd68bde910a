"""Edge lists, also as CSV: an edge per row, and vertices with any names.

Cells are separated by commas, semicolons, tabs, spaces or, if the first line has none of these,
bars. They may be quoted, and a comma in brackets, as in `test_add[1,2]`, parts nothing. `--format
csv` settles on commas or semicolons and `--format tsv` on tabs; with `--problem hs` their rows are
sets.

An edge's ends are the columns with a pair of names like `source` and `target` or `node1` and
`node2`. Failing that they are a pair like `person1` and `person2` at the front, then `from` and
`to`, then `start` and `end`, and otherwise the first two, after any column like `link`. `--columns
A,B` names others. The header may be a comment. Further columns, empty rows and a title above the
header are skipped. A title has one cell, unless the vertices are numbers. A row with one empty end
is a lone vertex.

Names are taken as written, apart from surrounding spaces, and may not hold control characters. A
row may start with a name like `#a` if that is quoted, occurs in a later column, or is followed by
another such name or by a comma or semicolon without a space.
"""

import contextlib
import re
from dataclasses import replace

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Origin
from pace.core.notes import Flag, note
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.options import ReadOptions
from pace.formats.tables import streets
from pace.formats.tables.counts import note_counts
from pace.formats.tables.ends import named_ends, names_ends
from pace.formats.tables.headers import find_heading
from pace.formats.tables.heading import Heading
from pace.formats.tables.lists import unlisted
from pace.formats.tables.matching import Match, match
from pace.formats.tables.names import (
    names_in,
    numbered,
    repeats_header,
    surplus_cells,
    without_total,
)
from pace.formats.tables.schemas import EDGES, HEAD, LENGTH, PAIRS, TAIL
from pace.formats.tables.table import Row, Table
from pace.formats.tables.text import Content, table_of
from pace.formats.text.scanner import Layout, scan

_PLAIN_NUMBERS = Layout(0, 2**31, MAX_INCIDENCES, 2, further_columns=True, padded=False)
_CALLS_ITSELF_DIRECTED = re.compile(
    r'^\s*(%\s*asym\b|#\s*directed graph)|[,;\t]"?directed"?([,;\t]|$)',
    re.IGNORECASE | re.MULTILINE,
)
_EMPTY_END = re.compile(rb"\n *(\d+ *\t *\t|\t[ \t]*\d)")
_BLOCK = 2**18
_GLANCE = 10_000  # the bytes that are searched for delimiters
_ADJLIST = Flag("format", "adjlist")


def read(content: Content, options: ReadOptions) -> Graph:
    if isinstance(content, Table):
        text, start = b"", "\n".join(",".join(row.cells) for row in content.head[:3])
    else:
        text, start = content, content[:1000].decode(errors="replace")
    if options.directed is None and _CALLS_ITSELF_DIRECTED.search(start):
        note(f"the file calls itself directed but is read as {Flag('directed', False)}")
    graph = _plain_numbers(text, options) or _of_table(table_of(content, options.format), options)
    if options.header is None:
        later = np.append(graph.tails[1:], graph.heads[1:]) if len(text) else graph.tails[:0]
        note_counts(text, len(graph.tails), graph.labels, later)
    return graph


def _of_table(table: Table, options: ReadOptions) -> Graph:
    # Where the user names the columns, their words need not be those of an edge's ends.
    schema = EDGES if options.columns is None else PAIRS
    heading = find_heading(table, schema, options.header, options.columns or options.length)
    found = _roles(heading, options)
    body = found.body(table)
    if options.length and (shorter := without_total(body, found.columns[TAIL])):
        return _of_table(shorter, options)
    ends = [names_in(body, found.columns[role]) for role in (TAIL, HEAD)]
    hint = f"for a vertex and its neighbours: {_ADJLIST}; for sets: {Flag('format', 'sets')}"
    lacking = body.widths <= max(found.columns[TAIL] + found.columns[HEAD])
    lacking |= ends[0].equals("") & ends[1].equals("")
    body.refuse(lacking, f"an edge needs two vertices ({hint})")
    body.refuse(repeats_header(found, (TAIL, HEAD), ends), "the header again: remove it")
    if (longer := surplus_cells(heading, body)).any():
        message = f"{body.place(int(longer.argmax()))} has more cells than the header"
        note(f"{message}, which are skipped (see {_ADJLIST})")
    if options.length is None:
        ends = unlisted(ends[0], ends[1], options.split, of_graph=True)
    labels, (tails, heads) = numbered(*ends)
    if min(tails.min(initial=0), heads.min(initial=0)) < 0:
        note("rows with one empty end are read as lone vertices")
        tails, heads = np.where(tails < 0, heads, tails), np.where(heads < 0, tails, heads)
    graph = Graph(labels, tails, heads, bool(options.directed))
    if options.length is not None:
        graph = streets.with_lengths(graph, found, body, options)
    names = heading.header.cells if heading.header and not names_ends(heading.header) else []
    return replace(graph, origin=found.origin(table)._replace(headers=tuple(names)))


def _roles(heading: Heading, options: ReadOptions) -> Match:
    given = [] if options.columns is None else heading.find(options.columns, Flag("columns"))
    if options.columns is not None and len(given) != 2:
        raise InputError(f"{Flag('columns')}: expected the two ends of an edge, as in A,B")
    settled = dict(zip(EDGES.roles, given, strict=False))
    if options.length is not None:
        length, *others = heading.find(options.length, Flag("length"))
        settled[LENGTH] = length + sum(others, ())
    found = match(EDGES, heading, settled)
    if found.guessed:
        note(
            f"{found.shown(TAIL)} and {found.shown(HEAD)} are read as an edge's ends",
            Flag("columns", "A,B"),
        )
    if options.length is not None:
        streets.add_directions(found, options)
    return found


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
    first = re.search(rb"^[ \t]*\d.*", text, re.MULTILINE)
    further = range(3, len(first[0].split()) + 1 if first else 0)
    origin = Origin("text", "from column 1, to column 2", tuple(f"column {at}" for at in further))
    return Graph(ids.tolist(), tails, heads, bool(options.directed), origin=origin)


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
