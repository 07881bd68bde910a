"""A site and a client that it covers per row, perhaps with the distance between them."""

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.metric import Pairs, Side
from pace.core.notes import Flag, note
from pace.distances.listed import Listed
from pace.formats.options import ReadOptions
from pace.formats.tables import distances, wide
from pace.formats.tables.cells import truth_of
from pace.formats.tables.column import Coded
from pace.formats.tables.ends import names_ends
from pace.formats.tables.headers import find_heading
from pace.formats.tables.heading import Heading
from pace.formats.tables.lists import unlisted
from pace.formats.tables.matching import Match, match
from pace.formats.tables.names import names_in, numbered, repeats_header, surplus_cells
from pace.formats.tables.schemas import CLIENT, DISTANCE, DISTANCES, PAIRS, SITE, TRUTH
from pace.formats.tables.table import Body, Table
from pace.formats.tables.text import Content, table_of
from pace.formats.tables.words import Sign, count_headings, is_total, unit_of
from pace.formats.text.encoding import quoted

_COLUMNS, _THREE_COLUMNS, _RADIUS = Flag("columns"), Flag("columns", "A,B,C"), Flag("radius")


def read(content: Content, options: ReadOptions) -> Hypergraph:
    """A row with only one of the names has a site that covers nothing, or a client out of reach."""
    table = table_of(content, options.format)
    if options.format != "pairs" and options.columns is None and wide.is_wide(table):
        if options.radius is None:
            raise wide.refusal(options)
        try:
            return wide.read(table, options)
        except InputError as error:
            raise InputError(f"{error} (if it is no matrix: {_THREE_COLUMNS})") from None
    found = roles(table, options)
    body = found.body(table)
    columns, counted = _names(found, body)
    if not found.holding("numbers"):
        columns = unlisted(columns[0], columns[1], options.split, of_graph=False)
    (sites, (members,)), (clients, (owners,)) = map(numbered, columns)
    near, metric = (members >= 0) & (owners >= 0), None
    if not len(clients):
        note("no row has a client, so nothing needs to be covered", _COLUMNS, "for other columns")
    origin = found.origin(table)
    if TRUTH in found.columns:
        near &= _true_rows(body, found[TRUTH], counted)
    elif options.radius is not None:
        unit = unit_of(found.heading.name(found[DISTANCE]))
        radius = options.radius.measured_in(unit)
        numbers = body.numbers([found[DISTANCE]], "distance", options.decimal, radius)
        if (lone := numbers.given & ~near & counted).any():  # a pivot table repeats no labels
            message = f"{body.place(int(lone.argmax()))} has a distance but lacks a name"
            note(f"{message}: it counts for no pair until that is filled in")
        distances.note_gaps(sites, clients, members, owners, near & numbers.stated)
        lengths = numbers.floats()
        metric = Listed(Side(clients), Side(sites), Pairs(owners, members, lengths))
        near = distances.within(numbers, lengths, near, radius)
        origin = origin._replace(geometry=f"listed distances in {unit.name}" if unit else "")
        _note_other_readings(found, options, len(sites) == len(clients) == len(near))
    elif options.split not in (None, "none") and len(near) == len(body.lines):
        note(f"{Flag('split')}: no cell has several names")
    sets = csr.from_pairs(owners[near], members[near], len(clients))
    return Hypergraph(sites, sets, names=clients, distances=metric, origin=origin)


def roles(table: Table, options: ReadOptions) -> Match:
    """A site, a client and, if there is a radius, their distance."""
    heading = find_heading(table, PAIRS, options.header, options.columns)
    given = [] if options.columns is None else heading.find(options.columns, _COLUMNS)
    if options.columns is not None and (len(given) not in (2, 3) or any(g[1:] for g in given[2:])):
        raise InputError(f"{_COLUMNS}: expected what is chosen, what is covered and the distance")
    schema, third = (PAIRS, TRUTH) if options.radius is None else (DISTANCES, DISTANCE)
    if given[2:] and third == TRUTH and heading.sign(given[2][0]) == Sign.MEASURE:
        raise InputError(f"{_COLUMNS}: the third column is a distance, so give a {_RADIUS}")
    found = match(schema, heading, dict(zip((SITE, CLIENT, third), given, strict=False)))
    reading = f"{found.shown(SITE)} is read as what is chosen"
    reading += f" and {found.shown(CLIENT)} as what is covered"
    if third == DISTANCE and found.guessed:
        may_be_wide = not count_headings(table.head[0].cells[1:])
        remedy = f"{_THREE_COLUMNS}" + f"; for a matrix: {Flag('rows')}" * may_be_wide
        note(f"{reading}, at the distance {found.shown(DISTANCE)} (to change that: {remedy})")
    elif third == TRUTH and found.free and not given:
        uses = _uses(heading, found.free)
        note(f"{reading}, and the other columns are skipped (to change that: {uses})")
    elif found.guessed:
        note(reading, Flag("columns", "A,B"))
    return found


def _uses(heading: Heading, rest: list[int]) -> str:
    """The flags that give further columns a role."""
    for at in rest:
        truths = set(map(truth_of, heading.cells(at)))
        if truths == {True, False} and heading.sign(at) != Sign.MEASURE:
            return f"{_THREE_COLUMNS} keeps only the rows where {heading.shown((at,))} is true"
    return f"{Flag('columns', 'A,B')} or A,B+C, or {_RADIUS}"


def _names(found: Match, body: Body) -> tuple[list[Coded], Array]:
    """The sites and the clients, and a mask of the rows that are no totals. Those have no names."""
    heading, widths = found.heading, body.widths
    hint = (
        f"for a name and what it covers on each line: {Flag('format', 'adjlist')}; for sets without"
        f" names: {Flag('format', 'sets')}"
    )
    uneven = widths != (widths if heading.header else widths[0])
    body.refuse(
        uneven | (widths <= max(found.holding("names"))), f"expected a site and a client ({hint})"
    )
    cause = f"more cells than the header: quote those that have a {body.table.delimiter!r} ({hint})"
    body.refuse(surplus_cells(heading, body), cause)
    columns = [names_in(body, found.columns[role]) for role in (SITE, CLIENT)]
    body.refuse(repeats_header(found, (SITE, CLIENT), columns), "the header again: remove it")
    counted = np.ones(len(widths), np.bool_)
    for own, other in (columns, columns[::-1]):
        for name in filter(is_total, own.texts):
            if _sums_up(rows := own.equals(name), other, name, heading):
                note(f"{quoted(name)} is skipped as a total (if it is none, rename it)")
                counted &= ~rows
    return columns if counted.all() else [one.blanked(~counted) for one in columns], counted


def _sums_up(rows: Array, other: Coded, name: str, heading: Heading) -> bool:
    """A test may be called `sum` or `all`. A total has a column of sums, or no partner."""
    partners = {text for text in other.only(rows).texts if text and not is_total(text)}
    has_sums = any(heading.content(at) != "names" for at in heading.columns[2:])
    has_all = partners >= {text for text in other.only(~rows).texts if text and not is_total(text)}
    is_sum = (has_sums and (has_all or not partners)) or ("total" in name.lower() and not partners)
    if not is_sum and "total" in name.lower():
        note(f"{quoted(name)} is read as a name (if its rows are totals, remove them)")
    return is_sum


def _note_other_readings(found: Match, options: ReadOptions, each_once: bool) -> None:
    heading = found.heading
    if options.seeks_radius and heading.header and names_ends(heading.header):
        reason = "only the listed pairs have a route"
        note(reason, Flag("length", "COLUMN"), "for paths along them")
    is_numeric = heading.content(found[CLIENT]) != "names" and not heading.sign(found[CLIENT])
    if each_once and is_numeric and options.format != "pairs" and len(heading.rows) > 2:
        reason = "each site has a single client"
        note(reason, Flag("format", "points"), "if the numbers are coordinates of points")


def _true_rows(body: Body, column: int, counted: Array) -> Array:
    cells = body.column(column).texts(np.ones(len(body.lines), np.bool_))
    truths = list(map(truth_of, cells.texts))
    cause = f"the third of {_COLUMNS} is neither true nor false (for a distance: {_RADIUS})"
    body.refuse(cells.where([truth is None for truth in truths]) & counted, cause)
    return cells.where(list(map(bool, truths)))
