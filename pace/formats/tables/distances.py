"""The distances in a table: which are within a radius, and which are lacking."""

from collections.abc import Hashable, Sequence
from decimal import Decimal

import numpy as np

from pace.compiled.jit import Array
from pace.core.notes import note
from pace.formats.tables.numbers import Numbers


def within(numbers: Numbers, values: Array, wanted: Array, limit: Decimal) -> Array:
    """A mask of the `wanted` cells that are at most the limit, compared as exact decimals."""
    radius = float(limit)
    no_route = wanted & ~(values >= 0) & ~numbers.infinite
    if count := np.count_nonzero(no_route):
        line, text = numbers.first(no_route)
        cause = "1 distance is" if count == 1 else f"{count} distances are"
        note(f"{cause} missing or negative, which is read as no route ({line}: {text})")
    # Rounding keeps the order, so only equal floats leave a doubt.
    near, tied = wanted & (values >= 0) & (values < radius), wanted & (values == radius)
    exact, codes = numbers.exact(tied)
    near[tied] = np.array([0 <= distance <= limit for distance in exact], bool)[codes]
    return near


def note_gaps(
    sites: Sequence[Hashable],
    clients: Sequence[Hashable],
    members: Array,
    owners: Array,
    stated: Array,
) -> None:
    """Among places that are both sites and clients, tables often leave out what seems evident."""
    places = {place: index for index, place in enumerate(sites)}
    twins = np.array([places.get(client, -1) for client in clients], np.int32)
    shared = int(np.count_nonzero(twins >= 0))
    size = len(sites) + len(clients) - shared
    if shared < max(3, size - 2):
        return
    loops = np.count_nonzero(stated & (twins[owners] == members))
    if not loops:
        note("no place has a distance to itself, so none covers itself (if it does, write 0)")
    if loops in (0, size) and 2 * (np.count_nonzero(stated) - loops) == size * (size - 1):
        note("half of the distances are given, and count one way (for both, add the rest)")
