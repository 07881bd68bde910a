"""Coordinate systems. pyproj knows them all. Without it, only the commonest are known."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.options import METRES, Unit
from pace.formats.text.encoding import quoted

_CODE = re.compile(r"(?:CRS:?(8[34])h?|EPSG\D*(?:0/|[\d.]+:)?(\d+))$", re.IGNORECASE)
# These agree with WGS 84 within two metres.
_GLOBAL = {"83", "84", "4326", "4979", "4258", "4269", "4283", "4171", "6318", "7844"}
_UTM = re.compile(r"32[67](0[1-9]|[1-5]\d|60)|258(2[89]|3[0-8])|269(0[1-9]|1\d|2[0-3])")
_MERCATOR = {"3857", "3395", "900913"}
_STRETCHED = re.compile(r"^(Popular .*)?Mercator|Equidistant Cylindrical")
_INSTALL = "pip install pyproj"


class System(NamedTuple):
    geographic: bool
    name: str = ""  # empty for a plane of which nothing is known
    unit: Unit | None = None  # of the distances
    crs: Any = None  # for pyproj

    def __str__(self) -> str:
        lines = "great circles" if self.geographic else "straight lines"
        unit = self.unit.name if self.unit else "the unit of the coordinates"
        return f"{lines} in {unit}" + f" ({self.name})" * bool(self.crs and self != GLOBE)


PLANE, GLOBE = System(False), System(True, "WGS 84", METRES, "OGC:CRS84")


def in_system(points: Array, crs: Any) -> tuple[Array, System]:
    """The points and their system, for a CRS as a name, as PROJJSON or from pyproj."""
    name = _name(crs)
    code = "".join(found.groups("")) if (found := _CODE.search(name)) else ""
    if code in _GLOBAL:
        return points, GLOBE
    name = f"EPSG:{code}" if code else name
    if _UTM.fullmatch(code):
        return points, System(False, name, METRES, name)
    if code in _MERCATOR:
        _note_stretched()
        return points, System(False, name, METRES, "EPSG:3857" if code == "900913" else name)
    try:
        import pyproj
    except ImportError:
        return points, _assumed(points, name, f"to look it up: {_INSTALL}")
    try:
        known = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        return points, _assumed(points, name, "if it is not, save the file as WGS 84")
    return _of_known(points, known.to_2d(), name)


def transformed(points: Array, source: System, target: System) -> Array:
    if source.name == target.name or not (source.crs and target.crs):
        if source.geographic == target.geographic:
            return points
        one, other = ("sites", "clients")[:: 1 if source.geographic else -1]
        raise InputError(f"the {one} have latitudes and longitudes, but the {other} have x and y")
    cause = f"the sites have the CRS {source.name} and the clients {target.name}"
    try:
        import pyproj
    except ImportError:
        raise InputError(f"{cause}: save them in one, or {_INSTALL}") from None
    try:
        way = pyproj.Transformer.from_crs(source.crs, target.crs, always_xy=True)
        moved = np.column_stack(way.transform(*points.T.tolist()))
    except pyproj.exceptions.ProjError:
        raise InputError(f"{cause}, and no way between them is known: save them in one") from None
    if not np.isfinite(moved).all():
        raise InputError(f"{cause}, which does not reach all sites: save both as WGS 84")
    return moved


def _name(crs: Any) -> str:
    if isinstance(crs, dict):
        own = crs.get("id")
        is_coded = isinstance(own, dict) and "code" in own
        return f"{own.get('authority')}:{own['code']}" if is_coded else str(crs)  # type: ignore[union-attr, index]
    return str(crs.to_string() if hasattr(crs, "to_string") else crs)


def _of_known(points: Array, crs: Any, name: str) -> tuple[Array, System]:
    plain = crs.source_crs if crs.is_bound else crs
    axis = plain.axis_info[0]
    if len(name) > 40:  # a whole definition
        name = f"{plain.name}, {hash(name) % 10**6:06}"
    if crs.is_geographic:
        system = System(True, name, METRES, crs)
        is_in_degrees = axis.unit_name.lower().startswith("degree")
        return (points, system) if is_in_degrees else (transformed(points, system, GLOBE), GLOBE)
    if crs.is_geocentric or crs.is_vertical:
        raise InputError(f"the CRS {quoted(plain.name)} is no map: save the points as WGS 84")
    if plain.coordinate_operation and _STRETCHED.search(plain.coordinate_operation.method_name):
        _note_stretched()
    unit = METRES
    if axis.unit_conversion_factor != 1:
        unit = Unit(
            axis.unit_name.replace("foot", "feet"), Decimal(str(axis.unit_conversion_factor))
        )
        note(f"the CRS {name} measures in {unit.name}, and so does a radius without a unit")
    return points, System(False, name, unit, crs)


def _assumed(points: Array, name: str, remedy: str) -> System:
    geographic = bool((np.abs(points) <= (360, 90)).all())
    geometry = "longitude and latitude in degrees" if geographic else "x and y in a plane"
    note(f"the CRS {quoted(name)} is unknown, and is read as {geometry} ({remedy})")
    return System(geographic, name, METRES if geographic else None, name)


def _note_stretched() -> None:
    note(
        "distances in Mercator's and other cylindrical maps are too long away from the equator:"
        " convert the points to WGS 84 (EPSG:4326)"
    )
