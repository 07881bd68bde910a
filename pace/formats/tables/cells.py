"""What the cells of a matrix may hold."""

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.options import ReadOptions
from pace.formats.tables.table import Row
from pace.formats.tables.words import is_total
from pace.formats.text.encoding import quoted
from pace.formats.text.names import NUMBER, number_names

_WORDS = {
    **dict.fromkeys(("", "false", "falsch", "faux", "no", "na", "nan", "-"), 0.0),
    **dict.fromkeys(("true", "wahr", "vrai", "yes", "x"), 1.0),
}


@lru_cache(1024)
def value_of(cell: str) -> float | None:
    """None for a name."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return _WORDS.get(cell.lower())


def truth_of(cell: str) -> bool | None:
    """Whether a row of pairs counts. None for a cell that says neither."""
    value = {"killed": 1, "survived": 0}.get(cell.lower(), value_of(cell))
    return bool(value) if value in (0, 1) else None


def has_names(cells: Iterable[str]) -> bool:
    return any(value_of(cell) is None for cell in set(cells))


def are_binary(cells: Iterable[str]) -> bool:
    return all(value_of(cell) in (0, 1) for cell in set(cells))


def are_distinct(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells)


def counts_up(cells: list[str]) -> bool:
    """Whether they run 0, 1, 2 or 1, 2, 3, as an index does."""
    runs = ([str(first + step) for step in range(len(cells))] for first in (0, 1))
    return not are_binary(cells) and cells in runs


def labels_of(
    names: list[str], size: int, options: ReadOptions
) -> tuple[Sequence[Hashable], Array]:
    """The labels, and the index of each row or column among them."""
    if not names:
        first = int(not options.zero_based)
        return range(first, first + size), np.arange(size)
    if not are_distinct(names):
        raise InputError("a label of the matrix is empty, or occurs twice")
    return number_names(names)


def skips_total(label: str) -> bool:
    """Whether it heads a row or a column of sums. If so, the user is told."""
    if found := is_total(label):
        note(f"{quoted(label)} is skipped as a total (if it is none, rename it)")
    return found


def trimmed(rows: list[Row]) -> list[Row]:
    """The rows without a title, and without the empty columns around a spreadsheet's table."""
    start = next((index for index, row in enumerate(rows) if not _is_title(row)), 0)
    rows = rows[start if rows[start].filled > 1 else 0 :]
    left = min(row.indent for row in rows) if has_names(rows[0].cells) else 0
    right = max(len(row.cells) - Row(0, row.cells[::-1]).indent for row in rows)
    first = rows[0].cells
    if len(first) == len(rows) and not (has_names(first) or all(first[:right])):
        return rows  # a square's empty columns are lone vertices
    return [Row(row.line, row.cells[left:right]) for row in rows]


def _is_title(row: Row) -> bool:
    return row.filled == 1 and has_names(row.cells)
