"""Splits text into rows of cells."""

import csv
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from pace.core.errors import InputError
from pace.formats.tables.delimiters import find_delimiter, has_marked_names
from pace.formats.text.encoding import decoded

_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def indent(self) -> int:
        return next(index for index, cell in enumerate(self.cells) if cell)

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def read_rows(text: bytes, kind: str | None) -> list[Row]:
    if rows := split_rows(decoded(text), kind):
        return rows
    raise InputError("line 1: the input is empty, or has only comments")


def split_rows(text: str, kind: str | None) -> list[Row]:
    """The rows that are neither empty nor comments. `kind` is the format, if it is settled."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        lines[0] = ""
    delimiter = declared[1] if declared else find_delimiter(lines, kind)
    for index in _comments(lines, delimiter):
        lines[index] = ""
    if delimiter:
        rows = _delimited(lines, delimiter)
    else:
        rows = (Row(number, _words(line)) for number, line in enumerate(lines, 1))
    return [row for row in rows if any(row.cells)]


def _comments(lines: list[str], delimiter: str | None) -> list[int]:
    """In a spreadsheet's file, #1 or %x before the delimiter may be a name."""
    marked = [index for index, line in enumerate(lines) if line.lstrip().startswith(("#", "%"))]
    if not marked or delimiter not in (",", ";", "\t"):
        return marked
    later_name = re.compile(rf'{delimiter} *"?([#%][^{delimiter}"]*)')
    names = {name.strip() for line in lines for name in later_name.findall(line)}
    comments = []
    for index in marked:
        first, parted, rest = lines[index].lstrip().partition(delimiter)
        if parted and re.match(r"[#%]\w", first):
            if has_marked_names(lines[index]) or first.strip() in names:
                continue
            if delimiter != "\t" and not (rest[:1].isspace() and rest.strip()):
                continue
            if delimiter != "\t" and len(first.split()) == 1:
                message = f"line {index + 1} is skipped as a comment: if it is data, quote"
                warnings.warn(f"{message} its first name", stacklevel=2)
        comments.append(index)
    return comments


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [inside.strip() or bare for inside, bare in _WORD.findall(line)]


def _delimited(lines: list[str], delimiter: str) -> Iterator[Row]:
    padded = (re.sub(r'" +(?=[,;\t]|$)', '"', line.strip(" ")) + "\n" for line in lines)
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield Row(reader.line_num, [cell.strip() for cell in cells])
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: unbalanced quotes: {error}") from None
