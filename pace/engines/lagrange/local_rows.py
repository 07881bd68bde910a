"""Demands that a problem adds to the nodes of one round, and that hold only below them.

They are locally valid cuts. They need not be complete, but a node that is no solution must get one
or have an uncovered demand.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array, inline

_COUNTS = np.dtype([(name, np.int64) for name in ("rows", "entries", "lanes")])


class LocalRows(NamedTuple):
    """The entries are kept by candidate, in linked lists."""

    lanes: Array  # row -> a bit for each lane in which it holds
    multipliers: Array  # row -> its first multiplier, and after the round its last
    latest: Array  # candidate -> entry, or -1
    earlier: Array  # entry -> entry, or -1
    row_of: Array
    counts: Array  # `lanes` are those with any row


def new_local_rows(candidates: int, rows: int = 0, entries: int = 0) -> LocalRows:
    return LocalRows(
        np.zeros(rows, np.uint8),
        np.zeros(rows, np.float32),
        np.full(candidates, -1, np.int32),
        np.zeros(entries, np.int32),
        np.zeros(entries, np.int32),
        np.zeros(1, _COUNTS),
    )


@inline
def clear_rows(local: LocalRows) -> None:
    counts = local.counts[0]
    counts.rows = counts.entries = counts.lanes = 0
    for candidate in range(len(local.latest)):
        local.latest[candidate] = -1


@inline
def add_row(local: LocalRows, lanes: int, multiplier: float) -> None:
    counts = local.counts[0]
    local.lanes[counts.rows], local.multipliers[counts.rows] = lanes, multiplier
    counts.rows, counts.lanes = counts.rows + 1, counts.lanes | lanes


@inline
def add_option(local: LocalRows, candidate: int) -> None:
    """Add a candidate to the latest row."""
    counts = local.counts[0]
    local.earlier[counts.entries] = local.latest[candidate]
    local.row_of[counts.entries], local.latest[candidate] = counts.rows - 1, counts.entries
    counts.entries += 1
