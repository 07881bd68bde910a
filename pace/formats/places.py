"""What points share, in files and in Python: their names, their checks, and their distances."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Origin
from pace.core.metric import Metric, Side
from pace.core.notes import note
from pace.formats.systems import System, transformed
from pace.formats.tables.words import Sign, is_id, sign_of

_FARTHEST = 1e100  # so that no square overflows


class Places(NamedTuple):
    side: Side
    system: System
    origin: Origin


def naming_columns(headers: Sequence[str], taken: Sequence[int]) -> list[int]:
    """The columns that are called like names, the likeliest first."""
    signs = {at: sign_of(header) for at, header in enumerate(headers) if at not in taken}
    ids = [at for at in signs if is_id(headers[at])]
    ids.sort(key=lambda at: (headers[at].lower() != "id", signs[at] == Sign.THING and at > 0))
    is_named = signs.get(0) in (Sign.SITE, Sign.CLIENT, Sign.THING) and 0 not in ids
    return ids + [0] * (is_named and not headers[0].lower().endswith(("demand", "supply", "s")))


def check_coordinates(points: Array, system: System, where: Callable[[int], str]) -> None:
    x, y = points.T
    for row in np.flatnonzero(~(np.abs(points) < _FARTHEST).all(axis=1))[:1]:
        cause = "too large" if np.isfinite(points[row]).all() else "missing or not finite"
        raise InputError(f"{where(row)}: a coordinate is {cause}")
    if system.geographic:
        for row in np.flatnonzero(np.abs(y) > 90)[:1]:
            hint = "swapped with the longitude" if abs(x[row]) <= 90 else "not in degrees"
            raise InputError(f"{where(row)}: the latitude {y[row]:g} is beyond 90: is it {hint}?")
        for row in np.flatnonzero((x < -180) | (x > 360))[:1]:
            raise InputError(f"{where(row)}: the longitude {x[row]:g} is not from -180 to 360")
    others = points[(x != 0) | (y != 0)]
    if 1 < len(others) < len(points):
        nearest = np.abs(others).max(axis=1).min()
        if nearest > (5 if system.geographic else max(10 * np.ptp(others, axis=0).max(), 20)):
            first = where(int(((x == 0) & (y == 0)).argmax()))
            note(f"{first} is at 0,0, far from the others: if its geocoding failed, remove it")


def check_distinct(names: Sequence[Hashable], remedy: str) -> None:
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f"the name {twice!r} occurs twice: {remedy}")


def between(clients: Places, sites: Places | None) -> Metric:
    """Sites in another system are brought into that of the clients."""
    from pace.distances.points import Points

    side, system, origin = clients
    if sites:
        assert sites.side.coordinates is not None
        side = sites.side._replace(
            coordinates=transformed(sites.side.coordinates, sites.system, system)
        )
        system = system if system.crs else sites.system
        moved = f", moved from {sites.system.name}" * (sites.system.name not in ("", system.name))
        origin = origin._replace(sites=sites.origin._replace(roles=sites.origin.roles + moved))
    metric = Points(clients.side, side, system.geographic)
    metric.unit, metric.origin = system.unit, origin._replace(geometry=str(system))
    return metric


def look_like_degrees(points: Array) -> bool:
    """Whether they are in the range of longitudes and latitudes, and have fractions."""
    return bool((np.abs(points) <= (180, 90)).all() and (points % 1).any())


def note_degrees(metric: Metric, radius: float | None) -> None:
    """In degrees, a region is far from 0 for its size, and a radius in metres covers all of it."""
    points = metric.clients.coordinates
    if points is None or metric.unit or len(points) < 2:
        return
    if look_like_degrees(points) or look_like_degrees(points[:, ::-1]):
        extent = np.ptp(points, axis=0).max()
        is_town = np.abs(points).max(axis=1).min() > max(extent, 2) and len(points) > 3
        if is_town or (radius is not None and radius > max(10 * extent, 20)):
            note(
                "the points are read as x and y: if they are degrees, call the columns lat and lon"
            )
