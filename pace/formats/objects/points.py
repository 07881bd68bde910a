"""Points: pairs of numbers, arrays, tables, or the geometries of GeoPandas."""

import sys
from collections.abc import Hashable, Mapping, Sequence, Set
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Origin
from pace.core.metric import Metric, Side
from pace.core.notes import note
from pace.formats.geometry import point_of
from pace.formats.objects.frames import (
    geo_frame,
    is_frame,
    is_geo,
    of_columns,
    of_records,
    read_frame,
)
from pace.formats.objects.values import TEXT, all_are, as_floats, listed, missing
from pace.formats.places import Places, between, check_coordinates, check_distinct, naming_columns
from pace.formats.systems import PLANE, System, in_system
from pace.formats.tables import coordinates
from pace.formats.tables.frame import Frame
from pace.formats.tables.heading import Heading
from pace.formats.tables.matching import Match
from pace.formats.tables.schemas import GEOMETRY, NAME
from pace.formats.tables.words import has_axes


def from_points(clients: Any, sites: Any) -> Metric:
    own = None if sites is None else _places(sites, "sites")
    return between(_places(clients, "clients"), own)


def _places(given: Any, subject: str) -> Places:
    try:
        found = _read(given)
        if not all_are(found.side.names, (Hashable,)):
            raise InputError("the names of the points must be hashable")
        if missing(found.side.names):
            raise InputError("a point has a missing value for its name")
        check_distinct(found.side.names, "give each point its own")
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
    return found


def _read(given: Any) -> Places:
    if is_geo(given):
        return _from_shapes(given)
    if is_frame(given):
        frame = read_frame(given, "points")
        return _from_rows(frame.columns[0], frame.row_names) if frame.is_series else _of(frame)
    if isinstance(given, np.ndarray) and given.dtype.names:
        return _of(of_columns({name: given[name] for name in given.dtype.names}))
    if isinstance(given, Mapping):
        keys = list(given)
        is_table = all_are(keys, (str,)) and (has_axes(keys) or "geometry" in keys)
        return _of(of_columns(given)) if is_table else _from_rows(list(given.values()), keys)
    if isinstance(given, (*TEXT, PathLike)):
        raise InputError("expected points: for a file, pass pace.read(path) in place of Distances")
    if isinstance(given, Set) or not np.iterable(given):
        raise InputError(f"expected a sequence of pairs or a table, not a {type(given).__name__}")
    return _from_rows(given if isinstance(given, np.ndarray) else list(given), None)


def _from_rows(rows: Any, names: Sequence[Hashable] | None) -> Places:
    """Rows with named fields go by those names, so that (lat, lon) is not taken for (x, y)."""
    if frame := of_records(rows, names):
        return _of(frame)
    own = range(len(rows)) if names is None else names
    if len(rows) and hasattr(rows[0], "geom_type"):
        rows = list(map(_of_shape, rows, own))
    if (points := as_floats(rows if len(rows) else np.empty((0, 2)))) is None:
        raise InputError("expected two numbers for each point")
    if points.shape[1:] != (2,):
        raise InputError(f"expected two coordinates for each point, not {points.shape}")
    check_coordinates(points, PLANE, lambda row: f"point {own[row]!r}")
    return Places(Side(own, points), PLANE, Origin("pairs of x and y"))


def _of(frame: Frame) -> Places:
    heading = Heading(frame.head[0], frame.head, 1)
    found = coordinates.roles(frame, heading, [], "pass only the two columns that count")
    if found.guessed and len(frame.columns) != 2:
        raise InputError(f"expected columns x and y, or lat and lon, among {frame.headers[:8]}")
    names = _names(frame, found)
    body = frame.body(1, ())
    body.place = lambda cell: f"point {names[cell % len(names)]!r}"  # type: ignore[method-assign]
    return _located(frame, found, names, *coordinates.read(found, body, None))


def _names(frame: Frame, found: Match) -> Sequence[Hashable]:
    """An index with labels names the points. Else a column such as `id` does, or their numbers."""
    names: Sequence[Hashable] = frame.row_names or range(frame.height)
    is_default = list(names) == list(range(frame.height))
    taken = [at for own in found.columns.values() for at in own]
    for at in [] if frame.labelled else naming_columns(found.heading.names, taken):
        header, cells = str(frame.headers[at]), frame.columns[at]
        if "name" in header.lower() and all_are(cells, TEXT) and len(set(cells)) < len(cells):
            note(f"the column {header!r} has repeats, so it does not name the points")
            continue
        if header.lower() not in ("id", "name") or not is_default:
            note(f"the points go by the column {header!r}, and not by their index: or drop it")
        found.columns[NAME] = (at,)
        return listed(cells)
    return range(frame.height) if is_default else names


def _located(
    frame: Frame, found: Match, names: Sequence[Hashable], points: Array, system: System
) -> Places:
    return Places(Side(names, points, partial(_column, frame)), system, found.origin(frame))


def _column(frame: Frame, name: str) -> Mapping[int, Any]:
    if name not in frame.headers:
        raise InputError(f"the points have no column {name!r}")
    return dict(enumerate(listed(frame.columns[frame.headers.index(name)])))


def _from_shapes(given: Any) -> Places:
    """GeoPandas keeps the longitude in x, whatever the CRS's own order of axes."""
    frame = geo_frame(given)
    found = Match(Heading(frame.head[0], frame.head, 1), {GEOMETRY: (len(frame.columns) - 1,)})
    names, shapes = _names(frame, found), frame.columns[-1]
    shapely = sys.modules["shapely"]
    points = np.column_stack((shapely.get_x(shapes), shapely.get_y(shapes)))
    for row in np.flatnonzero(shapely.get_type_id(shapes) != 0).tolist():
        points[row] = _of_shape(shapes[row], names[row])
    if frame.crs is None:
        note("the geometry has no CRS, and is read as x and y: for degrees, call .set_crs(4326)")
    points, system = (points, PLANE) if frame.crs is None else in_system(points, frame.crs)
    check_coordinates(points, system, lambda row: f"point {names[row]!r}")
    return _located(frame, found, names, points, system)


def _of_shape(shape: Any, name: Hashable) -> tuple[float, float]:
    if (kind := getattr(shape, "geom_type", None)) not in ("Point", "MultiPoint", None):
        raise InputError(f"expected points, not a {kind}: pass their .centroid")
    try:
        return point_of(shape)[:2]
    except InputError as error:
        raise InputError(f"point {name!r}{error}") from None
