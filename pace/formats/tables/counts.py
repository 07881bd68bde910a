"""Notices a first row that may count the vertices and the rows."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled.jit import Array
from pace.core.notes import note

_FIRST_LINE = re.compile(rb"^[ \t]*[^#%\s].*", re.MULTILINE)
_COUNTS = re.compile(rb"\s*(\d{1,18})[\s,;]+(?:\1[\s,;]+)?(\d{1,18})[\s,;]*")


def announced_vertices(text: bytes, rows: int) -> int:
    """N, if the first row is `N M` or `N N M` and M rows follow, and otherwise 0."""
    first = _FIRST_LINE.search(text)
    counts = _COUNTS.fullmatch(first[0]) if first else None
    return int(counts[1]) if counts and int(counts[2]) == rows - 1 > 0 else 0


def note_counts(vertices: int, labels: Sequence[Hashable], later_mentions: Array) -> None:
    used = np.flatnonzero(np.bincount(later_mentions))
    highest = labels[used[-1]]
    if len(used) <= vertices and not (isinstance(highest, int) and highest > vertices):
        note(
            "the first row is read as data, but may count the vertices and the rows:"
            " --header skips it (and vertices that no row names), --no-header keeps it"
        )
