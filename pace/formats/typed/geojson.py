"""GeoJSON: a collection of features, one to a line, a single one, or a bare geometry."""

import json
import re
from decimal import Decimal
from typing import Any

from pace.core.errors import InputError
from pace.formats.tables.frame import Frame
from pace.formats.text.encoding import decoded

_GAP = re.compile(r"[\s\x1e]*")  # RFC 8142 puts a record separator before each text
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection")


def read(text: bytes) -> Frame | None:
    """None for other JSON."""
    try:
        objects = _objects(decoded(text))
    except (ValueError, RecursionError, ArithmeticError) as error:
        if re.search(rb'"type"\s*:\s*"Feature', text):
            raise InputError(f"not valid GeoJSON: {error}") from None
        return None
    if not all(isinstance(one, dict) and _is_geojson(one) for one in objects):
        return None
    if not (features := [feature for one in objects for feature in _features(one)]):
        raise InputError("the GeoJSON has no features")
    features = [feature if isinstance(feature, dict) else {} for feature in features]
    rows = list(map(_properties, features))
    headers = list(dict.fromkeys(name for row in rows for name in row))
    columns = [[row.get(name) for row in rows] for name in headers]
    return Frame(
        [*headers, "geometry"],
        [*columns, [feature.get("geometry") for feature in features]],
        len(rows),
        form="GeoJSON",
        geometry=len(headers),
        crs=_crs(objects),
        row_word="feature",
    )


def _objects(text: str) -> list[Any]:
    decoder = json.JSONDecoder(parse_float=Decimal)  # so that weights are exact
    objects, end = [], 0
    while (gap := _GAP.match(text, end)) and gap.end() < len(text):
        found, end = decoder.raw_decode(text, gap.end())
        objects.append(found)
    return objects


def _is_geojson(top: dict[str, Any]) -> bool:
    return top.get("type") in _TYPES or {"type", "coordinates"} <= top.keys()


def _features(top: dict[str, Any]) -> list[Any]:
    def members(name: str) -> list[Any]:
        return found if isinstance(found := top.get(name), list) else []

    if top["type"] in ("FeatureCollection", "Feature"):
        return [top] if top["type"] == "Feature" else members("features")
    if top["type"] == "MultiPoint":
        return [{"geometry": {"type": "Point", "coordinates": at}} for at in members("coordinates")]
    return [{"geometry": shape} for shape in members("geometries") or [top]]


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """A property `id` goes before the feature's own."""
    named = {} if feature.get("id") is None else {"id": feature["id"]}
    return named | (own if isinstance(own := feature.get("properties"), dict) else {})


def _crs(objects: list[dict[str, Any]]) -> str:
    """The standard has only WGS 84, but GDAL and GeoPandas name any other system in a member."""
    names = set()
    for crs in (one.get("crs") for one in objects):
        own = crs.get("properties") if isinstance(crs, dict) else None
        if isinstance(own, dict):
            crs = own.get("name") or (f"EPSG:{own['code']}" if "code" in own else own)
        names.add("OGC:CRS84" if crs is None else str(crs))
    if len(names) > 1:
        raise InputError("the lines have different CRSs: save them in one")
    return names.pop()
