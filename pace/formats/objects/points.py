"""Points: pairs of numbers, arrays, tables, or the geometries of GeoPandas."""

import sys
from collections.abc import Hashable, Mapping, Sequence, Set
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.metric import Metric, Side
from pace.core.notes import note
from pace.distances.exact import widened
from pace.formats import places
from pace.formats.objects.frames import Frame, is_frame, read_frame
from pace.formats.objects.values import TEXT, all_are, any_is, listed, missing
from pace.formats.places import Axes, Places

_KEEP_TWO = "pass only the two columns that count"


def from_points(clients: Any, sites: Any) -> Metric:
    systems = [getattr(given, "crs", None) for given in (clients, sites) if _is_geo(given)]
    if len(systems) == 2 and systems[0] != systems[1]:
        raise InputError("clients and sites have different CRSs: pass sites.to_crs(clients.crs)")
    own = None if sites is None else _places(sites, "sites")
    return places.between(_places(clients, "clients"), own)


def _places(given: Any, subject: str) -> Places:
    try:
        found = _read(given)
        assert found.side.coordinates is not None
        names = found.side.names
        places.check_coordinates(
            found.side.coordinates, found.geographic, lambda row: f"point {names[row]!r}"
        )
        if not all_are(names, (Hashable,)):
            raise InputError("the names of the points must be hashable")
        if missing(names):
            raise InputError("a point has a missing value for its name")
        places.check_distinct(names, "give each point its own")
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
    return found


def _read(given: Any) -> Places:
    if _is_geo(given):
        return _from_geometry(given)
    if is_frame(given):
        frame = read_frame(given, "points")
        if frame.is_series:
            return _from_rows(frame.columns[0], frame.row_names)
        return _from_frame(frame)
    if isinstance(given, np.ndarray) and given.dtype.names:
        return _from_columns({name: given[name] for name in given.dtype.names})
    if isinstance(given, Mapping):
        is_columns = all(isinstance(key, str) for key in given) and places.has_axes(list(given))
        return _from_columns(given) if is_columns else _from_rows(list(given.values()), list(given))
    if isinstance(given, (*TEXT, PathLike)):
        raise InputError("expected points: for a file, pass pace.read(path) in place of Distances")
    if isinstance(given, Set) or not np.iterable(given):
        raise InputError(f"expected a sequence of pairs or a table, not a {type(given).__name__}")
    return _from_rows(given if isinstance(given, np.ndarray) else list(given), None)


def _from_rows(rows: Any, names: Sequence[Hashable] | None) -> Places:
    """Rows with named fields go by those names, so that (lat, lon) is not taken for (x, y)."""
    if len(rows) and is_frame(rows[0]) and hasattr(rows[0], "to_dict"):  # from `iterrows`
        rows = [row.to_dict() if hasattr(row, "to_dict") else row for row in rows]
    if len(rows) and hasattr(rows[0], "_asdict"):
        rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if len(rows) and all(isinstance(row, Mapping) for row in rows[:1]):
        if not all(isinstance(row, Mapping) for row in rows):
            raise InputError("some points have named fields, and some do not")
        return _from_columns({key: [row.get(key) for row in rows] for key in rows[0]}, names)
    if len(rows) and hasattr(rows[0], "geom_type"):
        rows = list(map(_of_shape, rows))
    coordinates = _numbers(rows).reshape(-1, 2) if not len(rows) else _numbers(rows)
    if coordinates.shape[1:] != (2,):
        raise InputError(f"expected two coordinates for each point, not {coordinates.shape}")
    return Places(Side(range(len(rows)) if names is None else names, coordinates), False)


def _from_columns(columns: Mapping[Any, Any], names: Sequence[Hashable] | None = None) -> Places:
    keyed = [one for one in columns.values() if hasattr(one, "keys")]  # as `to_dict` gives them
    if keyed:
        keys = list(keyed[0].keys())
        if len(keyed) < len(columns) or any(list(one.keys()) != keys for one in keyed):
            raise InputError("expected columns with the same keys")
        columns = {header: [one[key] for key in keys] for header, one in columns.items()}
        names = None if keys == list(range(len(keys))) else keys
    cells = [listed(one) if np.iterable(one) else [] for one in columns.values()]
    if len(set(map(len, cells))) != 1:
        raise InputError("expected columns of one length")
    index = None if names is None else list(names)
    return _from_frame(Frame(list(columns), cells, len(cells[0]), index, names is not None, False))


def _from_frame(frame: Frame) -> Places:
    if not (axes := places.named_axes(list(map(str, frame.headers)), _KEEP_TWO)):
        if len(frame.columns) != 2:
            raise InputError(f"expected columns x and y, or lat and lon, among {frame.headers[:8]}")
        axes = Axes(0, 1, False)
        if frame.headers != [0, 1]:
            note(f"{frame.headers} are read as x and y: for degrees, call them lat and lon")
    coordinates = np.column_stack([_numbers(frame.columns[at]) for at in axes[:2]])
    if coordinates.shape[1] != 2:
        raise InputError("expected one number in each cell of the coordinates")
    places.note_heights(list(map(str, frame.headers)), axes)
    return Places(_side(frame, axes[:2], coordinates), axes.geographic)


def _side(frame: Frame, axes: Sequence[int], coordinates: Array) -> Side:
    """An index with labels names the points. Else a column such as `id` does, or their numbers."""
    names: Sequence[Hashable] = frame.row_names or range(frame.height)
    is_default = list(names) == list(range(frame.height))
    namers = [] if frame.labelled else places.naming_columns(list(map(str, frame.headers)), axes)
    names = frame.columns[namers[0]] if namers else range(frame.height) if is_default else names
    for header in (str(frame.headers[at]) for at in namers[:1]):
        if header.lower() not in ("id", "name") or not is_default:
            note(f"the points go by the column {header!r}, and not by their index: or drop it")
    return Side(names, coordinates, partial(_column, frame))


def _column(frame: Frame, name: str) -> Mapping[int, Any]:
    if name not in frame.headers:
        raise InputError(f"the points have no column {name!r}")
    return dict(enumerate(listed(frame.columns[frame.headers.index(name)])))


def _is_geo(given: Any) -> bool:
    kinds = ("GeoDataFrame", "GeoSeries", "GeometryArray")
    return any(kind.__name__ in kinds for kind in type(given).__mro__)


def _from_geometry(given: Any) -> Places:
    """GeoPandas keeps the longitude in x, whatever the CRS's own order of axes."""
    if not hasattr(given, "geometry"):  # an array
        given = sys.modules["geopandas"].GeoSeries(given)
    shapes, crs = given.geometry, given.geometry.crs
    table = given.drop(columns=shapes.name) if hasattr(given, "columns") else shapes.to_frame()[[]]
    frame = read_frame(table, "points")._replace(height=len(shapes))
    if crs is None:
        note("the geometry has no CRS, and is read as x and y: for degrees, call .set_crs(4326)")
    elif crs.is_geographic and crs.axis_info[0].unit_name != "degree":
        raise InputError(f"the CRS {crs.name} is not in degrees: pass .to_crs(4326)")
    elif "Pseudo-Mercator" in crs.name:
        note("Mercator's distances are too long away from the equator: pass .to_crs(4326)")
    for shape in shapes[shapes.geom_type != "Point"][:1]:
        _of_shape(shape)
    coordinates = np.column_stack((shapes.x, shapes.y))
    return Places(_side(frame, (), coordinates), crs is not None and crs.is_geographic)


def _of_shape(shape: Any) -> tuple[float, float]:
    if (kind := getattr(shape, "geom_type", None)) not in ("Point", None):
        raise InputError(f"expected points, not a {kind}: pass their .centroid")
    return (np.nan, np.nan) if kind is None or shape.is_empty else (shape.x, shape.y)


def _numbers(cells: Any) -> Array:
    try:
        array = (
            np.ma.filled(cells.astype(float), np.nan)
            if np.ma.is_masked(cells)
            else np.asarray(cells)
        )
        if array.dtype.kind in "iuf" or (array.dtype == object and not any_is(array.flat, TEXT)):
            return widened(array)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("expected two numbers for each point")
