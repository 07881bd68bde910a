"""Lists of candidates. An entry is key << 16 | candidate, so entries sort by their keys."""

import numpy as np

from pace.compiled.bits import drop_lowest
from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline
from pace.compiled.vectors import WIDE_LANES, less, load_wide, splat, store

ID_BITS = 16
ID = (1 << ID_BITS) - 1


@inline
def list_from(keys: Array, least: int, entries: Array) -> int:
    """List the candidates whose key is at least this, and return their number."""
    count = 0
    for lane in range(0, len(keys), WIDE_LANES):
        vector = load_wide(keys, lane)
        found = np.uint64(less(splat(vector, least - 1), vector))
        while found:
            candidate, found = np.uint64(lane + lowest(found)), drop_lowest(found)
            entries[np.uint64(count)] = np.uint64(keys[candidate]) << np.uint64(ID_BITS) | candidate
            count += 1
    return count


@inline
def count_from(keys: Array, least: int) -> int:
    count = 0
    for lane in range(0, len(keys), WIDE_LANES):
        vector = load_wide(keys, lane)
        count += popcount(less(splat(vector, least - 1), vector))
    return count


@helper
def sort_down(entries: Array, count: int, result: Array) -> None:
    """Rank sort, which mispredicts no branch: an entry's place is the number of larger ones."""
    store(entries, count, splat(load_wide(entries, 0), 0))
    for entry in span(entries, 0, count):
        place = 0
        for lane in range(0, count, WIDE_LANES):
            vector = load_wide(entries, lane)
            place += popcount(less(splat(vector, entry), vector))
        result[np.uint64(place)] = entry
