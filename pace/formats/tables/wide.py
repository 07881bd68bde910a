"""A matrix of distances, with a row for each of one side and a column for each of the other."""

import re
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph, Origin
from pace.core.metric import Pairs, Side
from pace.core.notes import Flag, note
from pace.distances.listed import Listed
from pace.formats.options import ReadOptions
from pace.formats.tables.cells import are_distinct, counts_up, labels_of, skips_total
from pace.formats.tables.distances import note_gaps, within
from pace.formats.tables.ends import names_ends
from pace.formats.tables.heading import Heading
from pace.formats.tables.numbers import as_integer, is_blank, is_number
from pace.formats.tables.table import Row, Table
from pace.formats.tables.words import (
    ATTRIBUTES,
    Sign,
    is_heading,
    is_id,
    is_total,
    may_count,
    sign_of,
    words_of,
)
from pace.formats.text.encoding import quoted

_BY_SITE, _BY_CLIENT = Flag("rows", "sites"), Flag("rows", "clients")
_NAMERS = (Sign.SITE, Sign.CLIENT, Sign.THING, Sign.ID)
_LONG = 6  # columns, which a table of pairs without a header hardly exceeds


def is_wide(table: Table) -> bool:
    """Whether it is a matrix, and not a pair per row. Some tables of three columns fit both."""
    first, *rows = table.head[_start(table) :]
    left = min(row.indent for row in [first, *rows])
    inner = {cell for _, cells in rows for cell in cells[left + 1 :]}
    names = first.cells[left + 1 :]
    if len(names) < 2 or not _are_values(inner) or names_ends(first) or not rows:
        return False
    if sum(map(_names_column, names)) > len(names) // 4:
        return False
    down, second = (Heading(None, rows).cells(left + at) for at in (0, 1))
    has_ids = all(cell.isdecimal() for cell in second) and len(second) == len(rows)
    if len(names) == 2 and all(as_integer(cell).isdecimal() for cell in down + second):
        has_ids = has_ids or 2 * len(set(down)) <= len(rows)
    is_bare = len(names) >= _LONG and _are_values(set(names))
    if has_ids and 2 * len(set(down)) <= len(rows) and not is_bare:  # each site has several rows
        return False
    has_corner = bool(first.cells[left]) or all(cell.isdecimal() for cell in down)
    return max(row.filled for row in [first, *rows]) > 3 or not (has_ids and has_corner)


def refusal(options: ReadOptions) -> InputError:
    radius = f"{Flag('radius', 'R')} with " * (options.radius is None)
    return InputError(
        f"this may be a matrix of distances (say {radius}{_BY_SITE} or {_BY_CLIENT})"
        f" or a site and a client per line (say which with {Flag('columns')})"
    )


def read(table: Table, options: ReadOptions) -> Hypergraph:
    start = _start(table)
    declared = table.has_header or options.header
    headed = _has_header(table.head[start:]) if declared is None else declared
    header, rows = table.head[start] if headed else None, table.head[start + headed :]
    if not rows:
        raise InputError("the matrix has no rows")
    if header and len(header.cells) == len(rows[0].cells) - 1 and rows[0].cells[-1]:
        header = Row(header.line, ["", *header.cells])  # as R's write.table has it
    heading = Heading(header, table.head, start + headed)
    columns = [at for at in range(heading.width) if heading.name(at) or heading.cells(at)]
    columns = list(range(columns[0], columns[-1] + 1))
    if columns[2:] and columns[0] not in heading.columns and heading.content(columns[1]) == "names":
        del columns[0]  # an index before the names
    named = _has_row_names(heading, columns[0]) if options.row_names is None else options.row_names
    corner, values = columns[0] if named else None, columns[named:]
    body = table.body(heading.start, [*columns[:named], columns[-1] + 1], values)
    uneven = (body.widths <= columns[-1]) | ~body.names(columns[-1] + 1).equals("")
    body.refuse(uneven, f"expected {columns[-1] + 1} cells, as in a matrix")
    if values and skips_total(heading.name(values[-1])):
        values.pop()
    if not values:
        raise InputError("the matrix has no distances")
    across, down = [heading.name(at) for at in values] if header else [], []
    if corner is not None:
        texts, codes = body.names(corner)
        down = [texts[code] for code in codes.tolist()]
    height = len(body.lines) - (len(down) > 1 and skips_total(down[-1]))
    _check_labels(across + down[:height])
    assert options.radius is not None
    radius = options.radius.measured_in(None)
    numbers = body.numbers(values, "distance", options.decimal, radius)
    wanted = np.tile(np.arange(len(body.lines)) < height, len(values))
    floats = numbers.floats()
    near, stated, lengths = (
        cells.reshape(len(values), -1).T[:height]
        for cells in (within(numbers, floats, wanted, radius), numbers.stated, floats)
    )
    sides = [labels_of(down[:height], height, options), labels_of(across, len(values), options)]
    note_gaps(sides[0][0], sides[1][0], sides[0][1][:, None], sides[1][1], stated)
    compared = lengths if options.seeks_radius else near
    by_site = _rows_are_sites(heading.name(corner or 0) * named, sides, compared, options)
    if not by_site:
        near, lengths, sides = near.T, lengths.T, sides[::-1]
    (sites, site_of), (clients, client_of) = sides
    members, owners = near.nonzero()
    sets = csr.from_pairs(client_of[owners], site_of[members], len(clients))
    ends = np.tile(csr.int32(client_of), len(sites)), np.repeat(csr.int32(site_of), len(clients))
    metric = Listed(Side(clients), Side(sites), Pairs(*ends, lengths.ravel()))
    origin = Origin(table.form, f"a matrix of distances by {'site' if by_site else 'client'}")
    return Hypergraph(sites, sets, names=clients, distances=metric, origin=origin)


def _rows_are_sites(
    corner: str, sides: list[tuple[Sequence[Hashable], Array]], near: Array, options: ReadOptions
) -> bool:
    if options.rows:
        return options.rows == "sites"
    (down, row_of), (across, column_of) = sides
    if down == across:
        ordered = near[np.argsort(row_of)][:, np.argsort(column_of)]
        if not isinstance(down, range) and np.array_equal(ordered, ordered.T, equal_nan=True):
            return True
    if (sign := sign_of(re.split(r"[\\/]", corner)[0])) not in (Sign.SITE, Sign.CLIENT):
        raise InputError(
            f"a matrix leaves open which side is chosen: say {_BY_SITE} or {_BY_CLIENT}"
        )
    own, other = ("sites", "clients") if sign == Sign.SITE else ("clients", "sites")
    note(f"the rows are read as {own}, as {quoted(corner)} suggests", Flag("rows", other), "if not")
    return sign == Sign.SITE


def _start(table: Table) -> int:
    """The first row below any title."""
    if table.has_header:
        return 0
    width = len(table.head[-1].cells)

    def is_title(row: Row) -> bool:
        is_short = len(row.cells) < width - 1 and not any(map(is_number, row.cells))
        return is_short or (row.filled == 1 and not _are_values(set(row.cells)))

    return next((index for index, row in enumerate(table.head) if not is_title(row)), 0)


def _names_column(name: str) -> bool:
    """`NEAR_FID` and `agg_cost` do, unlike `West Point`."""
    is_compound = " " not in name and len(words_of(name)) > 1
    return is_heading(name) or (is_compound and (is_id(name) or sign_of(name) in ATTRIBUTES))


def _has_header(rows: list[Row]) -> bool:
    first, indent = rows[0].cells, min(row.indent for row in rows)
    corner, *names = first[indent:]
    if not _are_values(set(names)) or (rows[1:] and len(first) < len(rows[1].cells)):
        return True
    if not (are_distinct(names) and all(name.isdecimal() for name in names)):
        return False
    if is_heading(corner) or (not corner and rows[1:] and any(rows[1].cells[indent + 1 :][:1])):
        return True
    down = {cell for _, cells in rows[1:] for cell in cells[indent : indent + 1]}
    if corner and not _are_values({corner}) and _are_values(down):
        return True
    if corner and not _ascend(names if is_blank(corner) or not is_number(corner) else first):
        return False
    cause = (
        f"may be numbers of columns, or distances: say {Flag('header', True)} or"
        f" {Flag('header', False)}"
    )
    raise InputError(f"line {rows[0].line}: {cause}")


def _has_row_names(heading: Heading, column: int) -> bool:
    cells, corner = heading.cells(column), heading.name(column)
    if heading.content(column) == "names" or (heading.header and not corner):
        return True
    if corner and not is_number(corner) and heading.name(column + 1).isdecimal():
        return True
    beside = sign_of(heading.name(column + 1))
    if (is_heading(corner) or "\\" in corner) and beside != sign_of(corner) in _NAMERS:
        return True
    if heading.content(column) != "integers" or len(set(cells)) < len(heading.rows):
        return False
    if counts_up(cells) or (len(cells) > 4 and _ascend(cells)):
        raise InputError(
            f"the first column may be ids or distances: say {Flag('row_names', True)} or"
            f" {Flag('row_names', False)}"
        )
    note("the first column is read as distances", Flag("row_names", True), "if it names the rows")
    return False


def _check_labels(labels: list[str]) -> None:
    """A column of populations or a row of sums would pass for a site."""
    for label in labels:
        is_attribute = sign_of(label) in ATTRIBUTES or may_count(label)
        if is_total(label) or (is_heading(label) and is_attribute):
            raise InputError(
                f"{quoted(label)} seems to be neither a site nor a client: remove it, or rename it"
            )


def _are_values(cells: set[str]) -> bool:
    return all(is_blank(cell) or is_number(cell) for cell in cells)


def _ascend(cells: list[str]) -> bool:
    """Whether they are whole numbers at equal steps, as ids mostly are and distances seldom."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]
    steps = {after - before for before, after in pairwise(numbers)}
    return (
        len(numbers) == len(cells)
        and min(steps, default=0) > 0
        and (len(cells) > 7 or steps == {1})
    )
