"""What is left of a piece at some node, packed for products of its matrix with a vector.

A *frame* numbers the candidates and demands that are left from 0. It keeps their matrix in both
directions, with a *group* of four rows to a byte, which is the group's *code* for that column.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import (
    LANES,
    WIDE_LANES,
    Vector,
    common_bits,
    load,
    load_wide,
    low_product,
    saturating_add,
    shuffle,
    store,
    transpose,
)
from pace.core.instance import Instance

_BATCH_ONES = 48  # in a column, on average: more would leave few bits for each factor
_LONGEST_BATCH = 63  # groups, so that factors of 1 never saturate a byte


class Side(NamedTuple):
    """The candidates or the demands of every frame, as rows over those of the other side."""

    matrix: Array  # of the whole piece, with a last row and column of zeros
    rows: Array  # frame -> their number
    names: Array  # frame, row -> the row of `matrix`
    codes: Array  # frame -> its matrix, flat
    batch: int  # groups that are summed in bytes, see `products`
    tables: Array  # of the last product
    sums: Array  # of the last batch; scratch for packing, as are the next two
    patterns: Array
    places: Array


def new_sides(piece: Instance, frames: int) -> tuple[Side, Side]:
    return (
        _new_side(piece.covers, piece.demands, frames),
        _new_side(piece.options, piece.candidates, frames),
    )


def _new_side(rows: Csr, columns: int, frames: int) -> Side:
    """The last frame is the whole piece, yet to be packed."""
    height, width = padded_size(rows.height + 1), padded_size(columns + 1)
    ones_per_group = 4 * len(rows.items) / (rows.height * columns)
    side = Side(
        matrix=aligned((height, width), np.uint8),
        rows=np.full(frames, rows.height),
        names=np.tile(np.arange(height, dtype=np.uint16), (frames, 1)),
        codes=aligned((frames, (height // 4 + LANES) * width), np.uint8),
        batch=min(int(_BATCH_ONES / ones_per_group), _LONGEST_BATCH),
        tables=aligned((4 * height,), np.uint8),
        sums=aligned((width,), np.uint8),
        patterns=aligned((width,), np.uint8),
        places=np.zeros(width // LANES, np.uint16),
    )
    side.matrix[rows.owners(), rows.items] = 1
    return side


@inline
def padded_size(count: int) -> int:
    return (count + WIDE_LANES - 1) & -WIDE_LANES


def aligned(shape: tuple[int, ...], kind: type) -> Array:
    """Zeros that start at a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    room = np.zeros(size + 64, np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(kind).reshape(shape)


@inline
def lanes(side: Side, frame: int) -> int:
    """The length of a vector with an entry for each row."""
    return padded_size(side.rows[frame])


@inline
def groups_of(side: Side, frame: int) -> int:
    return (side.rows[frame] + 3) >> 2


@inline
def narrow(side: Side, frame: int, parent: int, values: Array, least: int) -> None:
    """Give the frame the rows of its parent that have at least this value, and move the values."""
    count, names, inherited = 0, side.names[frame], side.names[parent]
    for index in range(side.rows[parent]):
        value, place = values[index], np.uint64(count)
        names[place], values[place], count = inherited[index], value, count + (value >= least)
    side.rows[frame] = count
    for index in range(count, lanes(side, frame)):
        names[index], values[index] = len(side.matrix) - 1, 0


@helper
def pack(side: Side, other: Side, frame: int) -> int:
    """Fill in the frame's matrix, with any codes in the padding. Returns the number of shuffles."""
    width, names, codes, merged = (
        lanes(other, frame),
        side.names[frame],
        side.codes[frame],
        side.sums,
    )
    _plan_compression(side, span(other.names[frame], 0, other.rows[frame]))
    for group in range(groups_of(side, frame)):
        first, second = side.matrix[names[4 * group]], side.matrix[names[4 * group + 1]]
        third, fourth = side.matrix[names[4 * group + 2]], side.matrix[names[4 * group + 3]]
        for lane in range(0, len(merged), WIDE_LANES):
            low = _after(load_wide(first, lane), load_wide(second, lane), 2)
            high = _after(load_wide(third, lane), load_wide(fourth, lane), 2)
            store(merged, lane, _after(low, high, 4))
        for block in range(len(merged) // LANES):
            kept = shuffle(load(merged, block * LANES), load(side.patterns, block * LANES))
            store(codes, group * width + side.places[block], kept)
    return groups_of(side, frame) * (len(merged) // LANES)


@inline
def _after(low: Vector, high: Vector, place_value: int) -> Vector:
    return saturating_add(low, low_product(high, place_value))


@inline
def _plan_compression(side: Side, columns: Array) -> None:
    """For each block of `LANES` columns, a shuffle to the kept ones and the place of the first."""
    place = 0
    for block in range(len(side.places)):
        side.places[block] = first = place
        while place < len(columns) and columns[np.uint64(place)] // LANES == block:
            side.patterns[np.uint64(block * LANES + place - first)] = columns[place] % LANES
            place += 1


@helper
def pack_columns(side: Side, other: Side, frame: int, counting: Array, columns: Array) -> None:
    """Transpose the frame's codes, so that those of a column lie side by side."""
    codes, width, groups = side.codes[frame], lanes(other, frame), groups_of(side, frame)
    pitch = padded_size(groups)
    for lane in range(0, width, WIDE_LANES):
        for group in range(0, groups, LANES):
            target = from_on(columns, lane * pitch + group)
            transpose(from_on(codes, lane), from_on(counting, group), width, target, pitch)


@inline
def from_on(array: Array, start: int) -> Array:
    return span(array, start, len(array) - start)


@inline
def codes_of(side: Side, frame: int, row: int, width: int) -> Array:
    """The bytes that hold a row."""
    return span(side.codes[frame], (row >> 2) * width, width)


@inline
def inside(codes: Array, row: int, lane: int) -> Vector:
    """A vector of a row, which is 0 outside its columns."""
    return common_bits(load_wide(codes, lane), 1 << (row & 3))
