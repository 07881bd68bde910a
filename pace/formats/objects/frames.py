"""Series and tables of pandas, Polars and Arrow as a `Frame`. Only they load narwhals."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.formats.objects.values import all_are, listed
from pace.formats.tables.frame import Frame

_LIBRARIES = {"pandas", "polars", "pyarrow", "narwhals", "modin", "cudf"}
_CLASSES = {"Series", "Array", "ChunkedArray", "DataFrame", "LazyFrame", "Table", "RecordBatch"}


def is_frame(given: object) -> bool:
    return any(
        kind.__name__ in _CLASSES and kind.__module__.partition(".")[0] in _LIBRARIES
        for kind in type(given).__mro__
    )


def read_frame(given: Any, subject: str) -> Frame:
    import narwhals as nw

    index_name = index = None
    if arrow := sys.modules.get("pyarrow"):  # narwhals knows only the chunked kinds
        if isinstance(given, arrow.Array):
            given = arrow.chunked_array([given])
        elif isinstance(given, arrow.RecordBatch):
            given = arrow.Table.from_batches([given])
        if isinstance(given, arrow.Table):
            from pace.formats.typed.columnar import split_index

            given, index_name, index = split_index(given)
    try:
        frame = nw.from_native(given, allow_series=True)
        if isinstance(frame, nw.LazyFrame):
            raise InputError(f"{subject}: the table is lazy: pass its .collect()")
        is_series = isinstance(frame, nw.Series)
        columns = [frame] if is_series else list(frame.iter_columns())
    except nw.exceptions.DuplicateError:
        raise InputError(f"{subject}: two columns of the table have the same name") from None
    if (native := nw.maybe_get_index(frame)) is not None:
        index_name, index = native.name, native.tolist()
    labelled = index is not None and (index_name is not None or not all_are(index, (int,)))
    headers = [frame.name] if is_series else list(frame.columns)
    cells = list(map(_cells, columns))
    return Frame(headers, cells, len(frame), index, labelled, is_series, index_name)


def is_geo(given: Any) -> bool:
    kinds = ("GeoDataFrame", "GeoSeries", "GeometryArray")
    return any(kind.__name__ in kinds for kind in type(given).__mro__)


def geo_frame(given: Any) -> Frame:
    """The frame, with the geometry as its last column."""
    if not hasattr(given, "geometry"):  # an array
        given = sys.modules["geopandas"].GeoSeries(given)
    shapes = given.geometry
    table = given.drop(columns=shapes.name) if hasattr(given, "columns") else shapes.to_frame()[[]]
    frame = read_frame(table, "points")
    return replace(
        frame,
        headers=[*frame.headers, shapes.name or "geometry"],
        columns=[*frame.columns, np.asarray(shapes.array)],
        height=len(shapes),
        geometry=len(frame.columns),
        crs=shapes.crs,
    )


def whole_frame(given: Any) -> Frame:
    """The frame as its file would have it."""
    return (geo_frame(given) if is_geo(given) else read_frame(given, "table")).with_index()


def of_columns(columns: Mapping[Any, Any], names: Sequence[Hashable] | None = None) -> Frame:
    """Columns that have keys, as `to_dict` gives them, name their rows by these."""
    if keyed := [one for one in columns.values() if hasattr(one, "keys")]:
        keys = list(keyed[0].keys())
        if len(keyed) < len(columns) or any(list(one.keys()) != keys for one in keyed):
            raise InputError("expected columns with the same keys")
        columns = {header: [one[key] for key in keys] for header, one in columns.items()}
        names = None if keys == list(range(len(keys))) else keys
    cells = [listed(one) for one in columns.values() if np.iterable(one)]
    if len(cells) < len(columns) or len(set(map(len, cells))) != 1:
        raise InputError("expected columns of one length")
    index = None if names is None else list(names)
    return Frame(list(columns), cells, len(cells[0]), index, names is not None)


def of_records(rows: Sequence[Any], names: Sequence[Hashable] | None = None) -> Frame | None:
    """None unless the rows have named fields: mappings, named tuples, or those of `iterrows`."""
    if not len(rows) or _fields(rows[0]) is None:
        return None
    records = [fields for row in rows if (fields := _fields(row)) is not None]
    if len(records) < len(rows):
        raise InputError("some rows have named fields, and some do not")
    return of_columns({key: [row.get(key) for row in records] for key in records[0]}, names)


def _fields(row: Any) -> Mapping[Any, Any] | None:
    if isinstance(row, Mapping):
        return row
    convert = getattr(row, "_asdict", None) or (is_frame(row) and getattr(row, "to_dict", None))
    return convert() if convert else None


def _cells(column: Any) -> Any:
    import narwhals as nw

    gaps = np.flatnonzero(column.is_null().to_numpy())
    if column.dtype == nw.Boolean and not len(gaps):
        return np.asarray(column.to_numpy(), bool)
    # As Python's float, a 32-bit 0.1 would count as 0.10000000149.
    native = column.to_native()
    kind = str(native.dtype if hasattr(native, "dtype") else native.type).lower()
    is_narrow = column.dtype == nw.Float32 or kind.startswith(("float16", "halffloat"))
    cells = list(column.to_numpy()) if is_narrow else column.to_list()
    for row in gaps:
        cells[row] = None
    return cells
