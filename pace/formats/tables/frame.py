"""A table whose cells have types."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.tables.column import Coded, Column, MixedColumn, NumberColumn, Stacked, text_of
from pace.formats.tables.table import Body, Row, Table

_HEAD_CELLS, _HEAD_ROWS = 8000, 25  # at least; about what the head of a text has
_NUMBERS = (int, float, np.integer, np.floating)


@dataclass(eq=False, repr=False)
class Frame(Table):
    """A table, or a Series as a table of one column. A missing cell is None."""

    headers: list[Hashable]
    columns: list[Any]  # lists, or arrays of NumPy or Arrow
    height: int
    row_names: list[Hashable] | None = None  # the index, which only pandas has
    labelled: bool = False  # the index is more than what is left of the rows' numbers
    is_series: bool = False
    index_name: Hashable = None
    form: str = "a table"
    has_header: bool = True
    lines: Array | None = None  # of the rows, unless they count from 1
    geometry: int | None = None
    crs: Any = None
    row_word: str = "row"

    def with_index(self) -> "Frame":
        """The frame with its index as the first column, where a CSV file has it."""
        if self.row_names is None or not (self.labelled or self.row_names != [*range(self.height)]):
            return self
        return replace(
            self,
            headers=[self.index_name, *self.headers],
            columns=[self.row_names, *self.columns],
            row_names=None,
            geometry=None if self.geometry is None else self.geometry + 1,
        )

    @cached_property
    def head(self) -> list[Row]:  # type: ignore[override]
        return self._rows(max(_HEAD_ROWS, _HEAD_CELLS // max(len(self.columns), 1)))

    def rows(self) -> list[Row]:
        return self._rows(self.height)

    def body(self, start: int, names: Iterable[int], numbers: Iterable[int] = ()) -> Body:
        return _FrameBody(self, max(start - self.has_header, 0))

    def above(self, line: int) -> Table:
        lines = self.numbered_lines()
        height = int(np.searchsorted(lines, line))
        columns = [cells[:height] for cells in self.columns]
        return replace(self, columns=columns, height=height, lines=lines[:height])

    def numbered_lines(self) -> Array:
        return np.arange(1, self.height + 1) if self.lines is None else self.lines

    def _rows(self, count: int) -> list[Row]:
        shown = (map(text_of, listed_cells(cells[:count])) for cells in self.columns)
        lines = self.numbered_lines()[:count].tolist()
        rows = list(map(Row, lines, map(list, zip(*shown, strict=True))))
        if self.has_header:
            rows.insert(0, Row(0, list(map(text_of, self.headers))))
        if not any(row.filled for row in rows):
            raise InputError("the table is empty")
        return rows


class _FrameBody(Body):
    def __init__(self, frame: Frame, start: int) -> None:
        lines, self._columns, self._start = frame.numbered_lines()[start:], frame.columns, start
        super().__init__(frame, lines, np.broadcast_to(len(frame.columns), len(lines)))

    def names(self, column: int) -> Coded:
        return self.column(column).texts(np.ones(len(self.lines), np.bool_))

    def column(self, *columns: int) -> Column:
        own = [_typed(self._stored(column)) for column in columns]
        return Stacked(own) if own[1:] else own[0]

    def cells(self, column: int) -> Any:
        return listed_cells(self._stored(column))

    def _stored(self, column: int) -> Any:
        if column >= len(self._columns):
            return [None] * len(self.lines)
        return self._columns[column][self._start :]


def listed_cells(cells: Any) -> Any:
    if not hasattr(cells, "to_pylist"):
        return cells
    from pace.formats.tables.arrow import as_list

    return as_list(cells)


def _typed(cells: Any) -> Column:
    if hasattr(cells, "to_pylist"):
        from pace.formats.tables.arrow import typed_column

        return typed_column(cells)
    kinds = set(map(type, cells)) - {type(None)}
    if len(kinds) == 1 and issubclass(kind := kinds.pop(), _NUMBERS) and kind is not bool:
        zero = kind(0)
        values = np.array([zero if cell is None else cell for cell in cells])
        if values.dtype.kind in ("f" if issubclass(kind, float | np.floating) else "iu"):
            return NumberColumn(
                values, np.array([cell is None for cell in cells]) | (values != values)
            )
    return MixedColumn(cells)
