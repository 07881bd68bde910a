"""Finds where a table's data begins."""

import re
import warnings
from string import digits

from pace.core.errors import InputError
from pace.formats.tables.columns import end_columns, names_ends, note_choice
from pace.formats.tables.rows import Row
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER

_PREAMBLE = 20  # rows in which a title and a header may stand


def edge_columns(rows: list[Row], header: bool | None) -> tuple[list[Row], int, int]:
    """The rows of data, and the columns of an edge's two ends."""
    if header is False:
        indent = min(row.indent for row in rows)
        return rows, indent, indent + 1
    if header is None and (data := _below_pandas_header(rows)):
        return data, 0, 1
    start = next((index for index, row in enumerate(rows) if row.filled > 1), 0)
    if (index := _header_index(rows, start, bool(header))) is not None:
        note_choice(rows[index])
        return rows[index + 1 :], *end_columns(rows[index])
    tail = rows[start].indent
    titled = not any(NUMBER.fullmatch(cell) for row in rows[:start] for cell in row.cells)
    if start and not (titled and _numeric(rows[start:], tail, tail + 1)):
        raise _ambiguous(rows[0], "a title or a vertex: remove it, or say --no-header")
    return rows[start:], tail, tail + 1


def set_rows(rows: list[Row], header: bool | None) -> list[Row]:
    """The rows that are sets."""
    if header is not False and (data := _below_pandas_header(rows)):
        return data
    if header is None and len(rows) > 1:
        worded = [not all(cell.isdecimal() for cell in row.cells if cell) for row in rows]
        if worded[0] and not any(worded[1:]):
            raise InputError("the first row may be a header or a set: say --header or --no-header")
    return rows[bool(header) :]


def _below_pandas_header(rows: list[Row]) -> list[Row]:
    """The data without its index, if pandas has numbered the columns 0, 1, and so on."""
    first = rows[0]
    names = first.cells[first.indent : first.indent + first.filled]
    if len(names) < 2 or first.indent > 1 or names != list(map(str, range(len(names)))):
        return []
    if first.indent:
        index = {row.cells[0] for row in rows[1:] if row.cells[0].isdecimal()}
        if len(index) < len(rows) - 1:
            return []
    elif any(NUMBER.fullmatch(cell) for row in rows[1:] for cell in row.cells[:2]):
        return []
    if len(rows) > 1:
        message = f"line {first.line} is read as numbers of columns (if it is data: --no-header)"
        warnings.warn(message, stacklevel=2)
    return [Row(row.line, row.cells[first.indent :]) for row in rows[1:]]


def _header_index(rows: list[Row], start: int, announced: bool) -> int | None:
    """`start` is the first row of several cells. Only numbers below prove a later header."""
    if names_ends(rows[start]) and (announced or _is_apart(rows, start)):
        return start
    for index, row in enumerate(rows[start + 1 : _PREAMBLE], start + 1):
        if names_ends(row) and _is_apart(rows, index):
            if _is_last_row_of_words(rows, index):
                return index
            if announced:
                message = f"line {row.line} is read as an edge: if it is the header, remove"
                warnings.warn(f"{message} the rows above it", stacklevel=2)
    return start if announced or _is_header(rows[start], rows[start + 1 :]) else None


def _is_apart(rows: list[Row], index: int) -> bool:
    """Whether the rows below share no name with a row of column names, or with those above it."""
    ends = [rows[index].cells[column] for column in end_columns(rows[index])]
    names = {*ends, *(cell for row in rows[:index] for cell in row.cells if cell)}
    if any(names.intersection(row.cells) for row in rows[index + 1 :]):
        return False
    if (stem := ends[0].rstrip(digits)) == ends[0]:
        return True
    sibling = re.compile(re.escape(stem) + r"\d+")  # node1 above node3 may be a vertex
    return not any(sibling.fullmatch(cell) for row in rows[index + 1 :] for cell in row.cells)


def _is_last_row_of_words(rows: list[Row], index: int) -> bool:
    below = rows[index + 1 :]
    if not below or any(NUMBER.fullmatch(cell) for row in rows[:index] for cell in row.cells):
        return False
    return _numeric(below, *end_columns(rows[index]))


def _is_header(first: Row, rest: list[Row]) -> bool:
    tail = first.indent
    ends = first.cells[tail : tail + 2]
    if not rest or any(map(NUMBER.fullmatch, ends)):
        return False
    if any(name in row.cells[tail : tail + 2] for row in rest for name in ends):
        return False
    if any(map(NUMBER.fullmatch, first.cells[tail + 2 :])):
        return False
    further = [cell for row in rest for cell in row.cells[tail + 2 : tail + 3]]
    if _numeric(rest, tail, tail + 1) or (
        further and all(map(NUMBER.fullmatch, further)) and first.cells[tail + 2 :]
    ):
        return True
    raise _ambiguous(first, "a header or an edge: say --header or --no-header")


def _numeric(rows: list[Row], *columns: int) -> bool:
    cells = (cell for row in rows for column in columns for cell in row.cells[column : column + 1])
    return all(map(NUMBER.fullmatch, filter(None, cells)))


def _ambiguous(row: Row, choice: str) -> InputError:
    return InputError(f"line {row.line}: {quoted(' '.join(row.cells).strip())} may be {choice}")
