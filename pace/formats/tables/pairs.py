"""A site and a client that it covers per row, perhaps with the distance between them."""

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.metric import Pairs, Side
from pace.core.notes import note
from pace.distances.listed import Listed
from pace.formats.options import ReadOptions
from pace.formats.tables import distances, roles
from pace.formats.tables.cells import truth_of
from pace.formats.tables.ends import names_ends
from pace.formats.tables.headers import heading_of_pairs
from pace.formats.tables.lists import unlisted
from pace.formats.tables.names import names_in, numbered, repeats_header, surplus_cells
from pace.formats.tables.numbers import Numbers
from pace.formats.tables.table import Body, Table
from pace.formats.tables.words import count_headings

NO_PAIR = (
    "for a name and what it covers on each line: --format adjlist; for sets without names:"
    " --format sets"
)


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    """A row with only one of the names has a site that covers nothing, or a client out of reach."""
    table = Table(text, options.format)
    if options.format != "pairs" and options.columns is None and distances.is_wide(table):
        if options.radius is None:
            raise distances.refuse_wide(options)
        try:
            return distances.read_wide(table, options)
        except InputError as error:
            raise InputError(f"{error} (if it is no matrix: --columns A,B,C)") from None
    heading = heading_of_pairs(table, options)
    may_be_wide = options.radius is not None and not count_headings(table.head[0].cells[1:])
    found = roles.of_pairs(heading, options, "; for a matrix: --rows" * may_be_wide)
    body = table.body(heading.start, *found.columns)
    uneven = body.widths != (body.widths if heading.header else body.widths[0])
    short = body.widths <= max(found.naming)
    body.refuse(uneven | short, f"expected a site and a client ({NO_PAIR})")
    cause = f"more cells than the header: quote those that have a {table.delimiter!r} ({NO_PAIR})"
    body.refuse(surplus_cells(table, heading, body), cause)
    columns = [names_in(body, joined) for joined in found.names]
    body.refuse(repeats_header(heading, found.names, columns), "the header again: remove it")
    if found.number is None:
        columns = unlisted(columns[0], columns[1], options.split, of_graph=False)
    (sites, (members,)), (clients, (owners,)) = map(numbered, columns)
    near = (members >= 0) & (owners >= 0)
    if not len(clients):
        note("no row has a client, so nothing needs to be covered (for other columns: --columns)")
    metric = None
    if found.number is None:
        if options.split not in (None, "none") and len(near) == len(body.lines):
            note("--split: no cell has several names")
    elif options.radius is None:
        near &= _true_rows(body, found.number)
    else:
        cells = body.numbers(found.number)
        numbers = Numbers(cells, body.lines, table.delimiter, options.decimal, options.radius)
        if (lone := numbers.given & ~near).any():  # a pivot table does not repeat its labels
            message = f"line {body.lines[lone.argmax()]} has a distance but lacks a name"
            note(f"{message}: it counts for no pair until that is filled in")
        distances.note_gaps(sites, clients, members, owners, near & numbers.stated)
        lengths = numbers.floats()
        metric = Listed(Side(clients), Side(sites), Pairs(owners, members, lengths))
        near = distances.within(numbers, lengths, near, options)
        if options.radius.is_infinite() and heading.header and names_ends(heading.header):
            note("only the listed pairs have a route (for paths along them: --length COLUMN)")
    sets = csr.from_pairs(owners[near], members[near], len(clients))
    return Hypergraph(sites, sets, names=clients, distances=metric)


def _true_rows(body: Body, column: int) -> Array:
    cells = body.numbers(column).texts(np.ones(len(body.lines), np.bool_))
    truths = list(map(truth_of, cells.texts))
    cause = "the third of --columns is neither true nor false (for a distance: --radius)"
    body.refuse(cells.where([truth is None for truth in truths]), cause)
    return cells.where(list(map(bool, truths)))
