"""A point per row: perhaps its name, its coordinates, and any further columns."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.metric import Side
from pace.core.notes import Flag, note
from pace.formats.files import opened
from pace.formats.located import within_radius
from pace.formats.options import ReadOptions
from pace.formats.places import Places, between, check_distinct, naming_columns
from pace.formats.tables import coordinates
from pace.formats.tables.headers import HEADER, find_heading
from pace.formats.tables.heading import Heading, has_named, names_columns
from pace.formats.tables.matching import Match
from pace.formats.tables.names import check_widths, without_total
from pace.formats.tables.schemas import NAME, POINTS
from pace.formats.tables.table import Body, Table
from pace.formats.tables.text import Content, table_of
from pace.formats.tables.words import is_id, is_total
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names

_LABEL = Flag("label", "COLUMN")


def read(content: Content, options: ReadOptions) -> Hypergraph:
    clients, sites = _places(table_of(content), options), None
    if options.sites is not None:
        with opened(options.sites, options.encoding) as own:
            table = table_of(own)
            columns, label = (_if_present(table, one) for one in (options.columns, options.label))
            sites = _places(table, replace(options, columns=columns, label=label))
    return within_radius(between(clients, sites), options)


def _if_present(table: Table, given: str | None) -> str | None:
    """The names of columns count for the file of sites only if it has them."""
    rows = filter(None, [table.remark, *table.head])
    lacks = given and names_columns(given) and not any(has_named(row, given) for row in rows)
    return None if lacks else given


def _places(table: Table, options: ReadOptions) -> Places:
    heading = find_heading(table, POINTS, options.header, options.columns)
    if not heading.header and heading.rows[0].cells == ["0", "1"] and options.header is None:
        note("the first row is read as a point", HEADER, "if it numbers the columns")
    given = [] if options.columns is None else heading.find(options.columns, Flag("columns"))
    remedy = f"{POINTS.remedy} or ID,X,Y"
    if len(given) > 3 or any(one[1:] for one in given):
        raise InputError(f"expected {remedy}")
    found = coordinates.roles(table, heading, [one[0] for one in given], remedy)
    if options.label:
        found.columns[NAME] = heading.find(options.label, Flag("label"))[0][:1]
    is_chosen = NAME in found.columns
    namers = [found[NAME]] if is_chosen else _namers(found)
    body = table.body(heading.start, namers + found.holding("names"), found.holding("numbers"))
    if shorter := without_total(body, namers):
        return _places(shorter, options)
    check_widths(heading, body)
    points, system = coordinates.read(found, body, options.decimal)
    names = _names(found, body, namers, is_chosen)
    side = Side(names, points, partial(_column, table, heading, options.decimal))
    return Places(side, system, found.origin(table))


def _namers(found: Match) -> list[int]:
    """The columns that may name the points, the likeliest first."""
    heading, free = found.heading, found.free
    taken = [at for own in found.columns.values() for at in own]
    namers = [at for at in naming_columns(heading.names, taken) if at in free]
    namers += [at for at in free if at not in namers and heading.content(at) == "names"]
    first = [at for at in free[:1] if at < min(taken) and not heading.sign(at)]
    return namers or first or heading.index


def _names(found: Match, body: Body, namers: list[int], is_chosen: bool) -> Sequence[Hashable]:
    """A column that nobody named, and that is not called an id, must not repeat to name them."""
    heading, others, passed = found.heading, found.free, []
    for at in namers:
        cells = body.names(at)
        body.refuse(cells.where(list(map(is_total, cells.texts))), "a total is no point: remove it")
        is_meant = is_chosen or (is_id(heading.name(at)) and "name" not in heading.name(at).lower())
        if not is_meant and (len(cells.texts) < len(cells.codes) or "" in cells.texts):
            passed.append(quoted(heading.name(at)) if heading.name(at) else heading.shown((at,)))
            continue
        body.refuse(cells.equals(""), "the name is missing")
        labels, numbers = number_names(cells.texts)
        names = [labels[number] for number in numbers[cells.codes].tolist()]
        check_distinct(names, f"for other names, say {_LABEL}")
        found.columns[NAME] = (at,)
        has_rival = at not in others[:1] or (namers[1:] and heading.name(at).lower() != "id")
        if has_rival and not is_chosen and at not in heading.index:
            note(f"the points go by {found.shown(NAME)}", _LABEL)
        return (
            range(len(names)) if [at] == heading.index and names == [*range(len(names))] else names
        )
    if passed:
        note(f"{passed[0]} has repeats or gaps, so the points count from 0", _LABEL)
    return range(len(body.lines))


def _column(
    table: Table, heading: Heading, decimal: str | None, name: str
) -> Mapping[int, Decimal]:
    column = heading.find(name, f"no file is called {name!r}")[0][0]
    body = table.body(heading.start, [], [column])
    try:
        numbers = body.numbers([column], "weight", decimal)
        body.refuse(~numbers.given, "the weight is missing")
    except InputError as error:
        raise InputError(f"the column {heading.shown((column,))}: {error}") from None
    values, codes = numbers.exact(np.ones(len(body.lines), np.bool_))
    return dict(enumerate(map(values.__getitem__, codes.tolist())))
