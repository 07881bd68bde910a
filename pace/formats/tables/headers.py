"""Finds a table's header, and where its data begins."""

import re
from collections.abc import Sequence
from string import digits

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.tables.ends import named_ends, names_ends
from pace.formats.tables.heading import Heading, has_named, names_columns
from pace.formats.tables.numbers import is_blank, is_number, is_place
from pace.formats.tables.schemas import Schema
from pace.formats.tables.table import Row, Table
from pace.formats.tables.words import count_headings
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER

PREAMBLE = 20  # rows in which a title and a header may stand
HEADER, NO_HEADER = Flag("header", True), Flag("header", False)
_FROM_PANDAS = (["", "0", "1"], ["", "", "0"], ["level_0", "level_1", "0"])


def find_heading(table: Table, schema: Schema, header: bool | None, given: str | None) -> Heading:
    """`header` is what the user says of the first row, and `given` the columns that they name."""
    rows = table.head
    if header is False and not table.has_header:
        return Heading(None, rows)
    if found := heading_by_words(table, schema, header, given):
        return found
    if not header and _below_pandas_header(rows):
        return Heading(rows[0], rows, 1)
    if not schema.is_graph and rows[0].cells[:3] in _FROM_PANDAS:
        return Heading(rows[0], rows, 1)
    start = next((index for index, row in enumerate(rows) if row.filled > 1), 0)
    if header or (given and names_columns(given)) or _is_header(table, schema, start):
        return Heading(rows[start], rows, start + 1)
    if not start or schema.roles[0].holds == "numbers":
        return Heading(None, rows, start)
    if not schema.is_graph:  # a site that covers nothing
        return Heading(None, rows)
    if _is_title(rows[:start]) and _numeric(rows[start:], *_ends(rows[start])):
        return Heading(None, rows, start)
    raise _ambiguous(rows[0], f"a title or a vertex: remove it, or say {NO_HEADER}")


def heading_by_words(
    table: Table, schema: Schema, header: bool | None, given: str | None
) -> Heading | None:
    """A header that the file declares, that has the user's names, or whose words are known."""
    rows, remark = table.head, table.remark
    if table.has_header:
        return Heading(rows[0], rows, 1)
    for index, row in enumerate(rows[:PREAMBLE]):
        if given and has_named(row, given):
            return Heading(row, rows, index + 1)
    if remark and given and has_named(remark, given):
        return Heading(remark, rows)
    if remark and schema.is_header(remark) and _is_commented_header(rows[0], schema, header):
        return Heading(remark, rows)
    for index, row in enumerate(rows[:PREAMBLE]):
        if _stands_apart(table, schema, index, bool(header)):
            return Heading(row, rows, index + 1)
    return None


def set_rows(table: Table, header: bool | None) -> list[Row]:
    """The rows that are sets."""
    rows = table.rows()
    if table.has_header:
        return rows[1:]
    if header is not False and (data := _below_pandas_header(rows)):
        return data
    if header is None and len(rows) > 1:
        worded = [not all(cell.isdecimal() for cell in row.cells if cell) for row in rows]
        if worded[0] and not any(worded[1:]):
            raise InputError(f"the first row may be a header or a set: say {HEADER} or {NO_HEADER}")
        if count_headings(rows[0].cells) > 1:
            remedy = f"{HEADER}, or {Flag('columns')}"
            note(f"the first row is read as a set (if it names columns: {remedy})")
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
        note(f"line {first.line} is read as numbers of columns", NO_HEADER, "if it is data")
    return [Row(row.line, row.cells[first.indent :]) for row in rows[1:]]


def _is_commented_header(first: Row, schema: Schema, announced: bool | None) -> bool:
    """`--header` means the first row below the comments, unless that has names of the data."""
    if schema.is_header(first) or names_ends(first) or count_headings(first.cells) > 1:
        return False
    return not announced or (len(first.cells) > 2 and any(map(is_number, first.cells)))


def _stands_apart(table: Table, schema: Schema, index: int, announced: bool) -> bool:
    """Whether a row has the words of a header, and the rows around it agree."""
    rows, own = table.head, table.head[index]
    is_first = all(above.filled < own.filled for above in rows[:index])
    if schema.roles[0].holds == "numbers":
        return schema.is_header(own) and not any(map(is_number, own.cells))
    if not schema.is_graph:
        has_words = is_first and (schema.is_header(own) or (index and _tops_numbers(rows, index)))
        return bool(has_words) and _is_alone(rows, index)
    is_first = all(above.filled < 2 for above in rows[:index])
    if not schema.is_header(own) or not ((announced and is_first) or _is_apart(table, index)):
        return False
    below = rows[index + 1 :]
    if is_first or (below and _is_title(rows[:index]) and _numeric(below, *_ends(own))):
        return True
    if announced:
        note(f"line {own.line} is read as an edge: if it is the header, remove the rows above it")
    return False


def _is_header(table: Table, schema: Schema, index: int) -> bool:
    """Whether a row of unknown words is a header, by the numbers and the names below it."""
    first, rest = table.head[index], table.head[index + 1 :]
    if any(is_number(cell) or is_place(cell) for cell in first.cells):
        return False
    if schema.roles[0].holds == "numbers":
        return not any(cell and is_blank(cell) for cell in first.cells)
    if not rest or first.filled < 2:
        return False
    front, below = [at for at, cell in enumerate(first.cells) if cell][:2], Heading(None, rest)
    if schema.is_graph:
        if _recurs(table, index, front):
            return False
        third = below.cells(front[1] + 1) if first.cells[front[1] + 1 :] else []
        if _numeric(rest, *front) or (third and all(map(NUMBER.fullmatch, third))):
            return True
    elif not _is_alone(table.head, index):
        return False
    elif any(below.content(at) != "names" for at in below.columns):
        return len(rest[0].cells) == len(first.cells) + 1 or _tops_numbers(table.head, index)
    elif _recurs(table, index, front):
        return False
    raise _ambiguous(first, f"a header or {schema.noun}: say {HEADER} or {NO_HEADER}")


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


def _ends(row: Row) -> tuple[int, int]:
    return named_ends(row) or (row.indent, row.indent + 1)


def _is_title(rows: list[Row]) -> bool:
    return not any(NUMBER.fullmatch(cell) for row in rows for cell in row.cells)


def _numeric(rows: list[Row], *columns: int) -> bool:
    cells = (cell for row in rows for column in columns for cell in row.cells[column : column + 1])
    return all(map(NUMBER.fullmatch, filter(None, cells)))


def _ambiguous(row: Row, choice: str) -> InputError:
    return InputError(f"line {row.line}: {quoted(' '.join(row.cells).strip())} may be {choice}")
