"""Parquet, GeoParquet, Feather and Arrow's streams."""

import json
import re
import warnings
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pace.formats.limits import check_size
from pace.formats.tables.arrow import as_list
from pace.formats.tables.frame import Frame

_UNNAMED = re.compile(r"__index_level_\d+__")


def read(content: bytes) -> Frame:
    table, form = _table(content)
    # pandas keeps its index last, but in CSV first.
    stored = _index_entries(table)
    order = sorted(range(table.num_columns), key=lambda at: table.column_names[at] not in stored)
    names = [table.column_names[at] for at in order]
    frame = Frame(
        [None if _UNNAMED.fullmatch(name) else name for name in names],
        [table.column(at) for at in order],
        table.num_rows,
        form=form,
    )
    geo = json.loads((table.schema.metadata or {}).get(b"geo", "{}"))
    if (name := geo.get("primary_column")) in names:
        frame.form, frame.geometry = f"Geo{form}", names.index(name)
        frame.crs = geo["columns"][name].get("crs", "OGC:CRS84")
    frame.index_name, frame.row_names = _range_index(table)
    frame.labelled = frame.index_name is not None
    return _without_blank_rows(frame.with_index())


def split_index(table: Any) -> tuple[Any, Any, list[Any] | None]:
    """A table from pandas without an index that has no name, and its index's name and values."""
    stored = _index_entries(table)
    if len(stored) == 1 and stored[0] in table.column_names and _UNNAMED.fullmatch(stored[0]):
        return table.drop_columns(stored), None, as_list(table.column(stored[0]))
    return table, *_range_index(table)


def _table(content: bytes) -> tuple[Any, str]:
    source = pa.BufferReader(content)
    if content.startswith(b"PAR1"):
        from pyarrow.parquet import ParquetFile

        check_size(incidences=(file := ParquetFile(source)).metadata.num_rows)
        batches, size = [], 0
        for batch in file.iter_batches(use_threads=False):  # a few bytes may unpack to any size
            check_size(size=(size := size + batch.nbytes))
            batches.append(batch)
        schema = batches[0].schema if batches else file.schema_arrow
        table = pa.Table.from_batches(batches, schema)
        return table.replace_schema_metadata(file.schema_arrow.metadata), "Parquet"
    if content.startswith(b"FEA1"):
        from pyarrow import feather

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Arrow means to drop this version
            return feather.read_table(source), "Feather"
    opened = pa.ipc.open_file if content.startswith(b"ARROW1") else pa.ipc.open_stream
    return opened(source).read_all(), "Arrow"


def _index_entries(table: Any) -> list[Any]:
    """The name of each stored column of the index, or a range, which has no column."""
    entries: list[Any] = (table.schema.pandas_metadata or {}).get("index_columns", [])
    return entries


def _range_index(table: Any) -> tuple[Any, list[Any] | None]:
    for entry in _index_entries(table):
        if isinstance(entry, dict) and entry.get("kind") == "range":
            numbers = range(entry["start"], entry["stop"], entry["step"])
            is_default = entry["name"] is None and numbers == range(table.num_rows)
            # A table that was cut keeps the metadata of the whole.
            if len(numbers) == table.num_rows and not is_default:
                return entry["name"], list(numbers)
    return None, None


def _without_blank_rows(frame: Frame) -> Frame:
    if frame.columns and all(getattr(column, "null_count", 0) for column in frame.columns):
        filled = reduce(pc.or_, map(pc.is_valid, frame.columns))
        frame.columns = [column.filter(filled) for column in frame.columns]
        frame.lines = np.flatnonzero(filled.to_pylist()) + 1
        frame.height = len(frame.lines)
    return frame
