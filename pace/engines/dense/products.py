"""Sums of a frame's rows, each times a factor, by the Four Russians' method.

The 16 possible sums of a group's factors make a lookup table, so one SIMD shuffle multiplies and
adds four rows for a register of columns. A *batch* of groups is summed in bytes, which saturate.
"""

from collections.abc import Iterable

import numpy as np

from pace.compiled.bits import drop_lowest
from pace.compiled.intrinsics import lowest, span
from pace.compiled.jit import Array, inline
from pace.compiled.vectors import (
    LANES,
    NO_LANE,
    WIDE_LANES,
    Vector,
    doubled,
    largest,
    less,
    load,
    load_like,
    load_wide,
    masked,
    maximum,
    saturating_add,
    shuffle,
    splat,
    store,
    widened,
)
from pace.engines.dense.frames import Side, groups_of

SATURATED = 255

# Pattern k copies row k's factor to the entries that include it, in the tables of four groups.
_SPREAD = np.array(
    [
        4 * group + row if code >> row & 1 else NO_LANE
        for row in range(4)
        for group in range(4)
        for code in range(LANES)
    ],
    np.uint8,
)


@inline
def combine(side: Side, frame: int, factors: Array, mask: Array, sums: Array) -> tuple[int, int]:
    """Set the sums, or 0 where the mask is 0. Returns the largest, and the *peak*.

    That is the largest sum of one batch. If it is `SATURATED`, the sums may be too low.
    """
    groups, top = groups_of(side, frame), splat(load_wide(sums, 0), 0)
    _fill_tables(side, factors, groups)
    peak, first = top, 0
    while True:
        _sum_groups(side, frame, range(first, min(first + side.batch, groups)), len(sums))
        for lane in range(0, len(sums), WIDE_LANES):
            part = masked(widened(load_wide(side.sums, lane)), load_wide(mask, lane))
            peak = maximum(peak, part)
            if first:
                part = saturating_add(part, load_wide(sums, lane))
                top = maximum(top, part)
            store(sums, lane, part)
        first += side.batch
        if first >= groups:
            return max(largest(top) if first > side.batch else 0, largest(peak)), largest(peak)


@inline
def combine_sparse(
    side: Side, frame: int, factors: Array, fours: Array, listed: Array, width: int
) -> int:
    """Leaves the sums in `side.sums`, as one batch. Returns the number of groups with a factor.

    `fours` is the factors' memory, with an entry for each group.
    """
    groups, count = groups_of(side, frame), 0
    _fill_tables(side, factors, groups)
    for first in range(0, groups, WIDE_LANES):
        vector = load_wide(fours, first)
        found = np.uint64(less(splat(vector, 0), vector))
        found &= np.uint64((1 << min(groups - first, WIDE_LANES)) - 1)
        while found:
            listed[np.uint64(count)], found = first + lowest(found), drop_lowest(found)
            count += 1
    _sum_groups(side, frame, span(listed, 0, count), width)
    return count


@inline
def _fill_tables(side: Side, factors: Array, groups: int) -> None:
    zeros = splat(doubled(load_wide(side.tables, 0)), 0)
    for group in range(0, groups, 4):
        sixteen, tables = load(factors, 4 * group), zeros
        for row in range(4):
            pattern = load_like(zeros, _SPREAD, 4 * LANES * row)
            tables = saturating_add(tables, shuffle(sixteen, pattern))
        store(side.tables, group * LANES, tables)


@inline
def _sum_groups(side: Side, frame: int, groups: Iterable[int], width: int) -> None:
    """Several registers of columns at a time, since they share the load of each table."""
    codes, one, lane = side.codes[frame], splat(load_wide(side.sums, 0), 0), 0
    while lane + 4 * WIDE_LANES <= width:
        _sum_columns(side, codes, groups, width, lane, doubled(doubled(one)))
        lane += 4 * WIDE_LANES
    if width & 2 * WIDE_LANES:
        _sum_columns(side, codes, groups, width, lane, doubled(one))
    if width & WIDE_LANES:
        _sum_columns(side, codes, groups, width, width - WIDE_LANES, one)


@inline
def _sum_columns(
    side: Side, codes: Array, groups: Iterable[int], width: int, lane: int, sums: Vector
) -> None:
    for group in groups:
        column_codes = load_like(sums, codes, group * width + lane)
        sums = saturating_add(sums, shuffle(load(side.tables, group * LANES), column_codes))
    store(side.sums, lane, sums)
