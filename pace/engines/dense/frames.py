"""What is left of a piece at some node, packed for products of its matrix with a vector.

A *frame* numbers the candidates and demands that are left from 0. It keeps their matrix in both
directions, with four rows to a byte. The 16 possible sums of four factors make a lookup table (the
Four Russians' method), so that one SIMD shuffle multiplies and adds four rows for 32 columns.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import (
    LANES,
    WIDE_LANES,
    add_bytes,
    byte_sums,
    load,
    load_wide,
    minimum,
    saturating_add,
    shuffle,
    splat,
    store,
)
from pace.core.instance import Instance

MAX_FACTOR = 63  # four of them must fit a byte

# Table k maps a byte of the matrix to 255 if row k is set in it, and table 4 + k if it is not.
_ROW_MASKS = np.array(
    [255 * ((code >> row % 4 & 1) ^ row // 4) for row in range(8) for code in range(LANES)],
    np.uint8,
)


class Side(NamedTuple):
    """The candidates or the demands of every frame, as rows over those of the other side."""

    matrix: Array  # of the whole piece, with a last row and column of zeros
    rows: Array  # frame -> their number
    names: Array  # frame, row -> the row of `matrix`
    codes: Array  # frame -> its matrix, flat
    tables: Array  # of the last sum; scratch for packing


def new_sides(piece: Instance, frames: int) -> tuple[Side, Side]:
    return (
        _new_side(piece.covers, piece.demands, frames),
        _new_side(piece.options, piece.candidates, frames),
    )


def _new_side(rows: Csr, columns: int, frames: int) -> Side:
    """The last frame is the whole piece, yet to be packed."""
    height, width = padded_size(rows.height + 1), padded_size(columns + 1)
    side = Side(
        matrix=aligned((height, width), np.uint8),
        rows=np.full(frames, rows.height),
        names=np.tile(np.arange(height, dtype=np.uint16), (frames, 1)),
        codes=aligned((frames, height // 4 * width), np.uint8),
        tables=aligned((max(4 * height, width),), np.uint8),
    )
    side.matrix[rows.owners(), rows.items] = 1
    return side


def padded_size(count: int) -> int:
    return -(-count // WIDE_LANES) * WIDE_LANES


def aligned(shape: tuple[int, ...], kind: type) -> Array:
    """Zeros that start at a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(kind).itemsize
    room = np.zeros(size + 64, np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(kind).reshape(shape)


@inline
def lanes(side: Side, frame: int) -> int:
    """The length of a vector with an entry for each row."""
    return (side.rows[frame] + WIDE_LANES - 1) & -WIDE_LANES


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
    """Fill in the frame's matrix. Returns its size."""
    width, names, merged = lanes(other, frame), side.names[frame], side.tables
    columns = span(other.names[frame], 0, width)
    for group in range(groups_of(side, frame)):
        first, second = side.matrix[names[4 * group]], side.matrix[names[4 * group + 1]]
        third, fourth = side.matrix[names[4 * group + 2]], side.matrix[names[4 * group + 3]]
        for index in range(len(first)):
            merged[index] = (
                first[index] | second[index] << 1 | third[index] << 2 | fourth[index] << 3
            )
        codes = span(side.codes[frame], group * width, width)
        for index in range(width):
            codes[index] = merged[columns[index]]
    return groups_of(side, frame) * width


@inline
def combine(side: Side, frame: int, factors: Array, sums: Array) -> int:
    """The sum of the rows, each times its factor. Returns the number of shuffles."""
    groups, codes, tables, width = groups_of(side, frame), side.codes[frame], side.tables, len(sums)
    for group in range(groups):
        table = splat(load(tables, 0), 0)
        for row in range(4):
            factor = splat(table, factors[np.uint64(4 * group + row)])
            table = saturating_add(table, minimum(factor, load(_ROW_MASKS, row * LANES)))
        store(tables, group * LANES, table)
    for lane in range(0, width, WIDE_LANES):
        partial = splat(load_wide(sums, lane), 0)
        for group in range(groups):
            table = load(tables, group * LANES)
            partial = add_bytes(partial, shuffle(table, load_wide(codes, group * width + lane)))
        store(sums, lane, byte_sums(partial))
    return groups * (width // WIDE_LANES + 3)


@inline
def codes_of(side: Side, frame: int, row: int, width: int) -> Array:
    """The bytes that hold a row."""
    return span(side.codes[frame], (row >> 2) * width, width)


@inline
def outside(values: Array, codes: Array, row: int, lane: int) -> Array:
    """A vector of the values, with 0 in the columns of a row."""
    table = load(_ROW_MASKS, (4 + (row & 3)) * LANES)
    return minimum(load_wide(values, lane), shuffle(table, load_wide(codes, lane)))


@inline
def groups_of(side: Side, frame: int) -> int:
    return (side.rows[frame] + 3) >> 2
