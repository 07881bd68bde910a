"""Tells a table of points from edges, pairs and matrices, whose headers may name axes too."""

from pace.core.errors import InputError
from pace.core.notes import Flag, held_notes, note
from pace.formats.options import ReadOptions
from pace.formats.shapes.sample import Verdict, start_of
from pace.formats.tables import pairs
from pace.formats.tables.cells import are_distinct
from pace.formats.tables.coordinates import geometries
from pace.formats.tables.ends import names_ends
from pace.formats.tables.headers import find_heading
from pace.formats.tables.heading import Heading
from pace.formats.tables.numbers import is_angle, is_number
from pace.formats.tables.schemas import CLIENT, DISTANCE, POINTS, SITE
from pace.formats.tables.table import Table
from pace.formats.tables.text import Content, table_of
from pace.formats.tables.words import ATTRIBUTES, Sign, axes_in, has_axes, is_heading, may_count

_SIDES = (Sign.SITE, Sign.CLIENT)


def verdict(content: Content, options: ReadOptions) -> Verdict | None:
    """None unless the table has coordinates. If it is not sure, the other reading stands."""
    if options.split or options.rows or options.row_names is not None:
        return None
    with held_notes():  # the reader gives the notes, and the errors
        try:
            table = table_of(start_of(content) if isinstance(content, bytes) else content)
            heading = find_heading(table, POINTS, options.header, options.columns)
            given = heading.find(options.columns, "") if options.columns else []
        except InputError:
            return None
    if heading.header and names_ends(heading.header) and not given:
        return None
    above = [row for row in table.head[: max(heading.start - 1, 0)] if row.filled > 1]
    if above and (above[1:] or any(map(is_number, above[0].cells)) or len(heading.rows) < 3):
        return None  # a header has at most two rows
    cells, named = geometries(table, heading), [at for own in given for at in own]
    axes = sorted({at for own in axes_in(heading.names) for at in own}.difference(cells))
    if options.radius is not None and _are_given(heading, named, cells):
        return Verdict("points", sure=True)
    if axes and has_axes(list(map(heading.name, named[-2:])) or heading.names):
        if any(_has_names(heading, at) for at in axes) and len(heading.rows) > 2:
            return None
    elif (
        len(cells) != 1 or given or (options.radius is None and cells[0] not in heading.columns[:2])
    ):
        return None
    return Verdict("points", bool(options.sites) or _is_sure(table, heading, axes + cells, options))


def _are_given(heading: Heading, named: list[int], cells: list[int]) -> bool:
    """Whether the user's columns are a name and a point."""
    if len(named) < 3:
        return bool(named) and named[-1] in cells and named[0] not in cells[: len(named) - 1]
    if has_axes([heading.name(at) for at in named[1:]]):
        return True
    names, second = heading.cells(named[0]), heading.cells(named[1])
    has_fractions = heading.content(named[1]) == "numbers" and not heading.sign(named[1])
    if (
        are_points := has_fractions
        and are_distinct(names)
        and are_distinct(second)
        and len(names) > 2
    ):
        note("the columns are read as a name, x and y", Flag("format", "pairs"), "for a distance")
    return are_points


def _has_names(heading: Heading, column: int) -> bool:
    return heading.content(column) == "names" and not any(map(is_angle, heading.cells(column)))


def _is_sure(table: Table, heading: Heading, axes: list[int], options: ReadOptions) -> bool:
    others = [at for at in heading.columns if at not in axes]
    numeric = [at for at in others if heading.content(at) != "names"]
    amounts = [
        at for at in numeric if heading.sign(at) in ATTRIBUTES or may_count(heading.name(at))
    ]
    naming = [at for at in others if at not in amounts and (heading.sign(at) or at not in numeric)]
    # These may hold distances: between the names of a pair, or to a site of a matrix.
    doubtful = [at for at in numeric if heading.sign(at) in (None, Sign.MEASURE)]
    is_pair = len(naming) > 1 and any(heading.sign(at) != Sign.ID for at in naming)
    corner, names = heading.columns[0], [heading.name(at).lower() for at in axes]
    is_evident = len(axes) == 1 or any("lat" in name for name in names)
    if options.radius is None:  # `x,y,weight` may be an edge
        return not is_pair and (is_evident or heading.sign(corner) == Sign.ID)
    if is_pair and doubtful and _fits_pairs(table, axes, options):
        return False
    if is_evident or heading.sign(corner) == Sign.ID:
        return True
    if heading.sign(corner) in _SIDES:  # then X and Y, or East and North, may be the other side
        is_plain = all(is_heading(name) or name in ("x", "y") for name in map(heading.name, axes))
    else:
        is_plain = all(is_heading(name) or " " not in name for name in names)
    may_be_matrix = corner not in axes and heading.sign(corner) in (*_SIDES, None)
    return not (may_be_matrix and not is_plain) and not (corner in axes and doubtful)


def _fits_pairs(table: Table, axes: list[int], options: ReadOptions) -> bool:
    """In a table of distances that has coordinates too, the words say so or the sites repeat."""
    with held_notes():
        try:
            found = pairs.roles(table, options)
        except InputError:
            return False
    heading = found.heading

    def repeat(*columns: int) -> bool:
        rows = set(zip(*map(heading.cells, columns), strict=False))
        return 4 * len(rows) <= 3 * len(heading.rows)

    site, client, distance = (heading.sign(found[role]) for role in (SITE, CLIENT, DISTANCE))
    if found[DISTANCE] in axes:
        return False
    if distance != Sign.MEASURE:
        return (site, client) == _SIDES or (
            repeat(found[SITE]) and (client != Sign.ID or repeat(*axes))
        )
    if client == Sign.CLIENT or not are_distinct(heading.cells(found[SITE])):
        return True
    reason = f"the rows are read as points, and {found.shown(DISTANCE)} as no distance"
    note(reason, Flag("format", "pairs"), "if it is one")
    return False
