"""What points share, in files and in Python: which columns are coordinates, and their checks."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.metric import Metric, Side
from pace.core.notes import note
from pace.formats.tables.words import Sign, is_id, sign_of, words_of
from pace.formats.text.encoding import quoted

_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "intptlon", "intptlong"}
_LATITUDE = {"lat", "latitude", "latitud", "intptlat"}
_X, _Y = {"x", "xcoord", "easting"}, {"y", "ycoord", "northing"}
_FARTHEST = 1e100  # so that no square overflows


class Axes(NamedTuple):
    """Two columns."""

    x: int  # or the longitude
    y: int
    geographic: bool


class Places(NamedTuple):
    side: Side
    geographic: bool


def is_axis(header: str) -> bool:
    return any(_called([header], words) for words in (_LONGITUDE - {"long"}, _LATITUDE, _X, _Y))


def has_axes(headers: Sequence[str]) -> bool:
    pairs = (_LONGITUDE, _LATITUDE), (_X, _Y)
    return any(_called(headers, across) and _called(headers, up) for across, up in pairs)


def named_axes(headers: Sequence[str], remedy: str) -> Axes | None:
    """The columns that are called like coordinates. Latitude and longitude go before x and y."""
    xs, ys, latitudes = (_called(headers, words) for words in (_X, _Y, _LATITUDE))
    longitudes = _called(headers, _LONGITUDE - {"long"}) or (
        _called(headers, {"long"}) if latitudes else []
    )
    geographic = bool(latitudes or longitudes)
    across, up = (longitudes, latitudes) if geographic else (xs, ys)
    if not (across or up):
        return None
    shown = " and ".join(quoted(headers[at]) for at in sorted({*across, *up}))
    if len(across) != 1 or len(up) != 1 or across == up:
        pair = "one latitude and one longitude" if geographic else "one x and one y"
        raise InputError(f"expected {pair}, but found {shown}: {remedy}")
    if geographic and {*xs} - {*across} and {*ys} - {*up}:
        note(f"{shown} are read as the coordinates (for others: {remedy})")
    return Axes(across[0], up[0], geographic)


def note_heights(headers: Sequence[str], axes: Axes) -> None:
    if not axes.geographic and {"z", "Z"} & {*headers}:
        note("the column z is skipped: distances are those in the plane")


def naming_columns(headers: Sequence[str], axes: Sequence[int]) -> list[int]:
    """Those that are called like names, the likeliest first."""
    signs = {at: sign_of(header) for at, header in enumerate(headers) if at not in axes}
    ids = [at for at in signs if is_id(headers[at])]
    ids.sort(key=lambda at: (headers[at].lower() != "id", signs[at] == Sign.THING and at > 0))
    is_named = signs.get(0) in (Sign.SITE, Sign.CLIENT, Sign.THING) and 0 not in ids
    return ids + [0] * (is_named and not headers[0].lower().endswith(("demand", "supply", "s")))


def check_coordinates(coordinates: Array, geographic: bool, where: Callable[[int], str]) -> None:
    x, y = coordinates.T
    for row in np.flatnonzero(~(np.abs(coordinates) < _FARTHEST).all(axis=1))[:1]:
        cause = "too large" if np.isfinite(coordinates[row]).all() else "missing or not finite"
        raise InputError(f"{where(row)}: a coordinate is {cause}")
    if not geographic:
        return
    for row in np.flatnonzero(np.abs(y) > 90)[:1]:
        hint = "swapped with the longitude" if abs(x[row]) <= 90 else "not in degrees"
        raise InputError(f"{where(row)}: the latitude {y[row]:g} is beyond 90: is it {hint}?")
    for row in np.flatnonzero((x < -180) | (x > 360))[:1]:
        raise InputError(f"{where(row)}: the longitude {x[row]:g} is not from -180 to 360")


def check_distinct(names: Sequence[Hashable], remedy: str) -> None:
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f"the name {twice!r} occurs twice: {remedy}")


def between(clients: Places, sites: Places | None) -> Metric:
    from pace.distances.points import Points

    if sites and sites.geographic != clients.geographic:
        one, other = ("sites", "clients")[:: 1 if sites.geographic else -1]
        raise InputError(f"the {one} have latitudes and longitudes, but the {other} have x and y")
    return Points(clients.side, (sites or clients).side, clients.geographic)


def note_degrees(metric: Metric, radius: float) -> None:
    """A radius in metres covers all of a city that is given in degrees."""
    points = metric.clients.coordinates
    if points is None or metric.geographic or len(points) < 2 or not (points % 1).any():
        return
    if np.abs(points).max() <= 180 and radius > max(10 * np.ptp(points, axis=0).max(), 20):
        note("the points are read as x and y: if they are degrees, call the columns lat and lon")


def _called(headers: Sequence[str], words: set[str]) -> list[int]:
    """A column that has only such a name goes before those that have more."""
    found = [at for at, header in enumerate(headers) if words.intersection(words_of(header))]
    return [at for at in found if len(words_of(headers[at])) == 1] or found
