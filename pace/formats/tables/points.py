"""A point per row: perhaps its name, its coordinates, and any further columns."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.metric import Side
from pace.core.notes import note
from pace.formats import places
from pace.formats.files import opened
from pace.formats.located import within_radius
from pace.formats.options import ReadOptions
from pace.formats.places import Axes, Places
from pace.formats.tables.heading import Heading, has_named, names_columns
from pace.formats.tables.names import surplus_cells
from pace.formats.tables.numbers import Numbers, is_blank, is_number
from pace.formats.tables.rows import Row
from pace.formats.tables.table import Table
from pace.formats.tables.words import is_total
from pace.formats.text.names import number_names

_PREAMBLE = 20  # rows in which a title and a header may stand
_SAY_COLUMNS = "--columns X,Y or ID,X,Y"


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    clients, sites = _places(text, options, may_lack=False), None
    if options.sites is not None:
        with opened(options.sites, options.encoding) as own:
            sites = _places(own, options, may_lack=True)
    return within_radius(places.between(clients, sites), options)


def _places(text: bytes, options: ReadOptions, may_lack: bool) -> Places:
    """If `may_lack`, the flags that name columns count only if this file has them."""
    table = Table(text, None)
    heading = _heading(table, options)

    def own(given: str | None) -> str | None:
        lacks = (
            given and names_columns(given) and not has_named(heading.header or Row(0, []), given)
        )
        return None if may_lack and lacks else given

    options = replace(options, columns=own(options.columns), label=own(options.label))
    naming, axes = _roles(heading, options)
    places.note_heights([heading.name(at) for at in heading.columns], axes)
    body = table.body(heading.start, [] if naming is None else [naming], axes[:2])
    cause = f"more cells than the header: quote those that have a {table.delimiter!r}"
    body.refuse(surplus_cells(table, heading, body), cause)
    if not heading.header:
        body.refuse(body.widths != body.widths[0], "another number of cells than the first row")
    cells = body.numbers(axes.x, axes.y)
    numbers = Numbers(cells, body.lines, table.delimiter, options.decimal, what="coordinate")
    coordinates = numbers.floats().reshape(2, -1).T
    places.check_coordinates(coordinates, axes.geographic, lambda row: f"line {body.lines[row]}")
    names: Sequence[Hashable] = range(len(coordinates))
    if naming is not None:
        body.refuse((texts := body.names(naming)).equals(""), "the name is missing")
        body.refuse(texts.where(list(map(is_total, texts.texts))), "a total is no point: remove it")
        labels, numbered = number_names(texts.texts)
        names = [labels[at] for at in numbered[texts.codes].tolist()]
        places.check_distinct(names, "for other names, say --label COLUMN")
    column = partial(_column, table, heading, options.decimal)
    return Places(Side(names, coordinates, column), axes.geographic)


def _heading(table: Table, options: ReadOptions) -> Heading:
    rows, given = table.head, options.columns or "1"
    if options.header is False:
        return Heading(None, rows)
    for index, row in enumerate(rows[:_PREAMBLE]):
        has_numbers = any(map(is_number, row.cells))
        if has_named(row, given) or (places.has_axes(row.cells) and not has_numbers):
            return Heading(row, rows, index + 1)
    if table.remark and places.has_axes(table.remark.cells):
        return Heading(table.remark, rows)
    start = next((index for index, row in enumerate(rows) if row.filled > 1), 0)
    first = rows[start].cells
    if first == ["", "0", "1"]:  # as pandas numbers the columns
        return Heading(rows[start], rows, start + 1)
    if first == ["0", "1"] and options.header is None:
        note("the first row is read as a point (if it numbers the columns: --header)")
    if options.header or not any(is_number(cell) or (cell and is_blank(cell)) for cell in first):
        return Heading(rows[start], rows, start + 1)
    return Heading(None, rows, start)


def _roles(heading: Heading, options: ReadOptions) -> tuple[int | None, Axes]:
    """The column of the names, if there is one, and those of the coordinates."""
    headers = [heading.name(at) for at in range(heading.width)]
    given = [] if options.columns is None else heading.find(options.columns, "--columns")
    if options.columns is not None and (len(given) not in (2, 3) or any(one[1:] for one in given)):
        raise InputError(f"expected {_SAY_COLUMNS}")
    axes = _by_order(headers, given[-2][0], given[-1][0]) if given else None
    if not (axes := axes or places.named_axes(headers, _SAY_COLUMNS)):
        if len(heading.columns) not in (2, 3):
            raise InputError(f"it is unclear which columns are coordinates: say {_SAY_COLUMNS}")
        axes = Axes(heading.columns[-2], heading.columns[-1], False)
        x, y = (heading.shown((at,)) for at in axes[:2])
        note(f"{x} and {y} are read as x and y (for degrees, call them lat and lon in a header)")
    if given[2:] or options.label:
        return (heading.find(options.label, "--label") if options.label else given)[0][0], axes
    others = [at for at in heading.columns if at not in axes[:2]]
    namers = [at for at in places.naming_columns(headers, axes[:2]) if at in others]
    namers += [at for at in others if at not in namers and heading.content(at) == "names"]
    namers += [
        at for at in others[:1] if not namers and at < min(axes[:2]) and not heading.sign(at)
    ]
    if namers and (namers[0] != others[0] or (namers[1:] and headers[namers[0]].lower() != "id")):
        note(f"the points go by {heading.shown((namers[0],))} (to change that: --label COLUMN)")
    return next(iter(namers), None), axes


def _by_order(headers: list[str], first: int, second: int) -> Axes:
    """Names that say which is the latitude count for more than the order."""
    both = first, second
    if not any(places.is_axis(headers[at]) for at in both):
        return Axes(first, second, False)
    own = places.named_axes([headers[at] for at in both], "rename them")
    assert own
    return Axes(both[own.x], both[own.y], own.geographic)


def _column(
    table: Table, heading: Heading, decimal: str | None, name: str
) -> Mapping[int, Decimal]:
    column = heading.find(name, f"no file is called {name!r}")[0][0]
    body = table.body(heading.start, [], [column])
    try:
        numbers = Numbers(body.numbers(column), body.lines, table.delimiter, decimal)
        body.refuse(~numbers.given, "the weight is missing")
    except InputError as error:
        raise InputError(f"the column {heading.shown((column,))}: {error}") from None
    values, codes = numbers.exact(np.ones(len(body.lines), np.bool_))
    return dict(enumerate(map(values.__getitem__, codes.tolist())))
