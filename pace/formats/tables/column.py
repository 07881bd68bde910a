"""The cells of a column: in a list, as NumPy's numbers, or (see `arrow`) as Arrow's texts."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress
from typing import Any, NamedTuple, Protocol

import numpy as np

from pace.compiled.jit import Array
from pace.distances.exact import widened

_FLOATS = (float, np.floating)
_LINE_BREAKS = re.compile(r"[\r\n]+")


class Listing(str):
    """How a cell that is a list prints."""

    items: list[str]


def text_of(cell: Any) -> str:
    """A cell as a name, or as it is shown. An id that is stored as a float stays the same id."""
    if isinstance(cell, str):
        return _LINE_BREAKS.sub(" ", cell).strip()
    if cell is None or (isinstance(cell, _FLOATS) and math.isnan(cell)):
        return ""
    if isinstance(cell, _FLOATS) and float(cell).is_integer() and abs(float(cell)) < 2**63:
        return str(int(cell))
    if isinstance(cell, list | set | frozenset) or (isinstance(cell, np.ndarray) and cell.ndim):
        items = [*filter(None, map(text_of, cell))]
        listing = Listing(sorted(items) if isinstance(cell, set | frozenset) else cell)
        listing.items = items
        return listing
    return _LINE_BREAKS.sub(" ", str(cell))


class Coded(NamedTuple):
    """Dictionary encoding: the text of row i is `texts[codes[i]]`."""

    texts: list[str]
    codes: Array

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Coded":
        index = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return cls(list(index), np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))

    @classmethod
    def joined(cls, parts: Iterable["Coded"]) -> "Coded":
        index: dict[str, int] = {}
        codes = [
            np.array([index.setdefault(text, len(index)) for text in texts], np.int32)[own]
            for texts, own in parts
        ]
        return cls(list(index), np.concatenate(codes))

    def where(self, marks: Sequence[bool]) -> Array:
        """A mask of the rows, from a truth value for each text."""
        return np.array(marks, np.bool_)[self.codes]

    def equals(self, text: str) -> Array:
        return self.where([own == text for own in self.texts])

    def only(self, rows: Array) -> "Coded":
        """The column with only the rows in a mask."""
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Coded([self.texts[code] for code in used.tolist()], codes)

    def blanked(self, rows: Array) -> "Coded":
        """The column with nothing in the rows of a mask."""
        every = Coded([*self.texts, ""], np.where(rows, len(self.texts), self.codes))
        return Coded.joined([every.only(np.ones(len(rows), np.bool_))])


class Column(Protocol):
    def texts(self, rows: Array) -> Coded:
        """The cells in a mask of the rows."""

    def shapes(self) -> Coded:
        """All cells, but a number may stand for any other that is written alike."""

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        """The numbers in a mask of the rows, after these characters are replaced."""


class TextColumn(NamedTuple):
    cells: list[str]

    def texts(self, rows: Array) -> Coded:
        return Coded.of(list(compress(self.cells, rows)))

    def shapes(self) -> Coded:
        return Coded.of(self.cells)

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        (texts, codes), table = self.texts(rows), str.maketrans(changes)
        return np.array([float(text.translate(table)) for text in texts])[codes]


class MixedColumn:
    """Cells of several types. The point of a typed number never parts thousands."""

    def __init__(self, cells: Sequence[Any]) -> None:
        self._cells, own = cells, TextColumn(list(map(text_of, cells)))
        self.texts, self.floats, self._texts = own.texts, own.floats, own.cells

    def shapes(self) -> Coded:
        return Coded.of(
            [
                "0.0" if isinstance(cell, (*_FLOATS, Decimal)) and "." in text else text
                for cell, text in zip(self._cells, self._texts, strict=True)
            ]
        )


class NumberColumn(NamedTuple):
    values: Array
    missing: Array

    def texts(self, rows: Array) -> Coded:
        distinct, places = np.unique(self.values[rows & ~self.missing], return_inverse=True)
        codes = np.full(np.count_nonzero(rows), len(distinct), np.int32)
        codes[~self.missing[rows]] = places
        return Coded([*map(text_of, distinct), *[""] * (len(places) < len(codes))], codes)

    def shapes(self) -> Coded:
        codes = (self.values == np.inf) + 2 * (self.missing | (self.values == -np.inf))
        return Coded(["0", "inf", ""], codes)

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        return widened(self.values[rows])


class Stacked(NamedTuple):
    """Columns of one length, one after the other."""

    columns: list[Column]

    def texts(self, rows: Array) -> Coded:
        return Coded.joined(column.texts(own) for column, own in self._with(rows))

    def shapes(self) -> Coded:
        return Coded.joined(column.shapes() for column in self.columns)

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        return np.concatenate([column.floats(own, changes) for column, own in self._with(rows)])

    def _with(self, rows: Array) -> Iterable[tuple[Column, Array]]:
        return zip(self.columns, np.split(rows, len(self.columns)), strict=True)
