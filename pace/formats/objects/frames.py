"""Series and tables of pandas, Polars and Arrow as plain columns. Only they load narwhals."""

import sys
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from pace.core.errors import InputError
from pace.formats.objects.values import all_are

_LIBRARIES = {"pandas", "polars", "pyarrow", "narwhals", "modin", "cudf"}
_CLASSES = {"Series", "Array", "ChunkedArray", "DataFrame", "LazyFrame", "Table", "RecordBatch"}


class Frame(NamedTuple):
    """A table, or a Series as a table of one column. A missing cell is None."""

    headers: list[Hashable]
    columns: list[Any]  # lists, or arrays of Booleans
    height: int
    row_names: list[Hashable] | None  # the index, which only pandas has
    labelled: bool  # the index is more than what is left of the rows' numbers
    is_series: bool


def is_frame(given: object) -> bool:
    return any(
        kind.__name__ in _CLASSES and kind.__module__.partition(".")[0] in _LIBRARIES
        for kind in type(given).__mro__
    )


def read_frame(given: Any, subject: str) -> Frame:
    import narwhals as nw

    if arrow := sys.modules.get("pyarrow"):  # narwhals knows only the chunked kinds
        if isinstance(given, arrow.Array):
            given = arrow.chunked_array([given])
        elif isinstance(given, arrow.RecordBatch):
            given = arrow.Table.from_batches([given])
    try:
        frame = nw.from_native(given, allow_series=True)
        if isinstance(frame, nw.LazyFrame):
            raise InputError(f"{subject}: the table is lazy: pass its .collect()")
        is_series = isinstance(frame, nw.Series)
        columns = [frame] if is_series else list(frame.iter_columns())
    except nw.exceptions.DuplicateError:
        raise InputError(f"{subject}: two columns of the table have the same name") from None
    index, labelled = None, False
    if (native := nw.maybe_get_index(frame)) is not None:
        index = native.tolist()
        labelled = native.name is not None or not all_are(index, (int,))
    headers = [None] if is_series else list(frame.columns)
    return Frame(headers, list(map(_cells, columns)), len(frame), index, labelled, is_series)


def _cells(column: Any) -> Any:
    import narwhals as nw

    gaps = np.flatnonzero(column.is_null().to_numpy())
    if column.dtype == nw.Boolean and not len(gaps):
        return np.asarray(column.to_numpy(), bool)
    # As Python's float, a 32-bit 0.1 would count as 0.10000000149.
    cells = list(column.to_numpy()) if column.dtype == nw.Float32 else column.to_list()
    for row in gaps:
        cells[row] = None
    return cells
