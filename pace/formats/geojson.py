"""GeoJSON points, turned into the CSV that the readers of points and of weights take."""

import csv
import io
import json
import re
from typing import Any

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.places import is_axis
from pace.formats.text.encoding import decoded, quoted

# The standard has only WGS 84, but GDAL and GeoPandas name any other system in a member `crs`.
# EPSG's geographic systems are numbered from 4001 to 4999, apart from a few newer ones.
_GEOGRAPHIC = re.compile(
    r"CRS:?(84|83|27)h?$|EPSG\D*(0/|[\d.]+:)?(4[1-37]\d\d|46[0-2]\d|49[3-9]\d|6318|7844)$"
)
_PROJECTED = re.compile(r"EPSG\D*(0/|[\d.]+:)?([23]\d{3,4})$")
_MERCATOR = re.compile(r"\D(3857|3395|900913)$")


def as_csv(text: bytes) -> bytes | None:
    """None for other JSON."""
    try:
        # Numbers stay as they are written, so that weights are exact.
        top = json.loads(decoded(text), parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        if re.search(rb'"type"\s*:\s*"FeatureCollection"', text):
            raise InputError(f"not valid GeoJSON: {error}") from None
        return None
    if not isinstance(top, dict) or top.get("type") not in ("FeatureCollection", "Feature"):
        return None
    features = top.get("features") if top["type"] == "FeatureCollection" else [top]
    if not features or not isinstance(features, list):
        raise InputError("the GeoJSON has no features")
    rows = [_row(number, feature) for number, feature in enumerate(features, 1)]
    columns = list(dict.fromkeys(name for _, own in rows for name in own if not is_axis(name)))
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow([*map(_cell, columns), *_axes(top.get("crs"))])
    writer.writerows([*(_cell(own.get(name)) for name in columns), *at] for at, own in rows)
    return table.getvalue().encode(errors="backslashreplace")


def _row(number: int, feature: Any) -> tuple[list[str], dict[str, Any]]:
    """A feature's coordinates and properties. A property `id` goes before the feature's own."""
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    kind, at = (
        (geometry.get("type"), geometry.get("coordinates"))
        if isinstance(geometry, dict)
        else (None, None)
    )
    if kind == "MultiPoint" and isinstance(at, list) and len(at) == 1:
        kind, at = "Point", at[0]
    if kind not in ("Point", None):
        raise InputError(
            f"feature {number} is a {quoted(str(kind))}: save points, such as centroids"
        )
    if not (isinstance(at, list) and len(at) >= 2):
        raise InputError(f"feature {number} has no coordinates")
    own = feature.get("properties")
    named = {"id": feature["id"]} if feature.get("id") is not None else {}
    return [_cell(value) for value in at[:2]], named | (own if isinstance(own, dict) else {})


def _axes(crs: Any) -> tuple[str, str]:
    own = crs.get("properties") if isinstance(crs, dict) else None
    name = str(own.get("name") if isinstance(own, dict) else crs)
    if crs is None or _GEOGRAPHIC.search(name):
        return "longitude", "latitude"
    if _MERCATOR.search(name):
        note("Mercator's distances are too long away from the equator: save the file as WGS 84")
    elif not _PROJECTED.search(name):
        note(f"{quoted(name)} is read as x and y in a plane (if it has degrees, save it as WGS 84)")
    return "x", "y"


def _cell(value: Any) -> str:
    return "" if value is None else re.sub(r"[\r\n]+", " ", str(value))
