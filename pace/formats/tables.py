"""Splits text into rows of cells, and finds where a table's data begins."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pace.core.errors import InputError
from pace.formats.names import NUMBER
from pace.formats.text import quoted

_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_THING = "(node|vertex|bus|id|name|label)"
_TAIL = re.compile(rf"{_THING}?(source|src|from|tail|start|origin){_THING}*|{_THING}[1a]|u")
_HEAD = re.compile(rf"{_THING}?(target|dst|dest|destination|to|head|end){_THING}*|{_THING}[2b]|v")
_PREAMBLE = 20  # rows in which a title and a header may stand


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(text: str) -> list[Row]:
    """The rows that are neither empty nor comments."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        lines[0] = ""
    delimiter = declared[1] if declared else _delimiter(lines)
    lines = ["" if _is_comment(line, delimiter) else line for line in lines]
    if delimiter:
        rows = _delimited(lines, delimiter)
    else:
        rows = (Row(number, _words(line)) for number, line in enumerate(lines, 1))
    return [row for row in rows if any(row.cells)]


def _is_comment(line: str, delimiter: str | None) -> bool:
    """In a spreadsheet's file, #1 or %x before the delimiter is a name."""
    line = line.lstrip()
    if not line.startswith(("#", "%")):
        return False
    return delimiter not in (",", ";") or not re.match(rf"[#%]\w[^{delimiter}]*{delimiter}\S", line)


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [inside.strip() or bare for inside, bare in _WORD.findall(line)]


def _delimiter(lines: list[str]) -> str | None:
    """The mark that most lines have, outside quotes and braces. None stands for white space."""
    sample = [
        re.sub(r'"[^"]*"|\{.*\}', "x", line).strip(" ")
        for line in lines[:2000]
        if line.strip() and not _is_comment(line, None)
    ]
    counts = Counter(mark for line in sample for mark in ";," if mark in line)
    counts["\t"] = sum("\t" in line.strip() for line in sample)
    mark = max("\t;,", key=lambda mark: counts[mark])
    # Tabs and spaces mixed between plain numbers are just white space.
    numeric = mark == "\t" and all(
        NUMBER.fullmatch(word) for line in sample for word in line.split()
    )
    return mark if 2 * counts[mark] >= len(sample) > 0 and not numeric else None


def _delimited(lines: list[str], delimiter: str) -> Iterator[Row]:
    padded = (re.sub(r'" +(?=[,;\t]|$)', '"', line.strip(" ")) + "\n" for line in lines)
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield Row(reader.line_num, [cell.strip() for cell in cells])
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: unbalanced quotes: {error}") from None


def edge_columns(rows: list[Row], header: bool | None) -> tuple[list[Row], int, int]:
    """The rows of data, and the columns of an edge's two ends."""
    indent = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    if header is False:
        return rows, indent, indent + 1
    for index, row in enumerate(rows[:_PREAMBLE]):
        if (ends := _named_ends(row)) and (header or _is_apart(rows, index, *ends)):
            return rows[index + 1 :], *ends
    start = next((index for index, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), 0)
    tail = next(index for index, cell in enumerate(rows[start].cells) if cell)
    if header or _is_header(rows[start], rows[start + 1 :], tail):
        return rows[start + 1 :], tail, tail + 1
    titled = not any(NUMBER.fullmatch(cell) for row in rows[:start] for cell in row.cells)
    if start and not (titled and _numeric(rows[start:], tail)):
        raise _ambiguous(rows[0], "a title or a vertex: remove it, or say --no-header")
    return rows[start:], tail, tail + 1


def _named_ends(row: Row) -> tuple[int, int] | None:
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row.cells]
    tails = [index for index, name in enumerate(names) if _TAIL.fullmatch(name)]
    heads = [index for index, name in enumerate(names) if _HEAD.fullmatch(name)]
    return (tails[0], heads[0]) if tails and heads else None


def _is_apart(rows: list[Row], index: int, tail: int, head: int) -> bool:
    """Whether a row with the names of columns is no edge, and the rows above it none either."""
    above = {cell for row in rows[:index] for cell in row.cells if cell}
    names = {rows[index].cells[tail], rows[index].cells[head], *above}
    if any(names.intersection(row.cells) for row in rows[index + 1 :]):
        return False
    if index and any(sum(map(bool, row.cells)) > 1 for row in rows[:index]):
        return _numeric(rows[index + 1 :], tail) and not any(map(NUMBER.fullmatch, above))
    return True


def _is_header(first: Row, rest: list[Row], tail: int) -> bool:
    ends = first.cells[tail : tail + 2]
    if not rest or any(map(NUMBER.fullmatch, ends)):
        return False
    if any(name in row.cells[tail : tail + 2] for row in rest for name in ends):
        return False
    if any(map(NUMBER.fullmatch, first.cells[tail + 2 :])):
        return False
    further = [cell for row in rest for cell in row.cells[tail + 2 : tail + 3]]
    if _numeric(rest, tail) or (
        further and all(map(NUMBER.fullmatch, further)) and first.cells[tail + 2 :]
    ):
        return True
    raise _ambiguous(first, "a header or an edge: say --header or --no-header")


def _numeric(rows: list[Row], tail: int) -> bool:
    return all(
        NUMBER.fullmatch(cell) for row in rows for cell in row.cells[tail : tail + 2] if cell
    )


def _ambiguous(row: Row, choice: str) -> InputError:
    return InputError(f"line {row.line}: {quoted(' '.join(row.cells).strip())} may be {choice}")
