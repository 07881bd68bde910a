"""A table in a text of any size."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.tables.column import Coded, Column, TextColumn
from pace.formats.tables.delimiters import declared_delimiter, find_delimiter
from pace.formats.tables.rows import (
    CUT_BRACKET,
    marked_names,
    remark_above,
    split_lines,
    split_rows,
)
from pace.formats.tables.table import Body, Row, Table
from pace.formats.text.encoding import decoded

Content = bytes | Table  # what the readers of tables take

_HEAD_BYTES, _HEAD_ROWS = 2**15, 25  # at least
_BLOCK = 2**21
_LARGE = 2**19  # bytes, which Python splits in the time that Arrow takes to load
_FORMS = {None: "text", "\t": "TSV"}
_GAPS = (b"\t\t", b"\t\n", b"\n\t", b"\t \t")


class _Wanted(NamedTuple):
    names: tuple[int, ...]
    numbers: tuple[int, ...]


class _Part(NamedTuple):
    lines: Array
    widths: Array
    cells: dict[int, Any]  # by column: a list of texts, or an Arrow array


def table_of(content: Content, kind: str | None = None) -> Table:
    """`kind` is the format, if it is settled."""
    return content if isinstance(content, Table) else TextTable(content, kind)


class _TextBody(Body):
    def __init__(self, table: Table, parts: list[_Part], large: bool) -> None:
        self._parts, self._large = parts, large
        lines = np.concatenate([part.lines for part in parts])
        super().__init__(table, lines, np.concatenate([part.widths for part in parts]))

    def names(self, column: int) -> Coded:
        parts = [part.cells[column] for part in self._parts]
        if not self._large:
            return Coded.of(list(chain.from_iterable(parts)))
        from pace.formats.tables.arrow import unified

        return unified(parts)

    def column(self, *columns: int) -> Column:
        parts = (part.cells[column] for column in columns for part in self._parts)
        if not self._large:
            return TextColumn(list(chain.from_iterable(parts)))
        from pace.formats.tables.arrow import ArrowColumn

        return ArrowColumn(parts)


class TextTable(Table):
    def __init__(self, text: bytes, kind: str | None) -> None:
        self.text = text = text if text.isascii() else decoded(text).encode()
        self._kind = kind
        self._marked_names = cache(lambda: marked_names(text.decode(), self.delimiter))
        self._rest: dict[_Wanted, list[_Part]] = {}  # the last that was read
        lines = text[: _block_end(text, 0, 4 * _HEAD_BYTES)].decode().split("\n")
        declared = declared_delimiter(lines[0])
        self.delimiter = declared or self._find_delimiter(lines, kind)
        self.form, self.head = _FORMS.get(self.delimiter, "CSV"), []
        # Arrow knows nothing of commas in brackets.
        self._is_large = len(text) > _LARGE and not _has_cut_brackets(lines)
        self._end, self._next_line = (len(lines[0].encode()) + 1, 2) if declared else (0, 1)
        while len(self.head) < _HEAD_ROWS and self._end < len(text):
            line, block = next(self._blocks(_HEAD_BYTES))
            self.head += self._split(block, line)
            self._end, self._next_line = self._end + len(block), line + block.count(b"\n")
        if not self.head:
            raise InputError("line 1: the input is empty, or has only comments")
        if _is_from_r(self.head, lines):
            self.head[0].cells.insert(0, "")
        self.remark = remark_above(text[: self._end].decode(), self.head[0], self.delimiter)

    def body(self, start: int, names: Iterable[int], numbers: Iterable[int] = ()) -> Body:
        wanted = _Wanted(tuple(sorted(set(names))), tuple(numbers))
        if wanted not in self._rest:
            self._rest = {wanted: [self._part(*block, wanted) for block in self._blocks()]}
        parts = [_part_of(self.head[start:], wanted), *self._rest[wanted]]
        return _TextBody(self, parts, self._is_large)

    def rows(self) -> list[Row]:
        return split_rows(self.text.decode(), self.delimiter)

    def above(self, line: int) -> Table:
        return TextTable(b"\n".join(self.text.split(b"\n", line)[: line - 1]), self._kind)

    def _find_delimiter(self, lines: list[str], kind: str | None) -> str | None:
        """Tabs between numbers count as white space, unless they leave a cell empty somewhere."""
        text = self.text
        if (found := find_delimiter(lines, kind)) or b"\t" not in text[:_BLOCK]:
            return found
        for gap in (place for gap in _GAPS if (place := text.find(gap, 4 * _HEAD_BYTES)) >= 0):
            start = text.rfind(b"\n", 0, gap) + 1
            lines = lines + text[start : _block_end(text, gap, 2)].decode().split("\n")
        return find_delimiter(lines, kind)

    def _blocks(self, size: int | None = None) -> Iterator[tuple[int, bytes]]:
        """What follows the head, as whole lines with the number of the first."""
        start, line = self._end, self._next_line
        while start < len(self.text):
            block = self.text[start : (start := _block_end(self.text, start, size or _BLOCK))]
            yield line, block if block.endswith(b"\n") else block + b"\n"
            line += block.count(b"\n")

    def _part(self, line: int, block: bytes, wanted: _Wanted) -> _Part:
        if self._is_large:
            from pace.formats.tables.arrow import read_block

            if plain := read_block(block.rstrip(b"\n") + b"\n", self.delimiter, *wanted):
                width, cells = plain
                lines = np.arange(line, line + len(cells[max(cells)]), dtype=np.int32)
                return _Part(lines, np.broadcast_to(np.int32(width), len(lines)), cells)
        return _part_of(self._split(block, line), wanted)

    def _split(self, block: bytes, line: int) -> list[Row]:
        return split_lines(block.decode().split("\n"), self.delimiter, self._marked_names, line)


def _has_cut_brackets(lines: list[str]) -> bool:
    return any(CUT_BRACKET.search(line) for line in lines if "[" in line and '"' not in line)


def _is_from_r(rows: list[Row], lines: list[str]) -> bool:
    """`write.table` puts row numbers in quotes, and has no name above them."""
    width = len(rows[0].cells) + 1
    numbers = {cells[0] for _, cells in rows[1:] if len(cells) == width and cells[0].isdecimal()}
    is_quoted = all(line.startswith('"') for line in lines[:2])
    return is_quoted and width > 2 and len(numbers) == len(rows) - 1 > 0


def _part_of(rows: list[Row], wanted: _Wanted) -> _Part:
    columns = wanted.names + wanted.numbers
    return _Part(
        np.array([line for line, _ in rows], np.int32),
        np.array([len(cells) for _, cells in rows], np.int32),
        {at: [cells[at] if at < len(cells) else "" for _, cells in rows] for at in columns},
    )


def _block_end(text: bytes, start: int, size: int) -> int:
    """The end of a line after about `size` bytes. It is outside quotes, unless these never end."""
    first = end = text.find(b"\n", start + size) + 1 or len(text)
    quotes = text.count(b'"', start, end)
    while quotes % 2 and end < min(len(text), first + _HEAD_BYTES):
        start, end = end, text.find(b"\n", end) + 1 or len(text)
        quotes += text.count(b'"', start, end)
    return first if quotes % 2 else end
