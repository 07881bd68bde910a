"""What every source of rows becomes: text, Parquet, workbooks, GeoJSON, frames and records.

A table's head shows its first rows as a person would see them, which is all that the search for
its header and its roles looks at. Its body gives whole columns, each in its own type.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.limits import check_size
from pace.formats.tables.column import Coded, Column
from pace.formats.tables.numbers import Numbers


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def indent(self) -> int:
        return next(index for index, cell in enumerate(self.cells) if cell)

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Table(ABC):
    form: str  # for the user, as in "Parquet"
    head: list[Row]
    text = b""  # if it is made of one
    delimiter: str | None = ","
    remark: Row | None = None  # a comment above the head, which may be the header
    has_header = False  # whether the first row surely names the columns
    geometry: int | None = None  # the column that the file declares as such ...
    crs: Any = None  # ... and its coordinate system
    row_word = "line"

    @abstractmethod
    def body(self, start: int, names: Iterable[int], numbers: Iterable[int] = ()) -> "Body":
        """These columns of the rows from `head[start]` on."""

    @abstractmethod
    def rows(self) -> list[Row]:
        """All of them, for a layout without columns."""

    @abstractmethod
    def above(self, line: int) -> "Table":
        """The table without the rows from this line on."""


class Body(ABC):
    """Some columns of a table's rows of data. A cell that a row lacks is empty."""

    def __init__(self, table: Table, lines: Array, widths: Array) -> None:
        self.table, self.lines, self.widths = table, lines, widths
        check_size(incidences=len(lines))

    @abstractmethod
    def names(self, column: int) -> Coded: ...

    @abstractmethod
    def column(self, *columns: int) -> Column:
        """One that was asked for as numbers, or several one after the other."""

    def cells(self, column: int) -> Any:
        """The cells of a column of names, as they are stored."""
        texts, codes = self.names(column)
        return [texts[code] for code in codes.tolist()]

    def numbers(
        self, columns: Iterable[int], what: str, decimal: str | None, radius: Decimal | None = None
    ) -> Numbers:
        return Numbers(
            self.column(*columns), self.place, what, self.table.delimiter, decimal, radius
        )

    def place(self, cell: int) -> str:
        """Where a cell of `column` stands."""
        return f"{self.table.row_word} {self.lines[cell % len(self.lines)]}"

    def refuse(self, rows: Array, cause: str) -> None:
        """Raise for the first row in a mask, if it has one."""
        if rows.any():
            raise InputError(f"{self.place(int(rows.argmax()))}: {cause}")
