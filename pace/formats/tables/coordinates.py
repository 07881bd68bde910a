"""Which columns of a table are coordinates, and their numbers."""

from collections.abc import Sequence

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.geometry import angle_of, point_of
from pace.formats.places import check_coordinates, look_like_degrees
from pace.formats.systems import GLOBE, PLANE, System, in_system
from pace.formats.tables.heading import Heading
from pace.formats.tables.matching import Match
from pace.formats.tables.numbers import is_angle, is_blank, is_place
from pace.formats.tables.schemas import GEOMETRY, LATITUDE, LONGITUDE, NAME, X, Y
from pace.formats.tables.table import Body, Table
from pace.formats.tables.words import axes_in, is_doubtful_axis, is_geometry, order_in


def roles(table: Table, heading: Heading, given: list[int], remedy: str) -> Match:
    """`given` has the user's columns: the coordinates or a geometry, perhaps after the name."""
    found, cells = Match(heading, {}), geometries(table, heading)
    if given[-1:] and given[-1] in cells:
        found.columns[GEOMETRY], given = (given[-1],), given[:-1]
    elif given[1:]:
        if not _by_words(found, given[-2:], "rename them"):
            found.columns |= {X: (given[-2],), Y: (given[-1],)}
        given = given[:-2]
    elif given:
        raise InputError(f"expected {remedy}")
    elif table.geometry is not None:
        found.columns[GEOMETRY] = (table.geometry,)
    elif not _by_words(found, [at for at in heading.columns if at not in cells], remedy):
        _by_cells(found, cells, remedy)
    if given:
        found.columns[NAME] = (given[0],)
    if X in found.columns and {"z", "Z"}.intersection(heading.names):
        note("the column z is skipped: distances are those in the plane")
    return found


def geometries(table: Table, heading: Heading) -> list[int]:
    """The columns that have a whole point in each cell."""

    def has_points(at: int) -> bool:
        cells = [cell for cell in heading.cells(at) if not is_blank(cell)]
        is_called = is_geometry(heading.name(at))
        return 2 * sum(is_place(cell, is_called) for cell in cells) > len(cells)

    return [at for at in heading.columns if at == table.geometry or has_points(at)]


def read(found: Match, body: Body, decimal: str | None) -> tuple[Array, System]:
    """The x and y, or the longitude and latitude, of each row."""
    if GEOMETRY in found.columns:
        points, system = _of_geometry(found, body)
    else:
        system, axes = (PLANE, (X, Y)) if X in found.columns else (GLOBE, (LONGITUDE, LATITUDE))
        columns = [found[role] for role in axes]
        if any(is_angle(cell) for at in columns for cell in found.heading.cells(at)):
            points, system = np.column_stack(list(map(_angles, [body] * 2, columns, "EN"))), GLOBE
        else:
            points = body.numbers(columns, "coordinate", decimal).floats().reshape(2, -1).T
    check_coordinates(points, system, body.place)
    return points, system


def _by_words(found: Match, columns: Sequence[int], remedy: str) -> bool:
    """Latitude and longitude go before x and y. Returns whether any column is called so."""
    heading = found.heading
    longitudes, latitudes, xs, ys = (
        [columns[at] for at in own] for own in axes_in([heading.name(at) for at in columns])
    )
    geographic = bool(latitudes or longitudes)
    across, up = (longitudes, latitudes) if geographic else (xs, ys)
    if not (across or up):
        return False
    shown = " and ".join(heading.shown((at,)) for at in sorted({*across, *up}))
    if len(across) != 1 or len(up) != 1 or across == up:
        pair = "one latitude and one longitude" if geographic else "one x and one y"
        raise InputError(f"expected {pair}, but found {shown}: {remedy}")
    has_others = geographic and {*xs} - {*across} and {*ys} - {*up}
    if has_others or (columns[2:] and is_doubtful_axis(heading.name(across[0]))):
        note(f"{shown} are read as the coordinates (for others: {remedy})")
    axes = (LONGITUDE, LATITUDE) if geographic else (X, Y)
    found.columns |= zip(axes, (tuple(across), tuple(up)), strict=True)
    return True


def _by_cells(found: Match, cells: list[int], remedy: str) -> None:
    heading = found.heading
    if len(cells) == 1:
        found.columns[GEOMETRY] = (cells[0],)
    elif cells or len(heading.columns) not in (2, 3):
        rivals = cells or [at for at in heading.columns if heading.content(at) != "names"]
        among = " or ".join(heading.shown((at,)) for at in rivals[:8]) or "none"
        raise InputError(f"it is unclear which columns are coordinates ({among}): {remedy}")
    else:
        found.columns |= zip((X, Y), zip(heading.columns[-2:]), strict=True)
        found.guessed |= {X, Y}
        if any(is_angle(cell) for cell in heading.cells(found[X])):
            found.columns = {LONGITUDE: found.columns[Y], LATITUDE: found.columns[X]}
        elif heading.names != ["0", "1"] or found.heading.header is None:
            advice = "for degrees, call them lat and lon in a header"
            note(f"{found.shown(X)} and {found.shown(Y)} are read as x and y ({advice})")


def _angles(body: Body, column: int, hemisphere: str) -> Array:
    texts, codes = cells = body.column(column).texts(np.ones(len(body.lines), np.bool_))
    angles = []
    for text in texts:
        try:
            angles.append(np.nan if is_blank(text) else angle_of(text, hemisphere))
        except InputError as error:
            body.refuse(cells.equals(text), str(error))
    return np.array(angles)[codes]


def _of_geometry(found: Match, body: Body) -> tuple[Array, System]:
    cells, shown = body.cells(found[GEOMETRY]), found.shown(GEOMETRY)
    points, kinds = np.empty((len(cells), 2)), set[str]()
    for row, cell in enumerate(cells):
        try:
            *points[row], kind = point_of(cell)
        except InputError as error:
            raise InputError(f"{body.place(row)}{error}") from None
        kinds.add(kind)
    if len(kinds) > 1:
        raise InputError(f"{shown} has points of several kinds: {' and '.join(sorted(kinds))}")
    kind, crs = next(iter(kinds), "shapes"), body.table.crs
    if kind.startswith("EPSG") or (crs is not None and found[GEOMETRY] == body.table.geometry):
        return in_system(points, kind if kind.startswith("EPSG") else crs)
    order = "lon,lat" if kind == "angles" else order_in(found.heading.name(found[GEOMETRY]))
    if order is None:
        orders = {"lat,lon": points[:, ::-1]} if kind == "pairs" else {}
        orders["lon,lat"] = points
        order = next((name for name, own in orders.items() if look_like_degrees(own)), "x,y")
        if order != "x,y":
            remedy = "call it lat_lon, lon_lat or x_y"
            note(f"{shown} is read as {order} in degrees (to say what it is, {remedy})")
    is_swapped = order in ("lat,lon", "y,x") and kind == "pairs"
    return points[:, ::-1] if is_swapped else points, GLOBE if "lat" in order else PLANE
