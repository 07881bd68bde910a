"""Finds where a table's data begins."""

import re
from collections.abc import Sequence
from string import digits

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.options import ReadOptions
from pace.formats.tables.ends import named_ends, names_ends
from pace.formats.tables.heading import Heading, has_named, names_columns
from pace.formats.tables.numbers import is_blank, is_number
from pace.formats.tables.rows import Row
from pace.formats.tables.table import Table
from pace.formats.tables.words import count_headings
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER

_PREAMBLE = 20  # rows in which a title and a header may stand
_FROM_PANDAS = (["", "0", "1"], ["", "", "0"], ["level_0", "level_1", "0"])


def heading_of_edges(table: Table, options: ReadOptions) -> Heading:
    rows, header = table.head, options.header
    if options.columns is not None:
        return heading_of_pairs(table, options)
    if header is False:
        return Heading(None, rows)
    for above, row in enumerate(rows[:_PREAMBLE]):
        if options.length and has_named(row, options.length):
            return Heading(row, rows, above + 1)
    if (remark := table.remark) and names_ends(remark) and _is_commented_header(table, header):
        return Heading(remark, rows)
    if header is None and _below_pandas_header(rows):
        return Heading(rows[0], rows, 1)
    start = next((index for index, row in enumerate(rows) if row.filled > 1), 0)
    if (index := _header_index(table, start, bool(header))) is not None:
        return Heading(rows[index], rows, index + 1)
    tail = rows[start].indent
    titled = not any(NUMBER.fullmatch(cell) for row in rows[:start] for cell in row.cells)
    if start and not (titled and _numeric(rows[start:], tail, tail + 1)):
        raise _ambiguous(rows[0], "a title or a vertex: remove it, or say --no-header")
    return Heading(None, rows, start)


def heading_of_pairs(table: Table, options: ReadOptions) -> Heading:
    rows, remark, given = table.head, table.remark, options.columns or "1"
    if options.header is False:
        return Heading(None, rows)
    for index, row in enumerate(rows[:_PREAMBLE]):
        is_first = all(above.filled < row.filled for above in rows[:index])
        is_header = is_first and (_names_columns(row) or (index and _tops_numbers(rows, index)))
        if has_named(row, given) or (is_header and _is_alone(rows, index)):
            return Heading(row, rows, index + 1)
    is_heading = remark and _names_columns(remark) and _is_commented_header(table, options.header)
    if remark and (is_heading or has_named(remark, given)):
        return Heading(remark, rows)
    if rows[0].cells[:3] in _FROM_PANDAS or (not options.header and _below_pandas_header(rows)):
        return Heading(rows[0], rows, 1)
    start = next((index for index, row in enumerate(rows) if row.filled > 1), 0)
    if options.header or names_columns(given) or _is_header_of_pairs(table, start):
        return Heading(rows[start], rows, start + 1)
    return Heading(None, rows)


def set_rows(rows: list[Row], header: bool | None) -> list[Row]:
    """The rows that are sets."""
    if header is not False and (data := _below_pandas_header(rows)):
        return data
    if header is None and len(rows) > 1:
        worded = [not all(cell.isdecimal() for cell in row.cells if cell) for row in rows]
        if worded[0] and not any(worded[1:]):
            raise InputError("the first row may be a header or a set: say --header or --no-header")
        if count_headings(rows[0].cells) > 1:
            note("the first row is read as a set (if it names columns: --header, or --columns)")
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
        note(f"line {first.line} is read as numbers of columns (if it is data: --no-header)")
    return [Row(row.line, row.cells[first.indent :]) for row in rows[1:]]


def _is_commented_header(table: Table, announced: bool | None) -> bool:
    """`--header` means the first row below the comments, unless that has names of the data."""
    first = table.head[0]
    if names_ends(first) or count_headings(first.cells) > 1:
        return False
    return not announced or (len(first.cells) > 2 and any(map(is_number, first.cells)))


def _names_columns(row: Row) -> bool:
    return count_headings(row.cells) > 1 or (names_ends(row) and row.filled > 2)


def _tops_numbers(rows: list[Row], index: int) -> bool:
    """Whether a row has only words, also above a column of numbers. An index needs no name."""
    own, below = rows[index].cells, Heading(None, rows, index + 1) if rows[index + 1 :] else None
    if not below or any(is_number(cell) or (cell and is_blank(cell)) for cell in own):
        return False
    is_named = all(any(own[at : at + 1]) for at in below.columns[1:]) or count_headings(own) > 0
    return is_named and any(below.content(at) != "names" for at in below.columns)


def _is_alone(rows: list[Row], index: int) -> bool:
    """Whether no other row has one of its cells in the same column, as `Station,Town` may."""
    own = rows[index].cells
    others = (cells for _, cells in rows[index + 1 :] if cells != own)
    return not any(a == b != "" for cells in others for a, b in zip(own, cells, strict=False))


def _is_header_of_pairs(table: Table, index: int) -> bool:
    first, rest = table.head[index], table.head[index + 1 :]
    if not rest or any(map(is_number, first.cells)) or not _is_alone(table.head, index):
        return False
    below = Heading(None, rest)
    if any(below.content(at) != "names" for at in below.columns):
        is_cornerless = first.filled > 1 and len(rest[0].cells) == len(first.cells) + 1
        return is_cornerless or _tops_numbers(table.head, index)
    if _recurs(table, index, [at for at, cell in enumerate(first.cells) if cell][:2]):
        return False
    raise _ambiguous(first, "a header or a pair: say --header or --no-header")


def _header_index(table: Table, start: int, announced: bool) -> int | None:
    """`start` is the first row of several cells. Only numbers below prove a later header."""
    rows = table.head
    if names_ends(rows[start]) and (announced or _is_apart(table, start)):
        return start
    for index, row in enumerate(rows[start + 1 : _PREAMBLE], start + 1):
        if names_ends(row) and _is_apart(table, index):
            if _is_last_row_of_words(rows, index):
                return index
            if announced:
                message = f"line {row.line} is read as an edge: if it is the header, remove"
                note(f"{message} the rows above it")
    return start if announced or _is_header(table, start) else None


def _ends(row: Row) -> tuple[int, int]:
    return named_ends(row) or (row.indent, row.indent + 1)


def _is_apart(table: Table, index: int) -> bool:
    """Whether the rows below share no name with a row of column names, or with those above it."""
    rows, own = table.head, table.head[index]
    ends = [own.cells[column] for column in _ends(own)]
    names = {*ends, *(cell for row in rows[:index] for cell in row.cells if cell)}
    below = [row for row in rows[index + 1 :] if row.cells != own.cells]
    if any(names.intersection(row.cells) for row in below) or _recurs(table, index, _ends(own)):
        return False
    if (stem := ends[0].rstrip(digits)) == ends[0]:
        return True
    sibling = re.compile(re.escape(stem) + r"\d+")  # node1 above node3 may be a vertex
    return not any(sibling.fullmatch(cell) for row in below for cell in row.cells)


def _recurs(table: Table, index: int, columns: Sequence[int]) -> bool:
    """Whether a name of a row stands in these columns further down, other than in a copy of it."""
    body, names = table.body(index + 1, columns), [table.head[index].cells[at] for at in columns]
    cells = [body.names(column) for column in columns]
    is_copy = np.all([own.equals(name) for own, name in zip(cells, names, strict=True)], axis=0)
    return any((own.equals(name) & ~is_copy).any() for own in cells for name in names)


def _is_last_row_of_words(rows: list[Row], index: int) -> bool:
    below = rows[index + 1 :]
    if not below or any(NUMBER.fullmatch(cell) for row in rows[:index] for cell in row.cells):
        return False
    return _numeric(below, *_ends(rows[index]))


def _is_header(table: Table, index: int) -> bool:
    first, rest = table.head[index], table.head[index + 1 :]
    tail = first.indent
    if not rest or first.filled < 2 or any(map(NUMBER.fullmatch, first.cells[tail:])):
        return False
    if _recurs(table, index, range(tail, tail + 2)):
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
