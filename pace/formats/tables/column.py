"""The cells of a column. A small table keeps them in a list, and a large one in Arrow's arrays."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple, Protocol

import numpy as np

from pace.compiled.jit import Array


class Coded(NamedTuple):
    """Dictionary encoding: the text of row i is `texts[codes[i]]`."""

    texts: list[str]
    codes: Array

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Coded":
        index = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return cls(list(index), np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))

    def where(self, marks: Sequence[bool]) -> Array:
        """A mask of the rows, from a truth value for each text."""
        return np.array(marks, np.bool_)[self.codes]

    def equals(self, text: str) -> Array:
        return self.where([own == text for own in self.texts])


class Column(Protocol):
    """Cells that should be numbers."""

    def texts(self, rows: Array) -> Coded:
        """The cells in a mask of the rows."""

    def shapes(self) -> Coded:
        """All cells, but a digit that follows a digit may have been changed."""

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        """The numbers in a mask of the rows, after these characters are replaced."""


class ListColumn(NamedTuple):
    cells: list[str]

    def texts(self, rows: Array) -> Coded:
        return Coded.of(list(compress(self.cells, rows)))

    def shapes(self) -> Coded:
        return Coded.of(self.cells)

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        (texts, codes), table = self.texts(rows), str.maketrans(changes)
        return np.array([float(text.translate(table)) for text in texts])[codes]
