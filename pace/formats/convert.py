"""Workbooks, Parquet and Arrow files, turned into the CSV that the readers of tables take."""

import csv
import io
import math
import re
from typing import Any, NamedTuple

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.limits import check_size
from pace.formats.text.encoding import quoted

_BATCH = 2**16  # rows


class Converted(NamedTuple):
    text: bytes
    header: bool | None  # whether the first row surely names the columns
    format: str | None = None  # if only one fits


def as_csv(content: bytes, sheet: str | None = None, advice: str = "") -> Converted | None:
    """None for any other file. Without `advice` on choosing a sheet, a workbook must have one."""
    is_workbook = content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))  # archives are unpacked
    if sheet is not None and not is_workbook:
        raise InputError("--sheet applies only to a workbook")
    if not (is_workbook or content.startswith((b"PAR1\x15", b"ARROW1\0"))):
        return None
    try:
        if is_workbook:
            return Converted(_workbook(content, sheet, advice), None)
        return Converted(_columnar(content), True)
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of Rust is no `Exception`
        what = "a workbook" if is_workbook else "a Parquet or Arrow table"
        cause = str(error).partition("\n")[0][:100]
        raise InputError(f"this seems to be {what}, but is damaged ({cause})") from None


def _workbook(content: bytes, sheet: str | None, advice: str) -> bytes:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "a workbook needs the extra 'xlsx': pip install python-calamine, or save it as CSV"
        ) from None
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = ", ".join(map(quoted, book.sheet_names))
    if sheet is not None and sheet not in book.sheet_names:
        raise InputError(f"--sheet: there is no sheet {quoted(sheet)}, only {names}")
    sheets = (book.get_sheet_by_name(name) for name in ([sheet] if sheet else book.sheet_names))
    filled = [one for one in sheets if one.height]
    if len(filled) > 1:
        if not advice:
            raise InputError(f"the workbook has the sheets {names}: save the right one as CSV")
        note(f"of the sheets {names}, {quoted(filled[0].name)} is read ({advice})")
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for one in filled[:1]:
        check_size(incidences=math.prod(last + 1 for last in one.end or ()))
        writer.writerows(map(_cell, row) for row in _unmerged(one))
    return text.getvalue().encode()


def _unmerged(sheet: Any) -> list[list[Any]]:
    """A cell that spans several rows counts in each. pandas writes a repeated index so."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left == right < len(row):
                row[left] = rows[top][left]
    return rows


def _cell(value: Any) -> Any:
    """A workbook has only floats, also for ids. Dates and times stay text."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**63 else value
    return value if isinstance(value, int) else re.sub(r"[\r\n]+", " ", str(value))


def _columnar(content: bytes) -> bytes:
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet

    source = pa.BufferReader(content)
    if content.startswith(b"PAR1"):
        file = pyarrow.parquet.ParquetFile(source)
        check_size(incidences=file.metadata.num_rows)
        schema, batches = file.schema_arrow, file.iter_batches(_BATCH, use_threads=False)
    else:
        table = pa.ipc.open_file(source).read_all()
        schema, batches = table.schema, table.to_batches(_BATCH)
    # pandas keeps its index last, but in CSV first.
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(len(schema)), key=lambda at: schema.names[at] not in index)
    names = [re.sub(r"^__index_level_\d+__$", "", schema.names[at]) for at in order]
    header, text = io.StringIO(), io.BytesIO()
    csv.writer(header, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(names)
    text.write(header.getvalue().encode())
    for batch in batches:
        columns = pa.record_batch([_writable(batch.column(at)) for at in order], names)
        pyarrow.csv.write_csv(columns, text, pyarrow.csv.WriteOptions(include_header=False))
        check_size(size=text.tell())
    return text.getvalue()


def _writable(column: Any) -> Any:
    """Lists and the like become Python's text. So do durations, lest their ticks count."""
    import pyarrow as pa

    kind = column.type
    if pa.types.is_dictionary(kind):
        return _writable(column.dictionary).take(column.indices)
    is_object = pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType)
    if is_object or pa.types.is_duration(kind) or "binary" in str(kind):
        return pa.array(
            [None if cell is None else repr(cell) for cell in column.to_pylist()], "str"
        )
    return column.cast(pa.string()) if str(kind) == "string_view" else column
