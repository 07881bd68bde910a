"""A point or an angle in one cell: WKT, WKB, GeoJSON, `lat,lon`, and degrees with minutes.

A point in one cell may be WKT, WKB or `lat,lon`. Without a CRS, fractions in the range of degrees
are read as degrees, with a note. A column called `lat_lon`, `lon_lat` or `x_y` settles it.
"""

import math
import re
import struct
from typing import Any

from pace.core.errors import InputError
from pace.formats.text.encoding import quoted

_FLOAT = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_SHAPES = "Point LineString Polygon MultiPoint MultiLineString MultiPolygon GeometryCollection"
_KINDS = dict(enumerate(_SHAPES.split(), 1))  # by their numbers in WKB
WKT = re.compile(
    rf"(?:SRID=(\d+);\s*)?({'|'.join(_KINDS.values())})\s*(?:ZM?|M)?\s*(\(.*|EMPTY)", re.I
)
HEX_WKB = re.compile(
    r"(?:\\x)?((?:010[1-7]|00[0-9a-f]{6}0[1-7]|01[eb][9a-f]0[3b])[0-9a-f]{32,})", re.I
)
PAIR = re.compile(rf"[(\[]?\s*({_FLOAT})\s*[,;\s]\s*({_FLOAT})\s*[)\]]?", re.I)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MINUTES, _SECONDS = "['\u2032\u2019m:]", "(?:[\"\u2033\u201d]|''|\u2032\u2032|\u2019\u2019)"
ANGLE = re.compile(
    rf"([-+\u2212NSEW]?)\s*{_PART}(?:(?:\s*[°º˚d:]\s*|\s+)(?:{_PART}(?:(?:\s*{_MINUTES}\s*|\s+)"
    rf"(?:{_PART}\s*{_SECONDS}?)?)?)?)?\s*([NSEW]?)"
)
ANGLES = re.compile(r"\(?([^NSEW]{1,40}[NSEW])[,;\s]+([^NSEW]{1,40}[NSEW])\)?")
_WKT_POINT = re.compile(rf"\(+\s*({_FLOAT})\s+({_FLOAT})(?:\s+{_FLOAT}){{0,2}}\s*\)+", re.I)
_WITH_SRID = 0x20000000

# The coordinates, and how they were written: as "shapes", "pairs" or "angles", or in "EPSG:N".
Point = tuple[float, float, str]


def point_of(cell: Any) -> Point:
    """An error's message continues the name of the row."""
    if cell is None or cell == "" or getattr(cell, "is_empty", False):
        raise InputError(" has no coordinates")
    try:
        if isinstance(cell, str):
            return _of_text(cell.strip())
        if isinstance(cell, bytes):
            return _of_wkb(cell)
        return _of_object(getattr(cell, "__geo_interface__", cell))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError, struct.error):
        raise InputError(f" has no coordinates, but {quoted(str(cell))}") from None


def angle_of(text: str, hemisphere: str) -> float:
    """Degrees north if `hemisphere` is N, and degrees east if it is E."""
    if not (found := ANGLE.fullmatch(text)):
        raise InputError(f"{quoted(text)} is no coordinate: write it like 42.316 or 42°18'58\"N")
    before, *parts, after = found.groups()
    numbers = [float(part.replace(",", ".")) for part in parts if part]
    if (before and after) or any(n >= 60 for n in numbers[1:]) or any(n % 1 for n in numbers[:-1]):
        raise InputError(f"{quoted(text)} is no angle in degrees, minutes and seconds")
    sign = before or after
    if sign.isalpha() and (sign in "NS") != (hemisphere == "N"):
        raise InputError(f"{quoted(text)} is no {'latitude' if hemisphere == 'N' else 'longitude'}")
    degrees = math.fsum(number / 60**place for place, number in enumerate(numbers))
    return -degrees if sign in ("-", "\u2212", "S", "W") else degrees


def _of_text(text: str) -> Point:
    if found := WKT.fullmatch(text):
        kind = next(name for name in _KINDS.values() if name.lower() == found[2].lower())
        point = _WKT_POINT.fullmatch(found[3]) if kind.endswith("Point") else None
        if not point and kind != "Point":
            raise _no_point(kind)
        x, y = point.groups() if point else ("", "")
        return float(x), float(y), f"EPSG:{found[1]}" if found[1] else "shapes"
    if found := HEX_WKB.fullmatch(text):
        return _of_wkb(bytes.fromhex(found[1]))
    if found := ANGLES.fullmatch(text):
        north, east = found.groups()[:: 1 if found[1][-1] in "NS" else -1]
        try:
            return angle_of(east.strip(), "E"), angle_of(north.strip(), "N"), "angles"
        except InputError as error:
            raise InputError(f": {error}") from None
    first, second = found.groups() if (found := PAIR.fullmatch(text)) else ("", "")
    return float(first), float(second), "pairs"


def _of_wkb(content: bytes) -> Point:
    order = "><"[content[0]]
    code, start, kind = struct.unpack_from(f"{order}I", content, 1)[0], 5, "shapes"
    if code & _WITH_SRID:
        kind, start = f"EPSG:{struct.unpack_from(f'{order}I', content, 5)[0]}", 9
    shape = _KINDS[(code & 0xFFFF) % 1000]  # the rest says whether heights follow
    if shape == "MultiPoint" and struct.unpack_from(f"{order}I", content, start)[0] == 1:
        return *_of_wkb(content[start + 4 :])[:2], kind
    if shape != "Point":
        raise _no_point(shape)
    x, y = struct.unpack_from(f"{order}2d", content, start)
    return x, y, kind


def _of_object(shape: Any) -> Point:
    if not isinstance(shape, dict):
        first, second = map(float, shape)
        return first, second, "pairs"
    if "type" not in shape:  # GeoArrow
        return float(shape["x"]), float(shape["y"]), "shapes"
    kind, at = shape["type"], shape.get("coordinates")
    if kind == "MultiPoint" and isinstance(at, list | tuple) and len(at) == 1:
        kind, at = "Point", at[0]
    if kind != "Point":
        raise _no_point(str(kind))
    if not isinstance(at, list | tuple) or any(isinstance(one, bool) for one in at):
        raise InputError(" has no coordinates")
    return float(at[0]), float(at[1]), "shapes"


def _no_point(kind: str) -> InputError:
    return InputError(f" is a {quoted(kind)}: save points, such as centroids")
