"""Compressed sparse rows: a list of lists in two flat arrays."""

from collections.abc import Collection, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, hybrid_kernel, inline


class Csr(NamedTuple):
    """Row i is `items[starts[i]:starts[i + 1]]`. Both arrays are int32."""

    starts: Array
    items: Array

    @property
    def height(self) -> int:
        return len(self.starts) - 1

    def sizes(self) -> Array:
        return self.starts[1:] - self.starts[:-1]

    def owners(self) -> Array:
        """The row of each item."""
        return np.repeat(np.arange(self.height, dtype=np.int32), self.sizes())

    def at(self, index: int) -> Array:
        return self.items[self.starts[index] : self.starts[index + 1]]

    def part(self, first: int, end: int) -> "Csr":
        """These rows, with no other items."""
        starts = self.starts[first : end + 1]
        return Csr(starts - starts[0] if first else starts, self.items[starts[0] : starts[-1]])

    def trimmed(self) -> "Csr":
        """A kernel's output without its spare room."""
        return Csr(self.starts, self.items[: self.starts[-1]])

    def lists(self) -> list[list[int]]:
        items = self.items.tolist()
        return [items[start:end] for start, end in pairwise(self.starts.tolist())]


@inline
def row(rows: Csr, index: int) -> Array:
    """`rows.at(index)` for kernels."""
    start = rows.starts[index]
    return span(rows.items, start, rows.starts[index + 1] - start)


@inline
def row_size(rows: Csr, index: int) -> int:
    return rows.starts[index + 1] - rows.starts[index]


def int32(values: Array | Sequence[int]) -> Array:
    """The one array type for ids, so that each kernel is compiled once."""
    return np.require(values, np.int32, ["C", "W"])


def starts_of(sizes: Array | Sequence[int]) -> Array:
    starts = np.zeros(len(sizes) + 1, np.int32)
    np.cumsum(sizes, out=starts[1:], dtype=np.int32)
    return starts


def from_lists(rows: Sequence[Collection[int]]) -> Csr:
    return Csr(starts_of([len(items) for items in rows]), np.fromiter(chain(*rows), np.int32))


def from_pairs(owners: Array, items: Array, height: int) -> Csr:
    """Put each item in its owner's row, in the given order."""
    assert len(owners) == len(items)  # the kernel checks no index
    rows = Csr(np.zeros(height + 2, np.int32), np.empty(len(items), np.int32))
    _bucket(int32(owners), int32(items), rows)
    return Csr(rows.starts[:-1], rows.items)


def transpose(rows: Csr, width: int) -> Csr:
    """For each of `width` items, the rows that hold it, in ascending order."""
    return from_pairs(rows.items, rows.owners(), width)


def without_repeats(rows: Csr, width: int) -> Csr:
    """The rows with each item once."""
    result = Csr(np.zeros_like(rows.starts), np.empty_like(rows.items))
    _drop_repeats(rows, np.full(width, -1, np.int32), result)
    return result.trimmed()


def select(rows: Csr, picked: Array, renamed: Array) -> Csr:
    """The picked rows with their items renamed. An item renamed to -1 is left out."""
    room = int((rows.starts[1:][picked] - rows.starts[picked]).sum())
    result = Csr(np.zeros(len(picked) + 1, np.int32), np.empty(room, np.int32))
    _select(rows, int32(picked), int32(renamed), result)
    return result.trimmed()


def picked(rows: Csr, indices: Array) -> Csr:
    return select(rows, indices, np.arange(rows.items.max(initial=0) + 1))


def stacked(*parts: Csr) -> Csr:
    sizes = np.concatenate([part.sizes() for part in parts])
    return Csr(starts_of(sizes), np.concatenate([part.trimmed().items for part in parts]))


def positions(picked: Array, size: int) -> Array:
    """For each id below `size`, its index in `picked`, or -1."""
    result = np.full(size, -1, np.int32)
    result[picked] = np.arange(len(picked), dtype=np.int32)
    return result


@hybrid_kernel
def _bucket(owners: Array, items: Array, rows: Csr) -> None:
    # Counted two places to the right, the cursors end up as the starts.
    for owner in owners:
        rows.starts[owner + 2] += 1
    for index in range(2, len(rows.starts)):
        rows.starts[index] += rows.starts[index - 1]
    for index, owner in enumerate(owners):
        rows.items[rows.starts[owner + 1]] = items[index]
        rows.starts[owner + 1] += 1


@hybrid_kernel
def _drop_repeats(rows: Csr, last_row: Array, result: Csr) -> None:
    end = 0
    for index in range(len(rows.starts) - 1):
        for item in row(rows, index):
            if last_row[item] != index:
                last_row[item] = index
                result.items[end] = item
                end += 1
        result.starts[index + 1] = end


@hybrid_kernel
def _select(rows: Csr, picked: Array, renamed: Array, result: Csr) -> None:
    end = 0
    for index, source in enumerate(picked):
        for item in row(rows, source):
            if renamed[item] >= 0:
                result.items[end] = renamed[item]
                end += 1
        result.starts[index + 1] = end
