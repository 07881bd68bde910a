"""Workbooks of Excel and LibreOffice."""

import io
import math
from typing import Any

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.limits import check_size
from pace.formats.tables.frame import Frame
from pace.formats.text.encoding import quoted


def read(content: bytes, sheet: str | None, may_choose: bool) -> Frame:
    """Unless the user `may_choose` a sheet, the workbook must have only one."""
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "a workbook needs the extra 'xlsx': pip install python-calamine, or save it as CSV"
        ) from None
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = ", ".join(map(quoted, book.sheet_names))
    if sheet is not None and sheet not in book.sheet_names:
        raise InputError(f"{Flag('sheet')}: there is no sheet {quoted(sheet)}, only {names}")
    sheets = map(book.get_sheet_by_name, [sheet] if sheet else book.sheet_names)
    if not (filled := [one for one in sheets if one.height]):
        raise InputError("the workbook is empty")
    if filled[1:] and not may_choose:
        raise InputError(f"the workbook has the sheets {names}: save the right one as CSV")
    if filled[1:]:
        reason = f"of the sheets {names}, {quoted(filled[0].name)} is read"
        note(reason, Flag("sheet", "NAME"), "for another")
    check_size(incidences=math.prod(last + 1 for last in filled[0].end or ()))
    rows = {
        line: [None if isinstance(cell, str) and not cell.strip() else cell for cell in row]
        for line, row in enumerate(_unmerged(filled[0]), 1)
    }
    rows = {line: row for line, row in rows.items() if row.count(None) < len(row)}
    columns = list(map(list, zip(*rows.values(), strict=True)))
    return Frame(
        list(range(len(columns))),
        columns,
        len(rows),
        form=f"the sheet {quoted(filled[0].name)}",
        has_header=False,
        lines=np.array(list(rows)),
        row_word="line",
    )


def _unmerged(sheet: Any) -> list[list[Any]]:
    """A cell that spans several rows counts in each. pandas writes a repeated index so."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left == right < len(row):
                row[left] = rows[top][left]
    return rows
