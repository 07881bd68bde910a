"""Notices a first row that may count the vertices and the rows."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from pace.compiled.jit import Array
from pace.core.notes import Flag, note

_FIRST_LINE = re.compile(rb"^[ \t]*[^#%\s].*", re.MULTILINE)
_COUNTS = re.compile(rb"\s*(\d{1,18})[\s,;]+(?:\1[\s,;]+)?(\d{1,18})[\s,;]*")


def note_counts(text: bytes, rows: int, labels: Sequence[Hashable], later_mentions: Array) -> None:
    """If the first row is `N M`, `N N M` or `M N`, and M rows with at most N vertices follow."""
    first = _FIRST_LINE.search(text)
    if not (counts := first and _COUNTS.fullmatch(first[0])) or rows < 2:
        return
    numbers = int(counts[1]), int(counts[2])
    for vertices, announced in (numbers, numbers[::-1])[: 1 + (rows > 4)]:
        used = np.flatnonzero(np.bincount(later_mentions[: None if announced == rows - 1 else 0]))
        highest = labels[used[-1]] if len(used) else None
        if 0 < len(used) <= vertices and not (isinstance(highest, int) and highest > vertices):
            note(
                "the first row is read as data, but may count the vertices and the rows:"
                f" {Flag('header', True)} skips it (and vertices that no row names),"
                f" {Flag('header', False)} keeps it"
            )
