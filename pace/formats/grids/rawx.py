"""PSS/E's JSON (RAWX): tables with named fields. Each row is read as a record of RAW.

Tables and fields may come in any order. A field that is missing or `null` has PSS/E's default:
in service, bus type 1, no demand, no third winding.

The tables give:
- `bus` -> the buses
- `acline`, `sysswd`, `transformer` -> edges
- `load`, `generator`, `indmach`, `twotermdc`, `vscdc`, `ntermdcconv`, `facts`, `gne` -> injections
- an unknown one with a field like `ibus` or `bus1` -> injections, with a note
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import note
from pace.formats.grids.equipment import Equipment, note_substations
from pace.formats.grids.records import Record
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

_LAYOUT = 35  # the revision of RAW whose places are given here
_DEMANDS = {5: "pl", 6: "ql", 7: "ip", 8: "iq", 9: "yp", 10: "yq", 14: "dgenp", 15: "dgenq"}
# table -> its section in RAW, and the fields that are read, by their places there
_SECTIONS = {
    "bus": ("bus", {0: "ibus", 3: "ide"}),
    "load": ("load", {0: "ibus", 2: "stat", **_DEMANDS}),
    "generator": ("generator", {0: "ibus", 15: "stat"}),
    "indmach": ("induction machine", {0: "ibus", 2: "stat"}),
    "acline": ("branch", {0: "ibus", 1: "jbus", 23: "stat"}),
    "sysswd": ("switching device", {0: "ibus", 1: "jbus", 16: "stat"}),
    "transformer": ("transformer", {0: "ibus", 1: "jbus", 2: "kbus", 11: "stat"}),
    "facts": ("FACTS", {1: "ibus", 2: "jbus"}),
}
_CONVERTERS = {"twotermdc": ("ipr", "ipi"), "vscdc": ("ibus1", "ibus2"), "ntermdcconv": ("ib",)}
_SUBSTATIONS = {"sub", "subnode", "subswd", "subterm"}
_WITHOUT_EFFECT = {"caseid", "fixshunt", "swshunt", "msline", "ntermdcbus", "ntermdclink"}
_SYNONYMS = {"st": "stat", "status": "stat"}
_BUS_FIELD = re.compile(r"[ijk]?bus\d*")


def read(text: bytes, options: ReadOptions) -> Graph:
    network = _network(text)
    header = next(_records(network, "caseid", {0: "ic"}), Record("caseid", []))
    equipment = Equipment(header, _LAYOUT)
    for table, (section, places) in _SECTIONS.items():
        for record in _records(network, table, places):
            equipment.add(section, record)
    for table, ends in _CONVERTERS.items():
        for record in _records(network, table, dict(enumerate(ends))):
            for end in range(len(ends)):
                equipment.inject(record.bus(end))
    for bus in _other_devices(network):
        equipment.inject(bus)
    if any(_table(network, table)[1] for table in _SUBSTATIONS):
        note_substations()
    return equipment.graph(options)


def _network(text: bytes) -> dict[str, Any]:
    try:
        document = json.loads(decoded(text), object_pairs_hook=_object, strict=False)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {str(error)[:200]}") from None
    network = document.get("network") if isinstance(document, dict) else None
    if not isinstance(network, dict) or not network.get("bus"):
        raise InputError("this JSON is no RAWX case: it has no 'network' with a table 'bus'")
    return network


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """`json` would keep the last of two tables with one name."""
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key.lower() in members:
            raise InputError(f"the key {quoted(key)} occurs twice in one object")
        members[key.lower()] = value
    return members


def _table(network: dict[str, Any], name: str) -> tuple[list[str], list[Any]]:
    """A table's fields and rows. A table of one row may give that row alone."""
    match network.get(name) or {"data": []}:
        case {"data": [] | None}:
            return [], []
        case {"fields": list(fields), "data": list(data)}:
            names = [str(field).strip().lower() for field in fields]
            rows = data if any(isinstance(row, list | dict) for row in data) else [data]
            return [_SYNONYMS.get(name, name) for name in names], [row for row in rows if row != []]
        case {"fields": _, **rest} if not rest:
            return [], []
    raise InputError(f"the table {quoted(name)} needs a list of 'fields' and a list of 'data'")


def _records(network: dict[str, Any], table: str, places: dict[int, str]) -> Iterator[Record]:
    """A field that the table lacks, or that is null or beyond a row's end, has its default."""
    fields, rows = _table(network, table)
    names = [places.get(place, "") for place in range(max(places) + 1)]
    for name in places.values():
        if fields.count(name) > 1:
            raise InputError(f"the table {quoted(table)} has the field '{name}' twice")
    for number, row in enumerate(rows, 1):
        place = f"row {number} of {quoted(table)}"
        if not isinstance(row, list) or len(row) > len(fields):
            raise InputError(f"{place}: expected a list of at most {len(fields)} values")
        values = dict(zip(fields, row, strict=False))
        yield Record(place, [_text(values.get(name)) if name else b"" for name in names], names)


def _text(value: Any) -> bytes:
    return b"" if value is None else str(value).strip().encode(errors="replace")


def _other_devices(network: dict[str, Any]) -> Iterator[int]:
    """The buses of GNE devices, and of unknown tables: an injection there is safe in any case."""
    for table in sorted(network.keys() - {*_SECTIONS, *_CONVERTERS, *_SUBSTATIONS}):
        if table in _WITHOUT_EFFECT or not isinstance(network[table], dict):
            continue
        fields = _table(network, table)[0] if "fields" in network[table] else []
        if ends := dict(enumerate(filter(_BUS_FIELD.fullmatch, fields))):
            if table != "gne":
                note(f"the table {quoted(table)} is not known: its buses count as injections")
            for record in _records(network, table, ends):
                yield from {record.bus(end, 0) for end in ends} - {0}
